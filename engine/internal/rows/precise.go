package rows

import (
	"math"
	"slices"
)

// Scaling rounds each gain by 1e-16 of its column's top, which is much of the
// difference between close rows. These work from the table's own values instead.

// Double is a number with twice the precision of a float64.
type Double struct{ hi, lo float64 }

// twoSum returns the exact sum of a and b, by Knuth's method.
func twoSum(a, b float64) Double {
	sum := a + b
	part := sum - a
	return Double{hi: sum, lo: (a - (sum - part)) + (b - part)}
}

// Minus returns a less b.
func (a Double) Minus(b Double) float64 { return (a.hi - b.hi) + (a.lo - b.lo) }

// span returns the distance from a column's worst value that gains all of its top.
func (t *Table) span(j int) float64 {
	span := min(t.tops[j]*t.scales[j].Divisor, math.MaxFloat64)
	if t.columns[j].Ascending {
		return -span
	}
	return span
}

// MarkItem returns the item of one of the layout's pass marks.
func (ps *Points) MarkItem(mark float64) int32 {
	return int32(len(ps.Items) - len(ps.marks) + slices.Index(ps.marks, mark))
}

// markOf returns the pass mark that an item stands for.
func (ps *Points) markOf(item int32) float64 { return ps.marks[int(item)-len(ps.Items)+len(ps.marks)] }

// level returns a pass mark, moved nearer if it is far past every score.
func (ps *Points) level(mark float64) float64 { return min(max(mark, -2*ps.unit), 2*ps.unit) }

// value returns a lead item's value in a column that is not constant. A mark has the
// value that would gain its level.
func (ps *Points) value(lead int32, j int) float64 {
	if rows := ps.RowsAt(lead); len(rows) > 0 {
		return ps.Table.columns[j].Values[rows[0]]
	}
	level := ps.level(ps.markOf(lead))
	return ps.Table.origins[j] + level*math.Copysign(ps.Table.scales[j].Divisor, ps.Table.span(j))
}

// EqualsMark reports whether an item equals a mark's in every column with a weight above
// zero. For nil weights that is every column.
func (ps *Points) EqualsMark(item, mark int32, w []float64) bool {
	row := ps.RowsAt(ps.Lead[item])[0]
	level := ps.markOf(mark)
	for j := range ps.Table.columns {
		if (w == nil || w[j] > 0) && ps.Table.gain(j, ps.Table.columns[j].Values[row]) != level {
			return false
		}
	}
	return true
}

// PreciseScore returns a lead item's score under w.
func (ps *Points) PreciseScore(lead int32, w []float64) (score Double) {
	for j, weight := range w {
		// The column adds (share + rest) × factor, where rest is what rounding took from share.
		share := ps.Gains.Row(lead)[j]
		rest := 0.0
		factor := weight
		if span := ps.Table.span(j); span != 0 {
			gain := twoSum(ps.value(lead, j), -ps.Table.origins[j])
			share = gain.hi / span
			factor = weight * ps.Top[j]
			rest = (math.FMA(-share, span, gain.hi) + gain.lo) / span
		}
		product := float64(share * factor) // the conversion forbids fusing it with the sum
		sum := twoSum(score.hi, product)
		score = Double{hi: sum.hi, lo: score.lo + sum.lo + math.FMA(share, factor, -product) + rest*factor}
	}
	return score
}

// PreciseNormal is [Points.Normal] for two lead items, accurate however small it is.
func (ps *Points) PreciseNormal(a, b int32) []float64 {
	normal := ps.Normal(a, b)
	for j := range normal {
		if span := ps.Table.span(j); span != 0 {
			normal[j] = (ps.value(a, j) - ps.value(b, j)) / span * ps.Top[j]
		}
	}
	return normal
}
