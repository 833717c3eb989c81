package engine

import (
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
