package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// clash looks for a smallest set of rules that cannot be met together, given that all of
// them cannot. Rules with one name, such as the limits of a max_change, count as one. A set
// lists indexes in rules, in increasing order.
type clash struct {
	ctx    context.Context
	oracle rule.Oracle
	merged *merged
	// rules has the first rule of each name, those about the ranking first.
	rules []*rule.Written
	// limitsContradict says that no weights are within the limits. Only those are then looked at.
	limitsContradict bool

	limitSolvers map[int]*Solver // of one limit each
	met          [][]bool        // for each witness found, by rule: whether it meets that one
	searches     int
}

func newClash(ctx context.Context, s *Solver, written []*rule.Written) *clash {
	c := &clash{
		ctx: ctx, oracle: s.oracle, merged: s.merged,
		limitsContradict: s.limits.Verdict().RuledOut(), limitSolvers: map[int]*Solver{},
	}
	if c.limitsContradict {
		c.oracle.Rules = nil
	}
	seen := map[string]bool{}
	add := func(w *rule.Written) {
		if !seen[w.Name] {
			seen[w.Name] = true
			c.rules = append(c.rules, w)
		}
	}
	for i := range c.oracle.Rules {
		add(c.oracle.Rules[i].From)
	}
	c.oracle.Limits = nil
	for _, w := range written {
		for _, limit := range w.LimitsOnShares() {
			add(w)
			limit.Name = w.Name
			c.oracle.Limits = append(c.oracle.Limits, limit)
		}
	}
	return c
}

// all returns the set of all the rules.
func (c *clash) all() []int { return combin.Combinations(len(c.rules), len(c.rules))[0] }

// solver returns a solver of only a set's rules.
func (c *clash) solver(set ...int) *Solver {
	if len(set) == 1 && c.limitSolvers[set[0]] != nil {
		return c.limitSolvers[set[0]]
	}
	isOther := func(name string) bool {
		return !slices.ContainsFunc(set, func(i int) bool { return c.rules[i].Name == name })
	}
	s := newSolver(c.merged, rule.Oracle{
		Rules:  slices.DeleteFunc(slices.Clone(c.oracle.Rules), func(r rule.Rule) bool { return isOther(r.Name()) }),
		Limits: slices.DeleteFunc(slices.Clone(c.oracle.Limits), func(l rule.Limit) bool { return isOther(l.Name) }),
	})
	if len(set) == 1 && len(s.oracle.Rules) == 0 { // one with rules holds scratch space for all rows
		c.limitSolvers[set[0]] = s
	}
	return s
}

// arithmetic returns how a set's bounds contradict each other, if they do.
func (c *clash) arithmetic(set ...int) cause.Obstacle {
	s := c.solver(set...)
	if len(s.oracle.Rules) == 0 {
		return cause.Obstacle{}
	}
	return s.ready(c.ctx).arithmetic()
}

// findAny returns any satisfactory weights, or proves that there are none, if it can.
func findAny(ctx context.Context, s *Solver) Result {
	q := anyQuery(s.space.columns)
	if s.Check(ctx, q) {
		return Result{Weights: q}
	}
	return s.Closest(ctx, q, 1, math.Pi)
}

// isMet reports whether weights that meet a set have been found.
func (c *clash) isMet(set ...int) bool {
	return slices.ContainsFunc(c.met, func(met []bool) bool {
		return !slices.ContainsFunc(set, func(i int) bool { return !met[i] })
	})
}

// isImpossible searches for weights that meet a set, and reports whether it proved that none do.
func (c *clash) isImpossible(set ...int) bool {
	if len(set) == len(c.rules) {
		return true
	}
	if c.isMet(set...) || work.TimeIsUp(c.ctx) {
		return false
	}
	work.Poll(c.ctx)
	c.searches++
	result := findAny(c.ctx, c.solver(set...))
	if result.Weights != nil {
		met := make([]bool, len(c.rules))
		for i := range met {
			met[i] = c.solver(i).Check(c.ctx, result.Weights)
		}
		c.met = append(c.met, met)
	}
	return result.Impossible
}

// smallest tries sets of two and more, by size. If they are too many, it settles for one
// from which it can leave no rule out.
func (c *clash) smallest() []int {
	const mostSearches, mostSets = 64, 100_000
	n := len(c.rules)
	lastSearch := c.searches + mostSearches
	setsLeft := float64(mostSets)
	for size := 2; size < n; size++ {
		setsLeft -= combin.GeneralizedBinomial(float64(n), float64(size))
		if setsLeft <= 0 {
			break
		}
		sets := combin.NewCombinationGenerator(n, size)
		for c.searches < lastSearch && sets.Next() {
			if set := sets.Combination(nil); c.isImpossible(set...) {
				return set
			}
		}
	}
	set := c.all()
	for i := n - 1; i >= 0 && len(set) > 2; i-- {
		if fewer := slices.Delete(slices.Clone(set), i, i+1); c.isImpossible(fewer...) {
			set = fewer
		}
	}
	return set
}
