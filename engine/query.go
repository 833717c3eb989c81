package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Query asks for the satisfactory weights nearest to some others.
type Query struct {
	// Weights has one weight per column: finite, not negative, not all zero.
	Weights []float64
	// Tolerance stops the search once the answer's angle is within it of the
	// lower bound.
	Tolerance float64
	// Effort scales the search's budget, which is counted in steps so that answers
	// repeat. At 0, the answer is a stored function.
	Effort float64
	// Round restricts answers to weights that sum to 1 with Digits decimals.
	Round  bool
	Digits int
}

// NewQuery returns a query with the default tolerance, and an effort of 1.
func NewQuery(weights ...float64) Query {
	return Query{Weights: weights, Tolerance: DefaultTolerance, Effort: 1}
}

// Status says what kind of answer a query got.
type Status int

// The statuses. Only Unchanged and Adjusted come with weights.
const (
	Unknown       Status = iota // none was found within the effort
	Unchanged                   // the query is satisfactory
	Adjusted                    // other weights are
	Unsatisfiable               // proved: no weights that are all above zero are
	TooCoarse                   // proved: finer weights are, but none with the digits asked for
)

// String returns the status as SQL shows it, such as "too_coarse".
func (s Status) String() string {
	names := [...]string{"unknown", "unchanged", "adjusted", "unsatisfiable", "too_coarse"}
	if s < 0 || int(s) >= len(names) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return names[s]
}

// Answer is the reply to a [Query].
type Answer struct {
	Status Status
	// Weights are satisfactory, and stay so when printed with 15 significant
	// digits. They have the query's sum, or sum to 1 if it asked to round.
	Weights []float64
	// Angle is from the query to Weights, in radians.
	Angle float64
	// LowerBound is proved: no satisfactory region is at a smaller angle. It is
	// π/2, the greatest angle, where it is proved that there is none.
	LowerBound float64
}

// Closest returns the satisfactory weights nearest to the query's. It stops soon
// after ctx ends. The same query gets the same answer on any number of cores, and
// more effort never gives a worse one.
func (ix *Index) Closest(ctx context.Context, query Query) (answer Answer, err error) {
	if err := ix.table.checkWeights(query.Weights); err != nil {
		return Answer{}, err
	}
	switch {
	case !(query.Tolerance >= 0):
		return Answer{}, fmt.Errorf("tolerance is %g: give an angle of 0 or more, in radians", query.Tolerance)
	case !(query.Effort >= 0) || math.IsInf(query.Effort, 0):
		return Answer{}, fmt.Errorf("effort is %g: give a finite number, 0 or more", query.Effort)
	case query.Round && (query.Digits < 0 || query.Digits > maxDigits):
		return Answer{}, fmt.Errorf("digits is %d: give 0 to %d", query.Digits, maxDigits)
	}
	if ix.nodes == nil && ix.intervals == nil {
		query.Effort = max(query.Effort, 1) // with nothing stored, only a search can answer
	}
	err = ix.serve(func() {
		q := direction(query.Weights)
		switch {
		case query.Round:
			answer = ix.closestOnGrid(ctx, q, query)
		case ix.check(ctx, q):
			answer = Answer{Status: Unchanged, Weights: slices.Clone(query.Weights)}
		default:
			answer = ix.closest(ctx, q, query.Effort, query.Tolerance)
			if answer.Weights != nil {
				answer.Weights = ix.rescale(ctx, answer.Weights, query.Weights)
			}
		}
	})
	if err != nil {
		return Answer{}, err
	}
	return answer, nil
}

// lookupNodes is how much of the stored tree a query at effort 0 reads for its bound.
const lookupNodes = 40

// closest answers the unsatisfactory unit vector q with a unit vector.
func (ix *Index) closest(ctx context.Context, q []float64, effort, tolerance float64) Answer {
	best, lower := noWitness, 0.0
	if ix.intervals != nil {
		best, lower = ix.lookUpInterval(ctx, q)
		if effort == 0 || best.angle-lower <= max(tolerance, 4*firstNudge) {
			return newAnswer(best, lower)
		}
	} else if len(q) == 1 {
		return newAnswer(best, math.Inf(1))
	}
	t := ix.ready(ctx)
	if ix.nodes != nil {
		best = ix.lookUp(q)
	} else if ix.intervals == nil && t.contradiction() != "" {
		return newAnswer(best, math.Inf(1))
	}
	s := newSearch(ix, t, q, tolerance)
	s.best = best
	s.descend(lookupNodes)
	if s.run(scaleSteps(t.querySteps(), effort)); s.exhausted() {
		return newAnswer(s.best, math.Inf(1))
	}
	// Stored functions were confirmed by the build. Anything new is confirmed now,
	// on all rows, whatever the cells said.
	if s.best.angle < best.angle && !t.lead().satisfies(t.root, s.best.w, printable/2) {
		panic(abort{fmt.Errorf("the answer failed its last check on all rows: a black box that changes its verdicts, or %w", ErrDamaged)})
	}
	return newAnswer(s.best, max(lower, min(s.lowerBound(), math.Pi/2)))
}

func scaleSteps(steps int64, effort float64) int64 { return int64(min(float64(steps)*effort, 1<<62)) }

// lookUp returns the function of q's cell. A wide cell's may be far from q, so
// then it returns the nearest of all.
func (ix *Index) lookUp(q []float64) witness {
	const wide = 0.01
	best, at := noWitness, ix.locate(q)
	if at.function != none {
		if best.offer(q, ix.functions.Row(at.function)); at.box == nil || at.box.Diameter() > wide {
			best.offer(q, ix.functions.Row(ix.functions.nearest(q)))
		}
	}
	return best
}

// newAnswer reports the best weights found. A lower bound of +Inf proves that
// there are none.
func newAnswer(best witness, lower float64) Answer {
	bound := max(0, min(lower, best.angle)-angleSlack)
	switch {
	case best.w != nil:
		return Answer{Adjusted, best.w, best.angle, bound}
	case math.IsInf(lower, 1):
		return Answer{Status: Unsatisfiable, LowerBound: math.Pi / 2}
	}
	return Answer{Status: Unknown, LowerBound: bound}
}

// rescale returns the satisfactory unit vector w with the sum of the query.
func (ix *Index) rescale(ctx context.Context, w, query []float64) []float64 {
	largest, want, have := slices.Max(query), 0.0, 0.0
	for j := range w {
		want, have = want+query[j]/largest, have+w[j]
	}
	scaled, exact := make([]float64, len(w)), true
	for j, x := range w {
		scaled[j] = x / have * want * largest
		exact = exact && (x == 0 || scaled[j] > 1e-300)
	}
	if math.IsInf(slices.Max(scaled), 0) || !exact && (slices.Max(scaled) == 0 ||
		geom.Angle(direction(scaled), w) > angleSlack || !ix.check(ctx, direction(scaled))) {
		panic(abort{errors.New("the answer cannot be written with the sum of these weights, which is too large or too small: scale them toward 1")})
	}
	return scaled
}
