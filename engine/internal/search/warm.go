package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Where a search cannot finish, the answers to other queries are its best warm starts. And
// satisfactory weights often form islands far smaller than a stored cell, which a query has
// no time to find. So a build looks for both.

const (
	// queriesPerRound is how many random queries start from the same functions.
	queriesPerRound = 16
	// islandDiameter bounds the cells in which walks find the rest from one point.
	islandDiameter = 0.5
)

// warmer adds warm starts to the functions of an index.
type warmer struct {
	*team
	bar   *progress
	index *store.Index
	found []proof.Witness
	rng   *rand.Rand
}

// addWarmStarts adds to an index whose functions are those found so far.
func addWarmStarts(t *team, bar *progress, ix *store.Index, found []proof.Witness) {
	w := warmer{t, bar, ix, found, rand.New(rand.NewPCG(1, uint64(t.budget.columns)))}
	if len(found) == 0 {
		s := newSearch(t, ix, new(proof.Cache), w.randomQuery(), math.Pi)
		if s.run(min(t.budget.query(), 8*t.budget.unfinished())); s.frontier.Verdict().RuledOut() {
			ix.Tree, _ = (&store.Draft{Verdict: s.frontier.Verdict()}).Flatten()
			return
		}
		w.add(s.frontier.Witness)
	}
	if !t.budget.mayNotFinish() {
		return
	}
	if bar.stage(0.85); t.budget.blackBoxes {
		w.scatter()
	} else if t.budget.scouts() {
		w.walkFromIslands()
	}
	bar.stage(0.97)
	w.answerQueries()
}

func (w *warmer) randomQuery() []float64 { return guess.RandomDirection(w.rng, w.budget.columns) }

// add stores some more witnesses, of which any may be none.
func (w *warmer) add(more ...proof.Witness) {
	w.found = append(w.found, slices.DeleteFunc(more, func(x proof.Witness) bool { return !x.Found() })...)
	w.index.Functions = store.NewFunctions(w.budget.columns, w.found)
}

// answerQueries adds the answers to random queries.
func (w *warmer) answerQueries() {
	rounds, steps := w.budget.warmStarts()
	for round := range rounds {
		queries, answers := make([][]float64, queriesPerRound), make([][]proof.Witness, queriesPerRound)
		for i := range queries {
			queries[i] = w.randomQuery()
		}
		w.Each(len(queries), work.ParallelSteps, func(p *proof.Prover, i int) {
			if answers[i] = w.answer(p, queries[i], steps); p.OnCaller() {
				w.bar.advance((float64(round) + float64(i+1)/queriesPerRound) / float64(rounds))
			}
		})
		w.add(slices.Concat(answers...)...)
	}
}

// answer returns the answer to a query, if it is new, and some runners-up.
func (w *warmer) answer(p *proof.Prover, q []float64, steps int64) (found []proof.Witness) {
	if itself := p.Judge.Confirm(w.problem.Root(), q); itself.Found() {
		return []proof.Witness{itself}
	}
	s := newSearch(w.solo(p), w.index, new(proof.Cache), q, estimateGain)
	s.frontier.Offer(w.index.Functions.Nearest(q))
	before := s.frontier.Angle()
	if s.run(steps); s.frontier.Angle() < before {
		found = append(found, s.frontier.Witness)
	}
	for _, local := range s.local.searches {
		optima := local.Optima()
		for _, optimum := range optima[:min(len(optima), 2)] {
			found = append(found, p.Judge.Tidy(optimum))
		}
	}
	return found
}

// walkFromIslands adds the best ends of walks from the functions toward many random queries.
func (w *warmer) walkFromIslands() {
	const walks = 6
	queries, islands := make([][]float64, w.budget.islandQueries()), &w.index.Functions
	for i := range queries {
		queries[i] = w.randomQuery()
	}
	ends := make([]proof.Witness, len(queries))
	w.Each(len(queries), work.ParallelSteps, func(p *proof.Prover, i int) {
		p.Spend(4 * islands.Len())
		local := w.localSearch(queries[i], w.problem.Root(), nil, i)
		for _, seed := range islands.Neighbours(queries[i], walks) {
			local.WalkFrom(p, seed)
		}
		if local.Best.Found() {
			ends[i] = p.Judge.Tidy(local.Best.Witness)
		}
		if p.OnCaller() {
			w.bar.advance(float64(i+1) / float64(len(queries)))
		}
	})
	w.add(ends...)
}

// scatter looks for islands where nothing bounds the oracle. They lie just off the
// shore of what is found already, so it tries random points there, and only those
// that would improve the answer to a random query.
func (w *warmer) scatter() {
	const trials = 64
	p, steps := w.Lead(), w.budget.scatter()
	for start := p.Steps(); len(w.found) > 0 && p.Steps()-start < steps; {
		w.bar.advance(float64(p.Steps()-start) / float64(steps))
		p.Spend(len(w.found) + trials*work.CellSteps/8)
		q := w.randomQuery()
		if p.Judge.Confirm(w.problem.Root(), q).Found() {
			continue
		}
		local := w.localSearch(q, w.problem.Root(), nil, 0)
		local.Best.Offer(w.index.Functions.Nearest(q))
		before := local.Best.Angle()
		if local.Scatter(p, w.rng, trials); local.Best.Angle() < before {
			w.add(p.Judge.Tidy(local.Best.Witness))
			p.Spend(4 * len(w.found))
		}
	}
}
