// Package guess proposes weights that may be satisfactory and near a query.
//
// It promises nothing of them: each is judged by package proof, which alone can make it a
// witness. A fault here can cost time or nearness, never truth. Its random numbers are
// seeded, so its proposals repeat.
package guess

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Seeds is how many of the nearest stored functions a local search draws on.
const Seeds = 1024

// Tuning divides a local search's time.
type Tuning struct {
	// Walking is the tenths of the steps that go to walks; the rest go to evolution.
	Walking int64
	// WalkSteps is the most steps for one walk.
	WalkSteps int64
}

// LocalSearch looks for satisfactory weights near a query. Where branch and bound cannot
// finish, it finds the answer long before that would.
type LocalSearch struct {
	Trials
	tuning    Tuning
	evolution evolution
	walker    walker
	balance   int64 // how far the walks are past their share of the steps
}

// NewLocalSearch returns a search for the rules of a subproblem. The seeds, nearest first,
// need not be satisfactory. Searches in different streams make different trials.
func NewLocalSearch(q []float64, root *proof.Subproblem, seeds [][]float64, stream uint64, tuning Tuning) *LocalSearch {
	s := &LocalSearch{Trials: newTrials(q, root, rand.New(rand.NewPCG(stream, 2))), tuning: tuning}
	s.evolution = evolution{Trials: &s.Trials, seeds: seeds, near: root}
	s.walker = walker{Trials: &s.Trials, seeds: seeds, steps: tuning.WalkSteps}
	return s
}

// Run searches for about the given steps.
func (s *LocalSearch) Run(p *proof.Prover, steps int64) {
	for end := p.Steps() + steps; p.Steps() < end; {
		before := p.Steps()
		p.Spend(work.CellSteps / 8)
		if s.balance < 0 && s.Snap == nil && !s.root.AsksBlackBoxes() && s.Best.Found() {
			s.walker.restart(p, s.evolution.members)
			s.balance += (p.Steps() - before) * (10 - s.tuning.Walking)
		} else {
			s.evolution.step(p)
			s.balance -= (p.Steps() - before) * s.tuning.Walking
		}
	}
}

// WalkFrom walks once from a seed toward the query.
func (s *LocalSearch) WalkFrom(p *proof.Prover, seed []float64) {
	s.walker.walk(p, s.settle(slices.Clone(seed)).w, s.q)
}

// Optima returns the best local optima at which walks have ended, nearest first.
func (s *LocalSearch) Optima() (optima []proof.Witness) {
	for _, end := range s.walker.ends {
		optima = append(optima, end.witness)
	}
	return optima
}

// Scatter tries random points around the incumbent, of those that would improve on it.
func (s *LocalSearch) Scatter(p *proof.Prover, rng *rand.Rand, trials int) {
	const nearest, furthest = 0.01, 0.1
	for range trials {
		w, reach := slices.Clone(s.Best.Weights()), nearest*math.Pow(furthest/nearest, rng.Float64())
		for j := range w {
			w[j] = math.Abs(w[j] + reach*rng.NormFloat64())
		}
		if t := s.settle(w); t.angle < s.Best.Angle() {
			s.judge(p, s.root, t, false)
		}
	}
}

// RandomDirection returns weights as people might pick them: each from 0 to 1,
// and now and then far smaller.
func RandomDirection(rng *rand.Rand, columns int) []float64 {
	w := make([]float64, columns)
	for j := range w {
		if w[j] = 1 - rng.Float64(); rng.IntN(8) == 0 {
			w[j] *= w[j] * w[j]
		}
	}
	geom.Normalize(w)
	return w
}

// InCell returns a point of a cell on the side of the unit vector q.
func InCell(shape geom.Shape, q []float64) []float64 {
	w, inside := make([]float64, len(q)), shape.Inside()
	shape.Nearest(q, w)
	geom.Normalize(w)
	for j := range w {
		w[j] = 0.6*w[j] + 0.4*inside[j]
	}
	geom.Normalize(w)
	return w
}
