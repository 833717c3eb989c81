package forecast

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// ratioKind forecasts a [rule.Ratio], among those of its groups that bind in a drawn table. Its slack
// is on the scale of the ratio's square root.
type ratioKind struct{}

// rate is how many of a group's rows are selected. The product of two counts fits a word.
type rate struct{ selected, size uint64 }

func (a rate) isBelow(b rate) bool { return a.selected*b.size < b.selected*a.size }

// extremeRates returns the lowest and the highest rate of the i-th rule. With no groups, the lowest has no size.
func (t *drawnTable) extremeRates(c *cut, i int) (lowest, highest rate) {
	lowest = rate{selected: 1}
	highest = rate{size: 1}
	for _, tally := range t.talliesOf[i] {
		if t.size[tally] < t.leastSize[c.number] {
			continue
		}
		r := rate{selected: uint64(t.taken[tally]), size: uint64(t.size[tally])}
		if r.isBelow(lowest) {
			lowest = r
		}
		if highest.isBelow(r) {
			highest = r
		}
	}
	return lowest, highest
}

func (ratioKind) holds(t *drawnTable, c *cut, i int) bool {
	least := c.written.Lower.Share
	lowest, highest := t.extremeRates(c, i)
	switch {
	case c.selection.AtMark() && highest.selected == 0, t.taken[c.list] == 0:
		return false
	case lowest.size == 0:
		return true
	}
	hasHigh, hasLow := bits.Mul64(lowest.selected*highest.size, least.Denom().Uint64())
	needsHigh, needsLow := bits.Mul64(highest.selected*lowest.size, least.Num().Uint64())
	order := cmp.Or(cmp.Compare(hasHigh, needsHigh), cmp.Compare(hasLow, needsLow))
	return order > 0 || order == 0 && !c.written.StrictLower
}

func (ratioKind) slacks(t *drawnTable, c *cut, i int) slacks {
	lowest, highest := t.extremeRates(c, i)
	if lowest.size == 0 && !c.selection.AtMark() {
		return doesNotApply
	}
	ratio := 0.0
	if highest.selected > 0 {
		ratio = float64(lowest.selected*highest.size) / float64(highest.selected*lowest.size)
	}
	return slacks{lower: math.Sqrt(ratio) - math.Sqrt(c.rounder.bounds[lower].share), upper: math.Inf(1)}
}

func (ratioKind) binds(r *rule.Rule, _ int) [sides]bool {
	return [sides]bool{lower: r.Lower.Strict || r.Lower.Value.Sign() > 0}
}

func (ratioKind) leastVariance(*rule.Rule, float64, int) float64 { return 0 }

func (ratioKind) tighten(r *rule.Rule, _ int, wanted slacks) (cause.Tightening, bool) {
	if wanted[lower] == 0 {
		return cause.Tightening{}, false
	}
	root := math.Sqrt(toFloat(r.Lower.Value)) + wanted[lower]
	ratio := fourDecimalsAbove(root*root, r.Lower.Value)
	r.Lower = rule.Fraction{Value: ratio}
	return cause.Tightening{Lower: ratio, Impossible: ratio.Cmp(one) > 0}, true
}
