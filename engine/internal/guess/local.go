// Package guess proposes weights that may be satisfactory and near a query.
//
// It promises nothing of them: each is judged by package proof, which alone can make it a
// witness. A fault here can cost time or nearness, never truth. Its random numbers are
// seeded, so its proposals repeat on any number of cores.
package guess

import (
	"cmp"
	"math"
	"math/rand/v2"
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
// again and again: from the query, from around it, and from the best optima so far. Where
// branch and bound cannot finish, it finds the answer long before that would.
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

// nextStart chooses where to restart, and how widely to look. No one choice suits every
// table, so it draws them from ranges.
func (s *LocalSearch) nextStart() start {
	s.restarts++
	q := s.goal.Query
	rng := rand.New(rand.NewPCG(uint64(s.restarts), math.Float64bits(q[0])))
	between := func(least, most float64) float64 { return least * math.Pow(most/least, rng.Float64()) }
	reach := 0.5 // about how far from the query the answer is
	if s.Best.Found() {
		reach = s.Best.Angle()
	}
	next := start{
		rng:        rng,
		from:       q,
		size:       0.4 * reach,
		population: int(between(16, 40)),
		precision:  between(0.002, 0.015),
		toBeat:     s.Best.Angle(),
	}
	if s.goal.Rough {
		next.population = 12
		next.precision = 0.04
	}
	choice := rng.Float64()
	switch {
	case len(s.seeds) > 0 && (len(s.optima) == 0 || choice > 0.6): // from a seed
		next.from = s.seeds[0]
		used := 1 + rng.IntN(1+s.restarts/4)
		s.seeds = s.seeds[min(len(s.seeds), used):]
		next.size = geom.Angle(q, next.from) * between(0.03, 0.2)
		next.seeded = true
	case len(s.optima) > 0 && (s.warm || choice < 0.45): // from an optimum, more often a good one
		from := s.optima[rng.IntN(1+rng.IntN(len(s.optima)))]
		next.from = from.w
		next.size = max(from.angle, 0.1*from.shortfall/(1+from.shortfall)) * between(0.04, 0.2)
		next.seeded = from.witness.Found()
	case len(s.optima) == 0 || choice > 0.8: // from the query
		next.afresh = true
	default: // from around the query
		next.afresh = true
		next.size = 0.15 * reach
		next.from = slices.Clone(q)
		for j := range q {
			next.from[j] = math.Abs(q[j] + 1.3*reach*rng.NormFloat64()/math.Sqrt(float64(len(q))))
		}
		geom.Normalize(next.from)
	}
	next.size = max(next.size, 1e-7)
	return next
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

// RandomDirection returns weights as people might pick them: each from 0 to 1,
// and now and then far smaller.
func RandomDirection(rng *rand.Rand, columns int) []float64 {
	w := make([]float64, columns)
	for j := range w {
		w[j] = 1 - rng.Float64()
		if rng.IntN(8) == 0 {
			w[j] *= w[j] * w[j]
		}
	}
	geom.Normalize(w)
	return w
}
