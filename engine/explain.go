package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"
)

// Explain says why no weights satisfy the oracle: which rule cannot be met and
// how near it can get, or a smallest set of rules that clash. Call it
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
	c := clash{whole: t}
	for _, rule := range t.rules { // those with one name, such as those of each group, count as one
		if !slices.Contains(c.names, rule.name()) {
			c.names = append(c.names, rule.name())
		}
	}
	for i := range c.names {
		if reason := c.team([]int{i}).contradiction(); reason != "" {
			return reason
		}
	}
	for i := range c.names {
		state, alone := c.state([]int{i}), c.team([]int{i})
		for _, q := range alone.quotas() {
			if state == Satisfactory {
				break
			} else if reason := newTeam(t.ctx, newPlan(t.points, nil)).lead().explainQuota(q); reason != "" {
				return reason
			}
		}
		if state == Violating {
			return alone.explainRule()
		}
	}
	set := c.smallest()
	if reason := c.team(set).contradiction(); reason != "" {
		return reason
	}
	var names []string
	for _, i := range set {
		names = append(names, c.names[i])
	}
	if len(set) == 2 && c.isMet(set[:1]) && c.isMet(set[1:]) {
		return strings.Join(names, " and ") + " can be met only one at a time, not together"
	}
	return strings.Join(names, " and ") + " cannot be met together"
}

// clash looks for a smallest set of rules that cannot be met together. Sets list
// numbers of names, in increasing order.
type clash struct {
	whole    *team
	names    []string
	met      [][]bool // for each set of weights found, by name: whether it meets that rule
	searches int
}

func (c *clash) team(set []int) *team {
	rules := slices.DeleteFunc(slices.Clone(c.whole.rules), func(r Rule) bool { return !slices.Contains(set, slices.Index(c.names, r.name())) })
	return newTeam(c.whole.ctx, newPlan(c.whole.points, rules))
}

func (c *clash) isMet(set []int) bool {
	return slices.ContainsFunc(c.met, func(met []bool) bool { return !slices.ContainsFunc(set, func(i int) bool { return !met[i] }) })
}

// state says whether some weights meet a set, or none do, or neither is proved.
func (c *clash) state(set []int) State {
	if len(set) == len(c.names) {
		return Violating
	} else if c.isMet(set) {
		return Satisfactory
	}
	t, empty := c.team(set), newFunctions(c.whole.columns(), nil)
	if c.searches++; t.contradiction() != "" {
		return Violating
	}
	s := newSearch(&Index{functions: empty, hints: empty}, t, t.face(0).Inside(), math.Pi)
	if s.run(t.querySteps()); s.exhausted() {
		return Violating
	} else if s.best.w == nil {
		return Mixed
	}
	met := make([]bool, len(c.names))
	for i := range met {
		alone := c.team([]int{i})
		met[i] = alone.lead().satisfies(alone.root, s.best.w, exact)
	}
	c.met = append(c.met, met)
	return Satisfactory
}

// smallest tries sets by size. If they are too many, it settles for one from which
// no rule can be left out.
func (c *clash) smallest() (set []int) {
	const mostSearches, mostSets = 64, 100_000
	n, tried, limit := len(c.names), 0, c.searches+mostSearches
	for size := 2; size < n && combin.GeneralizedBinomial(float64(n), float64(size)) < float64(mostSets-tried); size++ {
		for sets := combin.NewCombinationGenerator(n, size); c.searches < limit && sets.Next(); tried++ {
			if set = sets.Combination(nil); c.state(set) == Violating {
				return set
			}
		}
	}
	set = combin.Combinations(n, n)[0]
	for i := n - 1; i >= 0 && len(set) > 2; i-- {
		if fewer := slices.Delete(slices.Clone(set), i, i+1); c.state(fewer) == Violating {
			set = fewer
		}
	}
	return set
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
		lowest, highest := c.ratio.extremes(p.climbTops(t.everything(), po.fittest.w, exact, c.k, c.k), c.k)
		ratio := float64(lowest[0].count*highest[1].size) / float64(max(1, highest[1].count*lowest[0].size))
		return fmt.Sprintf("%s: the nearest found is a ratio of %.3f", reason, math.Floor(ratio*1000)/1000)
	}
	return fmt.Sprintf("%s: the nearest found misses its limits by %d in all", reason, po.fittest.shortfall)
}
