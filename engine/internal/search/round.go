package search

import (
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Tolerance is the gap between an answer and its lower bound that counts as none.
const Tolerance = 1e-6

// RoundResult is the result of a search for weights with few decimals, which sum to 1.
type RoundResult struct {
	Result
	// Unchanged says that they are the query's own.
	Unchanged bool
	// Where no round weights will do, Finer says that others were found, and NoFiner that
	// it is proved that there are none.
	Finer, NoFiner bool
}

// ClosestRound searches the weights that sum to 1 with so many decimals, from the unit
// vector q. The search without rounding goes first: its bound holds here too, and its
// answer is where to look.
func (s *Solver) ClosestRound(ctx context.Context, q []float64, digits int, effort, tolerance float64) (r RoundResult) {
	if rounded := proof.NewLattice(q, digits).Round(q); geom.Angle(q, geom.Unit(rounded)) < 1e-15 && s.Check(ctx, geom.Direction(rounded)) {
		return RoundResult{Result: Result{Weights: rounded}, Unchanged: true}
	}
	short, _ := s.space.shorten(q)
	g, edge := roundSearch{s.ready(ctx), proof.NewLattice(short, digits)}, short
	if len(short) <= 2 {
		effort = max(effort, 1) // no stored function of two columns is round
	}
	if !s.Check(ctx, lengthen(s.space, short)) {
		// Its effort is fixed, so that more effort only continues the search of the lattice.
		fineEffort := math.Ceil(min(effort, 1))
		if s.starts != nil { // unless it is one of many, which share an effort
			fineEffort = min(effort, 1)
		}
		fine := s.closest(ctx, short, fineEffort, Tolerance)
		edge = fine.Weights()
		if !g.problem.Root().SkipsBorders() {
			if fine.impossible() {
				return RoundResult{Result: s.space.result(q, fine), NoFiner: true}
			}
			g.lattice.Exclude(fine.lowerBound())
		}
	}
	seeds := slices.Concat(s.starts, s.Index.Functions.Neighbours(short, mostSeeds))
	for i, w := range seeds { // the nearest lie on borders, where rounding often fails
		if g.try(w); i >= 16 && g.lattice.Best().Found() {
			break
		}
	}
	if effort > 0 {
		g.run(edge, seeds, g.budget.atEffort(effort), tolerance)
	}
	best := g.lattice.Best()
	if r.Result = s.space.result(q, outcome{best, g.lattice.Bound()}); best.Found() {
		rounded := g.lattice.Round(best.Weights())
		if r.Weights = lengthen(s.space, rounded); !g.Lead().Judge.Passes(g.problem.Root(), geom.Direction(rounded)) {
			work.Abort(proof.ErrDamaged)
		}
	} else if r.Impossible && edge == nil {
		fine := s.closest(ctx, short, effort, math.Pi)
		edge, r.NoFiner = fine.Weights(), fine.impossible()
	}
	r.Finer = edge != nil
	return r
}

// roundSearch drives a lattice.
type roundSearch struct {
	*team
	lattice *proof.Lattice
}

func (g roundSearch) try(w []float64) { g.lattice.Try(g.Lead().Judge, g.problem.Root(), w) }

// beyond tries, and returns, points on the way from the query through edge and on.
func (g roundSearch) beyond(edge []float64) (points [][]float64) {
	q, spacing := g.lattice.Best().Query(), g.lattice.Spacing()
	for step := 0.0; edge != nil && step < 8; step++ {
		w, share := slices.Clone(edge), step*spacing/max(geom.Angle(q, edge), spacing)
		for j := range w {
			w[j] = max(w[j]+share*(edge[j]-q[j]), 1e-300)
		}
		g.try(w)
		points = append(points, geom.Unit(w))
	}
	return points
}

// isOpen reports whether a box is still worth examining. Until there is an answer, all are.
func (g roundSearch) isOpen(tolerance float64) bool {
	return g.lattice.Open(tolerance) || !g.lattice.Best().Found() && g.lattice.Open(0)
}

// run searches until the answer is proved, or the steps or the memory are spent. edge is
// the answer without rounding, or nil.
func (g roundSearch) run(edge []float64, seeds [][]float64, steps int64, tolerance float64) {
	p := g.Lead()
	g.lattice.Start(g.problem)
	seeds = append(g.beyond(edge), seeds...)
	var local *guess.LocalSearch
	if g.budget.mayNotFinish() {
		goal := g.goal(g.lattice.Best().Query())
		goal.Snap = func(w []float64) { copy(w, g.lattice.Round(w)) }
		local = guess.NewLocalSearch(goal, seeds)
	}
	for start, guessed := g.Steps(), int64(0); g.Steps()-start < steps && g.isOpen(tolerance); {
		full := g.lattice.Bytes() > 2*g.problem.MemoryLimit()
		switch before := g.Steps(); {
		case local != nil && (full || 2*guessed < before-start):
			if local.Round(g.Pool); local.Best.Found() {
				g.try(local.Best.Weights())
			}
			guessed += g.Steps() - before
		case full:
			return
		default:
			g.lattice.Branch(p)
		}
	}
}
