package source

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// exactLimit is where float64 stops holding every integer.
const exactLimit = 1 << 53

// column collects the values of a scoring column.
type column struct {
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

// add takes the next cell. It reports whether that is blank, or says what is wrong with it.
func (n *column) add(v sqlite.Value) (blank bool, problem string) {
	// Text keeps the value that SQLite reads it as, which is what score_sql will see.
	value, isInteger := v.Real, v.Type == sqlite.Integer
	switch v.Type {
	case sqlite.Null:
		blank = true
	case sqlite.Blob:
		return false, "is a blob, not a number: store a number"
	case sqlite.Text:
		text := strings.Trim(v.Bytes, number.Spaces)
		n.hasText, blank = true, text == ""
		if _, ok := number.Parse(text); !ok && !blank {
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

// dropLast takes back the last cell, and reports whether it was blank.
func (n *column) dropLast() (blank bool) {
	last := len(n.values) - 1
	if len(n.large) > 0 && n.large[len(n.large)-1].row == last {
		n.large = n.large[:len(n.large)-1]
	}
	blank, n.values = math.IsNaN(n.values[last]), n.values[:last]
	return blank
}

// fill returns c with the values. Raw ones keep their origin.
func (n *column) fill(c engine.Column, raw bool) engine.Column {
	if c.Values = n.values; len(n.large) == 0 {
		return c
	}
	// Near enough to each other, large integers are exact once a common origin is
	// taken off. That is a float64 too, so SQL gets the same from a REAL cell.
	const largest = 1<<63 - 1024
	origin := min(max(float64(n.large[0].value), -largest), largest)
	if raw || slices.ContainsFunc(n.values, func(v float64) bool { return math.Abs(v-origin) > exactLimit/4 }) {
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
func (n *column) term(c engine.Column, scale engine.Scale, missing sql.Missing, raw bool) string {
	value, worst := `"`+strings.ReplaceAll(c.Name, `"`, `""`)+`"`, sqlNumber(scale.Worst)
	if n.hasText && n.hasBlank {
		value = "CASE WHEN " + table.TrimSQL(value) + " <> '' THEN " + value + " END"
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
	case raw && c.Ascending:
		return "(-" + value + ")"
	case raw:
		return value
	case scale.Divisor == 0:
		return "(0.0 * " + value + ")"
	case c.Ascending:
		return "((" + worst + " - " + value + ") / " + sqlNumber(scale.Divisor) + ")"
	}
	return "((" + value + " - " + worst + ") / " + sqlNumber(scale.Divisor) + ")"
}

// termSize returns the greatest size of a column's scaled values.
func termSize(c engine.Column, scale engine.Scale, raw bool) float64 {
	if scale.Divisor == 0 {
		return 0
	}
	origin := scale.Worst
	if raw {
		origin = 0
	}
	size := max(math.Abs(scale.Best-origin), math.Abs(scale.Worst-origin))
	if c.Range != nil { // which values may lie outside
		for _, v := range c.Values {
			if distance := math.Abs(v - origin); distance > size {
				size = distance
			}
		}
	}
	return size / scale.Divisor
}

func sqlNumber(x float64) string {
	if math.Signbit(x) {
		return "(" + string(number.Append(nil, x)) + ")"
	}
	return string(number.Append(nil, x))
}
