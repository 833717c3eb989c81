package proof

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Judge gives verdicts on single sets of weights, on one goroutine. All are unit vectors.
type Judge struct {
	problem   *Problem
	histogram *bound.Histogram
	ranking   *ties.Ranking
	asker     *blackbox.Asker
	selection check.Selection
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
		const fault = "the answer failed its last check on all rows: a black box that changes its verdicts, or %w"
		work.Abort(fmt.Errorf(fault, ErrDamaged))
	}
}

// Forget drops the black boxes' last verdicts: they are trusted to repeat only within one call.
func (j *Judge) Forget() { j.asker.Forget() }

// confirm is Confirm with a strict subproblem that is known to hold for w.
func (j *Judge) confirm(s *Subproblem, w []float64) Witness {
	if j.shortfall(s, w, printable, false) > 0 {
		return Witness{}
	}
	return Witness{w: w}
}

// shortfall returns 0 if the oracle holds for w however near-ties fall. Otherwise it
// returns a positive number, which with measure is about how many rows the rules miss by.
func (j *Judge) shortfall(s *Subproblem, w []float64, margin ties.Margin, measure bool) (short int32) {
	j.ranking.Spend(work.CellSteps / 4)
	if !j.problem.Limits.allow(w, margin) {
		return 1
	}
	f := bound.SingleFrame(j.problem.Points, w)
	for i := range s.cutoffs {
		if s.cutoffs[i].IsTotal() {
			short += j.missedTotal(bound.PoolAt(s.cutoffs, i), w, margin)
			if short > 0 && !measure {
				return short
			}
			continue
		}
		left := j.histogram.Narrow(&s.cutoffs[i], &f, measure)
		if left == nil {
			return 1
		}
		if len(left.Open) == 0 {
			continue
		}
		short += j.missed(left, w, margin, measure)
		if short > 0 && !measure {
			return short
		}
	}
	for i := range s.windows {
		win := &s.windows[i]
		if short > 0 || j.asker.Consult(win.Panel, j.asker.Rank(win, w, margin)) != blackbox.Passed {
			return short + 1
		}
	}
	return short
}

// missed is shortfall for the checks of one cutoff. A broken check about a pass mark counts as one row.
func (j *Judge) missed(b *Cutoff, w []float64, margin ties.Margin, measure bool) (short int32) {
	if b.Mark != 0 {
		selection := j.selected(b, w, margin)
		for _, c := range b.Open {
			if c.AtMark(selection) != check.Holds {
				short++
			}
		}
		return short
	}
	r := j.rank(b, w, margin)
	for _, c := range b.Open {
		short += r.Shortfall(c)
		if short > 0 && !measure {
			break
		}
	}
	return short
}

// selected returns which of a cutoff's rows reach its mark under w. That lasts until the next call.
func (j *Judge) selected(b *Cutoff, w []float64, margin ties.Margin) *check.Selection {
	ps := j.problem.Points
	s := &j.selection
	s.Reset(b.Above, b.AboveIn)
	for _, id := range b.Items {
		j.ranking.Spend(4 * len(w))
		switch ties.SideOfMark(ps, id, b.Mark, w, margin) {
		case ties.Reaches:
			s.Sure.Add(&ps.Classes, ps.Items[id])
		case ties.InDoubt:
			s.Tied.Add(&ps.Classes, ps.Items[id])
		case ties.FallsShort:
		}
	}
	return s
}

// selectAll is selected for a cutoff of many rows, whatever its own checks are.
func (j *Judge) selectAll(b Cutoff, w []float64, margin ties.Margin) *check.Selection {
	f := bound.SingleFrame(j.problem.Points, w)
	return j.selected(j.histogram.Narrow(&b, &f, true), w, margin)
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
