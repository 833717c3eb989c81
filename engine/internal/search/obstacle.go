package search

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// FindObstacle returns why no weights satisfy the solver's oracle: which rule cannot be met, or a
// smallest set of rules that clash. written are the oracle's rules. Unless the caller has a proof
// that there are no such weights, it first looks for some.
func FindObstacle(ctx context.Context, s *Solver, written []*rule.Written, proved bool) cause.Obstacle {
	if !proved {
		switch result := findAny(ctx, s); {
		case result.Weights != nil:
			return cause.Obstacle{Kind: cause.NoObstacle}
		case !result.Impossible:
			return cause.Obstacle{Kind: cause.Undecided}
		}
	}
	c := newClash(ctx, s, written)
	o := c.obstacle()
	// Rules with one name count as one.
	for i, number := range o.Rules {
		o.Rules[i] = slices.IndexFunc(written, func(w *rule.Written) bool { return w.Name == written[number].Name })
	}
	slices.Sort(o.Rules)
	o.Rules = slices.Compact(o.Rules)
	return o
}

// obstacle tries the simplest reasons first.
func (c *clash) obstacle() cause.Obstacle {
	for i := range c.rules {
		if o := c.arithmetic(i); o.Kind != cause.NoObstacle {
			return o
		}
	}
	// Where arithmetic blames more rules than two, a search may find fewer.
	if o := c.arithmetic(c.all()...); len(o.Rules) == 2 {
		return o
	}
	for i := range c.rules {
		if o := c.obstacleAlone(i); o.Kind != cause.NoObstacle {
			return o
		}
	}
	set := c.smallest()
	o := c.arithmetic(set...)
	switch {
	case o.Kind != cause.NoObstacle:
		return o
	case c.limitsContradict:
		o.Kind = cause.LimitsContradict
	case len(set) == 2 && c.isMet(set[0]) && c.isMet(set[1]):
		o.Kind = cause.OneAtATime
	default:
		o.Kind = cause.RulesClash
	}
	for _, i := range set {
		o.Rules = append(o.Rules, c.rules[i].Number)
	}
	slices.Sort(o.Rules)
	return o
}

// obstacleAlone returns why one rule cannot be met by itself, if that can be proved.
func (c *clash) obstacleAlone(i int) cause.Obstacle {
	impossible := c.isImpossible(i)
	if c.isMet(i) {
		return cause.Obstacle{}
	}
	alone := c.solver(i)
	if o := countOutOfReach(c.ctx, alone); o.Kind != cause.NoObstacle || !impossible {
		return o
	}
	o := cause.Obstacle{Kind: cause.ListsClash, Rules: []int{c.rules[i].Number}}
	lists := rule.ByList(alone.oracle.Rules)
	if len(lists) == 0 {
		o.Kind = cause.LimitOutOfReach
	}
	if len(lists) > 0 && lists[0][0].IsPooled() { // no list is to blame by itself
		o.Kind = cause.RuleOutOfReach
		return o
	}
	for _, listed := range lists {
		if len(lists) > 1 && work.TimeIsUp(c.ctx) {
			break
		}
		if len(lists) == 1 || findAny(c.ctx, newSolver(c.merged, rule.Oracle{Rules: listed})).Impossible {
			o.Kind = cause.RuleOutOfReach
			o.List = listed[0].List
			break
		}
	}
	return o
}

// countOutOfReach returns a bound on one group's count that is proved to be out of reach, if there is one.
func countOutOfReach(ctx context.Context, s *Solver) cause.Obstacle {
	ranges := rule.Ranges(s.oracle.Rules)
	for i := range s.oracle.Rules {
		if r := &s.oracle.Rules[i]; r.Kind == rule.Quota && r.AtMark() {
			ranges = append(ranges, r.Range())
		}
	}
	if ranges == nil {
		return cause.Obstacle{}
	}
	t := s.ready(ctx).withoutRules()
	for _, q := range ranges {
		prefix := *q.Rule
		prefix.K = q.K
		survey := proof.NewSurvey(t.problem, &prefix, new(atomic.Int64))
		fewest, most := possible(t.problem, &prefix, q.Group())
		for _, side := range []struct{ sign, bound, sure int }{
			{sign: 1, bound: q.Min, sure: fewest},
			{sign: -1, bound: q.Max, sure: most},
		} {
			if side.sign*side.sure >= side.sign*side.bound {
				continue
			}
			var best Extreme
			work.InTime(ctx, func() { best = t.extreme(survey, &prefix, q.Group(), side.sign, side.bound) })
			if best.Proved && side.sign*best.Count < side.sign*side.bound {
				number := q.Rule.From.Number
				demand := cause.Demand{Rule: number, Group: q.Group(), K: q.K, Upper: side.sign < 0, Rows: side.bound}
				return cause.Obstacle{
					Kind: cause.CountOutOfReach, Rules: []int{number}, List: q.Rule.List,
					Demands: []cause.Demand{demand}, K: q.K, Count: best.Count,
				}
			}
		}
	}
	return cause.Obstacle{}
}
