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
)

// keyIndex has the keys that are not kept as integers, by what they may be equal to.
type keyIndex struct {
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

func (k *keys) indexed() *keyIndex {
	if k.index != nil {
		return k.index
	}
	l := &keyIndex{last: make(map[string]int32, len(k.others)), before: make([]int32, len(k.others))}
	for i, v := range k.others {
		if x, ok := number.Of(v); ok {
			l.numbers = append(l.numbers, numbered{value: x, place: i})
		}
		l.hasText = l.hasText || v.Type == sqlite.Text
		if v.Type == sqlite.Text || v.Type == sqlite.Blob {
			id := folded(v)
			l.before[i] = l.last[id]
			l.last[id] = int32(i + 1)
		}
	}
	slices.SortFunc(l.numbers, func(a, b numbered) int { return cmp.Compare(a.value, b.value) })
	k.index = l
	return l
}

func folded(v sqlite.Value) string {
	if v.Type == sqlite.Blob {
		return v.Bytes
	}
	return fold(v.Bytes)
}

func (k *keys) hasText() bool { return k.others != nil && k.indexed().hasText }

// hasExactly reports whether some key is a text, byte for byte.
func (k *keys) hasExactly(text sqlite.Value) bool {
	l := k.indexed()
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
	l := k.indexed()
	first := k.counted + len(k.integers)
	before := len(rows)
	if v.Type == sqlite.Text || v.Type == sqlite.Blob {
		for i := l.last[folded(v)]; i > 0; i = l.before[i-1] {
			rows = append(rows, first+int(i-1))
		}
	}
	// Long keys of digits would all look like one number, so text that is such a key finds just that key.
	if !numeric || v.Type == sqlite.Text && len(rows) > before && len(v.Bytes) > numberDigits {
		return rows
	}
	low, high := min(x*(1-numberSlack), x*(1+numberSlack)), max(x*(1-numberSlack), x*(1+numberSlack))
	start := sort.Search(len(l.numbers), func(i int) bool { return l.numbers[i].value >= low })
	for i := start; i < len(l.numbers) && l.numbers[i].value <= high; i++ {
		rows = append(rows, first+l.numbers[i].place)
	}
	return rows
}

// SQLite may read a number's last digit otherwise than Go, and writes one with 15 digits.
const (
	numberDigits = 15
	numberSlack  = 1e-14
)

// wholeValue returns the integer that a number, or a text of one, is equal to. x is its value.
func wholeValue(v sqlite.Value, x float64) (whole int64, isWhole bool) {
	if v.Type == sqlite.Integer {
		return v.Int, true
	}
	if v.Type == sqlite.Text && math.Abs(x) >= exactLimit {
		if whole, err := strconv.ParseInt(strings.Trim(v.Bytes, number.Spaces), 10, 64); err == nil {
			return whole, true
		}
	}
	return int64(x), x == math.Trunc(x) && x >= math.MinInt64 && x < math.MaxInt64
}
