// Package rows holds the candidates: their scaled columns, their groups, and their
// scores under given weights.
//
// It promises that the same table always gives the same points, numbered in the same
// way, since stored exchanges name them. It assumes that nobody changes a table's values
// once it is made. It knows nothing of rules.
package rows

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// maxScaleRatio bounds how much the columns' scaled sizes may differ, so that
// products of scores and weights neither overflow nor vanish.
const maxScaleRatio = 1e100

// Column is one scoring column. The engine's own Column describes its fields.
type Column struct {
	Name       string
	Values     []float64
	Remainders []int16
	Ascending  bool
	Range      *[2]float64
}

// compare orders two rows by their values.
func (c *Column) compare(a, b int32) int {
	if order := cmp.Compare(c.Values[a], c.Values[b]); order != 0 || c.Remainders == nil {
		return order
	}
	return cmp.Compare(c.Remainders[a], c.Remainders[b])
}

// Normalization chooses what a column's values are divided by.
type Normalization int

// The normalizations.
const (
	MinMax   Normalization = iota // the column's range
	ZScore                        // its population standard deviation
	Unscaled                      // 1
	Raw                           // 1, with no worst value taken off
)

// Scale turns a column's value into its part of the score: the value's distance
// from Worst toward Best, over Divisor. A Divisor of 0 marks a constant column,
// which adds nothing.
type Scale struct {
	Worst, Best, Divisor float64
}

// Table holds the candidates. Rows are numbered from 0 in the order that breaks
// exact ties. A Table is never changed, and safe for concurrent use.
type Table struct {
	columns []Column
	scales  []Scale
	origins []float64 // the value of each column that adds nothing
	tops    []float64 // each column's greatest possible part of a score
	total   Total
	anySum  bool // whether weights may have another sum than the total
	// ineligible counts the candidates besides its rows, which are never ranked.
	ineligible int
}

// NewTable checks the columns and works out their scales. The caller must not
// change their values afterwards.
func NewTable(columns []Column, normalization Normalization) (*Table, error) {
	switch {
	case len(columns) == 0 || len(columns) > kernel.MaxColumns:
		return nil, fmt.Errorf("%d scoring columns: give from 1 to the limit of %d", len(columns), kernel.MaxColumns)
	case len(columns[0].Values) == 0 || len(columns[0].Values) > math.MaxInt32:
		return nil, fmt.Errorf("%d rows: a table needs from 1 to %d", len(columns[0].Values), math.MaxInt32)
	case normalization < MinMax || normalization > Raw:
		return nil, fmt.Errorf("unknown normalization %d: use MinMax, ZScore, Unscaled or Raw", normalization)
	}
	t := &Table{
		columns: slices.Clone(columns),
		scales:  make([]Scale, len(columns)),
		origins: make([]float64, len(columns)),
		tops:    make([]float64, len(columns)),
	}
	for j, c := range columns {
		if len(c.Values) != t.Rows() || c.Remainders != nil && len(c.Remainders) != t.Rows() {
			return nil, fmt.Errorf("column %s differs in length from the first, which has %d values: give one per row",
				c.Name, t.Rows())
		}
		if err := t.measure(j, normalization); err != nil {
			return nil, fmt.Errorf("column %s %w", c.Name, err)
		}
	}
	for j, top := range t.tops {
		if top > 0 && top < slices.Max(t.tops)/maxScaleRatio {
			return nil, fmt.Errorf("column %s is over %g times smaller than another: "+
				"normalize the columns by their ranges", columns[j].Name, maxScaleRatio)
		}
	}
	return t, nil
}

// extent returns the least and the greatest of the values that are not NaN, and whether any is NaN.
func extent(values []float64) (least, greatest float64, missing bool) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < least {
			least = v
		}
		if v > greatest {
			greatest = v
		}
		missing = missing || math.IsNaN(v)
	}
	return least, greatest, missing
}

// measure sets a column's scale, origin and top, and gives its missing values the worst value.
func (t *Table) measure(j int, normalization Normalization) error {
	c := &t.columns[j]
	least, greatest, missing := extent(c.Values)
	if least > greatest {
		return errors.New("has no value at all: fill it in, or leave it out")
	}
	lo, hi := least, greatest
	if c.Range != nil {
		lo, hi = c.Range[0], c.Range[1]
		if !(lo < hi) {
			return fmt.Errorf("has the empty range %g to %g: give the least value first, and a greater one after it",
				lo, hi)
		}
	}
	s := Scale{Worst: lo, Best: hi, Divisor: 1}
	if c.Ascending {
		s.Worst, s.Best = hi, lo
	}
	if missing {
		c.Values = slices.Clone(c.Values)
		for i, v := range c.Values {
			if math.IsNaN(v) {
				c.Values[i] = s.Worst
			}
		}
		least, greatest = min(least, s.Worst), max(greatest, s.Worst)
	}
	t.origins[j] = s.Worst
	switch {
	case normalization == Raw:
		t.origins[j] = 0
	case lo == hi:
		s.Divisor = 0
	case normalization == MinMax:
		s.Divisor = hi - lo
	case normalization == ZScore:
		s.Divisor = deviation(c.Values, least, greatest)
	}
	t.scales[j] = s
	top := max(math.Abs(t.gain(j, least)), math.Abs(t.gain(j, greatest)))
	if normalization != Raw {
		top = max(top, t.gain(j, s.Best))
	}
	t.tops[j] = top
	from, to := min(lo, least), max(hi, greatest)
	if math.IsInf(to-from, 0) || math.IsInf(top, 0) || math.IsNaN(top) {
		return fmt.Errorf("runs from %g to %g, which overflows when scaled: divide it by a constant", from, to)
	}
	return nil
}

