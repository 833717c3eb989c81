package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// Explain says why no weights satisfy the oracle: which rule cannot be met and
// how near it can get, or that the rules can be met only one at a time. Call it
// after an [Unsatisfiable] answer.
func (ix *Index) Explain(ctx context.Context) (explanation string, err error) {
	err = ix.serve(func() {
		if ix.explanation == "" {
			ix.explanation = ix.explain(ix.ready(ctx))
		}
		explanation = ix.explanation
	})
	return explanation, err
}

func (ix *Index) explain(t *team) string {
	if reason := t.contradiction(); reason != "" {
		return reason
	}
	p := newTeam(t.ctx, newPlan(t.points, nil)).lead()
	for _, q := range t.quotas() {
		if reason := p.explainQuota(q); reason != "" {
			return reason
		}
	}
	// Rules with one name, such as those of each group, count as one.
	var names []string
	for _, rule := range t.rules {
		if !slices.Contains(names, rule.name()) {
			names = append(names, rule.name())
		}
	}
	allMet := true
	for _, name := range names {
		rules := slices.DeleteFunc(slices.Clone(t.rules), func(r Rule) bool { return r.name() != name })
		alone := newTeam(t.ctx, newPlan(t.points, rules))
		if len(names) == 1 {
			return alone.explainRule()
		}
		empty := newFunctions(t.columns(), nil)
		s := newSearch(&Index{functions: empty, hints: empty}, alone, t.face(0).Inside(), math.Pi)
		if s.run(alone.querySteps()); s.exhausted() {
			return alone.explainRule()
		}
		allMet = allMet && s.best.w != nil
	}
	if allMet {
		return "the rules can be met only one at a time, not all together"
	}
	return "the rules cannot all be met together"
}

// explainQuota says how near a quota can get, if it is proved out of reach.
func (p *prover) explainQuota(q Quota) string {
	if q.Min > 0 {
		if best := p.extreme(q.Group, q.K, 1, q.Min); best.Proved && best.Count < q.Min {
			return fmt.Sprintf("%s cannot be met: at most %d of the top %d, %d needed", q.describe(), best.Count, q.K, q.Min)
		}
	}
	if q.Max < q.K {
		if best := p.extreme(q.Group, q.K, -1, q.Max); best.Proved && best.Count > q.Max {
			return fmt.Sprintf("%s cannot be met: at least %d of the top %d, %d allowed", q.describe(), best.Count, q.K, q.Max)
		}
	}
	return ""
}

// explainRule says how near the team's one rule, which cannot be met, was seen to get.
func (t *team) explainRule() string {
	reason := t.rules[0].name() + " cannot be met by any weights"
	if t.blackBoxes != nil {
		return reason
	}
	p := t.lead()
	po := newPolisher(t.face(0).Inside(), t.root, nil, 0)
	po.run(p, t.polishedSteps())
	if c := t.checks[0]; c.ratio != nil {
		lowest, highest := c.ratio.extremes(p.climbTops(t.everything(), po.fittest.w, nearTie, c.k, c.k), c.k)
		ratio := float64(lowest[0].count*highest[1].size) / float64(max(1, highest[1].count*lowest[0].size))
		return fmt.Sprintf("%s: the nearest found is a ratio of %.3f", reason, math.Floor(ratio*1000)/1000)
	}
	return fmt.Sprintf("%s: the nearest found misses its limits by %d in all", reason, po.fittest.shortfall)
}
