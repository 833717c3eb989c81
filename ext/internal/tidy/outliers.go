package tidy

import (
	"fmt"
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

// A value is far off if its gap from the rest of its column is so many times their range.
// Long tails stay under the first. Less will do for nines, the usual code for "unknown".
const farGap, farGapOfNines = 10, 4

// maxFarValues is how many different far-off values are looked for at each end of a column,
// where one would hide another.
const maxFarValues = 3

// leastOrdinaryRows is the fewest rows beside which another can look odd.
const leastOrdinaryRows = 3

// Scores are the candidates' scoring cells.
type Scores struct {
	// Columns have NaN for a blank.
	Columns [][]float64
	// Ranges has each column's least and greatest value, or the range that the definition fixes.
	Ranges [][2]float64
	// Skipped has each column's sum over the rows that missing=skip left out.
	Skipped []float64
	Key     func(row int) sqlite.Value
}

// WarnOfValues returns a sentence for a row that holds the others' sums, and for each end of a
// column that has a far-off value.
func WarnOfValues(t *table.Table, s Scores) (warnings []string, err error) {
	total := findTotal(t, s)
	if total >= 0 {
		key := s.Key(total)
		warnings = append(warnings, fmt.Sprintf("The row with %s %v holds the other rows' sums, and is ranked as a candidate: if it is a total, delete it, or use %s.",
			t.Key, key, t.WhereWithout(key)))
	}
	for j, values := range s.Columns {
		fixed := t.Definition().Scoring[j].Range != nil
		if !fixed && fillsRange(values, s.Ranges[j]) {
			continue
		}
		rest, far := findFarOff(values)
		for _, x := range far {
			row := slices.Index(values, x)
			if row == total || fixed && s.Ranges[j][0] <= x && x <= s.Ranges[j][1] {
				continue
			}
			warning, err := describeFarOff(t, j, s.Key(row), x, rest)
			if err != nil {
				return nil, err
			}
			warnings = append(warnings, warning)
		}
	}
	return warnings, nil
}

// ends has the least and the greatest different values that it was given, each from the outside in.
type ends struct{ low, high []float64 }

func endsOf(values []float64) (e ends) {
	const kept = maxFarValues + 1
	low, high := math.Inf(1), math.Inf(-1) // what a value must pass to be kept
	for _, v := range values {
		if v < low && !slices.Contains(e.low, v) {
			e.low = append(e.low, v)
			if slices.Sort(e.low); len(e.low) >= kept {
				e.low, low = e.low[:kept], e.low[kept-1]
			}
		}
		if v > high && !slices.Contains(e.high, v) {
			e.high = append(e.high, v)
			slices.Sort(e.high)
			if slices.Reverse(e.high); len(e.high) >= kept {
				e.high, high = e.high[:kept], e.high[kept-1]
			}
		}
	}
	return e
}

// fillsRange reports whether a sample already shows that no value is far off, as it does in most columns.
func fillsRange(values []float64, bounds [2]float64) bool {
	const size = 256
	sample := make([]float64, 0, size+1)
	for i := 0; i < len(values); i += 1 + len(values)/size {
		sample = append(sample, values[i])
	}
	e := endsOf(sample)
	return len(e.low) > maxFarValues && (e.high[maxFarValues]-e.low[maxFarValues])*(1+farGapOfNines) > bounds[1]-bounds[0]
}

// findFarOff returns the values that lie far from the rest, and the range of those.
func findFarOff(values []float64) (rest [2]float64, far []float64) {
	e := endsOf(values)
	// So many values are taken off the low end and the high one; the fewest that work are it.
	for taken := 1; taken <= 2*maxFarValues; taken++ {
		for low := max(0, taken-len(e.high)+1); low <= taken && low < len(e.low); low++ {
			high := taken - low
			if rest = [2]float64{e.low[low], e.high[high]}; rest[0] >= rest[1] {
				continue
			}
			far = slices.Concat(e.low[:low], e.high[:high])
			if !slices.ContainsFunc(far, func(x float64) bool { return !isFarOff(x, rest) }) && isMostOf(values, rest) {
				return rest, far
			}
		}
	}
	return rest, nil
}

func isFarOff(x float64, rest [2]float64) bool {
	gap := max(rest[0]-x, x-rest[1]) / (rest[1] - rest[0])
	return gap >= farGap || gap >= farGapOfNines && math.Abs(x) >= 99 && strings.Trim(strconv.FormatFloat(x, 'f', -1, 64), "-9.") == ""
}

func isMostOf(values []float64, bounds [2]float64) bool {
	inside, outside := 0, 0
	for _, v := range values {
		if bounds[0] <= v && v <= bounds[1] {
			inside++
		} else if !math.IsNaN(v) {
			outside++
		}
	}
	return inside >= leastOrdinaryRows && inside > outside
}

// describeFarOff reads the cell again, since na must spell it as the table does.
func describeFarOff(t *table.Table, j int, key sqlite.Value, x float64, rest [2]float64) (string, error) {
	rows, err := t.Conn.Query("SELECT "+sql.Quote(t.Scoring[j])+t.Candidates()+" AND "+sql.Quote(t.Key)+" = ?1 LIMIT 1", key)
	if err != nil {
		return "", err
	}
	cell, text := sqlite.FloatValue(x), shortNumber(x)
	if rows != nil {
		cell = rows[0][0]
	}
	switch {
	case cell.Type == sqlite.Text:
		text = t.Cells.Trim(cell.Bytes)
	case cell.Type == sqlite.Integer:
		text = cell.String()
	case t.Cells.Style == number.Comma:
		text = strings.ReplaceAll(text, ".", ",")
	}
	d := t.Definition()
	effect, options := "so it squeezes the rest together", naOption(d, text)
	if d.Scoring[j].Range != nil || d.Normalize == engine.Unscaled || d.Normalize == engine.Raw {
		effect = "so it outweighs all else in its row's score"
	}
	if d.Missing == sql.MissingError {
		options += ", missing=skip"
	}
	return fmt.Sprintf("Column %s, in the row with %s %v, holds %v, while the rest run from %s to %s, %s: if it means a missing value, use %s.",
		t.Scoring[j], t.Key, key, cell, shortNumber(rest[0]), shortNumber(rest[1]), effect, options), nil
}

func shortNumber(x float64) string { return strings.TrimSuffix(string(number.Append(nil, x)), ".0") }
