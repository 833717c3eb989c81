package forecast

import (
	"context"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// trialConfidences are where luck and optimism are measured, whatever confidence is asked for: at the
// first that is within reach. So a higher confidence only ever makes the rules stricter.
var trialConfidences = [...]float64{0.9, 0.7}

// Trial is what trial searches from one query show: how much luck there is near its answer, and how
// much of that a search seeks out. doc.go gives the reasons. It serves one call at a time.
type Trial struct {
	model    *Model
	solver   *search.Solver
	query    []float64
	luck     *luck
	optimism float64
	// reached says, for each rung that was tried, whether some weights have its margin.
	reached map[int]bool
}

// Try runs the trial for a query, which is a unit vector. The solver is one of the model's oracle.
func (m *Model) Try(ctx context.Context, solver *search.Solver, query []float64) *Trial {
	for _, c := range m.cuts {
		if c.written.IsTotal() {
			work.Abort(fmt.Errorf("%s has no form for a confidence, as no rule with avg or sum has: "+
				"write a margin into its bound, and ask for the chance of the answer", c.written.Name))
		}
		if tightenerOf(c.kind) == nil {
			work.Abort(fmt.Errorf("%s has no form for a confidence, since its first few places are all luck: "+
				"state it for one top, as in share(...) >= 40%% IN TOP 100, or ask for the chance of given weights",
				c.written.Name))
		}
	}
	pool := work.NewPool(ctx, false, func(meter *work.Meter) *walk {
		w := newWalk(m, meter)
		w.slacks = make([]slacks, len(m.rules))
		return w
	})
	t := &Trial{model: m, solver: solver, query: query, reached: map[int]bool{}}
	weights := t.sketch(ctx, m.oracle)
	if weights == nil {
		t.luck = measureLuck(ctx, m, pool, query)
		return t
	}
	t.luck = measureLuck(ctx, m, pool, weights)
	margin := 0.0
	for _, confidence := range trialConfidences {
		weights = t.sketch(ctx, t.Form(t.luck.drop(confidence)).Oracle)
		if weights != nil {
			t.luck = measureLuck(ctx, m, pool, weights)
			margin = t.luck.drop(confidence)
			break
		}
	}
	t.optimism = t.measureOptimism(ctx, pool, margin)
	return t
}

// Needed returns the margin that the nearest weights need today, to pass on a new table with some confidence.
func (t *Trial) Needed(confidence float64) float64 { return t.luck.drop(confidence) + t.optimism }

// sketch returns weights near the query that meet an oracle, or nil. It uses nothing stored, so that
// the trial does not depend on the age of the index.
func (t *Trial) sketch(ctx context.Context, oracle rule.Oracle) []float64 {
	return search.Sketch(ctx, orAbort(t.solver.Under(oracle)), t.query)
}

func orAbort(s *search.Solver, err error) *search.Solver {
	if err != nil {
		work.Abort(err)
	}
	return s
}
