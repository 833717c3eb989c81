package search

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// TriesHints reports whether a query at some effort asks only for a hint that is still satisfactory. With few
// columns a search is about as quick, and exact.
func (s *Solver) TriesHints(effort float64) bool {
	return effort == 0 && s.Columns() > provedColumns && s.Index.Hints.Len() > 0
}

// passingHint returns one of the hints that is satisfactory for today's rows, if it soon finds any.
//
// Hints that lie together tend to fail together. So it first tries the few nearest to q, and then ones
// ever further off, before it goes through those in between.
func passingHint(t *team, hints *store.Directions, q []float64) (found proof.Witness) {
	const nearest = 4
	var first, rest [][]float64
	next := 0
	for _, w := range hints.Neighbours(q, hints.Len()) {
		if !t.problem.Limits.Allow(w) {
			continue
		}
		if len(first)+len(rest) < next {
			rest = append(rest, w)
			continue
		}
		first = append(first, w)
		next += max(1, next-nearest)
	}
	end := t.Steps() + 2*t.budget.ranking()
	work.InTime(t.Context(), func() {
		for _, w := range append(first, rest...) {
			found = t.Lead().Judge.Confirm(t.problem.Root(), w)
			if found.Found() || t.Steps() > end {
				return
			}
		}
	})
	return found
}
