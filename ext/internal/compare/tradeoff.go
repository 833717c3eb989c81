package compare

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// The number of levels in a trade-off.
const (
	DefaultSteps = 20
	MaxSteps     = 1_000_000
)

// Request asks what each level of one rule costs, with the other rules held.
type Request struct {
	// Query has the weights, and the options of every level's search.
	Query engine.Query
	// Limits are more limits on the weights.
	Limits []engine.Limit
	// Rule is the rule's number. The default is the first share, count or impact ratio that
	// the weights break, or else the first.
	Rule int
	// Steps is the most levels, from 2 to MaxSteps, or 0 for the default.
	Steps int
}

// Curve is a trade-off.
type Curve struct {
	// Rule is the rule's number, and Level its level as it is written.
	Rule  int
	Level sql.Level
	// Selected counts the rows that the query selects, over all lists.
	Selected int
	// Points run from the strictest level that the query meets to the strictest that any
	// weights were found to meet. If the other rules or the limits keep all weights from the
	// first of those, there is one point: the strictest that they allow. If no weights were
	// found at any level, that point has none.
	Points []Point
}

// Point is what one level costs.
type Point struct {
	// Level is the rule's own number, with at most 9 decimals.
	Level float64
	engine.Answer
	// Kept counts the rows that both the query and Weights select.
	Kept int
	// Utility is the mean score of the rows that Weights select over that of the query's own,
	// both scored by the query. It is NaN unless the latter is positive, and both select somebody.
	Utility float64
	// Reason says why there are no Weights.
	Reason string
}

// Tradeoff returns the nearest weights at each level of a rule. Its error wraps [ErrNoLevel]
// if the rule has no single level.
func Tradeoff(ctx context.Context, s *index.Snapshot, r Request) (c Curve, err error) {
	if r.Steps = cmp.Or(r.Steps, DefaultSteps); r.Steps < 2 || r.Steps > MaxSteps {
		return c, fmt.Errorf("steps is %d: give from 2, for the two ends, to the limit of %d", r.Steps, MaxSteps)
	}
	if c.Rule, err = countingRule(ctx, s, r.Rule, r.Query.Weights); err != nil {
		return c, err
	}
	sc, err := newScale(s.Engine.Requirements()[c.Rule-1], s.Engine.Lists(c.Rule-1))
	if err != nil {
		return c, fmt.Errorf("%w%s", err, otherRules(s))
	}
	search := newLevelSearch(newOracles(ctx, s, sc, c.Rule, r.Limits), r.Query)
	levels, err := search.run(r.Steps)
	if err != nil {
		return c, err
	}
	c.Level = sc.level
	for _, t := range levels {
		p := Point{Utility: math.NaN()}
		if p.Answer, err = search.answerAt(t); err != nil {
			return c, err
		}
		if p.Level, _ = sc.value(t).Float64(); p.Weights == nil {
			if p.Reason, err = explain(search, t, p.Status); err != nil {
				return c, err
			}
		}
		c.Points = append(c.Points, p)
	}
	return c, c.addCosts(ctx, newSelector(s, c.Rule), r.Query.Weights)
}

// countingRule returns the number of the rule to vary.
func countingRule(ctx context.Context, s *index.Snapshot, number int, weights []float64) (int, error) {
	if number != 0 {
		_, err := numbered(s, number)
		return number, err
	}
	rules := s.Source.Rules
	first := max(0, slices.IndexFunc(rules, sql.Rule.IsCounting)) // with none, the first is refused by name
	if !slices.ContainsFunc(rules[first+1:], sql.Rule.IsCounting) {
		return first + 1, nil
	}
	findings, err := s.Engine.Audit(ctx, weights)
	for _, f := range findings {
		if written := f.Rule; !f.OK && rules[written].IsCounting() {
			return written + 1, err
		}
	}
	return first + 1, err
}

// otherRules points to a rule that has a level, if there is one.
func otherRules(s *index.Snapshot) string {
	for i, rule := range s.Source.Rules {
		if _, err := rule.Level(); err == nil {
			return fmt.Sprintf("; or choose another, as in WHERE rule = %d", i+1)
		}
	}
	return ""
}

// explain says why a level has no weights.
func explain(search *levelSearch, t strictness, status engine.Status) (string, error) {
	ix, err := search.indexAt(t)
	if err != nil {
		return "", err
	}
	return ix.Reason(search.ctx, search.query, engine.Answer{Status: status})
}

// addCosts compares each point's selection with the query's.
func (c *Curve) addCosts(ctx context.Context, sel *selector, query []float64) error {
	own, err := sel.selected(query)
	if err != nil {
		return err
	}
	scores, isOwn := slices.Clone(sel.scores), flags(own, len(sel.scores))
	mean := func(rows []int32) (sum float64) {
		for _, row := range rows {
			sum += scores[row] / float64(len(rows))
		}
		return sum
	}
	c.Selected = len(own)
	ownMean, last, rows := mean(own), query, own
	for i := range c.Points {
		p := &c.Points[i]
		if err := ctx.Err(); err != nil {
			return err
		} else if p.Weights == nil {
			continue
		} else if !slices.Equal(p.Weights, last) {
			if rows, err = sel.selected(p.Weights); err != nil {
				return err
			}
		}
		for _, row := range rows {
			if isOwn[row] {
				p.Kept++
			}
		}
		if last = p.Weights; ownMean > 0 && len(rows) > 0 {
			p.Utility = mean(rows) / ownMean
		}
	}
	return nil
}
