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

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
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

func newTeam(ctx context.Context, pr *proof.Problem, table func() *guess.Table) *team {
	b := newBudget(pr)
	pool := work.NewPool(ctx, b.blackBoxes, func(m *work.Meter) *proof.Prover { return proof.NewProver(pr, m) })
	return &team{Pool: pool, problem: pr, budget: b, table: table}
}

// withoutRules returns a team for the same rows and limits, and no rules about the ranking.
func (t *team) withoutRules() *team {
	return newTeam(t.Context(), proof.NewProblem(t.problem.Points, nil, t.problem.Limits), t.table)
}

// solo returns a team of one of the provers, for a task that is itself one of many.
func (t *team) solo(p *proof.Prover) *team {
	return &team{Pool: work.Solo(p, p.Meter), problem: t.problem, budget: t.budget, table: t.table}
}

// arithmetic returns how the bounds of the team's rules contradict each other, if that is proved in time.
func (t *team) arithmetic() (obstacle cause.Obstacle) {
	work.InTime(t.Context(), func() { _, obstacle = t.Lead().Arithmetic() })
	return obstacle
}

// goal returns the goal of a local search for weights near q that meet the team's rules.
func (t *team) goal(q []float64) guess.Goal {
	return guess.Goal{Table: t.table(), Rules: t.problem.Root(), Limits: t.problem.Limits, Query: q}
}

// runLocal runs a local search for about so many steps.
func (t *team) runLocal(s *guess.LocalSearch, steps int64) {
	for end := t.Steps() + steps; t.Steps() < end; {
		s.Round(t.Pool)
	}
}

// anyQuery returns weights from which to search when any satisfactory ones will do.
func anyQuery(columns int) []float64 { return geom.Face(columns, 0).Inside() }
