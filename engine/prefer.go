package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/words"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Goal says which of the satisfactory weights are best.
type Goal int

// The goals. The selection is that of [Index.SelectingRule], over all its lists.
const (
	Nearest     Goal = iota // the smallest angle from the query
	BestRatio               // the highest value of the lowest impact ratio, over all such rules and their lists
	FewestMoves             // the fewest rows in [Index.Diff] from the query
	BestOutcome             // the best mean outcome among the selected rows
)

// Goals returns all the goals.
func Goals() []Goal { return []Goal{Nearest, FewestMoves, BestOutcome, BestRatio} }

// String returns the goal as SQL spells it, such as "best_ratio".
func (g Goal) String() string {
	switch g {
	case Nearest:
		return "nearest"
	case BestRatio:
		return "best_ratio"
	case FewestMoves:
		return "fewest_moves"
	case BestOutcome:
		return "best_outcome"
	}
	return fmt.Sprintf("Goal(%d)", int(g))
}

// Preference says which of the satisfactory weights to return. The zero value takes the nearest.
type Preference struct {
	Goal Goal
	// Outcome is needed for [BestOutcome]. A trade-off reports on it under any goal.
	Outcome *Outcome
}

// PreferredAnswer is the reply to a query with a [Preference].
type PreferredAnswer struct {
	// Answer has the nearest of the weights found that do equally well, and its LowerBound is about those.
	// The status is [Unchanged] if the query is satisfactory, and none found does better.
	Answer
	// Achieved is how well Weights do, at the worst that their near-ties allow, and under AnyTies their exact
	// ties. Achievable is proved: none of the weights that a lower bound covers does better. Both are NaN
	// under [Nearest], and where there are no Weights. Achieved is NaN too if they may select no known outcome.
	Achieved, Achievable float64

	ix         *Index
	query      Query
	preference Preference
	// nearest is the answer with no preference.
	nearest Answer
	// explain says why the query got an answer, apart from the preference.
	explain func(context.Context, Answer) (string, error)
}

// Preferred returns the satisfactory weights that do best by a goal. With up to three columns they are the
// best there are. With more, it may take three times the steps that [Index.Closest] may.
//
// If it finds no satisfactory weights, [BestRatio] drops the impact ratios' own bounds, keeps all else, and
// returns the best there is with the status [Short].
func (ix *Index) Preferred(ctx context.Context, query Query, preference Preference) (PreferredAnswer, error) {
	if err := ix.checkPreference(preference); err != nil {
		return PreferredAnswer{}, err
	}
	nearest, err := ix.Closest(ctx, query)
	if err != nil {
		return PreferredAnswer{}, err
	}
	a := ix.newPreferred(query, preference, nearest)
	a.explain = func(ctx context.Context, answer Answer) (string, error) { return ix.Reason(ctx, query, answer) }
	if err := a.improve(ctx); err != nil {
		return PreferredAnswer{}, err
	}
	return a, nil
}

// Preferred is [Index.Preferred] under the stricter form that [Forecast.Closest] answers in. It refuses [BestRatio].
func (f *Forecast) Preferred(
	ctx context.Context, query Query, confidence float64, preference Preference,
) (PreferredAnswer, error) {
	if preference.Goal == BestRatio {
		return PreferredAnswer{}, errors.New("confidence cannot be promised for best_ratio, which may fail its rule: " +
			"ask for one of the two, and see what fair_chance says of the best ratio's weights")
	}
	if err := f.ix.checkPreference(preference); err != nil {
		return PreferredAnswer{}, err
	}
	confident, err := f.Closest(ctx, query, confidence)
	if err != nil {
		return PreferredAnswer{}, err
	}
	a := f.ix.newPreferred(query, preference, confident.Answer)
	a.explain = func(ctx context.Context, answer Answer) (string, error) {
		explained := confident
		explained.Answer = answer
		return explained.Reason(ctx)
	}
	if a.Weights == nil || preference.Goal == Nearest {
		return a, nil
	}
	a.ix = confident.stricter.Index
	if err := a.improve(ctx); err != nil {
		return PreferredAnswer{}, err
	}
	// Where the rules leave no room for a margin, only a chance vouches for weights.
	if confident.chance == 0 {
		return a, nil
	}
	chance, err := f.Chance(ctx, a.Weights, f.ix.table.Candidates())
	if err == nil && chance < confidence {
		a.Answer = a.nearest
		err = work.Guard(func() { a.Achieved = a.ix.newGoal(ctx, query.Weights, preference).measure(a.Weights).value })
	}
	return a, err
}

