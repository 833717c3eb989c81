package table

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// mostSeen is the most values that a [Seen] keeps.
const mostSeen = 4096

// Seen gathers the different values of a column during a scan that is made anyway. That spares the
// checks of a rule a scan of their own for each column.
type Seen struct {
	values []sqlite.Value // in the order that they first appear
	known  map[string]bool
	key    []byte
	// recent holds some of the values by a quick hash, and settles nearly every row of a column of labels.
	recent [256]sqlite.Value
	// lostOthers and lostTexts say that there were too many values: first of any kind, and then of texts and blobs.
	lostOthers, lostTexts bool
}

// Add takes a column of a batch.
func (s *Seen) Add(b *sqlite.Batch, column int) {
	for row := 0; row < b.Rows && !s.lostTexts; row++ {
		v := b.Value(row, column)
		hash := uint64(v.Int) ^ math.Float64bits(v.Real)
		if n := len(v.Bytes); n > 0 {
			hash = uint64(n)<<24 | uint64(v.Bytes[0])<<16 | uint64(v.Bytes[n/2])<<8 | uint64(v.Bytes[n-1])
		}
		const oddMultiplier = 0x9e3779b97f4a7c15
		slot := &s.recent[hash*oddMultiplier>>56]
		if *slot != v && (!s.lostOthers || isText(v)) {
			*slot = s.add(v)
		}
	}
}

// add notes a value, and returns a lasting copy of it.
func (s *Seen) add(v sqlite.Value) sqlite.Value {
	v = v.Keep()
	s.key = v.AppendKey(s.key[:0])
	if s.known[string(s.key)] {
		return v
	}
	if s.known == nil {
		s.known = map[string]bool{}
	}
	const longest = 1 << 10 // bytes
	s.known[string(s.key)] = true
	s.values = append(s.values, v)
	s.lostTexts = len(s.values) > 2*mostSeen || len(v.Bytes) > longest
	s.lostOthers = len(s.values) > mostSeen || s.lostTexts
	return v
}

func isText(v sqlite.Value) bool { return v.Type == sqlite.Text || v.Type == sqlite.Blob }

// seenColumns has the values of some columns, by name, in the rows that some clauses pick.
type seenColumns struct {
	from   string
	byName map[string]*Seen
}

// WithSeen returns the table with all that some of its columns hold in today's candidates.
func (t *Table) WithSeen(byName map[string]*Seen) *Table {
	with := *t
	with.seen = seenColumns{from: t.FromCandidates(), byName: byName}
	return &with
}

func (t *Table) seenOf(column string) *Seen {
	if s := t.seen.byName[column]; s != nil && t.seen.from == t.FromCandidates() {
		return s
	}
	return nil
}

// EachValueOf is [Table.EachValue] for a column.
func (t *Table) EachValueOf(column string, visit func(sqlite.Value) error) error {
	s := t.seenOf(column)
	if s == nil || s.lostOthers {
		return t.EachValue(sql.Quote(column), "", visit)
	}
	for _, v := range s.values {
		if err := visit(v); err != nil {
			return err
		}
	}
	return nil
}

// EachTextOf is [Table.EachValueOf] for texts and blobs alone.
func (t *Table) EachTextOf(column string, visit func(sqlite.Value) error) error {
	s := t.seenOf(column)
	if s == nil || s.lostTexts {
		// Text and blobs sort after every number.
		return t.EachValue(sql.Quote(column), "+"+sql.Quote(column)+" >= ''", visit)
	}
	for _, v := range s.values {
		if !isText(v) {
			continue
		}
		if err := visit(v); err != nil {
			return err
		}
	}
	return nil
}
