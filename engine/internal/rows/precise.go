package rows

import "math"

// Scaling rounds each gain by 1e-16 of its column's top, which is much of the
// difference between close rows. These work from the table's own values instead.

// Double is a number with twice the precision of a float64.
type Double struct{ hi, lo float64 }

func twoSum(a, b float64) Double {
	sum := a + b
	part := sum - a
	return Double{sum, (a - (sum - part)) + (b - part)}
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

// PreciseScore returns a lead item's score under w.
func (ps *Points) PreciseScore(lead int32, w []float64) (score Double) {
	row := ps.RowsAt(lead)[0]
	for j, weight := range w {
		if span := ps.Table.span(j); span != 0 {
			gain, factor := twoSum(ps.Table.columns[j].Values[row], -ps.Table.scales[j].Worst), weight*ps.Top[j]
			share := gain.hi / span
			rest := (math.FMA(-share, span, gain.hi) + gain.lo) / span
			product := float64(share * factor) // the conversion forbids fusing it with the sum
			sum := twoSum(score.hi, product)
			score = Double{sum.hi, score.lo + sum.lo + math.FMA(share, factor, -product) + rest*factor}
		}
	}
	return score
}

// PreciseNormal is [Points.Normal] for two lead items, accurate however small it is.
func (ps *Points) PreciseNormal(a, b int32) []float64 {
	normal := make([]float64, ps.Columns())
	for j := range normal {
		if values, span := ps.Table.columns[j].Values, ps.Table.span(j); span != 0 {
			normal[j] = (values[ps.RowsAt(a)[0]] - values[ps.RowsAt(b)[0]]) / span * ps.Top[j]
		}
	}
	return normal
}
