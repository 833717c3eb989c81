package engine

import (
	"cmp"
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Prediction is how well some weights foretell an outcome.
type Prediction struct {
	// Selected counts the rows that a rule selects, and Known those of them whose outcome is known.
	Selected, Known int
	// MeanOutcome and Validity are those of a [TradeoffPoint].
	MeanOutcome, Validity float64
}

// Prediction returns how an outcome goes with some weights, and with what the rule at an index in
// the oracle selects under them.
func (ix *Index) Prediction(
	ctx context.Context, rule int, weights []float64, outcome Outcome,
) (p Prediction, err error) {
	sel, err := ix.selector(rule)
	if err := cmp.Or(err, ix.table.CheckWeights(weights), outcome.validate(ix.table)); err != nil {
		return Prediction{}, err
	}
	err = work.Guard(func() {
		scoring := rows.NewScoring(ctx, ix.table, weights)
		selected := sel.all(scoring)
		p.Selected = len(selected)
		for _, row := range selected {
			if isKnown(outcome.Values[row]) {
				p.Known++
			}
		}
		p.MeanOutcome = outcome.meanOf(selected)
		p.Validity = outcome.validity(scoring, ix.table.Rows())
	})
	return p, err
}
