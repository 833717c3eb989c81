package search

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// localSearches are the local searches of one query, which run side by side.
type localSearches struct {
	*team
	index    *store.Index
	searches []*guess.LocalSearch
	spent    int64
}

// isDue reports whether they have had less than their share of the steps spent. They find
// the answer; after that, steps are better spent on the proof.
func (l *localSearches) isDue(spent int64) bool {
	early, percent := min(spent, l.budget.unfinished()), int64(60)
	if l.budget.scouts() && l.index.Functions.Len() > 0 {
		percent = 3 // the build has done the walking, and estimates find more
	}
	return l.budget.mayNotFinish() && l.spent < early*percent/100+(spent-early)/16
}

// run gives each a turn at improving on the incumbent.
func (l *localSearches) run(best *proof.Incumbent) {
	if l.searches == nil {
		seeds := l.index.Seeds(best.Query(), guess.Seeds)
		for stream := range 2 {
			l.searches = append(l.searches, l.localSearch(best.Query(), l.problem.Root(), seeds, stream))
		}
	}
	before := l.Steps()
	l.Each(len(l.searches), work.ParallelSteps, func(p *proof.Prover, i int) {
		l.searches[i].Best.Offer(best.Witness)
		l.searches[i].Run(p, l.budget.unfinished()/48)
	})
	for _, s := range l.searches {
		if s.Best.Angle() < best.Angle() {
			best.Offer(l.Lead().Judge.Tidy(s.Best.Witness))
		}
	}
	l.spent += l.Steps() - before
}
