package source

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Finder finds rows by their keys, for one scanned table in one run of a statement.
//
// SQLite tells a table neither what it converts for a comparison, nor what a collation does.
// But it applies the comparison itself, so it is enough to find every key that might match.
type Finder struct {
	src  *Source
	rows *Rows
	// Each is asked of SQLite when it is first needed.
	converts, ownCollation *bool
	found                  []int
}

// NewFinder returns a finder of a source's rows.
func NewFinder(src *Source, rows *Rows) *Finder { return &Finder{src: src, rows: rows} }

// LooksUp reports whether some comparisons of a key ask for single values of it.
func LooksUp(comparisons []sqlite.Comparison) bool {
	return slices.ContainsFunc(comparisons, isEquality)
}

func isEquality(c sqlite.Comparison) bool { return c.Operator == "=" || c.Operator == "IS" }

func isBuiltIn(collation string) bool {
	return strings.EqualFold(collation, "BINARY") || strings.EqualFold(collation, "NOCASE") || strings.EqualFold(collation, "RTRIM")
}

// Find returns all the rows that may meet some comparisons of their key, in any order and
// perhaps twice, unless it cannot narrow them down. They are the caller's until the next
// call. It refuses what [Rows.CheckKeyComparisons] does.
func (f *Finder) Find(comparisons []sqlite.Comparison) (rows []int, narrowed bool, err error) {
	var doubtful []sqlite.Comparison
	k := f.rows.keys
	f.found, narrowed = f.found[:0], LooksUp(comparisons)
	for i, c := range comparisons {
		first, harmless := len(f.found), false
		if isEquality(c) {
			f.found = k.appendAlike(f.found, c.Value)
			narrowed = narrowed && (c.Value.Type != sqlite.Text || isBuiltIn(c.Collation) || !k.hasText())
			if k.doubtful(comparisons[i:i+1]) == nil {
				continue
			} else if harmless, err = f.isHarmless(c, f.found[first:]); err != nil {
				return nil, false, err
			}
		}
		if !harmless {
			doubtful = append(doubtful, c)
		}
	}
	return f.found, narrowed, f.rows.CheckKeyComparisons(f.src, doubtful)
}

// isHarmless reports whether the table's own column is sure to treat an equality as a list of
// the keys does, given the keys that look like its value. That spares a join a query per row.
func (f *Finder) isHarmless(c sqlite.Comparison, alike []int) (bool, error) {
	isText := func(row int) bool { return f.rows.keys.at(row).Type == sqlite.Text }
	if c.Value.Type != sqlite.Text && slices.ContainsFunc(alike, isText) {
		return remember(&f.converts, c.Numeric)
	}
	if _, numeric := number.Of(c.Value); c.Value.Type == sqlite.Text && len(alike) > 0 && (numeric || c.Collation == "BINARY") {
		return false, nil
	}
	foreign, err := remember(&f.ownCollation, f.hasOwnCollation)
	return !foreign && isBuiltIn(c.Collation), err
}

// hasOwnCollation reports whether the key may have a collation of the application's.
func (f *Finder) hasOwnCollation() (bool, error) {
	t := f.src.table
	p, err := t.Conn.Explain("SELECT " + sql.Quote(t.Key) + " = '' FROM " + t.SQL())
	for _, in := range p {
		if in.Compares() && !isBuiltIn(in.Collation()) {
			return true, err
		}
	}
	return false, err
}

func remember(known **bool, ask func() (bool, error)) (bool, error) {
	if *known == nil {
		answer, err := ask()
		if err != nil {
			return false, err
		}
		*known = &answer
	}
	return **known, nil
}

// lookalikes has the keys that are not kept as integers, by what they may be equal to.
type lookalikes struct {
	// last has, for each folded text or blob, one more than the place of its last key among
	// the others, and before has the same for the key before each.
	last   map[string]int32
	before []int32
	// numbers has the numbers, and the texts that spell one, in rising order.
	numbers []numbered
	hasText bool
}

