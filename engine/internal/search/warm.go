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

// addWarmStarts adds to an index, whose functions are those found so far, the answers to
// random queries. They are what a query gets at effort 0, and lead a local search to islands
// of satisfactory weights that it might not find in time by itself.
func addWarmStarts(t *team, bar *progress, ix *store.Index, found []proof.Witness) {
	d := t.budget.columns
	rng := rand.New(rand.NewPCG(1, uint64(d)))
	if len(found) == 0 {
		s := newSearch(t, guess.RandomDirection(rng, d), math.Pi)
		s.needsRegion = true // a stored function is taken to lie inside one
		s.use(ix, new(proof.Cache), s.best())
		s.run(min(t.budget.query(), 8*t.budget.unfinished()))
		if s.frontier.Verdict().RuledOut() {
			ix.Tree, _ = (&store.Draft{Verdict: s.frontier.Verdict()}).Flatten()
		}
		if !s.best().Found() {
			return
		}
		found = append(found, s.best().Witness)
		ix.Functions = store.NewFunctions(d, found)
	}
	bar.stage(0.97)
	most, steps := t.budget.warmStarts()
	if len(t.problem.Rules) == 0 {
		return // the nearest weights within the limits need no search
	}
	start := t.Steps()
	for asked := 0; asked < most && t.Steps()-start < steps; asked += queriesPerRound {
		queries := make([][]float64, queriesPerRound)
		answers := make([]proof.Witness, queriesPerRound)
		for i := range queries {
			queries[i] = guess.RandomDirection(rng, d)
		}
		t.Each(len(queries), work.ParallelSteps, func(p *proof.Prover, i int) {
			answers[i] = roughAnswer(t.solo(p), &ix.Functions, queries[i], i%4 == 0)
		})
		found = append(found, slices.DeleteFunc(answers, func(w proof.Witness) bool { return !w.Found() })...)
		ix.Functions = store.NewFunctions(d, found)
		t.Lead().Spend(4 * len(found))
		bar.advance(min(1, float64(t.Steps()-start)/float64(steps)))
	}
}

// queriesPerRound is how many random queries start from the same functions.
const queriesPerRound = 8

// roughAnswer returns weights that are nearer to q than any of the functions, if one restart
// finds some. It starts from the nearest function, or else afresh.
func roughAnswer(t *team, functions *store.Functions, q []float64, afresh bool) proof.Witness {
	p := t.Lead()
	p.Spend(4 * functions.Len())
	if p.Judge.Passes(t.problem.Root(), q) {
		return proof.Witness{}
	}
	goal := t.goal(q)
	goal.Rough = true
	nearest := functions.Nearest(q)
	seeds := [][]float64{nearest.Weights()}
	if afresh && !t.budget.blackBoxes {
		seeds = nil
	}
	local := guess.NewLocalSearch(goal, seeds)
	local.Best.Offer(nearest)
	before := local.Best.Angle()
	local.Round(t.Pool)
	if local.Best.Angle() < before {
		return local.Best.Witness
	}
	return proof.Witness{}
}
