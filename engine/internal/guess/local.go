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
// again and again: from the query, from around it, from near faces, and from the best optima
// so far. Where branch and bound cannot finish, it finds a near answer long before that would.
type LocalSearch struct {
	Best proof.Incumbent

	goal     Goal
	seeds    [][]float64 // those not yet used
	warm     bool        // whether it was given any seeds
	optima   []optimum   // best first
	restarts int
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
	for i := range starts {
		starts[i] = s.nextStart()
	}
	s.restart(pool, starts)
}

// Polish restarts twice from the best weights, where those were found by other means.
func (s *LocalSearch) Polish(pool *work.Pool[*proof.Prover]) {
	from := optimum{w: s.Best.Weights(), angle: s.Best.Angle(), witness: s.Best.Witness}
	s.keep(from)
	s.restart(pool, []start{s.polishing(0.02, nil), s.polishing(0.06, proportional(from.w))})
}

// restart runs some restarts side by side, and takes note of where they end.
func (s *LocalSearch) restart(pool *work.Pool[*proof.Prover], starts []start) {
	ends := make([]optimum, len(starts))
	pool.Each(len(starts), work.ParallelSteps, func(p *proof.Prover, i int) {
		ends[i] = optimise(p, &s.goal, starts[i])
	})
	for _, end := range ends {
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

// Fittest returns the weights that came nearest to meeting the rules, or else the query.
func (s *LocalSearch) Fittest() []float64 {
	if len(s.optima) == 0 {
		return s.goal.Query
	}
	return s.optima[0].w
}
