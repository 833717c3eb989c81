package tidy

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// A value is far off if its gap from the rest of its column is so many times their range.
// Long tails stay under the first. Less will do for nines, the usual code for "unknown".
const (
	farGap        = 10
	farGapOfNines = 4
)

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
	// Divisors are those of the columns' scales.
	Divisors []float64
	// Skipped has each column's sum over the rows that missing=skip left out.
	Skipped []float64
	Key     func(row int) value.Value
}

// ofScores warns of a row that holds the others' sums, and of each far-off value.
func (w *warnings) ofScores(t *table.Table, s Scores) error {
	total := findTotal(t, s)
	if total >= 0 {
		key := s.Key(total)
		w.add("The row with %s %v holds the other rows' sums, and is ranked as a candidate: "+
			"if it is a total, delete it, or use %s", t.Key, key, t.WhereWithout(key))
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
			if err := w.ofFarOff(t, j, s.Key(row), x, rest); err != nil {
				return err
			}
		}
	}
	return nil
}

// ends has the least and the greatest different values that it was given, each from the outside in.
type ends struct{ low, high []float64 }

func endsOf(values []float64) (e ends) {
	const kept = maxFarValues + 1
	low, high := math.Inf(1), math.Inf(-1) // what a value must pass to be kept
	for _, v := range values {
		if v < low && !slices.Contains(e.low, v) {
			e.low = append(e.low, v)
			slices.Sort(e.low)
			if len(e.low) >= kept {
				e.low = e.low[:kept]
				low = e.low[kept-1]
			}
		}
		if v > high && !slices.Contains(e.high, v) {
			e.high = append(e.high, v)
			slices.Sort(e.high)
			slices.Reverse(e.high)
			if len(e.high) >= kept {
				e.high = e.high[:kept]
				high = e.high[kept-1]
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
	if len(e.low) <= maxFarValues {
		return false
	}
	inner := e.high[maxFarValues] - e.low[maxFarValues]
	return inner*(1+farGapOfNines) > bounds[1]-bounds[0]
}

// findFarOff returns the values that lie far from the rest, and the range of those.
func findFarOff(values []float64) (rest [2]float64, far []float64) {
	e := endsOf(values)
	// Values are taken off the two ends, as few as possible, until all that are off lie far from the rest.
	for taken := 1; taken <= 2*maxFarValues; taken++ {
		for low := max(0, taken-len(e.high)+1); low <= taken && low < len(e.low); low++ {
			high := taken - low
			rest = [2]float64{e.low[low], e.high[high]}
			if rest[0] >= rest[1] {
				continue
			}
			far = slices.Concat(e.low[:low], e.high[:high])
			isNear := func(x float64) bool { return !isFarOff(x, rest) }
			if !slices.ContainsFunc(far, isNear) && isMostOf(values, rest) {
				return rest, far
			}
		}
	}
	return rest, nil
}

func isFarOff(x float64, rest [2]float64) bool {
	gap := max(rest[0]-x, x-rest[1]) / (rest[1] - rest[0])
	isNines := math.Abs(x) >= 99 && strings.Trim(strconv.FormatFloat(x, 'f', -1, 64), "-9.") == ""
	return gap >= farGap || gap >= farGapOfNines && isNines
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

// ofFarOff warns of a value in the j-th column. It reads the cell again, since na must spell it as the table does.
func (w *warnings) ofFarOff(t *table.Table, j int, key value.Value, x float64, rest [2]float64) error {
	row, err := t.First(table.Query{
		Select:     []string{sql.Quote(t.Scoring[j])},
		Where:      t.KeySQL() + " = ?1",
		Parameters: []value.Value{key},
	})
	if err != nil {
		return err
	}
	cell := value.OfFloat(x)
	if row != nil {
		cell = row[0]
	}
	text := shortNumber(x)
	switch {
	case cell.Type == value.Text:
		text = t.Cells.Trim(cell.Bytes)
	case cell.Type == value.Integer:
		text = cell.String()
	case t.Cells.Style == number.Comma:
		text = strings.ReplaceAll(text, ".", ",")
	}
	d := t.Definition()
	effect := "so it squeezes the rest together"
	options := naOption(d, text)
	if d.Scoring[j].Range != nil || d.Normalize == engine.Unscaled || d.Normalize == engine.Raw {
		effect = "so it outweighs all else in its row's score"
	}
	if d.Missing == sql.MissingError {
		options += ", missing=skip"
	}
	w.add("Column %s, in the row with %s %v, holds %v, while the rest run from %s to %s, %s: "+
		"if it means a missing value, use %s",
		t.Scoring[j], t.Key, key, cell, shortNumber(rest[0]), shortNumber(rest[1]), effect, options)
	return nil
}

func shortNumber(x float64) string { return strings.TrimSuffix(string(number.Append(nil, x)), ".0") }
