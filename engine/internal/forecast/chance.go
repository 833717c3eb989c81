package forecast

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// A chance is drawn until chanceError is so many standard errors: it misses by more about
	// once in 15,000 calls.
	chanceError, standardErrors = 0.02, 4

	batchDraws, roundBatches = 125, 8
)

// Chance returns the share of the tables of so many rows, drawn with replacement from
// today's, whose ranking under the weights meets the rules.
func (m *Model) Chance(ctx context.Context, weights []float64, rows int) float64 {
	u, pool := newUrn(ctx, m, newRanking(ctx, m, weights), rows), work.NewPool(ctx, false, func(meter *work.Meter) *walk { return newWalk(m, meter) })
	for passed, draws := 0, 0; ; {
		var passes [roundBatches]int
		pool.Each(roundBatches, roundBatches*batchDraws*u.steps(), func(w *walk, batch int) {
			w.source = newSource(forChance, draws/batchDraws+batch)
			for range batchDraws {
				if w.drawFrom(u); !w.failed {
					passes[batch]++
				}
			}
		})
		for _, n := range passes {
			passed, draws = passed+n, draws+batchDraws
		}
		chance := float64(passed) / float64(draws)
		doubt := min(min(chance, 1-chance)+chanceError, 0.5) // the true chance may be this much nearer a half
		if standardErrors*standardErrors*doubt*(1-doubt) <= float64(draws)*chanceError*chanceError {
			return chance
		}
	}
}
