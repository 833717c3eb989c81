package proof

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// counting examines cells for the counting rules.
//
// Halving boxes is cheap, but never ends where exchanges meet. So once few points
// are left, or halving has stopped shedding them, splits follow the exchanges.
type counting struct {
	points    *rows.Points
	histogram *bound.Histogram
	pairs     *bound.Pairs
	pivot     *bound.Pivot
}

// examine is [Prover.Examine] for a cell with open checks. A box must be narrowed already.
func (e *counting) examine(c *Cell) (Verdict, Split) {
	columns := e.points.Columns()
	canCut := columns <= geom.MaxPolytopeColumns
	cutoffs := c.open.cutoffs
	f := bound.BoxFrame(e.points, c.box)
	mustCut := true // halving cannot help
	var halve Split
	if c.IsBox() {
		suitsPivot := true
		for i := range cutoffs {
			if e.pairs.Refute(&cutoffs[i], &f) {
				return violating, Split{}
			}
			suitsPivot = suitsPivot && cutoffs[i].SuitsPivot()
		}
		halve = c.bestAxis(e.points)
		c.noteSize(c.Size())
		mustCut = halve.Kind == NoSplit || c.stuck()
		if !mustCut && int(c.stalled) < 2*columns && !suitsPivot {
			return mixed, halve
		}
	}
	if !c.IsBox() || canCut && f.Uneven() {
		f = bound.PolytopeFrame(e.points, c.polytope())
	}
	if !c.IsBox() && c.Size() > 2*bound.FewItems {
		skipping := f.SkippingFlat(c.box.Diameter())
		narrowed, possible := e.histogram.NarrowAll(cutoffs, &skipping)
		if !possible {
			return violating, Split{}
		}
		cutoffs = narrowed
	}
	left, possible := e.pivot.Decide(cutoffs, &f, c.Shape().Inside(), c.borders())
	switch {
	case !possible:
		return violating, Split{}
	case left.BorderMayPass && c.turnToFaces():
		return e.examine(c)
	case len(left.Cutoffs) > 0 && (!canCut || !mustCut && !worthCutting(left.Crossing, columns)):
		return mixed, halve
	}
	c.open = &Subproblem{cutoffs: left.Cutoffs, windows: c.open.windows}
	c.blurred = c.blurred || left.Blurred
	switch {
	case len(left.Cutoffs) == 0:
		return satisfactory, Split{}
	case left.Crossing.Count == 0:
		return mixed, Split{}
	}
	return mixed, Split{Kind: ByExchange, A: left.Crossing.A, B: left.Crossing.B}
}

// worthCutting reports whether an exchange settles enough to repay turning a box
// into a polytope, which costs more with each column.
func worthCutting(c bound.Crossing, columns int) bool {
	few := 12
	if columns > 4 {
		few = 6
	}
	return c.Count <= few || c.Share*float64(few) >= 1
}
