package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// NearTie is the gap, as a share of the greatest possible score, up to which two scores are
// near-tied. A score that is near-tied with a pass mark reaches it.
const NearTie = proof.NearTie

// LimitTolerance is how far outside a [Limit] weights are still within it, as a share of the
// largest number in the limit, or of 1 if that is more.
const LimitTolerance = proof.LimitTolerance

// PartsTiesAtMark returns how many rows tie with a pass mark under the query and fall short of it
// under the answer, where that alone mends a rule: the query breaks it, and the two select the
// same rows but for these. It returns 0 if the answer mends no rule in that way.
//
// For example, (0.499999995, 0.500000005) differs from equal weights only by failing some rows
// that average exactly the mark.
func (ix *Index) PartsTiesAtMark(ctx context.Context, query, answer []float64) (rows int, err error) {
	for _, weights := range [][]float64{query, answer} {
		if err := ix.table.CheckWeights(weights); err != nil {
			return 0, err
		}
	}
	err = ix.serve(func() {
		if ix.solver.HasMarks() {
			rows = ix.solver.WholeProver(ctx).Judge.PartedAtMarks(ix.table.Direction(query), ix.table.Direction(answer))
		}
	})
	return rows, err
}
