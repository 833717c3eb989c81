package search

import (
	"cmp"
	"context"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Solver answers questions about one table under one oracle, one call at a time.
type Solver struct {
	// Index is what is stored, which may be nothing. It must not change after a query.
	Index *store.Index
	// MemoryLimit, if above 0, replaces the bytes of cells past which a search goes depth first.
	MemoryLimit int

	table  *rows.Table
	oracle rule.Oracle
	groups []*rows.Group
	team   *team // made on first use: many answers need no rows
	cache  proof.Cache
}

// NewSolver checks the oracle against the table, and returns a solver with nothing stored.
func NewSolver(table *rows.Table, oracle rule.Oracle) (*Solver, error) {
	groups, err := oracle.Validate(table.Rows())
	if err != nil {
		return nil, err
	}
	return &Solver{Index: store.Empty(table.Columns()), table: table, oracle: oracle, groups: groups}, nil
}

// Begin starts a call.
func (s *Solver) Begin() {
	if s.team != nil {
		s.team.Lead().Judge.Forget()
	}
}

// ready returns the team, set to work under ctx.
func (s *Solver) ready(ctx context.Context) *team {
	if s.team == nil {
		s.team = newTeam(ctx, rows.NewPoints(s.table, s.groups, s.oracle.AnyTies, func() { work.Poll(ctx) }), s.oracle.Rules)
	}
	s.team.SetContext(ctx)
	return s.team
}

// Prover returns the prover of the calling goroutine.
func (s *Solver) Prover(ctx context.Context) *proof.Prover { return s.ready(ctx).Lead() }

// Locate returns the stored verdict on the cell that holds the unit vector w, and the
// narrowest subproblem at hand for it, if any. An index with a tree has its team already.
func (s *Solver) Locate(w []float64) (v proof.Verdict, near *proof.Subproblem) {
	switch ix := s.Index; {
	case ix.Intervals != nil:
		v = ix.Intervals[ix.Intervals.Find(w)].Verdict
	case ix.Tree != nil:
		v = ix.Tree.Locate(s.team.problem, w, func(node int32) { near = cmp.Or(s.cache.At(node), near) }).Verdict
	}
	return v, near
}

// Check reports whether the unit vector w is satisfactory, by its cell's verdict if that settles it.
func (s *Solver) Check(ctx context.Context, w []float64) bool {
	v, near := s.Locate(w)
	if passes, settled := v.On(w); settled {
		return passes
	}
	p := s.Prover(ctx)
	return p.Judge.Passes(cmp.Or(near, p.Problem.Root()), w)
}

// Result is the nearest witness that a search found, if any, and what it proved.
type Result struct {
	proof.Incumbent
	// Bound is an angle within which no weights are satisfactory, up to [proof.AngleSlack].
	// It is +Inf if none are at all.
	Bound float64
}

// Impossible reports whether it is proved that there is no witness.
func (r Result) Impossible() bool { return !r.Found() && math.IsInf(r.Bound, 1) }

// LowerBound returns the bound as users are told it.
func (r Result) LowerBound() float64 {
	if r.Impossible() {
		return math.Pi / 2
	}
	return max(0, min(r.Bound, r.Angle(), math.Pi/2)-proof.AngleSlack)
}

// Closest searches from the unit vector q, which is not satisfactory.
func (s *Solver) Closest(ctx context.Context, q []float64, effort, tolerance float64) Result {
	stored, ix := Result{Incumbent: proof.NewIncumbent(q)}, s.Index
	switch {
	case ix.Intervals != nil:
		if stored = s.lookUpInterval(ctx, q); effort == 0 || stored.Angle()-stored.Bound <= max(tolerance, 4*proof.FirstNudge) {
			return stored
		}
	case len(q) == 1:
		return Result{stored.Incumbent, math.Inf(1)} // q is all the weights that there are
	case ix.Tree != nil:
		stored.Incumbent = ix.LookUp(s.ready(ctx).problem, q)
	default:
		if v, _ := s.ready(ctx).problem.Arithmetic(); v.RuledOut() {
			return Result{stored.Incumbent, math.Inf(1)}
		}
	}
	t := s.ready(ctx)
	search := newSearch(t, q, tolerance)
	search.memoryLimit = cmp.Or(s.MemoryLimit, search.memoryLimit)
	stored.Bound = max(stored.Bound, search.use(ix, &s.cache, stored.Incumbent))
	if effort > 0 && !stored.Impossible() {
		search.run(t.budget.atEffort(effort))
	}
	best := search.best()
	if best.Angle() < stored.Angle() { // stored functions were confirmed by the build
		t.Lead().Judge.Recheck(best.Witness)
	}
	return Result{best, max(stored.Bound, search.frontier.Bound())}
}

func (s *Solver) lookUpInterval(ctx context.Context, q []float64) Result {
	best, bound := s.Index.Intervals.LookUp(&s.Index.Functions, q)
	if v, _ := s.Locate(q); v.RuledOut() {
		return Result{best, bound}
	}
	// The query lies on an exchange, or on an axis. Either side of it may do.
	p, angle := s.Prover(ctx), math.Atan2(q[1], q[0])
	for _, nudge := range []float64{1, -1, 32, -32} {
		if sin, cos := math.Sincos(angle + nudge*proof.FirstNudge); sin > 0 && cos > 0 {
			if w := p.Judge.Confirm(p.Problem.Root(), []float64{cos, sin}); w.Found() {
				best.Offer(w)
				break
			}
		}
	}
	return Result{best, bound}
}
