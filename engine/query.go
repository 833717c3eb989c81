package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// DefaultTolerance is the gap between an answer and its lower bound, in radians, at which
// a search stops.
const DefaultTolerance = search.Tolerance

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
	// Round restricts answers to weights with Digits decimals that sum to the total, or else to 1.
	// For other steps, see [Index.WithStep].
	Round  bool
	Digits int
}

// NewQuery returns a query with the default tolerance, and an effort of 1.
func NewQuery(weights ...float64) Query {
	return Query{Weights: weights, Tolerance: DefaultTolerance, Effort: 1}
}

// checkSettings refuses a tolerance, an effort or digits that are out of range.
func (query Query) checkSettings() error {
	switch {
	case !(query.Tolerance >= 0):
		return fmt.Errorf("tolerance is %g: give an angle of 0 or more, in radians", query.Tolerance)
	case !(query.Effort >= 0) || math.IsInf(query.Effort, 0):
		return fmt.Errorf("effort is %g: give a finite number, 0 or more", query.Effort)
	case query.Round && (query.Digits < 0 || query.Digits > maxDigits):
		return fmt.Errorf("digits is %d: give 0 to %d", query.Digits, maxDigits)
	}
	return nil
}

// Status says what kind of answer a query got.
type Status int

// The statuses. Only Unchanged, Adjusted and Short come with weights.
const (
	Unknown       Status = iota // none was found within the effort
	Unchanged                   // the query is satisfactory
	Adjusted                    // other weights are
	Unsatisfiable               // proved: none above zero are, and under pass marks alone none at all
	TooCoarse                   // proved: finer weights are, but none with the digits or the step asked for
	Short                       // none were found, and the weights are the best under [BestRatio], though they fail
)