func (ix *Index) newPreferred(query Query, preference Preference, nearest Answer) PreferredAnswer {
	return PreferredAnswer{
		Answer: nearest, Achieved: math.NaN(), Achievable: math.NaN(),
		ix: ix, query: query, preference: preference, nearest: nearest,
	}
}

// checkPreference refuses a preference that the oracle or the rows give no meaning.
func (ix *Index) checkPreference(preference Preference) error {
	if preference.Goal == Nearest {
		return nil
	}
	if err := preference.Outcome.validate(ix.table); err != nil {
		return err
	}
	_, noSelection := ix.SelectingRule()
	switch preference.Goal {
	case Nearest:
	case BestRatio:
		return ix.checkHasRatio()
	case FewestMoves:
		return noSelection
	case BestOutcome:
		return cmp.Or(ix.checkHasOutcome(preference.Outcome), noSelection)
	}
	return fmt.Errorf("unknown goal %d: use one of the named ones", preference.Goal)
}

// newGoal returns the goal of a checked preference for a query, or nil for [Nearest].
func (ix *Index) newGoal(ctx context.Context, query []float64, preference Preference) goal {
	switch preference.Goal {
	case Nearest:
	case BestRatio:
		return ix.newRatioGoal(ctx)
	case FewestMoves:
		return ix.newMovesGoal(ctx, query)
	case BestOutcome:
		return ix.newOutcomeGoal(ctx, query, preference.Outcome)
	}
	return nil
}

// improve replaces the nearest weights with the preferred ones.
func (a *PreferredAnswer) improve(ctx context.Context) error {
	return work.Guard(func() {
		switch {
		case a.preference.Goal == Nearest:
		case a.nearest.Weights != nil:
			a.take(a.ix.pursue(ctx, a.query, a.ix.newGoal(ctx, a.query.Weights, a.preference), a.nearest))
		case a.preference.Goal == BestRatio:
			if best := a.ix.bestRatioShort(ctx, a.query, a.nearest); best.Weights != nil {
				a.take(best)
			}
		}
	})
}

func (a *PreferredAnswer) take(best attainment) {
	a.Answer = best.Answer
	a.Achieved = best.value
	a.Achievable = best.achievable
}

// Reason is [Index.Reason] for a preferred answer. It adds how well the weights do beside the query, and
// under [BestOutcome] what [PreferredAnswer.HeldOutGain] estimates.
func (a PreferredAnswer) Reason(ctx context.Context) (reason string, err error) {
	if a.explain == nil {
		return "", nil
	}
	// A satisfactory query broke no rule, and a short answer is given for want of any other.
	explained := a.Answer
	if a.nearest.Status == Unchanged || a.Status == Short {
		explained = a.nearest
	}
	reason, err = a.explain(ctx, explained)
	if err != nil || a.Weights == nil || a.preference.Goal == Nearest {
		return reason, err
	}
	var gain string
	err = work.Guard(func() { gain = a.gain(ctx) })
	return words.Preferred(reason, gain, a.nearest.Status == Unchanged && a.Status == Adjusted), err
}

// gain says how well the weights do beside the query, or is "" if there is nothing to tell.
func (a PreferredAnswer) gain(ctx context.Context) string {
	gain := cause.Gain{Achieved: a.Achieved, Achievable: a.Achievable}
	switch goal := a.preference.Goal; {
	case goal == BestOutcome && a.Status == Unchanged:
		return words.NoBetterOutcome(gain)
	case a.Status == Unchanged:
		return ""
	case goal == BestOutcome:
		_, own := a.ix.overSelection(ctx, a.query.Weights)
		gain.Query = a.preference.Outcome.meanOf(own)
		return words.OutcomeGain(cause.OutcomeGain{
			Gain: gain, Ascending: a.preference.Outcome.Ascending,
			HeldOut: a.heldOutGain(ctx), IsOutOfTime: work.TimeIsUp(ctx),
		})
	}
	gain.Query = a.ix.newGoal(ctx, a.query.Weights, a.preference).measure(a.query.Weights).value
	if a.preference.Goal == FewestMoves {
		return words.Moves(gain, a.nearest.Status == Unchanged)
	}
	return words.RatioGain(gain, a.Status == Short)
}
