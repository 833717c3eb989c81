package fair

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// queryOptions are the hidden inputs of an index's table, after the weights.
var queryOptions = [...]string{"tolerance", "effort", "digits", "max_change", "confidence", "limits"}

// question is a query, with the limits and the confidence that hold for it alone.
type question struct {
	engine.Query
	limits                string
	maxChange, confidence float64 // NaN for none
}

// questionOf reads the hidden inputs, and fills in the defaults of tolerance and effort.
// NULL leaves an option at its default.
func questionOf(options []sqlite.Value) (question, error) {
	q, digits := question{Query: engine.NewQuery(), maxChange: math.NaN(), confidence: math.NaN()}, math.NaN()
	isSet := func(i int) bool { return options[i].Type != sqlite.Absent && options[i].Type != sqlite.Null }
	for i, option := range [...]*float64{&q.Tolerance, &q.Effort, &digits, &q.maxChange, &q.confidence} {
		switch x, ok := number.Of(options[i]); {
		case ok:
			*option = x
		case isSet(i):
			return q, fmt.Errorf("%s is %v: give a number", queryOptions[i], options[i])
		case i < 2:
			options[i] = sqlite.FloatValue(*option)
		}
	}
	if q.Round = !math.IsNaN(digits); q.Round {
		if q.Digits = int(max(min(digits, 99), -99)); digits != float64(q.Digits) {
			return q, fmt.Errorf("digits is %v: give a whole number from 0 to 15", options[2])
		}
	}
	if q.maxChange < 0 {
		return q, fmt.Errorf("max_change is %v: give 0 or more, such as 0.05 for five points of a sum of 100", options[3])
	}
	if q.confidence < engine.MinConfidence || q.confidence > engine.MaxConfidence {
		return q, fmt.Errorf("confidence is %v: give a chance from %g to %g, such as 0.9", options[4], engine.MinConfidence, engine.MaxConfidence)
	}
	if q.limits = options[5].Bytes; isSet(5) && options[5].Type != sqlite.Text {
		return q, fmt.Errorf("limits is %v: give text, such as 'weight(EACH) >= 10%%'", options[5])
	}
	return q, nil
}

// narrow returns a snapshot's index under the question's own limits, and those limits.
func (q *question) narrow(s *index.Snapshot) (ix *engine.Index, limits []engine.Limit, err error) {
	if q.limits != "" {
		if limits, err = sql.ParseLimits(q.limits, s.Source.Scoring); err != nil {
			return nil, nil, err
		}
	}
	// The engine itself says what is wrong with other weights.
	if !math.IsNaN(q.maxChange) && len(q.Weights) == len(s.Source.Scoring) &&
		slices.Min(q.Weights) >= 0 && slices.Max(q.Weights) > 0 && !math.IsInf(slices.Max(q.Weights), 0) {
		limits = append(limits, engine.MaxChange(fmt.Sprint("max_change = ", q.maxChange), q.Weights, min(q.maxChange, 1))...)
	}
	if limits == nil {
		return s.Engine, nil, nil
	}
	ix, err = s.Engine.With(limits...)
	return ix, limits, err
}

// answer returns the question's answer, and a function that gives the reason for it.
func (q *question) answer(ctx context.Context, s *index.Snapshot) (a engine.Answer, why func() (string, error), err error) {
	ix, _, err := q.narrow(s)
	if err != nil {
		return a, nil, err
	}
	if math.IsNaN(q.confidence) {
		a, err = ix.Closest(ctx, q.Query)
		return a, func() (string, error) { return ix.Reason(ctx, q.Query, a) }, err
	}
	forecast, err := engine.NewForecast(ctx, ix, nil)
	if err != nil {
		return a, nil, err
	}
	confident, err := forecast.Closest(ctx, q.Query, q.confidence)
	return confident.Answer, func() (string, error) { return confident.Reason(ctx) }, err
}
