package engine

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/forecast"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// The least and the greatest confidence that may be asked for.
const (
	MinConfidence = 0.5
	MaxConfidence = 0.99
)

// Wording says how a rule's numbers follow from the table, so that it can be stated for
// another. Under the zero value they stay as they are, and a shorter list is taken whole.
//
// Deprecated: a [Requirement] says that itself.
type Wording struct {
	// Top, if above 0, is the top as written, for which today's list may be too short.
	// TopShare, if set, makes it that share of the list instead, rounded up.
	Top      int
	TopShare *big.Rat
	// Min and Max, if either is set, replace the bounds on the group's count. They are
	// rounded inward, or for a [PrefixQuota] outward. Strict leaves out the bounds themselves.
	Min, Max *Bound
	Strict   bool
	// Each drops the rule where its list has nobody of its group.
	Each bool
	// Proportion and Significance, if set, are those of a [PrefixQuota] made by [FairStar].
	Proportion, Significance float64
}

// Forecast says how weights will fare on rows not yet seen, if those are drawn from the same
// population as today's, and scored with today's scales. What it says is statistical, and not
// proved. It is safe for concurrent use, and the same call always gives the same result.
type Forecast struct {
	ix    *Index
	model *forecast.Model
	// trial serves every confidence for the weights tried. The index's mutex guards both.
	trial *forecast.Trial
	tried []float64
}

// NewForecast returns the forecast for an index, which must have no [BlackBox]. Wordings go
// with its rules in order; rules past the last get the zero one.
func NewForecast(ctx context.Context, ix *Index, wordings []Wording) (*Forecast, error) {
	if len(wordings) > len(ix.rules) {
		return nil, fmt.Errorf("%d wordings for %d rules: give at most one per rule", len(wordings), len(ix.rules))
	}
	oracle := ix.solver.Oracle()
	oracle.Rules = slices.Clone(oracle.Rules)
	for i := range oracle.Rules {
		r := &oracle.Rules[i]
		if number := r.From.Number; number < len(wordings) {
			r.From = wordings[number].restate(r.From)
		}
	}
	for i, w := range wordings {
		isChance := func(x float64) bool { return x > 0 && x < 1 }
		if w.Top < 0 || w.TopShare != nil && w.TopShare.Sign() <= 0 || (w.Proportion != 0 || w.Significance != 0) && !(isChance(w.Proportion) && isChance(w.Significance)) {
			return nil, fmt.Errorf("wording %d: give a top above 0, and a proportion and a significance strictly between 0 and 1", i)
		}
	}
	f := &Forecast{ix: ix}
	if err := work.Guard(func() { f.model = forecast.New(ctx, ix.table, oracle) }); err != nil {
		return nil, err
	}
	return f, nil
}

// restate returns a rule with the wording in its terms.
func (w Wording) restate(written *rule.Written) *rule.Written {
	terms := written.Terms
	switch {
	case terms.Selection.AtMark():
	case w.TopShare != nil:
		terms.Selection.Kind, terms.Selection.Share = SelectTopShare, w.TopShare
	case w.Top > 0:
		terms.Selection.Kind, terms.Selection.Top = SelectTop, w.Top
	}
	if terms.Measure != MeasureImpactRatio && (w.Min != nil || w.Max != nil) {
		terms.Lower, terms.Upper = w.Min, w.Max
		terms.StrictLower, terms.StrictUpper = w.Strict, w.Strict
	}
	if w.Proportion > 0 && terms.IsPrefix() {
		terms.Measure = MeasureFairStar
		terms.Proportion = new(big.Rat).SetFloat64(w.Proportion)
		terms.Significance = new(big.Rat).SetFloat64(w.Significance)
	}
	restated := written.WithTerms(terms)
	restated.Each = restated.Each || w.Each
	return restated
}

// Chance returns the share of tables on which the weights meet the oracle, to within 0.02,
// among those of so many rows drawn with replacement from today's. Each is ranked as
// [Table.Rank] would, with equal scores in random order.
func (f *Forecast) Chance(ctx context.Context, weights []float64, rows int) (chance float64, err error) {
	if err := f.ix.table.CheckWeights(weights); err != nil {
		return 0, err
	}
	if rows < 1 || rows > math.MaxInt32 {
		return 0, fmt.Errorf("rows is %d: give a whole number from 1 to the limit of %d", rows, math.MaxInt32)
	}
	if slices.ContainsFunc(f.ix.rules, func(r *rule.Written) bool { return r.Limits != nil && !proof.AuditLimits(r, weights).OK }) {
		return 0, nil
	}
	err = work.Guard(func() { chance = f.model.Chance(ctx, weights, rows) })
	return chance, err
}

