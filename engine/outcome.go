package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Outcome is a number that is known later, such as a grade or a default.
type Outcome struct {
	// Values has one for each candidate, and NaN where it is unknown. It must not be changed.
	Values []float64
	// Ascending makes lower values better.
	Ascending bool
}

func (o *Outcome) sign() float64 {
	if o.Ascending {
		return -1
	}
	return 1
}

func isKnown(value float64) bool { return !math.IsNaN(value) }

// validate checks an outcome, if there is one, against a table.
func (o *Outcome) validate(table *rows.Table) error {
	if o == nil {
		return nil
	}
	if len(o.Values) != table.Candidates() {
		return fmt.Errorf("%d outcomes for %d rows: give one per row, and NaN where it is unknown",
			len(o.Values), table.Candidates())
	}
	if row := slices.IndexFunc(o.Values, func(v float64) bool { return math.Abs(v) > MaxValue }); row >= 0 {
		return fmt.Errorf("row %d has the outcome %g, past the limit of %g: divide the outcomes by a constant",
			row, o.Values[row], MaxValue)
	}
	return nil
}

// checkHasOutcome refuses an outcome that no weights could improve.
func (ix *Index) checkHasOutcome(outcome *Outcome) error {
	if outcome == nil {
		return errors.New("best_outcome needs an outcome to improve: " +
			"name one with the option outcome, such as outcome=gpa, or outcome=defaulted ASC where lower is better")
	}
	if !slices.ContainsFunc(outcome.Values[:ix.table.Rows()], isKnown) {
		return errors.New("best_outcome has nothing to go by, since no outcome is known for any ranked row: " +
			"fill in the outcome, or name a column that has values")
	}
	return nil
}

// meanOf returns the mean of some rows' known outcomes, or NaN if there is none.
func (o *Outcome) meanOf(selected []int32) float64 {
	var sum rows.Sum
	for _, row := range selected {
		sum.Add(o.Values[row])
	}
	return sum.Value() / float64(sum.Known)
}

// validity returns the correlation of score and outcome over the ranked rows whose outcome is known. It
// is NaN if either is the same in all of them.
func (o *Outcome) validity(scoring *rows.Scoring, ranked int) float64 {
	var scores, outcomes []float64
	for row, v := range o.Values[:ranked] {
		if isKnown(v) {
			scores = append(scores, scoring.Score(int32(row)))
			outcomes = append(outcomes, v)
		}
	}
	if !spreadOverUnit(scores, NearTie) || !spreadOverUnit(outcomes, 0) {
		return math.NaN()
	}
	return min(max(stat.Correlation(scores, outcomes, nil), -1), 1)
}

// spreadOverUnit moves and scales values to run from 0 to 1, so that their squares neither overflow nor
// vanish. It fails if they differ by no more than a share of their size.
func spreadOverUnit(values []float64, share float64) bool {
	if len(values) == 0 {
		return false
	}
	least, greatest := slices.Min(values), slices.Max(values)
	for i, v := range values {
		values[i] = (v - least) / (greatest - least)
	}
	return greatest-least > share*max(-least, greatest)
}

// heldOutParts is how many parts the rows are dealt into. Each is judged by weights fitted on the others.
const heldOutParts = 5

// HeldOutGain estimates by how much the weights of [BestOutcome] beat the query on rows that they were not
// fitted to. It fits on four fifths of the outcomes and judges on the rest, five times over, and so costs about
// five answers. It is NaN under another goal, if too few outcomes are known, or if the time limit passes.
func (a PreferredAnswer) HeldOutGain(ctx context.Context) (gain float64, err error) {
	gain = math.NaN()
	if a.preference.Goal == BestOutcome && a.Weights != nil {
		err = work.Guard(func() { gain = a.heldOutGain(ctx) })
	}
	return gain, err
}

// heldOutGain hides only outcomes, and no rows, so that every rule keeps its meaning.
func (a PreferredAnswer) heldOutGain(ctx context.Context) float64 {
	ix, outcome := a.ix, a.preference.Outcome
	isUnknown := func(row int32) bool { return !isKnown(outcome.Values[row]) }
	known := slices.DeleteFunc(work.Iota(ix.table.Rows()), isUnknown)
	if len(known) < heldOutParts {
		return math.NaN()
	}
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(known))
	query := a.query
	query.Tolerance = math.Pi // of weights that do equally well, any will do
	var judged []int32
	for part := range heldOutParts {
		shown := &Outcome{Values: slices.Clone(outcome.Values), Ascending: outcome.Ascending}
		for i := part; i < len(known); i += heldOutParts {
			shown.Values[known[order[i]]] = math.NaN()
		}
		fitted := ix.pursue(ctx, query, ix.newOutcomeGoal(ctx, query.Weights, shown), a.nearest)
		if work.TimeIsUp(ctx) {
			return math.NaN()
		}
		_, selected := ix.overSelection(ctx, fitted.Weights)
		wasShown := func(row int32) bool { return isKnown(shown.Values[row]) }
		judged = append(judged, slices.DeleteFunc(selected, wasShown)...)
	}
	_, own := ix.overSelection(ctx, query.Weights)
	return outcome.sign() * (outcome.meanOf(judged) - outcome.meanOf(own))
}
