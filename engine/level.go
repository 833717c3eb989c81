package engine

import (
	"context"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Best is the strictest Level of a rule that any Weights were found to meet, and a proved Bound on it.
type Best = cause.Best

// Strictest returns the strictest level of the rule at an index in the oracle that any weights
// meet, with the other rules held. With up to three columns it is the strictest there is. The
// search starts from the query, and takes its options. Weights is nil if no level was found to be
// met. Its error wraps [ErrNoLevel] if the rule has no single level.
func (ix *Index) Strictest(ctx context.Context, rule int, query Query) (best Best, err error) {
	varied, err := ix.vary(ctx, rule, query)
	if err != nil {
		return Best{}, err
	}
	err = work.Guard(func() { best = varied.best(varied.newSearch()) })
	return best, err
}

// variedRule is an index's oracle with one rule at any level. It answers the questions of a
// [level.Search], and like that runs under [work.Guard].
type variedRule struct {
	asker
	ix *Index
	// index is the rule's place among those of ix.
	index int
	scale *level.Scale
}

// asker puts the questions of a [level.Search] to the index of each level.
type asker struct {
	ctx     context.Context
	query   Query
	indexAt func(level.Strictness) *Index
	// seeks counts the calls of Seek, so that each has other random numbers.
	seeks uint64
	spent float64
}

// questionEffort is about what it takes to compile a level's oracle, and to measure its answer.
const questionEffort = 0.005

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
	v := &variedRule{ix: ix, index: index, scale: scale}
	v.asker = asker{ctx: ctx, query: query, indexAt: v.withLevel}
	return v, nil
}

// newSearch returns a search that knows the index's own answer, which its stored cells speed up.
// So no level's answer is further than that one, if it meets the level.
func (v *variedRule) newSearch() *level.Search {
	own := must(v.ix.Closest(v.ctx, v.query))
	search := level.NewSearch(v.ctx, v.scale, v, level.Query{
		Weights: v.query.Weights, Tolerance: v.query.Tolerance, Effort: max(v.query.Effort, 1),
		Round: v.ix.rounding(v.query).IsSet(),
	})
	if t, onScale := v.scale.Written(); onScale {
		search.Add(t, answerForLevel(own))
	}
	return search
}

// best runs a search for the strictest level.
func (v *variedRule) best(search *level.Search) Best {
	end := search.Strictest()
	best := Best{Level: v.scale.Level, Weights: end.Weights, Bound: v.scale.Value(end.Bound)}
	best.Level.Value = v.scale.Value(end.Met)
	best.Proved = end.Met == end.Bound
	if end.Weights == nil || end.Met == v.scale.Strictest {
		return best
	}
	stricter := v.ix.underWritten(v.ctx, []*rule.Written{v.scale.At(end.Met + 1)})
	for _, f := range must(stricter.Audit(v.ctx, end.Weights)) {
		if !f.OK && (best.Binding.Group == nil || bindsMore(f, best.Binding)) {
			best.Binding = f
		}
	}
	return best
}

// bindsMore orders the findings that fail at one level: a count that is not in doubt first, and
// then the smaller group, which one row moves further.
func bindsMore(a, b Finding) bool {
	if a.IsCertain() != b.IsCertain() {
		return a.IsCertain()
	}
	return a.Size < b.Size
}

// withLevel returns an index of the whole oracle, with the rule at a level.
func (v *variedRule) withLevel(t level.Strictness) *Index {
	rules := slices.Clone(v.ix.rules)
	rules[v.index] = v.scale.At(t)
	return v.ix.underWritten(v.ctx, rules)
}

// Closest answers a query under the oracle of a level.
func (a *asker) Closest(t level.Strictness, q level.Query, starts [][]float64) level.Answer {
	query := a.query
	query.Weights = q.Weights
	query.Tolerance = q.Tolerance
	query.Effort = q.Effort
	ix := a.indexAt(t)
	answer := must(ix.ClosestFrom(a.ctx, query, starts))
	a.spent += questionEffort + ix.solver.Spent()
	return answerForLevel(answer)
}

// Seek returns the weights that seem to come nearest to meeting the oracle of a level.
func (a *asker) Seek(t level.Strictness, effort float64, starts [][]float64) (weights []float64) {
	ix := a.indexAt(t)
	a.seeks++
	err := ix.serve(func() {
		directions := make([][]float64, len(starts))
		for i, w := range starts {
			directions[i] = ix.table.Direction(w)
		}
		ix.solver.StartFrom(directions)
		weights = ix.solver.Seek(a.ctx, effort, a.seeks)
	})
	a.spent += questionEffort + ix.solver.Spent()
	return must(weights, err)
}

// Spent returns the effort that all questions have taken so far.
func (a *asker) Spent() float64 { return a.spent }

// Meets reports whether all of some weights meet the rule at a level, whatever the others say.
func (v *variedRule) Meets(t level.Strictness, all ...[]float64) bool {
	alone := v.ix.underWritten(v.ctx, []*rule.Written{v.scale.At(t)})
	return !slices.ContainsFunc(all, func(weights []float64) bool { return !must(alone.Check(v.ctx, weights)) })
}

// underWritten is [Index.Under] for rules whose groups are counted already. It runs under [work.Guard].
// The index takes weights of any sum, since searches put their own to it.
func (ix *Index) underWritten(ctx context.Context, rules []*rule.Written) *Index {
	work.Poll(ctx)
	compiled := must(rule.Compile(rules, ix.solver.Oracle().AnyTies, func() { work.Poll(ctx) }))
	return ix.underCompiled(rules, compiled)
}

// underCompiled is [Index.underWritten] for rules that are compiled too.
func (ix *Index) underCompiled(rules []*rule.Written, compiled rule.Oracle) *Index {
	solver := must(ix.solver.Under(compiled))
	under := ix.derive(rules, solver)
	under.table = ix.table.WithAnySum()
	return under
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
