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
func (col *column) add(v sqlite.Value, cells *table.Cells, caster *sqlite.Caster) (blank bool, err error) {
	col.hasText = col.hasText || v.Type == sqlite.Text
	// Nearly all text is a plain number, and then only na could make it blank.
	plain := v.Type == sqlite.Text && number.IsPlain(v.Bytes) && cells.Style != number.Comma
	if (!plain || cells.HasCodes()) && cells.IsBlank(v) {
		col.hasBlank = true
		col.values = grow(col.values, math.NaN())
		return true, nil
	}
	// Text has the value that SQLite reads it as, which is what score_sql will see.
	if v.Type == sqlite.Text && (!plain || math.Abs(v.Real) >= exactLimit) {
		if v, err = col.readText(v, cells.Style, caster); err != nil {
			return false, err
		}
	}
	value := v.Real
	switch {
	case v.Type == sqlite.Blob, math.IsInf(value, 0):
		return false, errCell
	case v.Type == sqlite.Integer:
		value = float64(v.Int)
		if math.Abs(value) >= exactLimit {
			col.large = append(col.large, largeInteger{row: len(col.values), value: v.Int})
		}
	}
	col.values = grow(col.values, value)
	return false, nil
}

// readText returns the number that a text spells in a style.
func (col *column) readText(v sqlite.Value, style number.Style, caster *sqlite.Caster) (sqlite.Value, error) {
	text := style.Rewrite(v.Bytes)
	if !number.IsPlain(text) {
		return v, errCell
	}
	if style != number.Plain {
		col.marks.Add(v.Bytes)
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
func (col *column) dropLast() (blank bool) {
	last := len(col.values) - 1
	if len(col.large) > 0 && col.large[len(col.large)-1].row == last {
		col.large = col.large[:len(col.large)-1]
	}
	blank = math.IsNaN(col.values[last])
	if !blank {
		col.skippedSum += col.values[last]
	}
	col.values = col.values[:last]
	return blank
}

// asWritten returns the values with their origin put back.
func (col *column) asWritten() []float64 {
	if col.origin == 0 {
		return col.values
	}
	values := slices.Clone(col.values)
	floats.AddConst(float64(col.origin), values)
	return values
}

// fill returns c with the values. Raw ones keep their origin.
func (col *column) fill(c engine.Column, raw bool) engine.Column {
	c.Values = col.values
	if len(col.large) == 0 {
		return c
	}
	// Near enough to each other, large integers are exact once a common origin is
	// taken off. That is a float64 too, so SQL gets the same from a REAL cell.
	const largest = 1<<63 - 1024
	origin := min(max(float64(col.large[0].value), -largest), largest)
	if raw || slices.ContainsFunc(col.values, func(v float64) bool { return math.Abs(v-origin) > exactLimit/4 }) {
		c.Remainders = make([]int16, len(col.values))
		for _, l := range col.large {
			c.Remainders[l.row] = int16(l.value - int64(min(float64(l.value), largest)))
		}
		return c
	}
	col.origin = int64(origin)
	for i := range col.values {
		col.values[i] -= origin
	}
	for _, l := range col.large {
		col.values[l.row] = float64(l.value - col.origin)
	}
	if c.Range != nil {
		c.Range = &[2]float64{c.Range[0] - origin, c.Range[1] - origin}
	}
	return c
}

// term returns the column's scaled value as plain SQL. A row that missing=skip
// leaves out gets NULL, which sorts last.
func (col *column) term(c engine.Column, scale engine.Scale, cells *table.Cells, missing sql.Missing, raw bool) string {
	name := `"` + strings.ReplaceAll(c.Name, `"`, `""`) + `"`
	worst := sqlNumber(scale.Worst)
	value := name
	if col.hasText {
		value = cells.Style.SQL(name, col.marks)
	}
	if col.hasText && (col.hasBlank || cells.HasNA()) || cells.HasCodes() {
		value = "CASE WHEN " + cells.NotBlankSQL(name) + " THEN " + value + " END"
	}
	if col.origin != 0 {
		value = "(" + value + " - (" + strconv.FormatInt(col.origin, 10) + "))"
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
