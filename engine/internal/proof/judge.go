package proof

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Judge gives verdicts on single sets of weights, on one goroutine. All are unit vectors.
type Judge struct {
	problem   *Problem
	histogram *bound.Histogram
	ranking   *ties.Ranking
	boxes     *blackBoxes
}

// Passes reports whether w is satisfactory. near may be any strict subproblem, and
// speeds this up if it holds for w.
func (j *Judge) Passes(near *Subproblem, w []float64) bool {
	return j.shortfall(near.At(w), w, exact, false) == 0
}

// Confirm returns w as a witness, if it is satisfactory with room to be scaled and printed.
func (j *Judge) Confirm(near *Subproblem, w []float64) Witness { return j.confirm(near.At(w), w) }

// Shortfall returns about how many rows the rules miss by under w.
func (j *Judge) Shortfall(w []float64) int32 { return j.shortfall(j.problem.root, w, exact, true) }

// Recheck judges a witness again on all rows, whatever the cells said, and aborts if it fails.
func (j *Judge) Recheck(w Witness) {
	if j.shortfall(j.problem.root, w.w, printable/2, false) > 0 {
		work.Abort(fmt.Errorf("the answer failed its last check on all rows: a black box that changes its verdicts, or %w", ErrDamaged))
	}
}

// Forget drops the black boxes' last verdicts: they are trusted to repeat only within one call.
func (j *Judge) Forget() { j.boxes.last = nil }

// confirm is Confirm with a strict subproblem that is known to hold for w.
func (j *Judge) confirm(s *Subproblem, w []float64) Witness {
	if j.shortfall(s, w, printable, false) > 0 {
		return Witness{}
	}
	return Witness{w}
}

// shortfall returns 0 if the oracle holds for w however near-ties fall. Otherwise it
// returns a positive number, which with measure is about how many rows the rules miss by.
func (j *Judge) shortfall(s *Subproblem, w []float64, margin ties.Margin, measure bool) (short int32) {
	j.ranking.Spend(work.CellSteps / 4)
	f := bound.SingleFrame(j.problem.Points, w)
	for i := range s.cutoffs {
		left := j.histogram.Narrow(&s.cutoffs[i], &f, measure)
		if left == nil {
			return 1
		}
		if len(left.Open) == 0 {
			continue
		}
		r := j.rank(left, w, margin)
		for _, c := range left.Open {
			if short += r.Shortfall(c); short > 0 && !measure {
				return short
			}
		}
	}
	if s.window != nil && (short > 0 || j.boxes.consult(j.boxes.rank(s.window, w, margin)) != passed) {
		return short + 1
	}
	return short
}

// rank returns the ranking of a cutoff's rows under w, which lasts until the next one.
func (j *Judge) rank(c *Cutoff, w []float64, margin ties.Margin) *ties.Ranking {
	j.ranking.Rank(c.Items, w, margin)
	j.ranking.Above, j.ranking.AboveIn = c.Above, c.AboveIn
	return j.ranking
}

// rankTops is rank for every top from one k to another, whatever the cutoff's own checks are.
func (j *Judge) rankTops(c Cutoff, w []float64, margin ties.Margin, from, to int32) *ties.Ranking {
	f := bound.SingleFrame(j.problem.Points, w)
	c.Open = []*Check{{K: from, Min: from + 1}, {K: to, Min: to + 1}} // never met, so never closed
	return j.rank(j.histogram.Narrow(&c, &f, true), w, margin)
}

// Tidy returns a witness with its negligible weights set to 0, as far as it stays one.
func (j *Judge) Tidy(w Witness) Witness {
	try := func(from, to int) bool {
		trial := slices.Clone(w.w)
		for i := from; i < to; i++ {
			if trial[i] < negligibleWeight {
				trial[i] = 0
			}
		}
		if slices.Equal(trial, w.w) {
			return true
		}
		geom.Normalize(trial)
		tidier := j.confirm(j.problem.root, trial)
		if tidier.Found() {
			w = tidier
		}
		return tidier.Found()
	}
	if !try(0, len(w.w)) {
		for i := range w.w {
			try(i, i+1)
		}
	}
	return w
}

// approach returns a witness in a cell, as close to its point edge as near-ties allow,
// or none. Unless that is close to the edge, it also returns the last weights that failed.
func (j *Judge) approach(c *Cell, edge []float64) (passing Witness, failing []float64) {
	edge = geom.Unit(edge)
	passing, failing = j.nudge(c, edge, c.Shape().Inside())
	if failing != nil && len(edge) > 2 && len(edge) <= geom.MaxPolytopeColumns {
		// In a long, thin cell, the way to its centre barely leaves the edge's facet.
		if w, _ := j.nudge(c, edge, c.polytope().InsideNear(edge, farNudge/8)); w.Found() && geom.Angle(edge, w.w) < 2*farNudge {
			return w, nil
		}
	}
	return passing, failing
}

// nudge is approach along one line.
func (j *Judge) nudge(c *Cell, edge, inside []float64) (passing Witness, failing []float64) {
	room := geom.Angle(edge, inside)
	for nudge := FirstNudge; ; nudge *= 4 {
		share, w := min(1, nudge/room), make([]float64, len(edge))
		for i := range w {
			w[i] = edge[i] + share*(inside[i]-edge[i])
		}
		geom.Normalize(w)
		if passing = j.confirm(c.strict, w); passing.Found() {
			if min(nudge, room) < farNudge {
				failing = nil
			}
			return j.Tidy(passing), failing
		}
		if failing = w; share == 1 {
			return Witness{}, failing
		}
	}
}
