package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// Result is the nearest satisfactory weights that a search found, if any, and what it proved.
type Result struct {
	Weights []float64
	Angle   float64
	// LowerBound is an angle within which no weights are satisfactory.
	LowerBound float64
	// Impossible says that none are at all.
	Impossible bool
}

// outcome is a result within the subspace. Its bound is true up to [proof.AngleSlack], and
// is +Inf if no weights are satisfactory.
type outcome struct {
	proof.Incumbent
	bound float64
}

func (o outcome) impossible() bool { return !o.Found() && math.IsInf(o.bound, 1) }

func (o outcome) lowerBound() float64 {
	return max(0, min(o.bound, o.Angle(), math.Pi/2)-proof.AngleSlack)
}

// within reports whether the incumbent is proved nearest to a tolerance.
func (o outcome) within(tolerance float64) bool {
	return o.impossible() || o.Found() && o.Angle()-o.bound <= max(tolerance, 4*proof.FirstNudge)
}

// result returns an outcome as it stands for the unit vector q of all the columns.
func (s subspace) result(q []float64, o outcome) Result {
	if o.impossible() {
		return Result{LowerBound: math.Pi / 2, Impossible: true}
	}
	r := Result{Weights: lengthen(s, o.Weights()), LowerBound: o.lowerBound()}
	if !s.isWhole() {
		r.LowerBound = max(0, s.widen(q, r.LowerBound)-proof.AngleSlack)
	}
	if o.Found() {
		r.Angle = s.widen(q, o.Angle())
	}
	return r
}

// Closest searches from the unit vector q, which is not satisfactory.
func (s *Solver) Closest(ctx context.Context, q []float64, effort, tolerance float64) Result {
	short, _ := s.space.shorten(q)
	return s.space.result(q, s.closest(ctx, short, effort, tolerance))
}

// closest is Closest within the subspace, where q may be satisfactory if there are limits.
func (s *Solver) closest(ctx context.Context, q []float64, effort, tolerance float64) outcome {
	ix := s.Index
	known := outcome{Incumbent: proof.NewIncumbent(q)}
	impossible := outcome{Incumbent: known.Incumbent, bound: math.Inf(1)}
	if s.limits.Verdict().RuledOut() {
		return impossible
	}
	if ix.Intervals != nil && s.builtBy == nil && s.space.isWhole() {
		known = s.lookUpInterval(ctx, q)
		// Intervals have no function for a border that passes at a mark, so that takes a search.
		if known.within(tolerance) || effort == 0 && !s.hasMarks {
			return known
		}
	}
	if ix.Intervals != nil && s.builtBy != nil && s.space.isWhole() {
		if clipped := s.clipIntervals(ctx, q); clipped.within(tolerance) {
			return clipped
		}
	}
	t := s.ready(ctx)
	judge := t.Lead().Judge
	root := t.problem.Root()
	limits := t.problem.Limits
	switch {
	case ix.Tree != nil:
		known.Incumbent = ix.LookUp(t.problem, q)
	case ix.Intervals != nil:
		stored, bound := ix.Intervals.LookUp(&ix.Functions, q)
		known.Offer(limits.Admit(stored.Witness))
		known.bound = bound
		effort = max(effort, 1) // two columns are always exact
	default:
		if t.arithmetic().Kind != cause.NoObstacle {
			return impossible
		}
		if t.budget.columns > provedColumns {
			known.Offer(passingHint(t, &ix.Hints, q))
		}
	}
	if allowed, bound := limits.Nearest(q); allowed != nil && (bound > 0 || !s.space.isWhole()) {
		// The limits alone may be all that the query breaks.
		if w := judge.Confirm(root, allowed); w.Found() {
			known.Offer(judge.Tidy(w))
		}
		known.bound = max(known.bound, bound)
		if known.within(tolerance) {
			return known
		}
	}
	if len(q) == 1 && !judge.Passes(root, q) {
		return impossible // q is all the weights that there are
	}
	for _, w := range s.starts {
		if geom.Angle(q, w) < known.Angle() {
			known.Offer(judge.Confirm(root, w))
		}
	}
	if s.canWalk(t, effort) && !known.within(0) {
		if found, ok := s.walk(t, known, effort, tolerance); ok {
			return found
		}
	}
	return s.improve(t, known, effort, tolerance)
}

// improve searches on from what is known without a search.
func (s *Solver) improve(t *team, known outcome, effort, tolerance float64) outcome {
	search := newSearch(t, known.Query(), tolerance)
	search.memoryLimit = cmp.Or(s.MemoryLimit, search.memoryLimit)
	known.bound = max(known.bound, search.use(s.Index, s.cache, known.Incumbent))
	search.startFrom(s.starts)
	if effort > 0 && !known.within(0) {
		search.run(t.budget.atEffort(effort))
	}
	best := search.best()
	if best.Angle() < known.Angle() { // what was known is confirmed on all rows already
		t.Lead().Judge.Recheck(best.Witness)
	}
	return outcome{Incumbent: best, bound: max(known.bound, search.frontier.Bound())}
}

// lookUpInterval returns what the stored intervals of two columns say of q.
func (s *Solver) lookUpInterval(ctx context.Context, q []float64) (known outcome) {
	known.Incumbent, known.bound = s.Index.Intervals.LookUp(&s.Index.Functions, q)
	if v, _ := s.locate(q); v.RuledOut() {
		return known
	}
	// The query lies on an exchange, or on an axis. Either side of it may do.
	p := s.Prover(ctx)
	angle := math.Atan2(q[1], q[0])
	for _, nudge := range []float64{1, -1, 32, -32} {
		if sin, cos := math.Sincos(angle + nudge*proof.FirstNudge); sin > 0 && cos > 0 {
			if w := p.Judge.Confirm(p.Problem.Root(), []float64{cos, sin}); w.Found() {
				known.Offer(w)
				break
			}
		}
	}
	return known
}

// clipIntervals returns what the stored intervals of two columns say of q, within limits that they were
// not built for. It proves nothing where a limit lies on an exchange, and leaves that to a search.
func (s *Solver) clipIntervals(ctx context.Context, q []float64) outcome {
	known := outcome{Incumbent: proof.NewIncumbent(q)}
	// The limits allow one arc. All of it is reached from q by way of its nearest point.
	allowed, bound := s.limits.Nearest(q)
	if allowed == nil || slices.Min(allowed) < 1e-6 || s.mayTieAtMark(allowed) {
		return known
	}
	if v, _ := s.locate(allowed); v.RuledOut() {
		known.Incumbent, known.bound = s.Index.Intervals.LookUpWithin(&s.Index.Functions, q, allowed, s.limits)
	} else {
		known.Offer(s.confirm(ctx, allowed))
	}
	known.bound = max(known.bound, bound)
	return known
}
