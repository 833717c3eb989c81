// Package search decides which cell or guess to try next, for a build or a query, and
// when to stop.
//
// It promises that the same input gives the same result on any number of cores, and that
// more effort only continues the same search. It assumes checked input, and runs under
// [work.Guard]. It proves nothing itself: its verdicts, witnesses and bounds all come from
// package proof.
package search

import (
	"context"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// team is the provers of one problem, one for each core. Black boxes are asked only from
// the calling goroutine, as an SQLite connection requires, so their problems keep to that.
type team struct {
	*work.Pool[*proof.Prover]
	problem *proof.Problem
	budget  budget
	table   func() *guess.Table // laid out on first use
}

func newTeam(ctx context.Context, ps *rows.Points, rules []rule.Rule) *team {
	pr := proof.NewProblem(ps, rules)
	pool := work.NewPool(ctx, pr.HasBlackBoxes(), func(m *work.Meter) *proof.Prover { return proof.NewProver(pr, m) })
	return &team{pool, pr, newBudget(pr), sync.OnceValue(func() *guess.Table { return guess.NewTable(ps) })}
}

// withRules returns a team for other rules on the same rows.
func (t *team) withRules(rules []rule.Rule) *team {
	other := newTeam(t.Context(), t.problem.Points, rules)
	other.table = t.table
	return other
}

// solo returns a team of one of the provers, for a task that is itself one of many.
func (t *team) solo(p *proof.Prover) *team {
	return &team{work.Solo(p, p.Meter), t.problem, t.budget, t.table}
}

// goal returns the goal of a local search for weights near q that meet the team's rules.
func (t *team) goal(q []float64) guess.Goal {
	return guess.Goal{Table: t.table(), Rules: t.problem.Root(), Query: q}
}

// runLocal runs a local search for about so many steps.
func (t *team) runLocal(s *guess.LocalSearch, steps int64) {
	for end := t.Steps() + steps; t.Steps() < end; {
		s.Round(t.Pool)
	}
}

// anyQuery returns weights from which to search when any satisfactory ones will do.
func (t *team) anyQuery() []float64 { return t.problem.Space.Face(0).Inside() }
