package search

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Explain says why no weights satisfy the solver's oracle: which rule cannot be met and
// how near it can get, or a smallest set of rules that clash.
func Explain(ctx context.Context, s *Solver) string {
	c := newClash(ctx, s)
	for i := range c.names {
		if reason := c.arithmetic(i); reason != "" {
			return reason
		}
	}
	for i, name := range c.names {
		alone, impossible := c.solver(i), c.isImpossible(i)
		switch {
		case c.isMet(i):
		case len(alone.oracle.Rules) == 0 && impossible:
			return name + " cannot be met by any weights that sum to 1"
		case len(alone.oracle.Rules) > 0:
			if reason := explainRules(ctx, alone, impossible); reason != "" {
				return reason
			}
		}
	}
	set := c.smallest()
	if reason := c.arithmetic(set...); reason != "" {
		return reason
	}
	var names []string
	for _, i := range set {
		names = append(names, c.names[i])
	}
	switch joined := strings.Join(names, " and "); {
	case s.limits.Verdict().RuledOut():
		return joined + " contradict each other: no weights are within them all"
	case len(set) == 2 && c.isMet(set[0]) && c.isMet(set[1]):
		return joined + " can be met only one at a time, not together"
	default:
		return joined + " cannot be met together"
	}
}

// explainRules says how near rules with one name can get, if they are known or proved to be impossible.
func explainRules(ctx context.Context, s *Solver, impossible bool) string {
	t := s.ready(ctx)
	if reason := explainCounts(t); reason != "" || !impossible {
		return reason
	}
	lists := rule.ByList(s.oracle.Rules)
	scope := &lists[0][0]
	if len(lists) > 1 {
		for _, listed := range lists {
			if alone := newSolver(s.merged, rule.Oracle{Rules: listed}); solve(ctx, alone).Impossible {
				return explainRules(ctx, alone, true)
			}
		}
		return scope.Name() + " cannot be met in all its lists by the same weights"
	}
	reason := scope.Describe(nil) + " cannot be met by any weights"
	if t.budget.blackBoxes {
		return reason
	}
	local := guess.NewLocalSearch(t.goal(anyQuery(t.budget.columns)), nil)
	t.runLocal(local, t.budget.unfinished()/4)
	w := local.Fittest()
	if scope.Kind == rule.Ratio {
		lowest, highest, list := 1.0, 1e-300, &t.problem.Lists[t.problem.ListID(scope.List)]
		for _, f := range proof.Audit(ctx, t.Lead().Judge, w) {
			if size := float64(list.GroupRows[t.problem.GroupID[f.Group]]); f.Rule == scope.From.Number && size > 0 {
				lowest, highest = min(lowest, float64(f.Fewest)/size), max(highest, float64(f.Most)/size)
			}
		}
		return fmt.Sprintf("%s: the nearest found is a ratio of %.3f", reason, math.Floor(min(lowest/highest, 1)*1000+1e-9)/1000)
	} else if scope.AtMark() {
		f := slices.MinFunc(proof.Audit(ctx, t.Lead().Judge, w), func(a, b cause.Finding) int { return cmp.Compare(b.AtLeast-b.Count, a.AtLeast-a.Count) })
		return fmt.Sprintf("%s: the nearest found selects %d rows, %d of them in the group", reason, f.K, f.Count)
	}
	return fmt.Sprintf("%s: the nearest found misses its limits by %d in all", reason, t.Lead().Judge.Shortfall(w))
}

// explainCounts says how near one of the team's limits on a count can get, if it is proved out of reach.
func explainCounts(t *team) string {
	free := t.withoutRules()
	try := func(r *rule.Rule, g *rows.Group, least, most int, among string) string {
		fewest, all := possible(t.problem, r, g)
		if least > fewest {
			if best := extreme(free, r, g, 1, least); best.Proved && best.Count < least {
				return fmt.Sprintf("%s cannot be met: at most %d %s, %d needed", r.Describe(g), best.Count, among, least)
			}
		}
		if most < all {
			if best := extreme(free, r, g, -1, most); best.Proved && best.Count > most {
				return fmt.Sprintf("%s cannot be met: at least %d %s, %d allowed", r.Describe(g), best.Count, among, most)
			}
		}
		return ""
	}
	for _, q := range rule.Ranges(t.problem.Rules) {
		if reason := try(q.Rule, q.Group(), q.Min, q.Max, fmt.Sprint("of the top ", q.K)); reason != "" {
			return reason
		}
	}
	for _, r := range t.problem.Rules {
		if m := &r; m.AtMark() && m.Kind == rule.Quota {
			if reason := try(m, m.Groups[0], m.Min, m.Max, "reach the mark"); reason != "" {
				return reason
			}
		}
	}
	return ""
}
