package engine

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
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

// reworded returns the index's oracle, with some wordings in the terms of its first rules.
func (ix *Index) reworded(wordings []Wording) (rule.Oracle, error) {
	oracle := ix.solver.Oracle()
	if len(wordings) == 0 {
		return oracle, nil
	}
	if len(wordings) > len(ix.rules) {
		return oracle, fmt.Errorf("%d wordings for %d rules: give at most one per rule", len(wordings), len(ix.rules))
	}
	restated := slices.Clone(ix.rules)
	for i, w := range wordings {
		if !w.isValid() {
			return oracle, fmt.Errorf("wording %d: give a top above 0, "+
				"and a proportion and a significance strictly between 0 and 1", i)
		}
		restated[i] = w.restate(ix.rules[i])
	}
	oracle.Rules = slices.Clone(oracle.Rules)
	for i := range oracle.Rules {
		r := &oracle.Rules[i]
		r.From = restated[r.From.Number]
	}
	return oracle, nil
}

func (w Wording) isValid() bool {
	if w.Top < 0 || w.TopShare != nil && w.TopShare.Sign() <= 0 {
		return false
	}
	isChance := func(x float64) bool { return x > 0 && x < 1 }
	return w.Proportion == 0 && w.Significance == 0 || isChance(w.Proportion) && isChance(w.Significance)
}

// restate returns a rule with the wording in its terms.
func (w Wording) restate(written *rule.Written) *rule.Written {
	terms := written.Terms
	switch {
	case terms.Selection.AtMark():
	case w.TopShare != nil:
		terms.Selection.Kind = SelectTopShare
		terms.Selection.Share = w.TopShare
	case w.Top > 0:
		terms.Selection.Kind = SelectTop
		terms.Selection.Top = w.Top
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