// ConfidentAnswer is the reply to a query that asks for a confidence.
type ConfidentAnswer struct {
	// Answer is about the stricter form of the oracle: see [Stricter].
	Answer

	query    Query
	stricter *Stricter
}

// Closest returns the weights nearest to the query's that also meet the oracle on a new table of
// today's size, with about some confidence.
func (f *Forecast) Closest(ctx context.Context, query Query, confidence float64) (ConfidentAnswer, error) {
	stricter, err := f.Tighten(ctx, query.Weights, confidence)
	if err != nil {
		return ConfidentAnswer{}, err
	}
	answer, err := stricter.Closest(ctx, query)
	return ConfidentAnswer{Answer: answer, query: query, stricter: stricter}, err
}

// Reason is [Index.Reason] for an answer with a confidence.
func (a ConfidentAnswer) Reason(ctx context.Context) (string, error) {
	return a.stricter.Reason(ctx, a.query, a.Answer)
}

// Stricter is an index under a stricter form of each rule. Whatever satisfies it satisfies
// the oracle that it was made from. Its lower bounds, and [Unsatisfiable], are about that form.
type Stricter struct {
	*Index
	// Changes states each rule that was tightened, as in "women to at least 143 of the top 300".
	// Impossible has those of them that no counts could meet.
	Changes, Impossible []string

	plain      *Index
	confidence float64
}

// Tighten returns the index whose answers to a query with these weights also meet the oracle on
// a new table of today's size, with about some confidence, erring on the safe side. A higher
// confidence never gives a laxer form. It needs no rebuild, and refuses a [PrefixQuota].
func (f *Forecast) Tighten(ctx context.Context, weights []float64, confidence float64) (*Stricter, error) {
	ix := f.ix
	if err := ix.table.CheckWeights(weights); err != nil {
		return nil, err
	}
	if !(confidence >= MinConfidence && confidence <= MaxConfidence) {
		return nil, fmt.Errorf("confidence is %g: give a chance from %g to %g, such as 0.9", confidence, MinConfidence, MaxConfidence)
	}
	var form forecast.Stricter
	err := ix.serve(func() {
		if q := ix.table.Direction(weights); !slices.Equal(q, f.tried) {
			f.trial, f.tried = f.model.Try(ctx, ix.solver, q), q
		}
		form = f.trial.Tighten(confidence)
	})
	if err != nil {
		return nil, err
	}
	solver, err := ix.solver.Under(form.Oracle)
	if err != nil {
		return nil, err
	}
	stricter := &Index{table: ix.table, rules: ix.rules, built: solver.Index, mutex: ix.mutex, solver: solver}
	return &Stricter{stricter, form.Changes, form.Impossible, ix, confidence}, nil
}

// Explain is [Index.Explain] for the stricter form.
func (s *Stricter) Explain(ctx context.Context) (explanation string, err error) {
	if s.Impossible != nil {
		return "no counts meet the tightening of " + s.Impossible[0], nil
	}
	return s.Index.Explain(ctx)
}

// Reason is [Index.Reason] for a query that was put to the stricter form.
func (s *Stricter) Reason(ctx context.Context, query Query, answer Answer) (string, error) {
	if answer.Status == Unsatisfiable {
		anyWeights := Query{Weights: query.Weights, Tolerance: math.Pi, Effort: 1}
		switch plain, err := s.plain.Closest(ctx, anyWeights); {
		case err != nil:
			return "", err
		case plain.Status == Unsatisfiable || s.Changes == nil:
			return s.plain.Explain(ctx)
		}
		tooFew := fmt.Sprintf("the rows are too few for a confidence of %g, which tightens ", s.confidence)
		const cure = ": ask for a lower confidence, or relax the rule"
		if s.Impossible != nil {
			return tooFew + some(s.Impossible) + ", and no counts meet that" + cure, nil
		}
		why, err := s.Explain(ctx)
		return tooFew + some(s.Changes) + "; in that form, " + why + cure, err
	}
	why, err := s.Index.Reason(ctx, query, answer)
	if s.Changes == nil || why == "" {
		return why, err
	}
	return fmt.Sprintf("a confidence of %g tightens %s; in that form, %s", s.confidence, some(s.Changes), why), err
}

// some joins the first few changes, and counts the rest.
func some(changes []string) string {
	const most = 4
	joined := strings.Join(changes[:min(most, len(changes))], ", and ")
	if others := len(changes) - most; others == 1 {
		joined += " (and 1 more check)"
	} else if others > 1 {
		joined += fmt.Sprintf(" (and %d more checks)", others)
	}
	return joined
}
