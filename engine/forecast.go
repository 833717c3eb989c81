package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/forecast"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Forecast says how weights will fare on rows not yet seen, if those are drawn from the same
// population as today's, and scored with today's scales. What it says is statistical, and not
// proved. It is safe for concurrent use, and the same call always gives the same result.
type Forecast struct {
	ix    *Index
	model *forecast.Model
	// trial serves every confidence for the weights tried. The index's mutex guards both.
	trial *forecast.Trial
	tried []float64
}

// NewForecast returns the forecast for an index, which must have no [BlackBox]. Wordings, which may
// be nil, go with its rules in order.
func NewForecast(ctx context.Context, ix *Index, wordings []Wording) (*Forecast, error) {
	oracle, err := ix.reworded(wordings)
	if err != nil {
		return nil, err
	}
	f := &Forecast{ix: ix}
	if err := work.Guard(func() { f.model = forecast.New(ctx, ix.table, oracle) }); err != nil {
		return nil, err
	}
	return f, nil
}

// Chance returns the share of tables on which the weights meet the oracle, to within 0.02,
// among those of so many rows drawn with replacement from today's. Each is ranked as
// [Table.Rank] would, with equal scores in random order.
func (f *Forecast) Chance(ctx context.Context, weights []float64, rows int) (chance float64, err error) {
	if err := f.ix.table.CheckWeights(weights); err != nil {
		return 0, err
	}
	if rows < 1 || rows > math.MaxInt32 {
		return 0, fmt.Errorf("rows is %d: give a whole number from 1 to the limit of %d", rows, math.MaxInt32)
	}
	for _, r := range f.ix.rules {
		if r.Limits != nil && !proof.AuditLimits(r, weights).OK {
			return 0, nil
		}
	}
	err = work.Guard(func() { chance = f.model.Chance(ctx, weights, rows) })
	return chance, err
}

// withTrial checks a query's weights and confidence, and serves a call that uses their trial.
func (f *Forecast) withTrial(
	ctx context.Context, weights []float64, confidence float64, use func(*forecast.Trial),
) error {
	if err := f.ix.table.CheckWeights(weights); err != nil {
		return err
	}
	if !(confidence >= MinConfidence && confidence <= MaxConfidence) {
		return fmt.Errorf("confidence is %g: give a chance from %g to %g, such as 0.9",
			confidence, MinConfidence, MaxConfidence)
	}
	return f.ix.serve(func() {
		work.InTime(ctx, func() {
			direction := f.ix.table.Direction(weights)
			if !slices.Equal(direction, f.tried) {
				f.trial = f.model.Try(ctx, f.ix.solver, direction)
				f.tried = direction
			}
			use(f.trial)
		})
		if work.TimeIsUp(ctx) { // the trial's own searches may have been cut short
			f.tried = nil
			work.Abort(errNoTimeForTrial)
		}
	})
}

var errNoTimeForTrial = errors.New("the time limit passed before the rules were tightened: give a longer one")
