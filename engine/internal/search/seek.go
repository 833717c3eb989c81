package search

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// seekers is how many annealings share the steps of one [Solver.Seek], on any number of cores.
const seekers = 2

// fullSeekRows is the least table on which a [Solver.Seek] gets its whole budget. A smaller one has fewer
// rankings to find, and tries as many weights in fewer steps.
const fullSeekRows = 200

// Seek returns the weights that seem to come nearest to meeting the oracle, wherever they lie. It
// also looks from the call's starts. It returns nil if the oracle gives no sign of how near weights
// come, if a search would be as quick, or if the time is up. The stream chooses its random numbers.
func (s *Solver) Seek(ctx context.Context, effort float64, stream uint64) []float64 {
	if s.limits.Verdict().RuledOut() || work.TimeIsUp(ctx) {
		return nil
	}
	t := s.ready(ctx)
	if t.budget.blackBoxes {
		return nil
	}
	if !t.budget.mayNotFinish() {
		return lengthen(s.space, t.bestTotal(s.starts))
	}
	goal := t.goal(anyQuery(t.budget.columns))
	effort *= min(float64(t.budget.rows)/fullSeekRows, 1)
	steps := int64(min(effort*float64(t.budget.unfinished())/seekers, 1<<60))
	var ends [seekers]guess.Attempt
	anneal := func(p *proof.Prover, i int) {
		trail := guess.Anneal(p, goal, s.starts, seekers*stream+uint64(i), steps)
		ends[i] = trail[len(trail)-1]
	}
	if !work.InTime(ctx, func() { t.Each(seekers, work.ParallelSteps, anneal) }) {
		return nil
	}
	best := ends[0]
	for _, end := range ends {
		if end.Shortfall < best.Shortfall {
			best = end
		}
	}
	return lengthen(s.space, best.Weights)
}

// bestTotal returns the weights that seem to go furthest toward the last total, within the other rules. It returns nil
// unless that total is what the first of some starts fails. A total has so many levels that halving them would be slow.
func (t *team) bestTotal(starts [][]float64) []float64 {
	record := proof.NewTotalRecord(t.problem)
	if record == nil || starts == nil {
		return nil
	}
	s := newRecordSearch(t, record)
	work.InTime(t.Context(), func() {
		s.try(starts[0])
		if record.Weights != nil {
			s.runWhileItGains()
		}
	})
	return record.Weights
}
