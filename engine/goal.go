package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// goal is a [Goal] as one more rule, whose strictest level is wanted. It runs under [work.Guard].
type goal interface {
	levels() level.Range
	// indexAt returns the index whose satisfactory weights are those that also meet a level.
	indexAt(t level.Strictness) *Index
	// measure returns how well some weights do, at the worst that their ties allow.
	measure(weights []float64) merit
	// bound returns the best that weights can do which meet no level past t, given the best weights found.
	bound(t level.Strictness, found merit) float64
}

// merit is how well some weights do: in the goal's own terms, and as the strictest level that they meet.
type merit struct {
	value float64
	level level.Strictness
}

// attainment is the best weights found for a goal, and what is proved of all others.
type attainment struct {
	Answer
	merit
	achievable float64
}

// adopt takes better weights, that were found under a stricter oracle. Its own bounds still hold.
func (a *attainment) adopt(better attainment) {
	lowerBound := min(a.LowerBound, better.Angle)
	// Weights with a zero can do better than all that the bound covers.
	if (better.value-a.value)*(better.value-a.achievable) > 0 {
		a.achievable = better.value
	}
	a.Answer = better.Answer
	a.LowerBound = lowerBound
	a.merit = better.merit
}

// pursuit is the search for the best weights by a goal. It is its own [level.Oracle].
type pursuit struct {
	asker
	goal   goal
	search *level.Search
	// merits has those of all weights that were measured, by their text.
	merits map[string]merit
}

// pursue returns the best weights by a goal, given the nearest satisfactory ones.
func (ix *Index) pursue(ctx context.Context, query Query, g goal, nearest Answer) attainment {
	return ix.newPursuit(ctx, query, g, nearest).run()
}

// newPursuit returns a pursuit that knows the nearest weights at the goal's loosest level.
func (ix *Index) newPursuit(ctx context.Context, query Query, g goal, nearest Answer) *pursuit {
	p := &pursuit{asker: asker{ctx: ctx, query: query, indexAt: g.indexAt}, goal: g, merits: map[string]merit{}}
	hasBlackBoxes := slices.ContainsFunc(ix.rules, func(r *rule.Written) bool { return r.Measure == MeasurePasses })
	asked := level.Query{
		Weights: query.Weights, Tolerance: query.Tolerance, Effort: query.Effort, Round: ix.rounding(query).IsSet(),
	}
	p.search = level.NewGoalSearch(ctx, g.levels(), p, asked, hasBlackBoxes)
	p.search.Add(g.levels().Loosest, answerForLevel(nearest))
	return p
}

func (p *pursuit) run() attainment {
	p.search.Climb()
	answer, end := p.search.Nearest()
	found := p.measure(answer.Weights)
	return attainment{Answer: answerOfLevel(answer), merit: found, achievable: p.goal.bound(end.Bound, found)}
}

func (p *pursuit) measure(weights []float64) merit {
	key := fmt.Sprint(weights)
	m, isMeasured := p.merits[key]
	if !isMeasured {
		m = p.goal.measure(weights)
		p.merits[key] = m
	}
	return m
}

// Meets reports whether all of some weights meet a level of the goal, whatever the oracle says.
func (p *pursuit) Meets(t level.Strictness, all ...[]float64) bool {
	return !slices.ContainsFunc(all, func(weights []float64) bool { return p.measure(weights).level < t })
}
