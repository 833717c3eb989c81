package search

import (
	"cmp"
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
)

// locate returns the stored verdict on the cell that holds a unit vector of the subspace, and
// the narrowest subproblem at hand for it, if any. An index with a tree has its team already.
func (s *Solver) locate(w []float64) (v proof.Verdict, near *proof.Subproblem) {
	switch ix := s.Index; {
	case ix.Intervals != nil:
		v = ix.Intervals[ix.Intervals.Find(w)].Verdict
	case ix.Tree != nil:
		problem := cmp.Or(s.builtBy, s).team.problem
		v = ix.Tree.Locate(problem, w, func(node int32) { near = cmp.Or(s.cache.At(node), near) }).Verdict
	}
	return v, near
}

// Stored returns what the limits and the stored cells say of the unit vector w. Weights that pass
// at a mark, on the border of a violating cell, are mixed.
func (s *Solver) Stored(w []float64) proof.Verdict {
	if v := s.limits.At(w); v.RuledOut() {
		return v
	}
	short, _ := s.space.shorten(w)
	v, _ := s.locate(short)
	if v.RuledOut() && (s.limits.Border(w) || s.mayTieAtMark(short) && s.Check(context.Background(), w)) {
		return proof.Verdict{}
	}
	return v
}

// Check reports whether the unit vector w is satisfactory.
func (s *Solver) Check(ctx context.Context, w []float64) bool {
	if !s.limits.Allow(w) || len(s.oracle.Rules) == 0 {
		return s.limits.Allow(w)
	}
	short, outside := s.space.shorten(w)
	if outside > 0 { // within the limits' tolerance, and enough to part ties
		p := s.WholeProver(ctx)
		return p.Judge.Passes(p.Problem.Root(), w)
	}
	v, near := s.locate(short)
	passes, settled := v.On(short)
	if settled && (passes || !s.limits.Border(w) && !s.mayTieAtMark(short)) {
		return passes
	}
	p := s.Prover(ctx)
	return p.Judge.Passes(cmp.Or(near, p.Problem.Root()), short)
}

// mayTieAtMark reports whether a row may tie with a pass mark under w, so that w could pass in a
// stored cell that is violating. Intervals end at each exchange where that can happen. A tree
// does not keep them all.
func (s *Solver) mayTieAtMark(w []float64) bool {
	intervals := s.Index.Intervals
	if !s.hasMarks || intervals == nil {
		return s.hasMarks
	}
	const markBand = 1e-6 // wider than the near-ties of any row that is not close to the mark
	before := []float64{w[0] + markBand, w[1] - markBand}
	after := []float64{w[0] - markBand, w[1] + markBand}
	return min(w[0], w[1]) <= markBand || intervals.Find(before) != intervals.Find(after)
}

// Confirm reports whether the unit vector w, which is 0 outside the subspace, could be an answer.
func (s *Solver) Confirm(ctx context.Context, w []float64) bool {
	short, _ := s.space.shorten(w)
	p := s.Prover(ctx)
	return p.Judge.Confirm(p.Problem.Root(), short).Found()
}

// Region is a stored region, with a value for each of the table's columns.
type Region struct {
	Verdict proof.Verdict
	Bounds  [][2]float64
	Weights []float64 // which sum to 1, or nil
}

// Regions returns the stored regions. An index built under fewer limits counts as none.
func (s *Solver) Regions(ctx context.Context) (regions []Region) {
	ix := s.Index
	if s.builtBy != nil {
		ix = store.Empty(s.Columns())
	}
	for _, r := range ix.Regions(s.Columns(), func() *proof.Prover { return s.Prover(ctx) }) {
		region := Region{Verdict: r.Verdict, Bounds: lengthen(s.space, r.Bounds)}
		if r.Function.Found() {
			region.Weights = lengthen(s.space, geom.Shares(r.Function.Weights()))
		}
		regions = append(regions, region)
	}
	return regions
}

// Cells returns the number of regions.
func (s *Solver) Cells() int {
	if s.builtBy != nil {
		return 1
	}
	return s.Index.Cells()
}
