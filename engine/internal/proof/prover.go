package proof

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Prover gives verdicts on cells, on one goroutine.
type Prover struct {
	*work.Meter
	Problem *Problem
	Judge   *Judge

	histogram   *bound.Histogram
	grid        *bound.Grid
	counting    counting
	arrangement arrangement
}

// NewProver returns a prover, with scratch space of its own, whose steps the meter counts.
func NewProver(pr *Problem, meter *work.Meter) *Prover {
	scorer := &rows.Scorer{Points: pr.Points, Meter: meter}
	ranking := &ties.Ranking{Points: pr.Points, Meter: meter}
	intervals := &bound.Intervals{Scorer: scorer}
	histogram := &bound.Histogram{Intervals: intervals}
	asker := &blackbox.Asker{Scorer: scorer, Ranking: ranking}
	return &Prover{
		Meter:     meter,
		Problem:   pr,
		Judge:     &Judge{problem: pr, histogram: histogram, ranking: ranking, asker: asker},
		histogram: histogram,
		grid:      &bound.Grid{Intervals: intervals},
		counting: counting{
			points:    pr.Points,
			histogram: histogram,
			pairs:     &bound.Pairs{Intervals: intervals},
			pivot:     &bound.Pivot{Intervals: intervals, Ranking: ranking},
		},
		arrangement: arrangement{Intervals: intervals, asker: asker, crossSlack: pr.Slack(ties.CrossTie)},
	}
}

// Examine narrows the cell's subproblem, and returns its verdict. For a mixed cell it also
// returns how best to divide it, if dividing can help.
func (p *Prover) Examine(c *Cell) (Verdict, Split) {
	v, by, blackBoxesLeft := p.ExamineCounts(c)
	if blackBoxesLeft {
		v, by = p.arrangement.examine(c)
	}
	return p.qualify(c, v), by
}

// ExamineCounts is Examine without asking a black box. If the counting rules hold and
// black boxes are left, it says so, and calls the cell mixed.
func (p *Prover) ExamineCounts(c *Cell) (v Verdict, by Split, blackBoxesLeft bool) {
	p.Spend(work.CellSteps)
	v = satisfactory
	switch {
	case p.outsideLimits(c) || c.poly == nil && !p.narrow(c):
		v = violating
	case len(c.open.cutoffs) > 0:
		v, by = p.counting.examine(c)
		if c.byFaces && v == mixed && by.Kind == NoSplit {
			v = p.examineFaces(c)
		}
	case c.poly == nil && c.open.windows == nil:
		v = throughout
	}
	if v == satisfactory && c.open.windows != nil {
		return mixed, by, true
	}
	return p.qualify(c, v), by, false
}

func (p *Prover) outsideLimits(c *Cell) bool {
	if p.Problem.Limits.cone == nil {
		return false
	}
	outside, _ := p.Problem.Limits.reach(c.Shape())
	return outside
}

// qualify withdraws the claim that a cell is satisfactory if it is blurred, or if a limit crosses it.
func (p *Prover) qualify(c *Cell, v Verdict) Verdict {
	if v == satisfactory && c.blurred || v.Satisfactory() && p.Problem.Limits.Cross(c) {
		return mixed
	}
	return v
}

// Screen narrows a box, lists the exchanges that cross it, and rules it out if it can
// without dividing it.
func (p *Prover) Screen(c *Cell) Verdict {
	if p.outsideLimits(c) || !p.narrow(c) {
		return violating
	}
	crossing, _, _ := p.arrangement.assign(c)
	if crossing == nil && len(c.open.cutoffs) == 0 && p.arrangement.judge(c) == violating {
		return violating
	}
	return mixed
}

// Narrow returns the strict subproblem of any box, or nil if the box is violating. from
// may be any strict subproblem of the same rules.
func (p *Prover) Narrow(from *Subproblem, box geom.Box) *Subproblem {
	if from.box != nil && !from.box.Holds(box) {
		from = from.root
	}
	c := Cell{box: box, open: from, strict: from}
	if !p.narrow(&c) {
		return nil
	}
	return c.strict
}

// narrow narrows the subproblem of a box strictly, and reports whether any of its
// weights may be satisfactory.
func (p *Prover) narrow(c *Cell) bool {
	f := bound.BoxFrame(p.Problem.Points, c.box)
	cutoffs, possible := p.histogram.NarrowAll(c.strict.cutoffs, &f)
	if !possible {
		return false
	}
	s := &Subproblem{cutoffs: cutoffs, box: c.box, root: c.strict.root}
	for _, win := range c.open.windows {
		s.windows = append(s.windows, p.arrangement.narrow(win, &f))
	}
	c.open, c.strict = s, s
	return true
}

// Centre returns the centre of an examined cell, if that is a witness.
func (p *Prover) Centre(c *Cell) Witness {
	w := p.Problem.Limits.shape(c).Inside()
	if len(c.strict.cutoffs) == 0 && c.strict.windows == nil && !p.Problem.Limits.Cross(c) {
		return Witness{w: w}
	}
	return p.Judge.Confirm(c.strict, w)
}

// Approach returns a witness in a cell, as close to the weights edge as it can, or none.
//
// If a wide band of near-ties is in the way, doubt says so, and the verdict and the split
// are then those of examining the cell from the weights that failed.
func (p *Prover) Approach(c *Cell, edge []float64) (w Witness, doubt bool, v Verdict, by Split) {
	w, failing := p.Judge.approach(c, edge)
	if failing != nil {
		v, by = examineFailure(p.Judge, c, failing)
	}
	return w, failing != nil, v, by
}
