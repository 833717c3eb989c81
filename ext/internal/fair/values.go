package fair

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// These turn results into SQL values.

var null = sqlite.Value{}

func isUnset(v sqlite.Value) bool { return v.Type == sqlite.Absent || v.Type == sqlite.Null }

// when returns a value if it applies, and otherwise NULL.
func when(applies bool, v sqlite.Value) sqlite.Value {
	if !applies {
		return null
	}
	return v
}

// textOrNull returns NULL for empty text.
func textOrNull(text string) sqlite.Value { return when(text != "", sqlite.TextValue(text)) }

// floatOrNull returns NULL for NaN.
func floatOrNull(x float64) sqlite.Value { return when(!math.IsNaN(x), sqlite.FloatValue(x)) }

// nameOf returns the name of a group or list, or NULL for none.
func nameOf(g *engine.Group) sqlite.Value {
	if g == nil {
		return null
	}
	return sqlite.TextValue(g.Name)
}

// weightsValue returns weights as a JSON array, or NULL for none.
func weightsValue(weights []float64) sqlite.Value {
	if weights == nil {
		return null
	}
	return sqlite.TextValue(string(number.AppendArray(make([]byte, 0, 128), weights)))
}

// wholeNumber returns the value of a whole number that an int32 holds, even if it is kept as text.
func wholeNumber(v sqlite.Value) (n int, isWhole bool) {
	x, isNumber := number.Of(v)
	n = int(max(min(x, math.MaxInt32), math.MinInt32))
	return n, isNumber && x == float64(n)
}
