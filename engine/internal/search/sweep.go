package search

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
)

// sweep returns the intervals of a two-column table. It returns nil if they are more than
// the cells asked for, or the black boxes' budget ran out.
func sweep(t *team, bar *progress, cells int) *store.Index {
	bar.stage(0.9)
	sweepers := make([]sweeper, 2)
	finished := make([]bool, 2)
	t.Each(2, 8*t.problem.Root().Size(), func(p *proof.Prover, i int) {
		report := func(done float64) {
			if p.OnCaller() {
				bar.advance((float64(i) + done) / 2)
			}
		}
		sweepers[i] = sweeper{p: p, arc: proof.Arc(i), end: p.Steps() + sweepSteps/2, report: report}
		finished[i] = sweepers[i].visitArc()
	})
	all := join(slices.Concat(sweepers[0].stretches, sweepers[1].stretches))
	if slices.Contains(finished, false) || len(all) > cmp.Or(cells, store.MaxCells) {
		return nil
	}
	return all.Index()
}

// stretch is some two-column weights with one verdict. It starts where the one before it ends.
type stretch struct {
	verdict   proof.Verdict
	end       []float64
	witnesses [2]proof.Witness // just inside its two ends, or neither
	// isBorder says that it is a single set of weights, which passes at a mark.
	isBorder bool
	// nearMark says that it is violating, but that a near-tie with a mark may pass at its ends.
	nearMark bool
}

// join returns the intervals that some stretches make. It leaves out a border that a satisfactory
// neighbour covers, and keeps the ends near a mark for [Solver.mayTieAtMark].
func join(stretches []stretch) (all store.IntervalDraft) {
	satisfactory := func(i int) bool { return i >= 0 && i < len(stretches) && stretches[i].verdict.Satisfactory() }
	for i, s := range stretches {
		switch {
		case s.isBorder && (satisfactory(i-1) || satisfactory(i+1)):
		case s.verdict.RuledOut() && (s.nearMark || i > 0 && stretches[i-1].nearMark):
			all.AddApart(s.verdict, s.end)
		default:
			all.Add(s.verdict, s.end, s.witnesses)
		}
	}
	return all
}

// sweeper turns two-column weights along one arc, and notes the verdict between each
// exchange that matters and the next.
//
// For counting rules it skips every cell that bounds decide, and steps through the
// exchanges of the few rows that are left elsewhere. For black boxes it stops wherever the
// rows that they are shown change. Neither lists the pairs of rows. Its methods report
// whether they stayed within the budget.
type sweeper struct {
	p         *proof.Prover
	arc       proof.Arc
	stretches []stretch
	end       int64 // the step count at which to give up
	report    func(done float64)
}

func (s *sweeper) visitArc() bool {
	c, exists, rest := s.arc.Allowed(s.p.Problem)
	start, end := -float64(s.arc), 1-float64(s.arc)
	from, to := s.arc.Span(&c)
	if !exists {
		from, to = end, end
	}
	if from > start {
		s.add(stretch{verdict: rest, end: s.arc.At(from)})
	}
	if exists && !s.visit(c) {
		return false
	}
	if to < end {
		s.add(stretch{verdict: rest, end: s.arc.At(end)})
	}
	return true
}

func (s *sweeper) visit(c proof.Cell) bool {
	v, by, blackBoxesLeft := s.p.ExamineCounts(&c)
	if blackBoxesLeft {
		// Halving first leaves each exchange fewer rows to look through.
		if !c.IsBox() || c.Depth() > 12 || c.Size() < 2*s.p.Problem.WindowRows()+64 {
			return s.turn(&c)
		}
		by = proof.Halve(int(1 - s.arc))
	}
	if parts, ok := s.p.Problem.Space.Divide(&c, by); ok {
		return s.visitBoth(parts)
	}
	return s.note(&c, v)
}

func (s *sweeper) visitBoth(parts [2]proof.Cell) bool {
	from0, to0 := s.arc.Span(&parts[0])
	if from1, to1 := s.arc.Span(&parts[1]); from1+to1 < from0+to0 {
		parts[0], parts[1] = parts[1], parts[0]
	}
	return s.visit(parts[0]) && s.visit(parts[1])
}

// turn sweeps a cell for the black boxes, one region at a time.
func (s *sweeper) turn(c *proof.Cell) bool {
	from, to := s.arc.Span(c)
	for from < to {
		done := from + float64(s.arc)
		s.report(done)
		// Giving up early spares minutes on a sweep that is plainly too long.
		if float64(s.end-s.p.Steps()) < float64(sweepSteps/2)*max(0, 0.9-2*done) {
			return false
		}
		region, v := s.arc.Region(s.p, c, from)
		_, from = s.arc.Span(&region)
		if !s.note(&region, v) {
			return false
		}
	}
	return true
}

// note records a cell's verdict, and the functions at its ends. Where a wide band of
// near-ties lies at an end, it sweeps the two sides of that band's edge instead.
func (s *sweeper) note(c *proof.Cell, v proof.Verdict) bool {
	from, to := s.arc.Span(c)
	if from >= to {
		return true
	}
	if inside, atFrom, atTo := s.arc.Ends(c); atFrom || atTo {
		if atFrom {
			s.add(stretch{end: s.arc.At(from), isBorder: true})
		}
		s.add(stretch{verdict: inside, end: s.arc.At(to), nearMark: true})
		if atTo {
			s.add(stretch{end: s.arc.At(to), isBorder: true})
		}
		return true
	}
	var ends [2]proof.Witness
	for i, position := range [2]float64{from, to} {
		if v.RuledOut() {
			break
		}
		w, doubt, again, by := s.p.Approach(c, s.arc.At(position))
		if parts, ok := s.p.Problem.Space.Divide(c, by); ok {
			return s.visitBoth(parts)
		}
		ends[i] = w
		if doubt {
			v = again
		}
	}
	if !ends[0].Found() || !ends[1].Found() {
		ends = [2]proof.Witness{}
	}
	s.add(stretch{verdict: v, end: s.arc.At(to), witnesses: ends, nearMark: v.RuledOut() && c.NearMark()})
	return true
}

func (s *sweeper) add(next stretch) { s.stretches = append(s.stretches, next) }
