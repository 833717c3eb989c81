package forecast

import (
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// markShareKind forecasts a [rule.MarkShare]. Its slacks are on the arcsine scale.
type markShareKind struct{}

// nobodySelected is the slacks of a share of nobody: the length of the whole scale.
var nobodySelected = slacks{lower: -math.Pi / 2, upper: -math.Pi / 2}

func (markShareKind) holds(t *drawnTable, c *cut, i int) bool {
	count, s := t.count(c, i)
	return s.selected > 0 && t.isWithinBounds(c, count, s)
}

func (markShareKind) slacks(t *drawnTable, c *cut, i int) slacks {
	count, s := t.count(c, i)
	if s.selected == 0 {
		return nobodySelected
	}
	share := arcsine(float64(count) / float64(s.selected))
	return slacks{
		lower: share - arcsine(c.rounder.share(lower, s)),
		upper: arcsine(c.rounder.share(upper, s)) - share,
	}
}

func (markShareKind) binds(r *rule.Rule, _ int) [sides]bool {
	return [sides]bool{
		lower: r.Lower.Value != nil && (r.Lower.Strict || r.Lower.Value.Sign() > 0),
		upper: r.Upper.Value != nil && (r.Upper.Strict || r.Upper.Value.Cmp(one) < 0),
	}
}

func (markShareKind) leastVariance(_ *rule.Rule, selected float64, listRows int) float64 {
	return shareVariance(selected, listRows)
}

func (markShareKind) tighten(r *rule.Rule, _ int, wanted slacks) (change cause.Tightening, differs bool) {
	least, most := new(big.Rat), one
	if wanted[lower] > 0 {
		least = raiseShare(r.Lower.Value, wanted[lower])
		r.Lower = rule.Fraction{Value: least}
		change.Lower = least
	}
	if wanted[upper] > 0 {
		most = complement(raiseShare(complement(r.Upper.Value), wanted[upper]))
		r.Upper = rule.Fraction{Value: most}
		change.Upper = most
	}
	change.Impossible = least.Cmp(most) > 0
	return change, wanted != slacks{}
}

var one = big.NewRat(1, 1)

func complement(share *big.Rat) *big.Rat { return new(big.Rat).Sub(one, share) }

// raiseShare returns the least share that has some slack over a bound. Past 1, it goes on rising.
func raiseShare(bound *big.Rat, slack float64) *big.Rat {
	angle := arcsine(toFloat(bound)) + slack
	within := math.Sin(min(angle, math.Pi/2))
	past := max(angle-math.Pi/2, 0)
	return fourDecimalsAbove(within*within+past*past, bound)
}

// fourDecimalsAbove rounds x up to four decimals, and to more than a bound.
func fourDecimalsAbove(x float64, bound *big.Rat) *big.Rat {
	const steps = 10_000
	boundSteps := new(big.Int).Mul(bound.Num(), big.NewInt(steps))
	boundSteps.Div(boundSteps, bound.Denom())
	return big.NewRat(max(int64(math.Ceil(x*steps)), boundSteps.Int64()+1), steps)
}
