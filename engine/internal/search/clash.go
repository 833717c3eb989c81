package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// clash looks for a smallest set of rules that cannot be met together, given that all of
// them cannot. Rules with one name, such as those of each group, count as one. A set lists
// numbers of names, in increasing order.
type clash struct {
	whole    *team
	names    []string
	met      [][]bool // for each witness found, by name: whether it meets that rule
	searches int
}

func newClash(t *team) *clash {
	c := &clash{whole: t}
	for _, r := range t.problem.Rules {
		if !slices.Contains(c.names, r.Label()) {
			c.names = append(c.names, r.Label())
		}
	}
	return c
}

func (c *clash) team(set ...int) *team {
	others := func(r rule.Rule) bool {
		return !slices.ContainsFunc(set, func(i int) bool { return c.names[i] == r.Label() })
	}
	return c.whole.withRules(slices.DeleteFunc(slices.Clone(c.whole.problem.Rules), others))
}

// isMet reports whether weights that meet a set have been found.
func (c *clash) isMet(set ...int) bool {
	return slices.ContainsFunc(c.met, func(met []bool) bool { return !slices.ContainsFunc(set, func(i int) bool { return !met[i] }) })
}

// isImpossible searches for weights that meet a set, and reports whether it proved that none do.
func (c *clash) isImpossible(set ...int) bool {
	if len(set) == len(c.names) || c.isMet(set...) {
		return len(set) == len(c.names)
	}
	t := c.team(set...)
	c.searches++
	if v, _ := t.problem.Arithmetic(); v.RuledOut() {
		return true
	}
	s := newSearch(t, t.anyQuery(), math.Pi)
	if s.run(t.budget.query()); s.best().Found() {
		met := make([]bool, len(c.names))
		for i := range met {
			alone := c.team(i)
			met[i] = alone.Lead().Judge.Passes(alone.problem.Root(), s.best().Weights())
		}
		c.met = append(c.met, met)
	}
	return s.frontier.Verdict().RuledOut()
}

// smallest tries sets of two and more, by size. If they are too many, it settles for one
// from which it can leave no rule out.
func (c *clash) smallest() (set []int) {
	const mostSearches, mostSets = 64, 100_000
	n, tried, limit := len(c.names), 0, c.searches+mostSearches
	for size := 2; size < n && combin.GeneralizedBinomial(float64(n), float64(size)) < float64(mostSets-tried); size++ {
		for sets := combin.NewCombinationGenerator(n, size); c.searches < limit && sets.Next(); tried++ {
			if set = sets.Combination(nil); c.isImpossible(set...) {
				return set
			}
		}
	}
	set = combin.Combinations(n, n)[0]
	for i := n - 1; i >= 0 && len(set) > 2; i-- {
		if fewer := slices.Delete(slices.Clone(set), i, i+1); c.isImpossible(fewer...) {
			set = fewer
		}
	}
	return set
}
