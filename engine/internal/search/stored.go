package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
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
	if !v.RuledOut() {
		return v
	}
	if s.limits.Border(w) || s.hasMarks && s.nearStoredBorder(short) && s.Check(context.Background(), w) {
		return proof.Verdict{}
	}
	return v
}

// nearStoredBorder reports whether w is so near a border of its stored cell that a row whose
// exchange with a mark runs there could tie with the mark.
func (s *Solver) nearStoredBorder(w []float64) bool {
	const band = 1e-6 // wider than the near-ties of any row that is not close to the mark
	cell := s.storedCell(w)
	beside := slices.Clone(w)
	for j, weight := range w {
		for _, step := range []float64{-band, band} {
			beside[j] = weight + step
			if beside[j] <= 0 || s.storedCell(beside) != cell {
				return true
			}
		}
		beside[j] = weight
	}
	return false
}

// storedCell returns the number of the stored interval or leaf that holds w. There must be one.
func (s *Solver) storedCell(w []float64) (cell int) {
	if s.Index.Intervals != nil {
		return s.Index.Intervals.Find(w)
	}
	s.Index.Tree.Locate(cmp.Or(s.builtBy, s).team.problem, w, func(node int32) { cell = int(node) })
	return cell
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
	p, around := s.judgeOf(ctx, short)
	return p.Judge.Passes(cmp.Or(near, around), short)
}

// judgeOf returns a prover, and a strict subproblem, with which to judge a unit vector of the subspace.
// The prover may know of fewer limits than the solver: that spares making one for each query's own.
func (s *Solver) judgeOf(ctx context.Context, w []float64) (*proof.Prover, *proof.Subproblem) {
	base := cmp.Or(s.builtBy, s)
	p := base.Prover(ctx)
	if len(w) != 2 || p.Problem.Root().AsksBlackBoxes() {
		return p, p.Problem.Root()
	}
	return p, base.grid.around(p, w)
}

// confirm returns a unit vector of the subspace as a witness, if it is one.
func (s *Solver) confirm(ctx context.Context, w []float64) proof.Witness {
	p, around := s.judgeOf(ctx, w)
	return s.limits.Keep(s.space.free).Admit(p.Judge.Confirm(around, w))
}

// mayTieAtMark reports whether a row may tie with a pass mark under w, so that w could pass in a
// stored cell that is violating. A build keeps a border at each exchange where that can happen,
// except beside a black box, or where it leaves a single cell.
func (s *Solver) mayTieAtMark(w []float64) bool {
	if !s.hasMarks {
		return false
	}
	isBlackBox := func(r rule.Rule) bool { return r.Kind == rule.BlackBox }
	isRoot := s.Index.Tree != nil && s.storedCell(w) == 0
	return isRoot || s.nearStoredBorder(w) || slices.ContainsFunc(s.oracle.Rules, isBlackBox)
}

// Confirm reports whether the unit vector w, which is 0 outside the subspace, could be an answer.
func (s *Solver) Confirm(ctx context.Context, w []float64) bool {
	short, _ := s.space.shorten(w)
	return s.confirm(ctx, short).Found()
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
	const pollEvery = 1024
	stored := ix.Regions(s.Columns(), func() *proof.Prover { return s.Prover(ctx) })
	regions = make([]Region, 0, len(stored))
	for i, r := range stored {
		if i%pollEvery == 0 {
			work.Poll(ctx)
		}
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
