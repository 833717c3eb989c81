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
	// Preference says which of the weights that meet a level are its answer.
	Preference Preference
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
	// Selected counts the rows that Weights select.
	Selected int
	// Achieved and Achievable are those of a [PreferredAnswer].
	Achieved, Achievable float64
	// MeanOutcome is that of the selected rows, and Validity the correlation of score and outcome over the
	// ranked rows. Both leave out unknown outcomes, and are NaN where they have no value.
	MeanOutcome, Validity float64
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

// Tradeoff returns the nearest weights at each level of a rule, or the preferred ones. With up to three
// columns, each is what an index with that rule would answer. Its error wraps [ErrNoLevel] if the rule
// has no single level.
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
	outcome := request.Preference.Outcome
	if err := cmp.Or(outcome.validate(ix.table), ix.checkPreference(request.Preference)); err != nil {
		return Tradeoff{}, err
	}
	tradeoff := Tradeoff{Rule: request.Rule, Level: varied.scale.Level}
	err = work.Guard(func() {
		search := varied.newSearch()
		levels := search.Curve(steps)
		for _, t := range levels {
			tradeoff.Points = append(tradeoff.Points, varied.point(t, search.AnswerAt(t)))
		}
		if request.Preference.Goal != Nearest && tradeoff.Points[0].Weights != nil {
			varied.prefer(tradeoff.Points, levels, request.Preference)
		}
		tradeoff.addCosts(ctx, ix.table, sel, request.Query.Weights, outcome)
	})
	if err != nil {
		return Tradeoff{}, err
	}
	return tradeoff, nil
}

// point returns a level's point, with no costs yet.
func (v *variedRule) point(t level.Strictness, a level.Answer) TradeoffPoint {
	none := math.NaN()
	p := TradeoffPoint{
		Answer: answerOfLevel(a), Utility: none, Achieved: none, Achievable: none, MeanOutcome: none, Validity: none,
	}
	p.Level, _ = v.scale.Value(t).Float64()
	if p.Weights == nil {
		ix := v.indexAt(t)
		ix.unsatisfiable = a.Impossible
		p.Reason = must(ix.Reason(v.ctx, v.query, p.Answer))
	}
	return p
}

// prefer replaces the nearest weights of each level's point with the preferred ones.
func (v *variedRule) prefer(points []TradeoffPoint, levels []level.Strictness, preference Preference) {
	query := v.query
	query.Effort = level.CurveEffort(max(query.Effort, 1), len(query.Weights), len(levels))
	best := make([]attainment, len(points))
	for i, t := range levels {
		// The best weights of a looser level are the best here too, if they meet this one.
		if i > 0 && v.Meets(t, best[i-1].Weights, level.Printed(best[i-1].Weights)) {
			best[i] = best[i-1]
			continue
		}
		ix := v.indexAt(t)
		best[i] = ix.pursue(v.ctx, query, ix.newGoal(v.ctx, query.Weights, preference), points[i].Answer)
	}
	for i := len(points) - 1; i >= 0; i-- {
		// A search that does not finish may have found better weights at a stricter level.
		if i+1 < len(points) && best[i+1].level > best[i].level {
			best[i].adopt(best[i+1])
		}
		points[i].Answer = best[i].Answer
		points[i].Achieved = best[i].value
		points[i].Achievable = best[i].achievable
	}
}

// addCosts compares each point's selection with the query's. The outcome may be nil.
func (t *Tradeoff) addCosts(ctx context.Context, table *rows.Table, sel selector, query []float64, outcome *Outcome) {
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
			p.Selected = t.Points[i-1].Selected
			p.MeanOutcome = t.Points[i-1].MeanOutcome
			p.Validity = t.Points[i-1].Validity
			continue
		}
		scoring, selected := byQuery, own
		if !slices.Equal(p.Weights, query) {
			scoring = rows.NewScoring(ctx, table, p.Weights)
			selected = sel.all(scoring)
		}
		if outcome != nil {
			p.MeanOutcome = outcome.meanOf(selected)
			p.Validity = outcome.validity(scoring, table.Rows())
		}
		p.Selected = len(selected)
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
