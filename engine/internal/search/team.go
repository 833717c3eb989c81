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
}

func newTeam(ctx context.Context, ps *rows.Points, rules []rule.Rule) *team {
	pr := proof.NewProblem(ps, rules)
	pool := work.NewPool(ctx, pr.HasBlackBoxes(), func(m *work.Meter) *proof.Prover { return proof.NewProver(pr, m) })
	return &team{pool, pr, newBudget(pr)}
}

// withRules returns a team for other rules on the same rows.
func (t *team) withRules(rules []rule.Rule) *team {
	return newTeam(t.Context(), t.problem.Points, rules)
}

// solo returns a team of one of the provers, for a task that is itself one of many.
func (t *team) solo(p *proof.Prover) *team { return &team{work.Solo(p, p.Meter), t.problem, t.budget} }

// localSearch returns a local search for the rules of a subproblem.
func (t *team) localSearch(q []float64, root *proof.Subproblem, seeds [][]float64, stream int) *guess.LocalSearch {
	return guess.NewLocalSearch(q, root, seeds, uint64(stream), t.budget.tuning())
}

// anyQuery returns weights from which to search when any satisfactory ones will do.
func (t *team) anyQuery() []float64 { return t.problem.Space.Face(0).Inside() }
