package engine

import (
	"math"
	"math/rand/v2"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// rehearse adds to the index's functions, which are those found so far, the answers
// to random queries. Where a search cannot finish, those are its best starting points.
func (b builder) rehearse(ix *Index, found [][]float64) {
	rng := rand.New(rand.NewPCG(1, uint64(b.columns())))
	if len(found) == 0 {
		s := newSearch(ix, b.team, randomDirection(rng, b.columns()), math.Pi)
		if s.run(min(b.querySteps(), 8*b.polishedSteps())); s.exhausted() {
			ix.tree = tree{nodes: []node{{state: Violating, link: none}}}
			return
		} else if s.best.w != nil {
			found = append(found, s.best.w)
			ix.functions = newFunctions(b.columns(), found)
		}
	}
	if !b.needsPolish() {
		return
	}
	if b.stage(0.85); b.blackBoxes != nil {
		found = b.comb(rng, found)
	} else if b.scouts() {
		found = append(found, b.scout(rng, &ix.functions)...)
	}
	ix.functions = newFunctions(b.columns(), found)
	b.stage(0.97)
	rounds, steps := b.rehearsals()
	for round := range rounds {
		answers := make([][][]float64, rehearsalsPerRound)
		for i := range answers {
			answers[i] = [][]float64{randomDirection(rng, b.columns())}
		}
		b.each(len(answers), parallelSteps, func(p *prover, i int) {
			if q := answers[i][0]; !p.satisfies(p.root, q, printable) {
				answers[i] = p.rehearseQuery(ix, q, steps)
			}
			if p.caller {
				b.advance((float64(round) + float64(i+1)/rehearsalsPerRound) / float64(rounds))
			}
		})
		for _, some := range answers {
			found = append(found, some...)
		}
		ix.functions = newFunctions(b.columns(), found)
	}
}

// rehearseQuery returns the answer to an unsatisfactory query, and some runners-up.
func (p *prover) rehearseQuery(ix *Index, q []float64, steps int64) (found [][]float64) {
	s := newSearch(ix, p.alone(), q, hunchGain)
	if s.views = new(viewCache); ix.functions.len() > 0 {
		s.best.offer(q, ix.functions.Row(ix.functions.nearest(q)))
	}
	before := s.best.angle
	if s.run(steps); s.best.angle < before {
		found = append(found, s.best.w)
	}
	for _, po := range s.polishers {
		for _, end := range po.ends[:min(len(po.ends), 2)] {
			found = append(found, p.tidy(end.w))
		}
	}
	return found
}

// randomDirection returns weights as people might pick them: each from 0 to 1,
// and now and then far smaller.
func randomDirection(rng *rand.Rand, columns int) []float64 {
	w := make([]float64, columns)
	for j := range w {
		if w[j] = 1 - rng.Float64(); rng.IntN(8) == 0 {
			w[j] *= w[j] * w[j]
		}
	}
	geom.Normalize(w)
	return w
}
