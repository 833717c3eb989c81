package search

import (
	"context"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Extreme is the furthest that weights were found to move a count. The engine's own
// Extreme describes its fields.
type Extreme struct {
	Count   int
	Weights []float64
	Proved  bool
}

// Reach is how far weights can move a group's count among the first K rows.
type Reach struct {
	Group           *rows.Group
	K               int
	Lowest, Highest Extreme
}

// FindReaches fills in the extremes of those reaches that have a group.
func FindReaches(ctx context.Context, s *Solver, reaches []Reach) {
	t := s.ready(ctx).withRules(nil)
	t.Each(2*len(reaches), work.ParallelSteps, func(p *proof.Prover, i int) {
		switch r := &reaches[i/2]; {
		case r.Group == nil:
		case i%2 == 0:
			r.Lowest = extreme(t.solo(p), r.Group, r.K, -1, 0)
		default:
			r.Highest = extreme(t.solo(p), r.Group, r.K, 1, r.K)
		}
	})
	for i := range reaches {
		// Where ties leave the count in doubt under all weights, the range is that doubt.
		if r := &reaches[i]; r.Lowest.Count > r.Highest.Count {
			fewest, most := r.Group.Possible(r.K, t.budget.rows)
			r.Lowest, r.Highest = r.Highest, r.Lowest
			r.Lowest.Proved, r.Highest.Proved = r.Lowest.Count == fewest, r.Highest.Count == most
		}
	}
}

// extreme returns the highest count of a group in the top k if sign is 1, and the lowest
// if it is -1. It stops once the count is as far as enough. The team has no rules.
func extreme(t *team, g *rows.Group, k, sign, enough int) Extreme {
	p, record := t.Lead(), proof.NewRecord(t.problem, g, k, sign)
	end, start := p.Steps()+t.budget.query(), t.anyQuery()
	if t.budget.mayNotFinish() {
		local := guess.NewLocalSearch(guess.Goal{Table: t.table(), Rules: record.Root(), Query: start}, nil)
		t.runLocal(local, t.budget.query()/4)
		start = local.Fittest()
	}
	record.Try(p.Judge, record.Root(), start)

	var open work.Queue[proof.Cell] // those whose parents came furthest first
	for _, face := range record.Faces(t.problem) {
		open.Push(math.Inf(-1), face)
	}
	proved, bytes := true, 0
	for len(open) > 0 && sign*record.Count < sign*enough && p.Steps() < end && bytes < 4*t.problem.MemoryLimit() {
		_, c := open.Pop()
		parts, count, covered := record.Branch(p, c)
		proved, bytes = proved && covered, bytes-c.Bytes()
		for _, part := range parts {
			open.Push(-float64(sign*count), part)
			bytes += part.Bytes()
		}
	}
	fewest, most := g.Possible(k, t.budget.rows)
	atLimit := sign < 0 && record.Count == fewest || sign > 0 && record.Count == most
	return Extreme{record.Count, geom.Shares(record.Weights), proved && len(open) == 0 || atLimit}
}
