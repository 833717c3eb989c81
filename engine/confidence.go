package engine

import (
	"context"
	"errors"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/forecast"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/words"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// The least and the greatest confidence that may be asked for.
const (
	MinConfidence = 0.5
	MaxConfidence = 0.99
)

// ConfidentAnswer is the reply to a query that asks for a confidence.
type ConfidentAnswer struct {
	// Answer is about a stricter form of the oracle: see [Stricter].
	Answer
	// BarelyWithinReach says that today's rows may allow the confidence by luck alone. The weights
	// may then pass on new tables less often than was asked.
	BarelyWithinReach bool

	query    Query
	stricter *Stricter
	// isWithheld says that weights were found, but with a chance under the confidence.
	isWithheld bool
	chance     float64
	// isOutOfTime says that the time limit passed before it was known which form to answer under.
	isOutOfTime bool
}

// Closest returns the weights nearest to the query's that also meet the oracle on a new table of
// today's size, with about some confidence, erring on the safe side. It refuses a [PrefixQuota].
//
// It is [Forecast.Tighten] and then [Index.Closest], but for two cases. Near the edge of what any weights
// can reach, it asks for a wider margin. And where the rules leave no room for a margin, weights whose
// [Forecast.Chance] is under the confidence are no answer, and the status is [Unknown].
func (f *Forecast) Closest(ctx context.Context, query Query, confidence float64) (ConfidentAnswer, error) {
	var trial *forecast.Trial
	var plan forecast.Plan
	err := f.withTrial(ctx, query.Weights, confidence, func(t *forecast.Trial) {
		trial = t
		plan = t.Plan(ctx, confidence)
	})
	outOfTime := ConfidentAnswer{isOutOfTime: true}
	if errors.Is(err, errNoTimeForTrial) {
		return outOfTime, nil
	}
	if err != nil {
		return ConfidentAnswer{}, err
	}
	a := ConfidentAnswer{query: query}
	for i, margin := range plan.Margins {
		a.stricter, err = f.under(trial.Form(margin), confidence)
		if err != nil {
			return ConfidentAnswer{}, err
		}
		a.Answer, err = a.stricter.Closest(ctx, query)
		if err != nil {
			return ConfidentAnswer{}, err
		}
		if a.Weights != nil {
			// Round weights may have none of the wider margins that finer ones have.
			hasNoWiderMargin := i > 0 && i == len(plan.Margins)-1
			a.BarelyWithinReach = plan.BarelyWithinReach || hasNoWiderMargin
			break
		}
		if i < len(plan.Margins)-1 && work.TimeIsUp(ctx) {
			return outOfTime, nil
		}
	}
	if a.Weights == nil || !plan.NoRoom {
		return a, nil
	}
	a.chance, err = f.Chance(ctx, a.Weights, f.ix.table.Candidates())
	if err != nil {
		return ConfidentAnswer{}, err
	}
	if a.chance < confidence {
		a.Answer = Answer{Status: Unknown, LowerBound: a.LowerBound}
		a.BarelyWithinReach = false
		a.isWithheld = true
	}
	return a, nil
}

// Reason is [Index.Reason] for an answer that [Forecast.Closest] gave. It states the stricter form, and
// cautions if the confidence is barely within reach. Only then has an unchanged query a reason.
func (a ConfidentAnswer) Reason(ctx context.Context) (string, error) {
	if a.isOutOfTime {
		return words.OutOfTime, nil
	}
	if a.stricter == nil {
		return "", nil
	}
	confidence := a.stricter.confidence
	if a.isWithheld {
		return words.ChanceTooLow(confidence, a.chance), nil
	}
	reason, err := a.stricter.Reason(ctx, a.query, a.Answer)
	if err != nil || !a.BarelyWithinReach {
		return reason, err
	}
	return words.BarelyWithinReach(confidence, reason), nil
}

// Stricter is an index under a stricter form of each rule. Whatever satisfies it satisfies
// the oracle that it was made from. Its lower bounds, and [Unsatisfiable], are about that form.
type Stricter struct {
	*Index
	// Changes states each rule that was tightened, as in "women to at least 143 of the top 300".
	// Impossible has those of them that no counts could meet.
	Changes, Impossible []string

	plain                   *Index
	confidence              float64
	tightenings, impossible []cause.Tightening
}

// Tighten returns the index whose answers to a query with these weights also meet the oracle on
// a new table of today's size, with about some confidence, erring on the safe side. A higher
// confidence never gives a laxer form. It needs no rebuild, and refuses a [PrefixQuota].
//
// That promise fails where only a lucky table has an answer. [Forecast.Closest] guards against it.
func (f *Forecast) Tighten(ctx context.Context, weights []float64, confidence float64) (*Stricter, error) {
	var form forecast.Form
	err := f.withTrial(ctx, weights, confidence, func(t *forecast.Trial) { form = t.Form(t.Needed(confidence)) })
	if err != nil {
		return nil, err
	}
	s, err := f.under(form, confidence)
	if err != nil {
		return nil, err
	}
	for _, t := range form.Tightenings {
		change := s.Words().Tightening(t)
		s.Changes = append(s.Changes, change)
		if t.Impossible {
			s.Impossible = append(s.Impossible, change)
		}
	}
	return s, nil
}

// under returns the index under a stricter form, with its changes not yet in words.
func (f *Forecast) under(form forecast.Form, confidence float64) (*Stricter, error) {
	ix := f.ix
	solver, err := ix.solver.Under(form.Oracle)
	if err != nil {
		return nil, err
	}
	s := &Stricter{
		Index: ix.derive(ix.rules, solver),
		plain: ix, confidence: confidence, tightenings: form.Tightenings,
	}
	for _, t := range form.Tightenings {
		if t.Impossible {
			s.impossible = append(s.impossible, t)
		}
	}
	return s, nil
}

// Explain is [Index.Explain] for the stricter form.
func (s Stricter) Explain(ctx context.Context) (explanation string, err error) {
	if s.impossible != nil {
		return s.Words().NoCountsMeet(s.impossible[0]), nil
	}
	return s.Index.Explain(ctx)
}

// Reason is [Index.Reason] for a query that was put to the stricter form.
func (s Stricter) Reason(ctx context.Context, query Query, answer Answer) (string, error) {
	if answer.Status != Unsatisfiable {
		reason, err := s.Index.Reason(ctx, query, answer)
		return s.Words().InStricterForm(s.confidence, s.tightenings, reason), err
	}
	anyWeights := Query{Weights: query.Weights, Tolerance: math.Pi, Effort: 1}
	plain, err := s.plain.withoutStep().Closest(ctx, anyWeights)
	switch {
	case err != nil:
		return "", err
	case plain.Status == Unsatisfiable || s.tightenings == nil:
		return s.plain.Explain(ctx)
	case s.impossible != nil:
		return s.Words().TooFewRowsForCounts(s.confidence, s.impossible), nil
	}
	why, err := s.Explain(ctx)
	return s.Words().TooFewRows(s.confidence, s.tightenings, why), err
}
