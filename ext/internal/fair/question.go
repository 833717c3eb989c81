package fair

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// question is a query, with all that the hidden inputs add to it.
type question struct {
	engine.Query
	limits     string
	maxChange  *float64
	weightStep *float64
	confidence float64 // 0 for none
	timeLimit  *time.Duration
	steps      int
	goal       engine.Goal
	// askedRule is the input rule as it was given, and rule its index in the oracle, once that is chosen.
	askedRule sqlite.Value
	rule      int
}

func newQuestion() *question { return &question{Query: engine.NewQuery(), steps: engine.DefaultSteps} }

// startClock returns the context of the question's searches. Call it once the rows are read.
func (q *question) startClock(ctx context.Context) context.Context {
	if q.timeLimit == nil {
		return ctx
	}
	return engine.WithTimeLimit(ctx, *q.timeLimit)
}

// chooseRule takes the rule that was asked for, by its number or its text, or else a default.
func (q *question) chooseRule(rules []sql.Rule, byDefault func() (int, error)) (err error) {
	if isUnset(q.askedRule) {
		q.rule, err = byDefault()
		return err
	}
	q.rule = slices.IndexFunc(rules, func(r sql.Rule) bool { return r.Text == q.askedRule.Bytes })
	if number, isWhole := wholeNumber(q.askedRule); isWhole {
		q.rule = number - 1
	}
	if q.rule < 0 || q.rule >= len(rules) {
		cure := fmt.Errorf("give the number of one of the oracle's rules, from 1 to %d", len(rules))
		return ruleInput.refusal(q.askedRule, cure)
	}
	return nil
}

func areValid(weights []float64, columns int) bool {
	return len(weights) == columns && slices.Min(weights) >= 0 &&
		slices.Max(weights) > 0 && !math.IsInf(slices.Max(weights), 0)
}

// narrow returns a snapshot's index under the question's own limits and step.
func (q *question) narrow(s *index.Snapshot) (*engine.Index, error) {
	ix, err := s.WithLimits(q.limits)
	// The engine itself says what is wrong with other weights.
	if q.maxChange != nil && err == nil && areValid(q.Weights, len(s.Source.Scoring)) {
		name := "max_change = " + strconv.FormatFloat(*q.maxChange, 'g', -1, 64)
		ix, err = ix.With(ix.MaxChange(name, q.Weights, *q.maxChange)...)
	}
	if q.weightStep != nil && err == nil {
		ix, err = ix.WithStep(*q.weightStep)
	}
	return ix, err
}

// preference returns which of the satisfactory weights the question asks for.
func (q *question) preference(s *index.Snapshot) engine.Preference {
	preference := engine.Preference{Goal: q.goal}
	if s.Outcome != nil {
		preference.Outcome = &engine.Outcome{Values: s.Outcome, Ascending: s.Source.Outcome.Ascending}
	}
	return preference
}

// answer returns the question's answer and, if it is wanted, the reason for it.
func (q *question) answer(
	ctx context.Context, s *index.Snapshot, wantsReason bool,
) (answer engine.PreferredAnswer, reason string, err error) {
	ctx = q.startClock(ctx)
	ix, err := q.narrow(s)
	if err != nil {
		return answer, "", err
	}
	if q.confidence > 0 {
		answer, err = q.answerWithConfidence(ctx, ix, q.preference(s))
	} else {
		answer, err = ix.Preferred(ctx, q.Query, q.preference(s))
	}
	if err == nil && wantsReason {
		reason, err = answer.Reason(ctx)
	}
	return answer, reason, err
}

func (q *question) answerWithConfidence(
	ctx context.Context, ix *engine.Index, preference engine.Preference,
) (engine.PreferredAnswer, error) {
	forecast, err := engine.NewForecast(ctx, ix, nil)
	if err != nil {
		return engine.PreferredAnswer{}, err
	}
	return forecast.Preferred(ctx, q.Query, q.confidence, preference)
}
