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

// RoundResult is the result of a search for weights in whole steps.
type RoundResult struct {
	Result
	// Unchanged says that they are the query's own.
	Unchanged bool
	// Where no round weights will do, Finer says that others were found, and NoFiner that
	// it is proved that there are none.
	Finer, NoFiner bool
}

// ClosestRound searches the weights that are whole numbers with a total of steps, from the unit
// vector q. The search without rounding goes first: its bound holds here too, and its
// answer is where to look.
func (s *Solver) ClosestRound(ctx context.Context, q []float64, steps int64, effort, tolerance float64) RoundResult {
	rounded := proof.NewLattice(q, steps).Round(q)
	if geom.Angle(q, geom.Unit(rounded)) < 1e-15 && s.Check(ctx, geom.Direction(rounded)) {
		return RoundResult{Result: Result{Weights: rounded}, Unchanged: true}
	}
	short, _ := s.space.shorten(q)
	g := roundSearch{team: s.ready(ctx), lattice: proof.NewLattice(short, steps)}
	if len(short) <= 2 {
		effort = max(effort, 1) // no stored function of two columns is round
	}
	unrounded := short // the nearest satisfactory weights in any steps, or nil
	if !s.Check(ctx, lengthen(s.space, short)) {
		fine := s.closest(ctx, short, s.effortBeforeRounding(effort), g.toleranceBeforeRounding())
		unrounded = fine.Weights()
		if !g.problem.Root().SkipsBorders() { // round weights often lie on a border
			if fine.impossible() {
				return RoundResult{Result: s.space.result(q, fine), NoFiner: true}
			}
			g.lattice.Exclude(fine.lowerBound())
		}
	}
	seeds := slices.Concat(s.starts, s.Index.Seeds(short, mostSeeds))
	g.trySeeds(seeds)
	if effort > 0 {
		work.InTime(ctx, func() { g.run(unrounded, seeds, g.stepsAtEffort(effort), tolerance) })
	}

	best := g.lattice.Best()
	r := RoundResult{
		Result: s.space.result(q, outcome{Incumbent: best, bound: g.lattice.Bound()}),
		Finer:  unrounded != nil,
	}
	if best.Found() {
		rounded = g.lattice.Round(best.Weights())
		if !g.Lead().Judge.Passes(g.problem.Root(), geom.Direction(rounded)) {
			work.Abort(proof.ErrDamaged)
		}
		r.Weights = lengthen(s.space, rounded)
	} else if r.Impossible && !r.Finer {
		fine := s.closest(ctx, short, effort, math.Pi)
		r.Finer = fine.Found()
		r.NoFiner = fine.impossible()
	}
	return r
}

// effortBeforeRounding returns the effort of the search without rounding. It is 0 or 1, so that more
// effort only continues the search of the lattice. A query with starts is one of many that share
// an effort, and may have less.
func (s *Solver) effortBeforeRounding(effort float64) float64 {
	if s.starts != nil {
		return min(effort, 1)
	}
	return math.Ceil(min(effort, 1))
}

// roundSearch drives a lattice.
type roundSearch struct {
	*team
	lattice *proof.Lattice
}

// standsAlone reports whether the lattice is quicker to go through than the weights between its points.
func (g roundSearch) standsAlone() bool {
	return g.lattice.IsSmall() && g.budget.mayNotFinish() && !g.budget.blackBoxes
}

// toleranceBeforeRounding returns the tolerance of the search without rounding. A lattice that stands
// alone needs to know only that some weights are satisfactory.
func (g roundSearch) toleranceBeforeRounding() float64 {
	if g.standsAlone() {
		return math.Pi
	}
	return Tolerance
}

// stepsAtEffort returns the lattice's budget. One that stands alone also gets that of the other search.
func (g roundSearch) stepsAtEffort(effort float64) int64 {
	if g.standsAlone() {
		effort *= 2
	}
	return g.budget.atEffort(effort)
}

func (g roundSearch) try(w []float64) { g.lattice.Try(g.Lead().Judge, g.problem.Root(), w) }

// beyond tries, and returns, points on the way from the query through edge and on.
func (g roundSearch) beyond(edge []float64) (points [][]float64) {
	const steps = 8
	if edge == nil {
		return nil
	}
	q := g.lattice.Best().Query()
	spacing := g.lattice.Spacing()
	for step := range steps {
		share := float64(step) * spacing / max(geom.Angle(q, edge), spacing)
		w := make([]float64, len(edge))
		for j := range w {
			w[j] = max(edge[j]+share*(edge[j]-q[j]), 1e-300)
		}
		g.try(w)
		points = append(points, geom.Unit(w))
	}
	return points
}

// trySeeds rounds some seeds, nearest first. The nearest lie on borders, where rounding often
// fails, so it tries a few even once one has passed.
func (g roundSearch) trySeeds(seeds [][]float64) {
	const few = 16
	for i, w := range seeds {
		g.try(w)
		if i >= few && g.lattice.Best().Found() || work.TimeIsUp(g.Context()) {
			return
		}
	}
}

// isOpen reports whether a box is still worth examining. Until there is an answer, all are.
func (g roundSearch) isOpen(tolerance float64) bool {
	return g.lattice.Open(tolerance) || !g.lattice.Best().Found() && g.lattice.Open(0)
}

// run searches until the answer is proved, or the steps or the memory are spent. edge is
// the answer without rounding, or nil.
func (g roundSearch) run(edge []float64, seeds [][]float64, steps int64, tolerance float64) {
	g.lattice.Start(g.problem)
	seeds = append(g.beyond(edge), seeds...)
	var local *guess.LocalSearch
	if g.budget.mayNotFinish() {
		goal := g.goal(g.lattice.Best().Query())
		goal.Snap = func(w []float64) { copy(w, geom.Shares(g.lattice.Round(w))) }
		local = guess.NewLocalSearch(goal, seeds)
	}
	start := g.Steps()
	var guessed int64 // the local search's steps
	for g.Steps()-start < steps && g.isOpen(tolerance) {
		full := g.lattice.Bytes() > 2*g.problem.MemoryLimit()
		before := g.Steps()
		switch {
		case local != nil && (full || g.isTimeToGuess(guessed, before-start)):
			local.Round(g.Pool)
			if local.Best.Found() {
				g.try(local.Best.Weights())
			}
			guessed += g.Steps() - before
		case full:
			return
		default:
			g.lattice.Branch(g.Pool)
		}
	}
}

// isTimeToGuess reports whether the local search has had less than its share of the steps spent.
// That share is less where a proof is within reach.
func (g roundSearch) isTimeToGuess(guessed, spent int64) bool {
	if g.standsAlone() {
		return 8*guessed < spent
	}
	return 2*guessed < spent
}