// String returns the status as SQL shows it, such as "too_coarse".
func (s Status) String() string {
	names := [...]string{"unknown", "unchanged", "adjusted", "unsatisfiable", "too_coarse", "short"}
	if s < 0 || int(s) >= len(names) {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return names[s]
}

// Answer is the reply to a [Query].
type Answer struct {
	Status Status
	// Weights are satisfactory, and stay so when printed with 15 significant
	// digits. They sum to the total. With none they have the query's sum, or sum to 1 if they are
	// in steps.
	Weights []float64
	// Angle is from the query to Weights, in radians.
	Angle float64
	// LowerBound is proved: no satisfactory region is at a smaller angle, and under pass marks
	// alone no satisfactory border either. It is π/2, the greatest angle, where there is none.
	LowerBound float64
}

// Check reports whether the weights are satisfactory: whether the oracle holds
// for their ranking however near-ties fall.
func (ix *Index) Check(ctx context.Context, weights []float64) (satisfactory bool, err error) {
	if err := ix.table.CheckWeights(weights); err != nil {
		return false, err
	}
	err = ix.serve(func() { satisfactory = ix.solver.Check(ctx, ix.table.Direction(weights)) })
	return satisfactory, err
}

// Closest returns the satisfactory weights nearest to the query's. It stops soon
// after ctx ends. The same query gets the same answer on any number of cores, and
// more effort never gives a worse one.
func (ix *Index) Closest(ctx context.Context, query Query) (answer Answer, err error) {
	return ix.ClosestFrom(ctx, query, nil)
}

// ClosestFrom is [Index.Closest] with other weights to search from, such as the answers under
// a similar oracle. They need not be satisfactory.
//
// Given any, an index with nothing stored spends the query's effort even if that is under 1,
// and more effort may then give other round weights.
func (ix *Index) ClosestFrom(ctx context.Context, query Query, starts [][]float64) (answer Answer, err error) {
	if err := ix.table.CheckWeights(query.Weights); err != nil {
		return Answer{}, err
	}
	if err := query.checkSettings(); err != nil {
		return Answer{}, err
	}
	if query.Round && ix.step > 0 {
		return Answer{}, fmt.Errorf("digits is %d and weight_step is %g: give only one of them", query.Digits, ix.step)
	}
	rounding := ix.rounding(query)
	var steps int64
	if rounding.IsSet() {
		steps, err = ix.countSteps(rounding)
		if err != nil {
			return Answer{}, err
		}
	}
	starts = slices.Clone(starts)
	for i, w := range starts {
		if err := ix.table.CheckWeights(w); err != nil {
			return Answer{}, fmt.Errorf("start %d: %w", i+1, err)
		}
		starts[i] = ix.table.Direction(w)
	}
	if !ix.solver.Index.HasCells() && len(starts) == 0 && !ix.solver.TriesHints(query.Effort) {
		query.Effort = max(query.Effort, 1) // with nothing stored, only a search can answer
	}
	err = ix.serve(func() {
		ix.solver.StartFrom(starts)
		q := ix.table.Direction(query.Weights)
		switch {
		case rounding.IsSet():
			answer = roundAnswer(ix.solver.ClosestRound(ctx, q, steps, query.Effort, query.Tolerance), rounding.Step)
		case ix.solver.Check(ctx, q):
			answer = Answer{Status: Unchanged, Weights: slices.Clone(query.Weights)}
		default:
			answer = newAnswer(ix.solver.Closest(ctx, q, query.Effort, query.Tolerance))
			if answer.Weights != nil {
				answer.Weights = ix.shortenDecimals(ctx, ix.rescale(ctx, answer.Weights, query.Weights))
			}
		}
		ix.unsatisfiable = ix.unsatisfiable || answer.Status == Unsatisfiable
	})
	if err != nil {
		return Answer{}, err
	}
	if answer.Status == Unknown && len(starts) == 0 && ix.solver.TriesHints(query.Effort) {
		query.Effort = 1
		return ix.Closest(ctx, query)
	}
	return answer, nil
}

func newAnswer(r search.Result) Answer {
	answer := Answer{Status: Unknown, Weights: r.Weights, Angle: r.Angle, LowerBound: r.LowerBound}
	if r.Weights != nil {
		answer.Status = Adjusted
	} else if r.Impossible {
		answer.Status = Unsatisfiable
	}
	return answer
}

func roundAnswer(r search.RoundResult, step float64) Answer {
	answer := newAnswer(r.Result)
	if r.Weights != nil {
		answer.Weights = multiples(r.Weights, step)
	}
	switch {
	case r.Unchanged:
		answer.Status = Unchanged
	case r.Impossible && r.Finer:
		answer.Status = TooCoarse
	case r.Impossible && !r.NoFiner:
		answer.Status = Unknown
	}
	return answer
}

// rescale returns the satisfactory unit vector w with the total, or else the sum of the query.
func (ix *Index) rescale(ctx context.Context, w, query []float64) []float64 {
	if ix.Total() != 0 {
		return ix.InPoints(geom.Shares(w))
	}
	largest := slices.Max(query)
	var want, have float64 // want is over largest, so that it cannot overflow
	for j := range w {
		want += query[j] / largest
		have += w[j]
	}
	scaled := make([]float64, len(w))
	underflows := false
	for j, x := range w {
		scaled[j] = x / have * want * largest
		underflows = underflows || x != 0 && scaled[j] <= 1e-300
	}
	if top := slices.Max(scaled); math.IsInf(top, 0) || top == 0 {
		work.Abort(errCannotRescale)
	}
	if underflows {
		direction := geom.Direction(scaled)
		if geom.Angle(direction, w) > proof.AngleSlack || !ix.solver.Check(ctx, direction) {
			work.Abort(errCannotRescale)
		}
	}
	return scaled
}

var errCannotRescale = errors.New("the answer cannot be written with the sum of these weights, " +
	"which is too large or too small: scale them toward 1")

// Angle returns the angle between two sets of weights, in radians. It is NaN unless they have the
// same length, and each has a weight above zero.
func Angle(a, b []float64) float64 {
	if len(a) != len(b) || len(a) == 0 {
		return math.NaN()
	}
	return geom.Angle(geom.Direction(a), geom.Direction(b))
}

// shortenDecimals returns an answer with 0.3 for a weight that a limit or a pass mark leaves at
// 0.30000000000002, if it is still satisfactory so. A search widens each limit by about that much.
func (ix *Index) shortenDecimals(ctx context.Context, weights []float64) []float64 {
	if ix.solver.Oracle().Limits == nil && !ix.solver.HasMarks() {
		return weights
	}
	tidied := slices.Clone(weights)
	largest := slices.Max(weights)
	for j, w := range weights {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(w, 'g', 8, 64), 64)
		if math.Abs(short-w) < 2e-13*largest {
			tidied[j] = short
		}
	}
	if slices.Equal(tidied, weights) || !ix.solver.Confirm(ctx, geom.Direction(tidied)) {
		return weights
	}
	return tidied
}
