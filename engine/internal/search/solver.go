package search

import (
	"cmp"
	"context"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
)

// Solver answers questions about one table under one oracle, one call at a time.
type Solver struct {
	// Index is what is stored, which may be nothing. It must not change after a query.
	Index *store.Index
	// MemoryLimit, if above 0, replaces the bytes of cells past which a search goes depth first.
	MemoryLimit int

	oracle   rule.Oracle
	limits   proof.Limits
	hasMarks bool
	space    subspace
	merged   *merged
	// builtBy, if set, is the solver that the index was built for, under fewer limits.
	builtBy *Solver
	cache   *proof.Cache
	grid    grid
	memo    proof.Memo
	// starts are unit vectors of the subspace, from which this call's searches also look.
	starts [][]float64
	// The teams are made on first use: many answers need no rows. whole has all the columns.
	team, whole *team
}

// NewSolver checks the oracle against the table, and returns a solver with nothing stored.
func NewSolver(table *rows.Table, oracle rule.Oracle) (*Solver, error) {
	if err := oracle.Validate(table); err != nil {
		return nil, err
	}
	return newSolver(&merged{table: table, layout: oracle.Layout()}, oracle), nil
}

func newSolver(m *merged, oracle rule.Oracle) *Solver {
	limits, free := proof.NewLimits(oracle.Limits, m.table.Columns())
	return &Solver{
		Index:    store.Empty(len(free)),
		oracle:   oracle,
		limits:   limits,
		hasMarks: slices.ContainsFunc(oracle.Rules, func(r rule.Rule) bool { return r.AtMark() }),
		space:    subspace{free: free, columns: m.table.Columns()},
		merged:   m,
		cache:    new(proof.Cache),
	}
}

// With returns a solver under more limits. What is ruled out stays so, and so it starts
// from the same index, unless they leave a column out.
func (s *Solver) With(limits []rule.Limit) (*Solver, error) {
	if err := (rule.Oracle{Limits: limits}).Validate(s.merged.table); err != nil {
		return nil, err
	}
	oracle := s.oracle
	oracle.Limits = slices.Concat(oracle.Limits, limits)
	with := newSolver(s.merged, oracle)
	if slices.Equal(with.space.free, s.space.free) {
		with.Index = s.Index
		with.cache = s.cache
		with.builtBy = cmp.Or(s.builtBy, s)
	}
	return with, nil
}

// Under returns a solver for another oracle, with nothing stored. It shares the merged rows,
// if those tell apart all that the oracle does.
func (s *Solver) Under(oracle rule.Oracle) (*Solver, error) {
	if err := oracle.Validate(s.merged.table); err != nil {
		return nil, err
	}
	if layout := oracle.Layout(); !s.merged.layout.Covers(layout) {
		return newSolver(&merged{table: s.merged.table, layout: layout}, oracle), nil
	}
	return newSolver(s.merged, oracle), nil
}

// Oracle returns the rules and limits that the solver answers to.
func (s *Solver) Oracle() rule.Oracle { return s.oracle }

// HasMarks reports whether any rule is about a pass mark.
func (s *Solver) HasMarks() bool { return s.hasMarks }

// Columns returns the number of columns that searches, and the index, know of.
func (s *Solver) Columns() int { return len(s.space.free) }

// CachedBytes estimates the memory that earlier searches have left for later ones.
func (s *Solver) CachedBytes() int { return s.memo.Bytes() + s.grid.bytes }

// Begin starts a call.
func (s *Solver) Begin() {
	s.starts = nil
	if s.builtBy != nil {
		s.builtBy.Begin()
	}
	for _, t := range []*team{s.team, s.whole} {
		if t != nil {
			t.Lead().Judge.Forget()
		}
	}
}

// StartFrom has this call's searches also look from some unit vectors, the most promising first.
func (s *Solver) StartFrom(starts [][]float64) {
	for _, w := range starts {
		short, _ := s.space.shorten(w)
		s.starts = append(s.starts, short)
	}
}

// ready returns the team, set to work under ctx.
func (s *Solver) ready(ctx context.Context) *team {
	if s.team == nil && s.builtBy != nil {
		shared := s.builtBy.ready(ctx)
		s.team = newTeam(ctx, shared.problem.WithLimits(s.limits.Keep(s.space.free)), shared.table)
	} else if s.team == nil {
		s.team = s.merged.team(ctx, s.space.free, s.oracle.Rules, s.limits)
	}
	s.team.SetContext(ctx)
	return s.team
}

// Prover returns the prover of the calling goroutine.
func (s *Solver) Prover(ctx context.Context) *proof.Prover { return s.ready(ctx).Lead() }

// WholeProver is Prover for weights of all the columns, whatever the limits leave out.
func (s *Solver) WholeProver(ctx context.Context) *proof.Prover {
	if s.space.isWhole() {
		return s.Prover(ctx)
	}
	if s.whole == nil {
		_, all := proof.NewLimits(nil, s.space.columns)
		s.whole = s.merged.team(ctx, all, s.oracle.Rules, s.limits)
	}
	s.whole.SetContext(ctx)
	return s.whole.Lead()
}

// Spent returns the effort that the solver's searches have taken so far.
func (s *Solver) Spent() float64 {
	if s.team == nil {
		return 0
	}
	return float64(s.team.Steps()) / float64(s.team.budget.query())
}