// deviation returns the population standard deviation without squaring a huge
// or tiny value.
func deviation(values []float64, least, greatest float64) float64 {
	if least == greatest {
		return 0
	}
	scaled := make([]float64, len(values))
	for i, v := range values {
		scaled[i] = (v - least) / (greatest - least)
	}
	return stat.PopStdDev(scaled, nil) * (greatest - least)
}

// gain returns what value v of column j adds to a score, per unit of weight.
func (t *Table) gain(j int, v float64) float64 {
	s := t.scales[j]
	switch {
	case s.Divisor == 0:
		return 0
	case t.columns[j].Ascending:
		return (t.origins[j] - v) / s.Divisor
	default:
		return (v - t.origins[j]) / s.Divisor
	}
}

// Rows returns the number of rows.
func (t *Table) Rows() int { return len(t.columns[0].Values) }

// CheckWeights refuses weights that rank nothing, or that miss the total.
func (t *Table) CheckWeights(weights []float64) error {
	if len(weights) != len(t.columns) {
		return fmt.Errorf("%d weights for %d scoring columns: give one weight per column", len(weights), len(t.columns))
	}
	for j, w := range weights {
		if w < 0 {
			return fmt.Errorf("the weight of %s is negative (%g): use 0 or more, and ASC where lower values are better",
				t.columns[j].Name, w)
		}
		if math.IsInf(w, 0) || math.IsNaN(w) {
			return fmt.Errorf("the weight of %s is infinite or not a number (%g): use a finite one",
				t.columns[j].Name, w)
		}
	}
	if slices.Max(weights) == 0 {
		return errors.New("all weights are zero: make at least one greater than 0")
	}
	if t.anySum {
		return nil
	}
	return t.total.check(weights)
}

// Columns returns the number of scoring columns.
func (t *Table) Columns() int { return len(t.columns) }

// Greatest returns the greatest possible score under some weights.
func (t *Table) Greatest(weights []float64) float64 { return geom.Dot(t.tops, weights) }

// Scale returns a column's scale.
func (t *Table) Scale(j int) Scale { return t.scales[j] }

// Subset returns some of the rows on the whole table's scales, so that weights mean
// the same in both.
func (t *Table) Subset(rows []int32) *Table {
	subset := &Table{columns: slices.Clone(t.columns), scales: t.scales, origins: t.origins, tops: t.tops}
	for j, c := range t.columns {
		subset.columns[j].Remainders = nil
		subset.columns[j].Values = make([]float64, len(rows))
		for i, row := range rows {
			subset.columns[j].Values[i] = c.Values[row]
		}
	}
	return subset
}

// Direction returns weights as a unit vector that ranks as they do. A column that adds
// nothing could have a weight so large that the others vanished, so that one is cut down.
func (t *Table) Direction(weights []float64) []float64 {
	effective := 0.0 // the largest weight of a column that adds something
	for j, w := range weights {
		if t.tops[j] > 0 {
			effective = max(effective, w)
		}
	}
	capped := weights
	largest := slices.Max(weights)
	if effective > 0 && largest/maxScaleRatio > effective {
		capped = slices.Clone(weights)
		for j, w := range weights {
			if t.tops[j] == 0 && w > 0 {
				capped[j] = max(w/largest*(effective*maxScaleRatio), math.SmallestNonzeroFloat64)
			}
		}
	}
	return geom.Direction(capped)
}

// Keep returns the table with only some of its columns.
func (t *Table) Keep(columns []int) *Table {
	kept := &Table{ineligible: t.ineligible}
	for _, j := range columns {
		kept.columns = append(kept.columns, t.columns[j])
		kept.scales = append(kept.scales, t.scales[j])
		kept.origins = append(kept.origins, t.origins[j])
		kept.tops = append(kept.tops, t.tops[j])
	}
	return kept
}

// Names returns the scoring columns' names.
func (t *Table) Names() []string {
	names := make([]string, len(t.columns))
	for j := range names {
		names[j] = t.columns[j].Name
	}
	return names
}
