package fair

import (
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// For each outer row of a join or a correlated subquery, SQLite works out the inner table's arguments
// again, and scans it again. This file keeps that from repeating a search or a ranking: one run of a
// statement remembers its results, until the rows that they come from may have changed.

// The size of a result is counted in rows, which take about 32 bytes each.
const (
	// A run keeps every result until it has keptRows, and then only those that are asked for a
	// second time, up to reusedRows. It always keeps the last.
	keptRows   = 1 << 19
	reusedRows = 1 << 24
	// resultRows is what any result costs besides its rows.
	resultRows = 32
	// mostDropped bounds the list of the results that were not kept.
	mostDropped = 1 << 18
)

// result is what a function or a table gave for some arguments.
type result[T any] struct {
	value T
	// asked are the arguments, and shown the same with their defaults.
	asked, shown []sqlite.Value
	lease        *index.Lease
	size         int
	// reused says that it has been returned before.
	reused bool
}

// results are those of one function or table, in one run.
type results[T any] struct {
	last *result[T]
	// others are the earlier ones, by a hash of their arguments, and size is their total.
	others map[uint64]*result[T]
	size   int
	// dropped has the hashes of those that were not kept.
	dropped map[uint64]bool
}

// reuser remembers the results of one function or table.
type reuser[T any] struct {
	indexes *index.Registry
	compute func(sqlite.Call) (T, error)
	// rows returns the size of a value.
	rows func(T) int
	// seesCommits says that another connection's commit ends the results, even in a database that
	// the statement does not read. That takes a transaction for each call.
	seesCommits bool
}

// get returns the result for a call, and fills in the defaults of its arguments.
func (r *reuser[T]) get(call sqlite.Call) (*result[T], error) {
	kept := r.resultsOf(call.Run)
	found, err := r.find(kept, call)
	if err != nil {
		return nil, err
	}
	if found != nil {
		found.reused = true
		copy(call.Arguments, found.shown)
		return found, nil
	}
	var previous *index.Lease
	if kept.last != nil {
		previous = kept.last.lease
	}
	made := &result[T]{asked: slices.Clone(call.Arguments)}
	made.lease, err = r.indexes.Lease(call.Run, previous, func() (err error) {
		made.value, err = r.compute(call)
		return err
	})
	if err == nil && previous != nil && made.lease != previous {
		_, err = kept.check(previous, call.Run)
	}
	if err != nil {
		return nil, err
	}
	made.shown = slices.Clone(call.Arguments)
	made.size = resultRows + r.rows(made.value)
	kept.setLast(made)
	return made, nil
}

func (r *reuser[T]) resultsOf(run sqlite.Run) *results[T] {
	all := sqlite.RunState[map[*reuser[T]]*results[T]](run) // a statement's functions share one run
	if *all == nil {
		*all = map[*reuser[T]]*results[T]{}
	}
	if (*all)[r] == nil {
		(*all)[r] = &results[T]{}
	}
	return (*all)[r]
}

// find returns the result that is kept for a call, if it is still right.
func (r *reuser[T]) find(kept *results[T], call sqlite.Call) (*result[T], error) {
	answers := func(found *result[T]) bool { return found != nil && slices.Equal(found.asked, call.Arguments) }
	found := kept.last
	if !answers(found) && kept.others != nil {
		found = kept.others[hashOf(call.Arguments)]
	}
	if !answers(found) {
		return nil, nil
	}
	if r.seesCommits {
		if err := found.lease.NoticeCommits(); err != nil {
			return nil, err
		}
	}
	if holds, err := kept.check(found.lease, call.Run); !holds {
		return nil, err
	}
	return found, nil
}

// check reports whether the lease of some results holds. If not, it drops all results, so that they
// keep no old rows in memory.
func (kept *results[T]) check(lease *index.Lease, run sqlite.Run) (bool, error) {
	holds, err := lease.Holds(run)
	if !holds {
		*kept = results[T]{}
	}
	return holds, err
}

// setLast adds a result, and keeps the one before it if there is room.
func (kept *results[T]) setLast(made *result[T]) {
	before := kept.last
	kept.last = made
	if before == nil {
		return
	}
	if kept.others == nil {
		kept.others = map[uint64]*result[T]{}
		kept.dropped = map[uint64]bool{}
	}
	hash := hashOf(before.asked)
	if kept.size+before.size > keptRows && !kept.dropped[hash] {
		if len(kept.dropped) >= mostDropped {
			clear(kept.dropped)
		}
		kept.dropped[hash] = true
		return
	}
	// A map's order is random, which suits weights that come round in a cycle: evicting the oldest
	// would always evict the next to be needed.
	for evicted, other := range kept.others {
		if kept.size+before.size <= reusedRows {
			break
		}
		kept.size -= other.size
		delete(kept.others, evicted)
	}
	kept.others[hash] = before
	kept.size += before.size
}

var argumentSeed = maphash.MakeSeed()

func hashOf(arguments []sqlite.Value) uint64 {
	var hash maphash.Hash
	hash.SetSeed(argumentSeed)
	var number [9]byte
	for _, v := range arguments {
		number[0] = byte(v.Type)
		binary.LittleEndian.PutUint64(number[1:], uint64(v.Int)^math.Float64bits(v.Real))
		_, _ = hash.Write(number[:]) // it never fails
		_, _ = hash.WriteString(v.Bytes)
	}
	return hash.Sum64()
}

// once makes a function of an index answer the same call only once in a run of a statement, unless
// the rows change.
func (c connection) once(function sqlite.Function) sqlite.Function {
	const bytesPerRow = 32
	r := &reuser[sqlite.Value]{
		indexes:     c.indexes,
		compute:     function,
		rows:        func(v sqlite.Value) int { return len(v.Bytes) / bytesPerRow },
		seesCommits: true,
	}
	return func(call sqlite.Call) (sqlite.Value, error) {
		found, err := r.get(call)
		if err != nil {
			return sqlite.Value{}, err
		}
		return found.value, nil
	}
}

// scanOnce is [connection.once] for a table without keys.
func (c connection) scanOnce(scan sqlite.TableFunction) sqlite.TableFunction {
	const weight = 8 // such rows hold text
	r := &reuser[sqlite.Rows]{
		indexes: c.indexes,
		compute: scan,
		rows:    func(rows sqlite.Rows) int { return weight * rows.Count },
	}
	return func(call sqlite.Call) (sqlite.Rows, error) {
		// A scan may leave rows out by their labels, so those comparisons count among its arguments.
		for _, c := range call.LabelComparisons {
			compared := sqlite.TextValue(fmt.Sprint(c.Column, " ", c.Operator, " ", c.Collation))
			call.Arguments = append(slices.Clip(call.Arguments), compared, c.Value)
		}
		found, err := r.get(call)
		if err != nil {
			return sqlite.Rows{}, err
		}
		return found.value, nil
	}
}
