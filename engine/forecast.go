package engine

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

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

// Bound is a number of Rows, plus so much of the selected rows: Share, and Population times
// the group's share of its list. Nil counts as 0.
type Bound struct{ Rows, Share, Population *big.Rat }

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
	var own []forecast.Wording
	for i, w := range append(slices.Clip(wordings), make([]Wording, len(ix.rules)-len(wordings))...) {
		isChance := func(x float64) bool { return x > 0 && x < 1 }
		if w.Top < 0 || w.TopShare != nil && w.TopShare.Sign() <= 0 || (w.Proportion != 0 || w.Significance != 0) && !(isChance(w.Proportion) && isChance(w.Significance)) {
			return nil, fmt.Errorf("wording %d: give a top above 0, and a proportion and a significance strictly between 0 and 1", i)
		}
		if _, isLimit := ix.rules[i].(Limit); !isLimit {
			own = append(own, forecast.Wording{
				Top: w.Top, TopShare: w.TopShare, Min: (*forecast.Bound)(w.Min), Max: (*forecast.Bound)(w.Max),
				Strict: w.Strict, Each: w.Each, Proportion: w.Proportion, Significance: w.Significance,
			})
		}
	}
	f := &Forecast{ix: ix}
	if err := work.Guard(func() { f.model = forecast.New(ctx, ix.table, ix.solver.Oracle(), own) }); err != nil {
		return nil, err
	}
	return f, nil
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
	if slices.ContainsFunc(f.ix.solver.Oracle().Limits, func(l rule.Limit) bool { return !proof.AuditLimit(l, weights).OK }) {
		return 0, nil
	}
	err = work.Guard(func() { chance = f.model.Chance(ctx, weights, rows) })
	return chance, err
}

// Stricter is an index under a stricter form of each rule. Whatever satisfies it satisfies
// the oracle that it was made from. Its lower bounds, and [Unsatisfiable], are about that form.
type Stricter struct {
	*Index
	// Changes states each rule that was tightened, as in "women to at least 143 of the top 300".
	// Impossible has those of them that no counts could meet.
	Changes, Impossible []string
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
	if form.Impossible != nil {
		stricter.explanation = "no counts meet the tightening of " + form.Impossible[0]
	}
	return &Stricter{stricter, form.Changes, form.Impossible}, nil
}
