package forecast

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// A chance is drawn until chanceError is so many standardErrors: it misses by more about
	// once in 15,000 calls.
	chanceError    = 0.02
	standardErrors = 4

	// Tables are drawn in rounds of batches. Each batch has its own random numbers, so that the
	// result does not depend on which core draws it.
	batchDraws   = 125
	roundBatches = 8
	roundDraws   = roundBatches * batchDraws
)

// Chance returns the share of the tables of so many rows, drawn with replacement from
// today's, whose ranking under the weights meets the rules.
func (m *Model) Chance(ctx context.Context, weights []float64, rows int) float64 {
	u := newUrn(ctx, m, newRanking(ctx, m, weights), rows)
	pool := work.NewPool(ctx, false, func(meter *work.Meter) *walk { return newWalk(m, meter) })
	passed := 0
	for round := 0; ; round++ {
		var passes [roundBatches]int
		pool.Each(roundBatches, roundDraws*u.steps(), func(w *walk, batch int) {
			w.source = forChance.stream(round*roundBatches + batch)
			for range batchDraws {
				w.drawFrom(u)
				if !w.failed {
					passes[batch]++
				}
			}
		})
		for _, n := range passes {
			passed += n
		}
		draws := float64((round + 1) * roundDraws)
		chance := float64(passed) / draws
		if draws >= drawsNeeded(chance) {
			return chance
		}
	}
}

// drawsNeeded returns how many draws bring an estimate within chanceError of the true chance.
func drawsNeeded(estimate float64) float64 {
	// The variance is greatest at a half, and the true chance may be that much nearer to it.
	worst := min(min(estimate, 1-estimate)+chanceError, 0.5)
	return standardErrors * standardErrors * worst * (1 - worst) / (chanceError * chanceError)
}
