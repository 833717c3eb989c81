package search

import (
	"context"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Extreme is the furthest that weights were found to move a count. The engine's own
// Extreme describes its fields.
type Extreme struct {
	Count   int
	Weights []float64
	Proved  bool
}

// Reach is how far weights can move a group's count under a rule.
type Reach struct {
	Rule            *rule.Rule
	Group           *rows.Group
	Lowest, Highest Extreme
}

// FindReaches fills in the extremes of those reaches that have a group.
func FindReaches(ctx context.Context, s *Solver, reaches []Reach) {
	if s.limits.Verdict().RuledOut() {
		return
	}
	t := s.ready(ctx).withoutRules()
	t.Each(2*len(reaches), work.ParallelSteps, func(p *proof.Prover, i int) {
		switch r := &reaches[i/2]; {
		case r.Group == nil:
		case i%2 == 0:
			r.Lowest = extreme(t.solo(p), r.Rule, r.Group, -1, 0)
		default:
			r.Highest = extreme(t.solo(p), r.Rule, r.Group, 1, math.MaxInt32)
		}
	})
	for i := range reaches {
		r := &reaches[i]
		r.Lowest.Weights, r.Highest.Weights = lengthen(s.space, r.Lowest.Weights), lengthen(s.space, r.Highest.Weights)
		// Where ties leave the count in doubt under all weights, the range is that doubt.
		if r.Lowest.Count > r.Highest.Count {
			fewest, most := possible(t.problem, r.Rule, r.Group)
			r.Lowest, r.Highest = r.Highest, r.Lowest
			r.Lowest.Proved, r.Highest.Proved = r.Lowest.Count == fewest, r.Highest.Count == most
		}
	}
}

// possible returns the fewest and the most of a group's rows that any ranking gives a rule.
func possible(pr *proof.Problem, r *rule.Rule, g *rows.Group) (fewest, most int) {
	list, id := &pr.Lists[pr.ListID(r.List)], pr.GroupID[g]
	if r.K == 0 {
		return 0, int(list.GroupRows[id])
	}
	return list.Possible(id, r.K)
}

// extreme returns the highest count of a group under a rule if sign is 1, and the lowest
// if it is -1. It stops once the count is as far as enough. The team has no rules.
func extreme(t *team, r *rule.Rule, g *rows.Group, sign, enough int) Extreme {
	p, record := t.Lead(), proof.NewRecord(t.problem, r, g, sign)
	fewest, limit := possible(t.problem, r, g)
	if sign < 0 {
		limit = fewest
	}
	// A list's search gets its share, so that the cost follows the rows.
	steps := t.budget.query() / int64(t.budget.rows/int(t.problem.Lists[t.problem.ListID(r.List)].Rows))
	end, goal := p.Steps()+steps, guess.Goal{Limits: t.problem.Limits, Query: anyQuery(t.budget.columns)}
	start, _ := t.problem.Limits.Nearest(goal.Query)
	if t.budget.mayNotFinish() {
		goal.Table, goal.Rules = t.table(), record.Root()
		local := guess.NewLocalSearch(goal, nil)
		t.runLocal(local, steps/4)
		start = local.Fittest()
	}
	if start != nil {
		record.Try(p.Judge, record.Root(), start)
	}

	var open work.Queue[proof.Cell] // those whose parents came furthest first
	for _, face := range record.Faces(t.problem) {
		open.Push(math.Inf(-1), face)
	}
	proved, bytes := true, 0
	for len(open) > 0 && (record.Weights == nil || sign*record.Count < min(sign*enough, sign*limit)) && p.Steps() < end && bytes < 4*t.problem.MemoryLimit() {
		_, c := open.Pop()
		parts, count, covered := record.Branch(p, c)
		proved, bytes = proved && covered, bytes-c.Bytes()
		for _, part := range parts {
			open.Push(-float64(sign*count), part)
			bytes += part.Bytes()
		}
	}
	if record.Weights == nil {
		return Extreme{}
	}
	return Extreme{record.Count, geom.Shares(record.Weights), proved && len(open) == 0 || record.Count == limit}
}
