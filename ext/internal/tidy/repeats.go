package tidy

import (
	"hash/fnv"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// Real tables are full of equal rows, so a second import is told by what luck does not do.
const (
	// leastRun different rows come again in the same order by luck less than once in 10^10 tries.
	leastRun = 10
	// leastWholeRun will do where the whole table is nothing but copies of them.
	leastWholeRun = 3
	// Rows in any order are copies if multipleShare of the different ones come a multiple of some
	// number of times. Luck gives that to half of them at most, and to so many less often than luckOfMultiples.
	multipleShare   = 0.9
	luckOfMultiples = 1e-4
	mostImports     = 5
	// mostCompared is about the most different rows that are remembered. Of a larger table, a sample is.
	mostCompared = 100_000
)

// ofRepeats warns if so many candidates look like a file that was imported more than once.
func (w *warnings) ofRepeats(t *table.Table, rows int) error {
	// These differ from one import to the next.
	columns := slices.DeleteFunc(slices.Clone(t.Columns), func(column string) bool {
		return column == t.Key || slices.Contains(t.Stamps, column) && !slices.Contains(t.Scoring, column)
	})
	if len(columns) == 0 {
		return nil
	}
	r := &repeats{byHash: map[uint64]int32{}}
	oneIn := uint64(1 + rows/mostCompared)
	hash := fnv.New64a()
	var encoded []byte
	q := table.Query{Select: append(table.QuoteAll(columns), t.KeySQL()), InKeyOrder: true}
	err := t.Each(q, func(row []value.Value) error {
		encoded = encoded[:0]
		for _, v := range row[:len(columns)] {
			encoded = v.AppendKey(encoded)
		}
		hash.Reset()
		hash.Write(encoded)
		// Equal rows are sampled together. The hash's upper bits are its better ones.
		if sum := hash.Sum64(); (sum>>32)%oneIn == 0 {
			r.add(sum, row[len(columns)])
		}
		return nil
	})
	if err != nil {
		return table.UnlessBadSQL(err)
	}
	const cure = "if a file was imported twice, its rows count twice, so empty the table and import it once"
	if r.longest.different >= leastRun || oneIn == 1 && r.isAllCopies() {
		w.add("From the row with %s %v on, rows are copies of earlier ones, in the same order as from %s %v on: %s",
			t.Key, r.longest.copyKey, t.Key, r.kinds[r.longest.firstKind].key, cure)
	} else if times := r.commonMultiple(); times > 0 {
		w.add("Nearly every row has copies, which come in sets of %d: %s", times, cure)
	}
	return nil
}

// repeats follows a sequence of rows.
type repeats struct {
	kinds  []rowKind
	byHash map[uint64]int32
	// sequence has the kind of each row.
	sequence         []int32
	current, longest run
}

// rowKind is the rows that are equal in every column.
type rowKind struct {
	count int
	// first is the place of the first of them in the sequence, and key is its key.
	first int
	key   value.Value
}

// run is consecutive rows that repeat earlier consecutive ones.
type run struct {
	copyKey   value.Value
	firstKind int32
	// next is the place of the earlier row that the next one must equal.
	next int
	// different counts the rows in it that repeat the first of their kind.
	different int
}

func (r *repeats) add(hash uint64, key value.Value) {
	kind, seen := r.byHash[hash]
	switch {
	case !seen:
		kind = int32(len(r.kinds))
		r.byHash[hash] = kind
		r.kinds = append(r.kinds, rowKind{first: len(r.sequence), key: key.Keep()})
		r.current = run{}
	case r.current.different == 0 || r.sequence[r.current.next] != kind:
		r.current = run{copyKey: key.Keep(), firstKind: kind, next: r.kinds[kind].first}
	}
	if seen {
		if r.kinds[kind].first == r.current.next {
			r.current.different++
		}
		r.current.next++
	}
	if r.current.different > r.longest.different {
		r.longest = r.current
	}
	r.kinds[kind].count++
	r.sequence = append(r.sequence, kind)
}

// isAllCopies reports whether the rows are a few different ones, and then whole copies of those.
func (r *repeats) isAllCopies() bool {
	period := len(r.sequence) - r.current.next
	return r.current.firstKind == 0 && r.current.different == len(r.kinds) && len(r.kinds) >= leastWholeRun &&
		len(r.sequence)%period == 0
}

// commonMultiple returns a number that divides the count of nearly every kind of row, or 0.
func (r *repeats) commonMultiple() int {
	kinds := float64(len(r.kinds))
	for times := mostImports; times >= 2; times-- {
		multiples := 0.0
		for _, kind := range r.kinds {
			if kind.count%times == 0 {
				multiples++
			}
		}
		if multiples == 0 || multiples < multipleShare*kinds {
			continue
		}
		if (distuv.Binomial{N: kinds, P: 0.5}).Survival(multiples-1) < luckOfMultiples {
			return times
		}
	}
	return 0
}