type numbered struct {
	value float64
	place int
}

// fold returns the same for all texts that one of SQLite's own collations finds equal.
func fold(text string) string {
	text, _, _ = strings.Cut(text, "\x00")
	return strings.ToLower(strings.TrimRight(text, " "))
}

func (k *keys) alike() *lookalikes {
	if k.lookalikes != nil {
		return k.lookalikes
	}
	l := &lookalikes{last: make(map[string]int32, len(k.others)), before: make([]int32, len(k.others))}
	for i, v := range k.others {
		if x, ok := number.Of(v); ok {
			l.numbers = append(l.numbers, numbered{x, i})
		}
		if l.hasText = l.hasText || v.Type == sqlite.Text; v.Type == sqlite.Text || v.Type == sqlite.Blob {
			id := folded(v)
			l.before[i], l.last[id] = l.last[id], int32(i+1)
		}
	}
	slices.SortFunc(l.numbers, func(a, b numbered) int { return cmp.Compare(a.value, b.value) })
	k.lookalikes = l
	return l
}

func folded(v sqlite.Value) string {
	if v.Type == sqlite.Blob {
		return v.Bytes
	}
	return fold(v.Bytes)
}

func (k *keys) hasText() bool { return k.others != nil && k.alike().hasText }

// hasExactly reports whether some key is a text, byte for byte.
func (k *keys) hasExactly(text sqlite.Value) bool {
	l := k.alike()
	for i := l.last[folded(text)]; i > 0; i = l.before[i-1] {
		if v := k.others[i-1]; v.Type == sqlite.Text && v.Bytes == text.Bytes {
			return true
		}
	}
	return false
}

// appendAlike appends the rows whose keys may equal a value, under any affinity and any of
// SQLite's own collations.
func (k *keys) appendAlike(rows []int, v sqlite.Value) []int {
	x, numeric := number.Of(v)
	if whole, isWhole := wholeValue(v, x); numeric && isWhole {
		if row := whole - k.first; whole >= k.first && row >= 0 && row < int64(k.counted) {
			rows = append(rows, int(row))
		} else if i, found := slices.BinarySearch(k.integers, whole); found {
			rows = append(rows, k.counted+i)
		}
	}
	if k.others == nil {
		return rows
	}
	l, first, before := k.alike(), k.counted+len(k.integers), len(rows)
	if v.Type == sqlite.Text || v.Type == sqlite.Blob {
		for i := l.last[folded(v)]; i > 0; i = l.before[i-1] {
			rows = append(rows, first+int(i-1))
		}
	}
	// Text that is a key is taken for that key. Long ones would else all look like one number.
	if !numeric || v.Type == sqlite.Text && len(rows) > before && len(v.Bytes) > numberDigits {
		return rows
	}
	low, high := min(x*(1-numberSlack), x*(1+numberSlack)), max(x*(1-numberSlack), x*(1+numberSlack))
	for i := sort.Search(len(l.numbers), func(i int) bool { return l.numbers[i].value >= low }); i < len(l.numbers) && l.numbers[i].value <= high; i++ {
		rows = append(rows, first+l.numbers[i].place)
	}
	return rows
}

// SQLite may read a number's last digit otherwise than Go, and writes one with 15 digits.
const numberDigits, numberSlack = 15, 1e-14

// wholeValue returns the integer that a number, or a text of one, is equal to. x is its value.
func wholeValue(v sqlite.Value, x float64) (whole int64, isWhole bool) {
	if v.Type == sqlite.Integer {
		return v.Int, true
	} else if v.Type == sqlite.Text && math.Abs(x) >= exactLimit {
		if whole, err := strconv.ParseInt(strings.Trim(v.Bytes, number.Spaces), 10, 64); err == nil {
			return whole, true
		}
	}
	return int64(x), x == math.Trunc(x) && x >= math.MinInt64 && x < math.MaxInt64
}
