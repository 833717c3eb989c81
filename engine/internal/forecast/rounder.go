package forecast

import (
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// sizes are the rows of a selection, of its list, and of a group in that list.
type sizes struct{ selected, list, group int }

// rounder is a cache of [rule.Terms.Fewest] and [rule.Terms.Most], whose exact arithmetic is too slow
// for every drawn table. Floats settle a bound that is far from a whole number, and the terms the rest.
type rounder struct {
	terms   *rule.Terms
	bounds  [sides]floatBound
	roundUp [sides]bool
}

// floatBound is a [rule.Bound] in floats.
type floatBound struct {
	rows, share, population float64
	// fixed is the bound in whole rows, if no size changes it.
	fixed   int
	isFixed bool
}

const (
	// floatDoubt is far more than floats can be wrong by, in a bound of up to 2^31 rows.
	floatDoubt = 1e-4
	// mostRemembered is how many exact results one goroutine keeps.
	mostRemembered = 1 << 18
)

func newRounder(terms *rule.Terms) *rounder {
	r := &rounder{terms: terms}
	r.roundUp[lower] = !terms.IsPrefix()
	r.roundUp[upper] = terms.IsPrefix()
	// An open end is a share of none or all.
	r.bounds[lower] = floatBound{isFixed: true}
	r.bounds[upper] = floatBound{share: 1, fixed: math.MaxInt32, isFixed: true}
	for side, b := range [sides]*rule.Bound{terms.Lower, terms.Upper} {
		if b == nil {
			continue
		}
		r.bounds[side] = floatBound{
			rows: toFloat(b.Rows), share: toFloat(b.Share), population: toFloat(b.Population),
			fixed:   r.exact(side, sizes{list: 1}),
			isFixed: b.Share == nil && b.Population == nil,
		}
	}
	return r
}

// toFloat takes nil for 0, as a bound does.
func toFloat(x *big.Rat) float64 {
	if x == nil {
		return 0
	}
	rounded, _ := x.Float64()
	return rounded
}

func (r *rounder) exact(side int, s sizes) int {
	if side == lower {
		return r.terms.Fewest(s.selected, s.group, s.list)
	}
	return r.terms.Most(s.selected, s.group, s.list)
}

// share returns the part of a bound that is a share of the selected rows.
func (r *rounder) share(side int, s sizes) float64 {
	b := &r.bounds[side]
	if b.population == 0 {
		return b.share
	}
	return b.share + b.population*float64(s.group)/float64(s.list)
}

// exactResults remembers the bounds that floats could not settle. It belongs to one goroutine.
type exactResults map[roundingCase]int

type roundingCase struct {
	rounder *rounder
	side    int
	sizes   sizes
}

// exactSteps is about what it costs to round a bound, or a top, exactly.
const exactSteps = 512

// bound returns one side of a cut's terms in whole rows.
func (t *drawnTable) bound(c *cut, side int, s sizes) int {
	if b := &c.rounder.bounds[side]; b.isFixed {
		return b.fixed
	}
	return t.round(c.rounder, side, s)
}

func (t *drawnTable) round(r *rounder, side int, s sizes) int {
	x := r.bounds[side].rows + float64(s.selected)*r.share(side, s)
	below := math.Floor(x)
	if x-below > floatDoubt && x-below < 1-floatDoubt && math.Abs(x) < math.MaxInt32-1 {
		if r.roundUp[side] {
			return int(below) + 1
		}
		return int(below)
	}
	if r.bounds[side].population == 0 {
		s = sizes{selected: s.selected, list: 1}
	}
	key := roundingCase{rounder: r, side: side, sizes: s}
	rows, known := t.exact[key]
	if !known {
		if len(t.exact) > mostRemembered {
			clear(t.exact)
		}
		t.meter.Spend(exactSteps)
		rows = r.exact(side, s)
		t.exact[key] = rows
	}
	return rows
}

// topCase is a share of a list of so many rows.
type topCase struct {
	share    *big.Rat
	listRows int
}

// places is a cache of [rule.Selection.Places].
func (t *drawnTable) places(c *cut, listRows int) int {
	if c.selection.Kind != rule.TopShare {
		return c.selection.Places(listRows)
	}
	return t.shareOf(c.selection.Share, listRows)
}

// leastBinding is a cache of [rule.MinGroup.Least]. It is never under 1.
func (t *drawnTable) leastBinding(c *cut, listRows int) int {
	switch least := c.written.MinGroup; {
	case !c.written.Each:
		return 1
	case least.Share != nil:
		return max(t.shareOf(least.Share, listRows), 1)
	}
	return max(c.written.MinGroup.Rows, 1)
}

// shareOf returns a share of a list, rounded up, and at most all of it.
func (t *drawnTable) shareOf(share *big.Rat, listRows int) int {
	key := topCase{share: share, listRows: listRows}
	rows, known := t.exactTops[key]
	if !known {
		if len(t.exactTops) > mostRemembered {
			clear(t.exactTops)
		}
		t.meter.Spend(exactSteps)
		rows = min(rule.Selection{Kind: rule.TopShare, Share: share}.Places(listRows), listRows)
		t.exactTops[key] = rows
	}
	return rows
}
