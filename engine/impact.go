package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/impact"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

type (
	// Impact is a row of the adverse-impact table: how many of a Group's Candidates are Selected, that
	// Rate, its Ratio to the reference's, and the statistics Z and PValue. A figure that does not apply is NaN.
	Impact = impact.Impact
	// Role is a group's part in that table.
	Role = impact.Role
)

// The roles. Small and unknown groups have rates, but no ratios or tests.
const (
	RoleCompared  = impact.Compared  // it is compared with the reference
	RoleReference = impact.Reference // it has the highest rate, and of equals it is the largest
	RoleSmall     = impact.Small     // it is under the rule's [MinGroup]
	RoleUnknown   = impact.Unknown   // the candidates whose group is unknown
)

// Impact returns the adverse-impact table of some weights: rows for each count, share and impact
// ratio, in each list. The selection is that of [Index.Selected].
func (ix *Index) Impact(ctx context.Context, weights []float64) (table []Impact, err error) {
	if err := ix.table.CheckWeights(weights); err != nil {
		return nil, err
	}
	err = work.Guard(func() {
		scoring := rows.NewScoring(ctx, ix.table, weights)
		for _, r := range ix.rules {
			if r.Measure == MeasureCount || r.Measure == MeasureShare || r.Measure == MeasureImpactRatio {
				table = append(table, impact.OfRule(ctx, ix.table, scoring, r)...)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return table, nil
}
