package engine

import (
	"context"
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// TotalTolerance is by how much a bound may be missed: for [MeasureSum], as a share of the total of the
// selected values' absolute values, and for [MeasureMean] of their mean.
const TotalTolerance = rule.TotalTolerance

// MaxValue is the largest size of a value under [MeasureSum] or [MeasureMean].
const MaxValue = rule.MaxValue

// Total is what a [Finding] adds about a total or a mean: how many selected values are Known, the
// Least and the Greatest result as ties fall, and the bounds, from AtLeast to AtMost.
type Total = cause.Total

// PooledMean returns a rule that holds the mean of some values to a floor, over all that the rule at
// an index in the oracle selects, in all its lists together. The values are by row, and NaN where
// unknown. With a floor of minus infinity it asks only that some known value is selected.
//
// [Index.Under] is cheap for the oracle's rules with this one added.
func (ix *Index) PooledMean(rule int, name string, values []float64, floor float64) (Requirement, error) {
	if _, err := ix.selector(rule); err != nil {
		return Requirement{}, err
	}
	of := ix.rules[rule]
	mean := Requirement{Name: name, Lists: of.Lists, Tops: of.Tops, Values: values, Pooled: true}
	mean.Terms = Terms{Measure: MeasureMean, Selection: of.Selection}
	mean.Selection.EveryPrefix = false
	if floor > math.Inf(-1) {
		mean.Lower = &Bound{Value: new(big.Rat).SetFloat64(min(floor, math.MaxFloat64))}
	}
	return mean, nil
}

// WorstMean returns the least mean of [Index.PooledMean] that the near-ties of some weights allow,
// and under AnyTies their exact ties too. It is minus infinity if they may select no known value.
func (ix *Index) WorstMean(ctx context.Context, rule int, values, weights []float64) (float64, error) {
	mean, err := ix.PooledMean(rule, "the mean", values, math.Inf(-1))
	if err != nil {
		return 0, err
	}
	alone, err := ix.Under(Oracle{Rules: []Rule{mean}, AnyTies: ix.solver.Oracle().AnyTies})
	if err != nil {
		return 0, err
	}
	findings, err := alone.Audit(ctx, weights)
	if err != nil {
		return 0, err
	}
	if total := findings[0].Total; !total.MayBeUnknown() {
		return total.Least, nil
	}
	return math.Inf(-1), nil
}

// totalInList returns a compiled total as a requirement on its own list. A pooled one stays whole.
func totalInList(r *rule.Rule) Requirement {
	own := r.From.Requirement
	if r.List != nil && !own.Pooled {
		own.Lists = []*Group{r.List}
		own.Selection = r.Census.Selection(own.Selection)
		own.Tops = nil
	}
	return own
}
