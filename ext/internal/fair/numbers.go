package fair

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// exactLimit is where float64 stops holding every integer.
const exactLimit = 1 << 53

// numbers collects the values of a scoring column.
type numbers struct {
	values []float64 // NaN where blank
	large  []largeInteger
	// origin has been taken off the values, so that large integers stay exact.
	origin            int64
	hasText, hasBlank bool
}

type largeInteger struct {
	row   int
	value int64
}

// parseNumber reads text that is wholly one decimal number, apart from spaces around it.
func parseNumber(text string) (float64, bool) {
	text = strings.Trim(text, spaces)
	if strings.Trim(text, "0123456789+-.eE") != "" || strings.ContainsAny(text, "_xX") {
		return 0, false
	}
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil || errors.Is(err, strconv.ErrRange)
}

// numberOf returns a value that is a number, or a number kept as text.
func numberOf(v sqlite.Value) (float64, bool) {
	switch v.Type {
	case sqlite.Integer:
		return float64(v.Int), true
	case sqlite.Float:
		return v.Real, true
	case sqlite.Text:
		return parseNumber(v.Bytes)
	}
	return 0, false
}

// add takes the next cell. It reports whether that is blank, or says what is wrong with it.
func (n *numbers) add(v sqlite.Value) (blank bool, problem string) {
	// Text keeps the value that SQLite reads it as, which is what score_sql will see.
	value, isInteger := v.Real, v.Type == sqlite.Integer
	switch v.Type {
	case sqlite.Null:
		blank = true
	case sqlite.Blob:
		return false, "is a blob, not a number: store a number"
	case sqlite.Text:
		text := strings.Trim(v.Bytes, spaces)
		n.hasText, blank = true, text == ""
		if _, ok := parseNumber(text); !ok && !blank {
			return false, "is not a number: write it plainly, as in 1200.5, with no separators or units; " +
				"or make it NULL, and use the option missing=skip or missing=worst"
		}
		if math.Abs(value) >= exactLimit {
			var err error
			v.Int, err = strconv.ParseInt(text, 10, 64)
			isInteger = err == nil
		}
	}
	switch {
	case blank:
		n.hasBlank, value = true, math.NaN()
	case isInteger:
		if value = float64(v.Int); math.Abs(value) >= exactLimit {
			n.large = append(n.large, largeInteger{len(n.values), v.Int})
		}
	case math.IsInf(value, 0):
		return false, "is infinite: replace it with a finite number"
	}
	n.values = grow(n.values, value)
	return blank, ""
}

// truncate keeps only the first rows.
func (n *numbers) truncate(rows int) {
	if n.values = n.values[:rows]; len(n.large) > 0 && n.large[len(n.large)-1].row == rows {
		n.large = n.large[:len(n.large)-1]
	}
}

// column returns c with the values.
func (n *numbers) column(c engine.Column) engine.Column {
	if c.Values = n.values; len(n.large) == 0 {
		return c
	}
	// Near enough to each other, large integers are exact once a common origin is
	// taken off. That is a float64 too, so SQL gets the same from a REAL cell.
	const largest = 1<<63 - 1024
	origin := min(max(float64(n.large[0].value), -largest), largest)
	if slices.ContainsFunc(n.values, func(v float64) bool { return math.Abs(v-origin) > exactLimit/4 }) {
		c.Remainders = make([]int16, len(n.values))
		for _, l := range n.large {
			c.Remainders[l.row] = int16(l.value - int64(min(float64(l.value), largest)))
		}
		return c
	}
	n.origin = int64(origin)
	for i := range n.values {
		n.values[i] -= origin
	}
	for _, l := range n.large {
		n.values[l.row] = float64(l.value - n.origin)
	}
	if c.Range != nil {
		c.Range = &[2]float64{c.Range[0] - origin, c.Range[1] - origin}
	}
	return c
}

// term returns the column's scaled value as plain SQL. A row that missing=skip
// leaves out gets NULL, which sorts last.
func (n *numbers) term(c engine.Column, scale engine.Scale, missing sql.Missing) string {
	value, worst := `"`+strings.ReplaceAll(c.Name, `"`, `""`)+`"`, sqlNumber(scale.Worst)
	if n.hasText && n.hasBlank {
		value = "CASE WHEN " + trimSQL(value) + " <> '' THEN " + value + " END"
	}
	if n.hasText {
		value = "CAST(" + value + " AS NUMERIC)"
	}
	if n.origin != 0 {
		value = "(" + value + " - (" + strconv.FormatInt(n.origin, 10) + "))"
	}
	if missing == sql.MissingWorst {
		value = "coalesce(" + value + ", " + worst + ")"
	}
	switch {
	case scale.Divisor == 0:
		return "(0.0 * " + value + ")"
	case c.Ascending:
		return "((" + worst + " - " + value + ") / " + sqlNumber(scale.Divisor) + ")"
	}
	return "((" + value + " - " + worst + ") / " + sqlNumber(scale.Divisor) + ")"
}

func sqlNumber(x float64) string {
	if math.Signbit(x) {
		return "(" + string(appendNumber(nil, x)) + ")"
	}
	return string(appendNumber(nil, x))
}

// appendNumber writes the shortest text that reads back as x, in both SQL and
// JSON. It always looks like a float, so that SQL never divides it as an integer.
func appendNumber(text []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-15 || size >= 1e15) {
		return strconv.AppendFloat(text, x, 'e', -1, 64)
	}
	if text = strconv.AppendFloat(text, x, 'f', -1, 64); x == math.Trunc(x) {
		return append(text, ".0"...)
	}
	return text
}
