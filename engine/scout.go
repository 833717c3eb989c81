package engine

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Satisfactory weights often form islands far smaller than a stored cell, and the
// nearest answer lies on one. A query has no time to find them, so the build does.

// islandDiameter bounds the cells in which walks find the rest from one point.
const islandDiameter = 0.5

// scout returns the best ends of walks from the tree's functions toward many random queries.
func (b builder) scout(rng *rand.Rand, islands *functions) [][]float64 {
	const walks = 6
	queries := b.scoutQueries()
	ends := make([][]float64, queries)
	for i := range ends {
		ends[i] = randomDirection(rng, b.columns())
	}
	b.each(queries, parallelSteps, func(p *prover, i int) {
		p.spend(4 * islands.len())
		po := newPolisher(ends[i], p.root, nil, uint64(i))
		for _, seed := range islands.neighbours(po.q, walks) {
			po.walk(p, po.settle(slices.Clone(seed)).w, po.q)
		}
		if ends[i] = po.best.w; ends[i] != nil {
			ends[i] = p.tidy(ends[i])
		}
		if p.caller {
			b.advance(float64(i+1) / float64(queries))
		}
	})
	return slices.DeleteFunc(ends, func(w []float64) bool { return w == nil })
}

// comb looks for islands where nothing bounds the oracle. They lie just off the
// shore of what is found already, so it tries random points there, and only those
// that would improve the answer to a random query. It returns found with its finds.
func (b builder) comb(rng *rand.Rand, found [][]float64) [][]float64 {
	const trialsPerQuery, nearest, furthest = 64, 0.01, 0.1
	p, known, steps := b.lead(), newFunctions(b.columns(), found), b.combSteps()
	for start := p.steps; len(found) > 0 && p.steps-start < steps; {
		b.advance(float64(p.steps-start) / float64(steps))
		p.spend(len(found) + trialsPerQuery*cellSteps/8)
		po := newPolisher(randomDirection(rng, b.columns()), p.root, nil, 0)
		if p.satisfies(p.root, po.q, printable) {
			continue
		}
		po.best.offer(po.q, known.Row(known.nearest(po.q)))
		before := po.best.angle
		for range trialsPerQuery {
			w, reach := slices.Clone(po.best.w), nearest*math.Pow(furthest/nearest, rng.Float64())
			for j := range w {
				w[j] = math.Abs(w[j] + reach*rng.NormFloat64())
			}
			if trial := po.settle(w); trial.angle < po.best.angle {
				po.judge(p, &po.near, trial, false)
			}
		}
		if po.best.angle < before {
			found = append(found, p.tidy(po.best.w))
			known = newFunctions(b.columns(), found)
			p.spend(4 * len(found))
		}
	}
	return found
}
