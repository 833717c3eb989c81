package search

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Explain says why no weights satisfy the solver's oracle: which rule cannot be met and
// how near it can get, or a smallest set of rules that clash.
func Explain(ctx context.Context, s *Solver) string {
	c := newClash(s.ready(ctx))
	for i := range c.names {
		if v, reason := c.team(i).problem.Arithmetic(); v.RuledOut() {
			return reason
		}
	}
	for i := range c.names {
		alone, impossible := c.team(i), c.isImpossible(i)
		if c.isMet(i) {
			continue
		}
		if reason := explainQuotas(alone); reason != "" {
			return reason
		} else if impossible {
			return explainRule(alone)
		}
	}
	set := c.smallest()
	if v, reason := c.team(set...).problem.Arithmetic(); v.RuledOut() {
		return reason
	}
	var names []string
	for _, i := range set {
		names = append(names, c.names[i])
	}
	if len(set) == 2 && c.isMet(set[0]) && c.isMet(set[1]) {
		return strings.Join(names, " and ") + " can be met only one at a time, not together"
	}
	return strings.Join(names, " and ") + " cannot be met together"
}

// explainQuotas says how near one of the team's quotas can get, if it is proved out of reach.
func explainQuotas(t *team) string {
	free := t.withRules(nil)
	for _, q := range rule.Quotas(t.problem.Rules) {
		if q.Min > 0 {
			if best := extreme(free, q.Group, q.K, 1, q.Min); best.Proved && best.Count < q.Min {
				return fmt.Sprintf("%s cannot be met: at most %d of the top %d, %d needed", q.Describe(), best.Count, q.K, q.Min)
			}
		}
		if q.Max < q.K {
			if best := extreme(free, q.Group, q.K, -1, q.Max); best.Proved && best.Count > q.Max {
				return fmt.Sprintf("%s cannot be met: at least %d of the top %d, %d allowed", q.Describe(), best.Count, q.K, q.Max)
			}
		}
	}
	return ""
}

// explainRule says how near the team's one rule, which cannot be met, was seen to get.
func explainRule(t *team) string {
	reason := t.problem.Rules[0].Label() + " cannot be met by any weights"
	if t.budget.blackBoxes {
		return reason
	}
	local := guess.NewLocalSearch(t.goal(t.anyQuery()), nil)
	t.runLocal(local, t.budget.unfinished()/4)
	w := local.Fittest()
	if r, ok := t.problem.Rules[0].(rule.ImpactRatio); ok {
		lowest, highest := 1.0, 0.0
		for _, f := range proof.Audit(t.Context(), t.Lead().Judge, w)[:len(r.Groups)] {
			size := float64(len(f.Group.Rows))
			lowest, highest = min(lowest, float64(f.Fewest)/size), max(highest, float64(f.Most)/size)
		}
		return fmt.Sprintf("%s: the nearest found is a ratio of %.3f", reason, math.Floor(lowest/max(highest, 1e-300)*1000+1e-9)/1000)
	}
	return fmt.Sprintf("%s: the nearest found misses its limits by %d in all", reason, t.Lead().Judge.Shortfall(w))
}
