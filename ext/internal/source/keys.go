package source

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// keys holds a key for each row. The first ones take no memory while they count up by one, as rowids
// mostly do. The next are kept as integers while they are all integers, and the rest as values.
type keys struct {
	first    int64
	counted  int
	integers []int64
	others   []sqlite.Value
	// index is made by the first look-up among the others.
	index *keyIndex
}

func (k *keys) add(v sqlite.Value) {
	switch {
	case v.Type != sqlite.Integer || k.others != nil:
		k.others = grow(k.others, v.Keep())
	case k.integers != nil || k.counted > 0 && v.Int != k.first+int64(k.counted):
		k.integers = grow(k.integers, v.Int)
	default:
		k.first = v.Int - int64(k.counted)
		k.counted++
	}
}

func (k *keys) at(row int) sqlite.Value {
	switch after := row - k.counted; {
	case after < 0:
		return sqlite.IntValue(k.first + int64(row))
	case after < len(k.integers):
		return sqlite.IntValue(k.integers[after])
	default:
		return k.others[after-len(k.integers)]
	}
}

// doubtful returns the comparisons that the key's affinity or collation might change.
func (k *keys) doubtful(comparisons []sqlite.Comparison) (doubtful []sqlite.Comparison) {
	for _, c := range comparisons {
		switch v := c.Value; {
		case v.Type == sqlite.Null, v.Type == sqlite.Blob:
		case v.Type != sqlite.Text && !k.hasText():
		case v.Type == sqlite.Text && isEquality(c) && k.hasExactly(v): // no other key equals it, as they are unique
		default:
			doubtful = append(doubtful, c)
		}
	}
	return doubtful
}

// grow is append that doubles: append's own quarter steps copy a long column five times over.
func grow[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = append(make([]T, 0, max(2*len(s), 1024)), s...)
	}
	return append(s, v)
}
