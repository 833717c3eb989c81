package engine

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Satisfactory weights often form islands far smaller than a stored cell, and the
// nearest answer lies on one. A query has no time to find them, so the build does.

// scout looks all over weight space for islands of satisfactory weights, by growing
// a far larger tree than is worth storing. It returns the best ends of walks from
// those toward many random queries.
func (b builder) scout(rng *rand.Rand, steps int64, queries int) [][]float64 {
	// In a cell whose diameter is bounded by this, walks find the rest from one point.
	const enough, walks = 1, 6
	root := b.refine(MaxCells, steps, enough)
	_, found := root.flatten()
	islands, ends := newFunctions(b.columns(), found), make([][]float64, queries)
	for i := range ends {
		ends[i] = randomDirection(rng, b.columns())
	}
	b.stage(0.85)
	b.each(queries, parallelSteps, func(p *prover, i int) {
		p.spend(4 * len(found))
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
func (b builder) comb(rng *rand.Rand, found [][]float64, steps int64) [][]float64 {
	const trialsPerQuery, nearest, furthest = 64, 0.01, 0.1
	p, known := b.lead(), newFunctions(b.columns(), found)
	for start := p.steps; len(found) > 0 && p.steps-start < steps; {
		b.advance(float64(p.steps-start) / float64(steps))
		p.spend(len(found) + trialsPerQuery*cellSteps/8)
		po := newPolisher(randomDirection(rng, b.columns()), p.root, nil, 0)
		if p.satisfies(p.root, po.q, answerTie) {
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
