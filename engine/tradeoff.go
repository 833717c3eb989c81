package engine

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// The number of levels in a trade-off.
const (
	DefaultSteps = level.DefaultSteps
	MaxSteps     = 1_000_000
)

// TradeoffRequest asks what each level of one rule costs, with the other rules held. For more
// limits on the weights, put it to [Index.With].
type TradeoffRequest struct {
	// Query has the weights, and the options of every level's search. An Effort under 1 counts as 1.
	Query Query
	// Rule is the index in the oracle of the rule to vary, such as [Index.TradeoffRule] returns.
	Rule int
	// Steps is the most levels, from 2 to [MaxSteps], or 0 for [DefaultSteps].
	Steps int
}

// Tradeoff is what the levels of one rule cost.
type Tradeoff struct {
	// Rule is the rule's index in the oracle, and Level its level as it is written.
	Rule  int
	Level Level
	// Selected counts the rows that the query selects, over all lists.
	Selected int
	// Points run from the strictest level that the query meets to the strictest that any
	// weights were found to meet. If the other rules or the limits keep all weights from the
	// first of those, there is one point: the strictest that they allow. If no weights were
	// found at any level, that point has none.
	Points []TradeoffPoint
}

// TradeoffPoint is what one level costs.
type TradeoffPoint struct {
	// Level is the rule's own number, with at most 9 decimals.
	Level float64
	Answer
	// Kept counts the rows that both the query and Weights select.
	Kept int
	// Utility is the mean score of the rows that Weights select over that of the query's own,
	// both scored by the query. It is NaN unless the latter is positive, and both select somebody.
	Utility float64
	// Reason says why there are no Weights.
	Reason string
}

// TradeoffRule returns the index of the rule to vary where none is named: the first share, count or
// impact ratio that the weights break, or else the first of those. With none, it returns 0.
func (ix *Index) TradeoffRule(ctx context.Context, weights []float64) (int, error) {
	isBounded := func(r *rule.Written) bool { return r.IsBounded() }
	first := max(0, slices.IndexFunc(ix.rules, isBounded))
	if !slices.ContainsFunc(ix.rules[first+1:], isBounded) {
		return first, nil
	}
	findings, err := ix.Audit(ctx, weights)
	for _, f := range findings {
		if !f.OK && isBounded(ix.rules[f.Rule]) {
			return f.Rule, nil
		}
	}
	return first, err
}

// Tradeoff returns the nearest weights at each level of a rule. With up to three columns, each is
// what an index with that rule would answer. Its error wraps [ErrNoLevel] if the rule has no
// single level.
func (ix *Index) Tradeoff(ctx context.Context, request TradeoffRequest) (Tradeoff, error) {
	steps := cmp.Or(request.Steps, DefaultSteps)
	if steps < 2 || steps > MaxSteps {
		return Tradeoff{}, fmt.Errorf("steps is %d: give from 2, for the two ends, to the limit of %d", steps, MaxSteps)
	}
	varied, err := ix.vary(ctx, request.Rule, request.Query)
	if err != nil {
		return Tradeoff{}, err
	}
	sel, err := ix.selector(request.Rule)
	if err != nil {
		return Tradeoff{}, err
	}
	tradeoff := Tradeoff{Rule: request.Rule, Level: varied.scale.Level}
	err = work.Guard(func() {
		search := varied.newSearch()
		for _, t := range search.Curve(steps) {
			tradeoff.Points = append(tradeoff.Points, varied.point(t, search.AnswerAt(t)))
		}
		tradeoff.addCosts(ctx, ix.table, sel, request.Query.Weights)
	})
	if err != nil {
		return Tradeoff{}, err
	}
	return tradeoff, nil
}

// point returns a level's point, with no costs yet.
func (v *variedRule) point(t level.Strictness, a level.Answer) TradeoffPoint {
	p := TradeoffPoint{Answer: answerOfLevel(a), Utility: math.NaN()}
	p.Level, _ = v.scale.Value(t).Float64()
	if p.Weights == nil {
		ix := v.indexAt(t)
		ix.unsatisfiable = a.Impossible
		p.Reason = must(ix.Reason(v.ctx, v.query, p.Answer))
	}
	return p
}

// addCosts compares each point's selection with the query's.
func (t *Tradeoff) addCosts(ctx context.Context, table *rows.Table, sel selector, query []float64) {
	byQuery := rows.NewScoring(ctx, table, query)
	own := sel.all(byQuery)
	isOwn := make([]bool, table.Rows())
	for _, row := range own {
		isOwn[row] = true
	}
	t.Selected = len(own)
	ownMean := byQuery.Mean(own)
	for i := range t.Points {
		p := &t.Points[i]
		if p.Weights == nil {
			continue
		}
		if i > 0 && slices.Equal(p.Weights, t.Points[i-1].Weights) {
			p.Kept = t.Points[i-1].Kept
			p.Utility = t.Points[i-1].Utility
			continue
		}
		selected := own
		if !slices.Equal(p.Weights, query) {
			selected = sel.all(rows.NewScoring(ctx, table, p.Weights))
		}
		for _, row := range selected {
			if isOwn[row] {
				p.Kept++
			}
		}
		if ownMean > 0 && len(selected) > 0 {
			p.Utility = byQuery.Mean(selected) / ownMean
		}
	}
}
