package search

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// SettledExtreme returns both extremes of a count in a list with no eligible row: 0, under any weights
// within the limits.
func SettledExtreme(ctx context.Context, s *Solver) Extreme {
	if s.limits.Verdict().RuledOut() {
		return Extreme{}
	}
	allowed, _ := s.ready(ctx).problem.Limits.Nearest(anyQuery(s.Columns()))
	if allowed == nil {
		return Extreme{}
	}
	return Extreme{Weights: lengthen(s.space, geom.Shares(allowed)), Proved: true}
}
