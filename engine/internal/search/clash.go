package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// clash looks for a smallest set of rules that cannot be met together, given that all of
// them cannot. Rules with one name, such as those of each group, count as one. A set lists
// numbers of names, in increasing order.
type clash struct {
	ctx      context.Context
	oracle   rule.Oracle
	merged   *merged
	names    []string
	alone    []*Solver // by name, made on first use
	met      [][]bool  // for each witness found, by name: whether it meets that rule
	searches int
}

// newClash looks among the limits alone, if those contradict each other.
func newClash(ctx context.Context, s *Solver) *clash {
	c := &clash{ctx: ctx, oracle: s.oracle, merged: s.merged}
	if s.limits.Verdict().RuledOut() {
		c.oracle.Rules = nil
	}
	add := func(name string) {
		if !slices.Contains(c.names, name) {
			c.names, c.alone = append(c.names, name), append(c.alone, nil)
		}
	}
	for _, r := range c.oracle.Rules {
		add(r.Name())
	}
	for _, l := range c.oracle.Limits {
		add(l.Name)
	}
	return c
}

func (c *clash) solver(set ...int) *Solver {
	if len(set) == 1 && c.alone[set[0]] != nil {
		return c.alone[set[0]]
	}
	other := func(name string) bool {
		return !slices.ContainsFunc(set, func(i int) bool { return c.names[i] == name })
	}
	s := newSolver(c.merged, rule.Oracle{
		Rules:  slices.DeleteFunc(slices.Clone(c.oracle.Rules), func(r rule.Rule) bool { return other(r.Name()) }),
		Limits: slices.DeleteFunc(slices.Clone(c.oracle.Limits), func(l rule.Limit) bool { return other(l.Name) }),
	})
	if len(set) == 1 && len(s.oracle.Rules) == 0 { // one with rules holds scratch space for all rows
		c.alone[set[0]] = s
	}
	return s
}

// arithmetic says how a set's quotas contradict each other, if they do.
func (c *clash) arithmetic(set ...int) (reason string) {
	if s := c.solver(set...); len(s.oracle.Rules) > 0 {
		_, reason = s.ready(c.ctx).problem.Arithmetic()
	}
	return reason
}

// solve returns any satisfactory weights, or proves that there are none, if it can.
func solve(ctx context.Context, s *Solver) Result {
	if q := anyQuery(s.space.columns); !s.Check(ctx, q) {
		return s.Closest(ctx, q, 1, math.Pi)
	}
	return Result{Weights: anyQuery(s.space.columns)}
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
	work.Poll(c.ctx)
	c.searches++
	r := solve(c.ctx, c.solver(set...))
	if r.Weights != nil {
		met := make([]bool, len(c.names))
		for i := range met {
			met[i] = c.solver(i).Check(c.ctx, r.Weights)
		}
		c.met = append(c.met, met)
	}
	return r.Impossible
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
