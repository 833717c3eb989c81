// Package guess proposes weights that may be satisfactory and near a query.
//
// It promises nothing of them: each is judged by package proof, which alone can make it a
// witness. A fault here can cost time or nearness, never truth. Its random numbers are
// seeded, so its proposals repeat on any number of cores.
package guess

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// mostOptima is how many local optima a search keeps to restart from.
	mostOptima = 8
	// niche is how near two optima must be, as a share of their angle, to count as one.
	niche = 0.1
)

// LocalSearch looks for satisfactory weights near a query, by restarting a local optimiser
// again and again: from the query, from around it, from near faces, from the cells that a proof
// has left open, and from the best optima so far. Where branch and bound cannot finish, it
// finds the answer long before that would.
type LocalSearch struct {
	Best proof.Incumbent

	goal     Goal
	seeds    [][]float64 // those not yet used
	warm     bool        // whether it was given any seeds
	optima   []optimum   // best first
	restarts int
	repeats  int
}

// Goal is what a local search looks for.
type Goal struct {
	Table *Table
	// Rules is a subproblem of all weights.
	Rules  *proof.Subproblem
	Limits proof.Limits
	// Query is a unit vector.
	Query []float64
	// Snap, if set, moves any weights to the nearest that are allowed.
	Snap func(w []float64)
	// OpenBox, if set, returns one of the boxes that a proof has not ruled out, or nil. The
	// choice is a number from 0 up to 1.
	OpenBox func(choice float64) geom.Box
	// Rough trades nearness for time.
	Rough bool
}

// optimum is where a restart ended.
type optimum struct {
	w                []float64
	angle, shortfall float64
	witness          proof.Witness
}

func (a optimum) compare(b optimum) int {
	return cmp.Or(cmp.Compare(a.shortfall, b.shortfall), cmp.Compare(a.angle, b.angle))
}

// NewLocalSearch returns a search that keeps near some seeds, if it is given any. They
// come nearest first, and need not be satisfactory.
func NewLocalSearch(goal Goal, seeds [][]float64) *LocalSearch {
	return &LocalSearch{Best: proof.NewIncumbent(goal.Query), goal: goal, seeds: seeds, warm: len(seeds) > 0}
}

// Round runs some restarts side by side, more as the search goes on.
func (s *LocalSearch) Round(pool *work.Pool[*proof.Prover]) {
	n := min(2+2*min(s.restarts, 1)+s.restarts/16, 16)
	if s.goal.Rough || s.goal.Rules.AsksBlackBoxes() {
		n = 1
	}
	starts := make([]start, n)
	ends := make([]optimum, n)
	for i := range starts {
		starts[i] = s.nextStart()
	}
	pool.Each(n, work.ParallelSteps, func(p *proof.Prover, i int) { ends[i] = optimise(p, &s.goal, starts[i]) })
	for i, end := range ends {
		if end.witness.Found() && end.angle < s.Best.Angle()-1e-4 {
			s.repeats = 0
		} else if end.witness.Found() && end.angle < s.Best.Angle()+1e-4 && starts[i].afresh {
			s.repeats++
		}
		if end.witness.Found() && end.angle < s.Best.Angle() {
			s.Best.Offer(pool.Lead().Judge.Tidy(end.witness))
		}
		s.keep(end)
	}
}

// keep adds an optimum to those kept, in place of any worse one in its niche.
func (s *LocalSearch) keep(end optimum) {
	if end.w == nil {
		return
	}
	at := slices.IndexFunc(s.optima, func(o optimum) bool { return geom.Angle(o.w, end.w) < niche*o.angle })
	if at < 0 {
		s.optima = append(s.optima, end)
	} else if end.compare(s.optima[at]) < 0 {
		s.optima[at] = end
	}
	slices.SortStableFunc(s.optima, optimum.compare)
	if s.optima[0].witness.Found() {
		s.optima = slices.DeleteFunc(s.optima, func(o optimum) bool { return !o.witness.Found() })
	}
	s.optima = s.optima[:min(len(s.optima), mostOptima)]
}

// Repeats returns how often a restart that knew nothing of the best weights has found them
// again. The more often, the less likely it is that there are better ones.
func (s *LocalSearch) Repeats() int { return s.repeats }

// Fittest returns the weights that came nearest to meeting the rules, or else the query.
func (s *LocalSearch) Fittest() []float64 {
	if len(s.optima) == 0 {
		return s.goal.Query
	}
	return s.optima[0].w
}
