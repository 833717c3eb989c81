package engine

import (
	"context"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// variedRule is an index's oracle with one rule at any level. It answers the questions of a
// [level.Search], and like that runs under [work.Guard].
type variedRule struct {
	ctx   context.Context
	ix    *Index
	query Query
	// index is the rule's place among those of ix.
	index int
	scale *level.Scale
}

func (ix *Index) vary(ctx context.Context, index int, query Query) (*variedRule, error) {
	written, err := ix.ruleAt(index)
	if err != nil {
		return nil, err
	}
	scale, err := level.NewScale(written)
	if err != nil {
		return nil, err
	}
	if query.Effort > 0 { // any other is left for the first question to refuse, or is 0
		query.Effort = max(query.Effort, 1)
	}
	return &variedRule{ctx: ctx, ix: ix, query: query, index: index, scale: scale}, nil
}

// newSearch returns a search that knows the index's own answer, which its stored cells speed up.
// So no level's answer is further than that one, if it meets the level.
func (v *variedRule) newSearch() *level.Search {
	own := must(v.ix.Closest(v.ctx, v.query))
	search := level.NewSearch(v.ctx, v.scale, v, level.Query{
		Weights: v.query.Weights, Tolerance: v.query.Tolerance, Effort: max(v.query.Effort, 1), Round: v.query.Round,
	})
	if t, onScale := v.scale.Written(); onScale {
		search.Add(t, answerForLevel(own))
	}
	return search
}

// indexAt returns an index of the whole oracle, with the rule at a level.
func (v *variedRule) indexAt(t level.Strictness) *Index {
	rules := slices.Clone(v.ix.rules)
	rules[v.index] = v.scale.At(t)
	return v.ix.underWritten(v.ctx, rules)
}

// Closest answers a query under the whole oracle, with the rule at a level.
func (v *variedRule) Closest(t level.Strictness, q level.Query, starts [][]float64) level.Answer {
	query := v.query
	query.Weights = q.Weights
	query.Tolerance = q.Tolerance
	query.Effort = q.Effort
	return answerForLevel(must(v.indexAt(t).ClosestFrom(v.ctx, query, starts)))
}

// Meets reports whether all of some weights meet the rule at a level, whatever the others say.
func (v *variedRule) Meets(t level.Strictness, all ...[]float64) bool {
	alone := v.ix.underWritten(v.ctx, []*rule.Written{v.scale.At(t)})
	return !slices.ContainsFunc(all, func(weights []float64) bool { return !must(alone.Check(v.ctx, weights)) })
}

// underWritten is [Index.Under] for rules whose groups are counted already. It runs under [work.Guard].
func (ix *Index) underWritten(ctx context.Context, rules []*rule.Written) *Index {
	work.Poll(ctx)
	compiled := must(rule.Compile(rules, ix.solver.Oracle().AnyTies, func() { work.Poll(ctx) }))
	solver := must(ix.solver.Under(compiled))
	return &Index{table: ix.table, rules: rules, built: solver.Index, mutex: ix.mutex, solver: solver}
}

// must returns a result, or else aborts the work that [work.Guard] runs.
func must[T any](result T, err error) T {
	if err != nil {
		work.Abort(err)
	}
	return result
}

func answerForLevel(a Answer) level.Answer {
	return level.Answer{
		Weights: a.Weights, Angle: a.Angle, LowerBound: a.LowerBound,
		Unchanged: a.Status == Unchanged, Impossible: a.Status == Unsatisfiable, TooCoarse: a.Status == TooCoarse,
	}
}

func answerOfLevel(a level.Answer) Answer {
	answer := Answer{Weights: a.Weights, Angle: a.Angle, LowerBound: a.LowerBound}
	switch {
	case a.Unchanged:
		answer.Status = Unchanged
	case a.Weights != nil:
		answer.Status = Adjusted
	case a.Impossible:
		answer.Status = Unsatisfiable
	case a.TooCoarse:
		answer.Status = TooCoarse
	}
	return answer
}
