package guess

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

const (
	// sampledShare is the share of an annealing's steps that goes to random weights.
	sampledShare = 0.2
	// walkTrials is about how many weights one walk tries for each column.
	walkTrials = 60
	// A walk may at first fall back by from coolest to hottest rows, on average. No one value suits every table.
	coolest, hottest = 0.15, 0.6
)

// Attempt is some weights, and by about how many rows they miss the rules.
type Attempt struct {
	Weights   []float64
	Shortfall float64
}

// annealer looks for the weights that come nearest to meeting the counting rules, at any angle
// from the query. Where few rows decide, counts have little trend for an evolution strategy to
// follow, and the best weights often lie on a few columns.
type annealer struct {
	*estimator
	goal *Goal
	rng  *rand.Rand
	// trail has each attempt that was the best so far.
	trail []Attempt
}

// Anneal tries random weights, and then walks from the best of those and of some seeds. It goes on
// for so many steps, or until the rules seem to be met. It returns each attempt that was the best
// so far, the best last. Each stream has other random numbers.
func Anneal(p *proof.Prover, goal Goal, seeds [][]float64, stream uint64, steps int64) []Attempt {
	e := goal.Table.estimators.Get().(*estimator)
	defer goal.Table.estimators.Put(e)
	e.reset(p.Meter, goal.Rules)
	e.focusOnAll(goal.Query)
	a := annealer{estimator: e, goal: &goal, rng: rand.New(rand.NewPCG(stream, 1))}

	first := p.Steps()
	starts := []Attempt{a.try(goal.Query)}
	for _, seed := range seeds {
		starts = append(starts, a.try(seed))
	}
	for float64(p.Steps()-first) < sampledShare*float64(steps) && !a.isMet() {
		starts = keepFittest(starts, a.try(a.sample()))
	}
	for walk := 0; p.Steps()-first < steps && !a.isMet(); walk++ {
		from := starts[a.rng.IntN(len(starts))]
		if walk%2 == 0 {
			from = a.trail[len(a.trail)-1]
		}
		starts = keepFittest(starts, a.walk(from, first+steps))
	}
	return a.trail
}

// focusOnAll chooses all rows, for weights that may lie anywhere.
func (e *estimator) focusOnAll(centre []float64) {
	axes := make([][]float64, len(centre))
	for j := range axes {
		axes[j] = make([]float64, len(centre))
		axes[j][j] = 10
	}
	e.focus(centre, axes, 0)
}

// keepFittest adds an attempt to a few others, in place of the worst if there are enough.
func keepFittest(kept []Attempt, next Attempt) []Attempt {
	if len(kept) < mostOptima {
		return append(kept, next)
	}
	worst := 0
	for i := range kept {
		if kept[i].Shortfall > kept[worst].Shortfall {
			worst = i
		}
	}
	if next.Shortfall <= kept[worst].Shortfall {
		kept[worst] = next
	}
	return kept
}

func (a *annealer) isMet() bool { return a.trail[len(a.trail)-1].Shortfall == 0 }

// try estimates the allowed weights that a point stands for.
func (a *annealer) try(point []float64) Attempt {
	a.meter.Spend(20 + 4*len(point))
	next := Attempt{Weights: make([]float64, len(point))}
	a.goal.weigh(a.meter, next.Weights, point)
	next.Shortfall = a.shortfall(next.Weights)
	if a.trail == nil || next.Shortfall < a.trail[len(a.trail)-1].Shortfall {
		a.trail = append(a.trail, next)
	}
	return next
}

// sample returns random weights, from fairly even ones to those that rest on one or two columns.
func (a *annealer) sample() []float64 {
	power := math.Exp2(2.5 * a.rng.Float64())
	point := make([]float64, len(a.goal.Query))
	for j := range point {
		point[j] = math.Pow(a.rng.ExpFloat64(), power)
	}
	return point
}

// walk moves at random, and accepts a worse attempt less and less often. It returns the best that
// it met, by the time that the meter reads lastStep.
func (a *annealer) walk(from Attempt, lastStep int64) Attempt {
	best, here := from, from
	trials := walkTrials * len(from.Weights)
	heat := coolest * math.Pow(hottest/coolest, a.rng.Float64())
	for trial := 0; trial < trials && a.meter.Steps() < lastStep && !a.isMet(); trial++ {
		temperature := heat * float64(trials-trial) / float64(trials)
		next := a.try(a.neighbour(here.Weights))
		if next.Shortfall <= here.Shortfall+temperature*a.rng.ExpFloat64() {
			here = next
		}
		if next.Shortfall <= best.Shortfall {
			best = next
		}
	}
	return best
}

// neighbour moves a few weights, or all of them, by a step of any size from fine to coarse.
func (a *annealer) neighbour(w []float64) []float64 {
	point := slices.Clone(w)
	size := 0.6 * math.Exp2(-5*a.rng.Float64())
	moved := 1 + a.rng.IntN(3)
	if a.rng.IntN(3) == 0 {
		moved = len(w)
	}
	size /= math.Sqrt(float64(moved))
	for range moved {
		j := a.rng.IntN(len(w))
		point[j] = max(0, point[j]+size*a.rng.NormFloat64())
	}
	return point
}
