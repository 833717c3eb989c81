package source

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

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
	marks             number.Marks
	// skippedSum is that of the values which were taken back.
	skippedSum float64
}

type largeInteger struct {
	row   int
	value int64
}

// errCell is the refusal of a scoring cell, before the rest have been looked at.
var errCell = errors.New("cannot be read as a number")

// add takes the next cell, and reports whether that is blank.
func (n *column) add(v sqlite.Value, cells *table.Cells, caster *sqlite.Caster) (blank bool, err error) {
	n.hasText = n.hasText || v.Type == sqlite.Text
	// Nearly all text is a plain number, and then only na could make it blank.
	plain := v.Type == sqlite.Text && number.IsPlain(v.Bytes) && cells.Style != number.Comma
	if (!plain || cells.HasCodes()) && cells.IsBlank(v) {
		n.hasBlank, n.values = true, grow(n.values, math.NaN())
		return true, nil
	}
	// Text has the value that SQLite reads it as, which is what score_sql will see.
	if v.Type == sqlite.Text && (!plain || math.Abs(v.Real) >= exactLimit) {
		if v, err = n.readText(v, cells.Style, caster); err != nil {
			return false, err
		}
	}
	value := v.Real
	switch {
	case v.Type == sqlite.Blob, math.IsInf(value, 0):
		return false, errCell
	case v.Type == sqlite.Integer:
		if value = float64(v.Int); math.Abs(value) >= exactLimit {
			n.large = append(n.large, largeInteger{len(n.values), v.Int})
		}
	}
	n.values = grow(n.values, value)
	return false, nil
}

// readText returns the number that a text spells in a style.
func (n *column) readText(v sqlite.Value, style number.Style, caster *sqlite.Caster) (sqlite.Value, error) {
	text := style.Rewrite(v.Bytes)
	if !number.IsPlain(text) {
		return v, errCell
	}
	if style != number.Plain {
		n.marks.Add(v.Bytes)
	}
	if !strings.ContainsAny(text, ".eE") {
		if integer, err := strconv.ParseInt(text, 10, 64); err == nil {
			return sqlite.IntValue(integer), nil
		}
	}
	if style == number.Plain {
		return sqlite.FloatValue(v.Real), nil
	}
	return caster.Numeric(text)
}

// dropLast takes back the last cell, and reports whether it was blank.
func (n *column) dropLast() (blank bool) {
	last := len(n.values) - 1
	if len(n.large) > 0 && n.large[len(n.large)-1].row == last {
		n.large = n.large[:len(n.large)-1]
	}
	if blank = math.IsNaN(n.values[last]); !blank {
		n.skippedSum += n.values[last]
	}
	n.values = n.values[:last]
	return blank
}

// asWritten returns the values with their origin put back.
func (n *column) asWritten() []float64 {
	if n.origin == 0 {
		return n.values
	}
	values := slices.Clone(n.values)
	floats.AddConst(float64(n.origin), values)
	return values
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
func (n *column) term(c engine.Column, scale engine.Scale, cells *table.Cells, missing sql.Missing, raw bool) string {
	name, worst := `"`+strings.ReplaceAll(c.Name, `"`, `""`)+`"`, sqlNumber(scale.Worst)
	value := name
	if n.hasText {
		value = cells.Style.SQL(name, n.marks)
	}
	if n.hasText && (n.hasBlank || cells.HasNA()) || cells.HasCodes() {
		value = "CASE WHEN " + cells.NotBlankSQL(name) + " THEN " + value + " END"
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
