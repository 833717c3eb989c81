package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/words"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Reason says in one sentence why a query got its answer: which rules it broke, or why there are
// no weights. It is "" for a query that is unchanged.
func (ix *Index) Reason(ctx context.Context, query Query, answer Answer) (string, error) {
	switch answer.Status {
	case Unchanged:
	case Adjusted, Short:
		change, err := ix.diagnose(ctx, query, answer)
		if err != nil {
			return "", err
		}
		return ix.Words().Change(change), nil
	case Unsatisfiable:
		return ix.Explain(ctx)
	case TooCoarse:
		return words.TooCoarse(ix.rounding(query)), nil
	case Unknown:
		if work.TimeIsUp(ctx) {
			return words.OutOfTime, nil
		}
		return words.NoneFound(ix.rounding(query)), nil
	}
	return "", nil
}

// diagnose finds out why a query was adjusted.
func (ix *Index) diagnose(ctx context.Context, query Query, answer Answer) (cause.Change, error) {
	findings, err := ix.Audit(ctx, query.Weights)
	if err != nil {
		return cause.Change{}, err
	}
	parted, err := ix.PartsTiesAtMark(ctx, query.Weights, answer.Weights)
	return cause.Change{
		Findings: findings, Rounding: ix.rounding(query),
		OnlySettlesTies: answer.Angle < DefaultTolerance, PartedAtMark: parted,
	}, err
}
