package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/words"
)

type (
	// Finding is how one Group fares under one Rule, in one List: its Count among the first K rows,
	// the counts allowed, from AtLeast to AtMost, whether it is OK, and if not the [Cause].
	Finding = cause.Finding
	// Cause is why a rule does not hold for a group.
	Cause = cause.Cause
	// Rate is how much of a group is selected.
	Rate = cause.Rate
	// Words puts the findings of one index into sentences.
	Words = words.Writer
	// Naming gives [Words] other names for rules, groups, lists and columns.
	Naming = words.Naming
)

// The causes. A count is that of [Table.Rank], unless the cause is about ties.
const (
	Met            = cause.Met
	TooFew         = cause.TooFew         // the count is under Needed
	TooMany        = cause.TooMany        // the count is over AtMost
	NoCountFits    = cause.NoCountFits    // no whole number lies within the bounds
	RateTooLow     = cause.RateTooLow     // the count could pass, but not beside that of the Leader
	NobodySelected = cause.NobodySelected // the rule needs somebody of its groups to reach the pass mark
	OnlyTies       = cause.OnlyTies       // some order of the ties at the cut meets the rule in this list
	AlsoTies       = cause.AlsoTies       // ties can break it, and the rule fails for another reason too
	Refused        = cause.Refused        // a black box refuses the top, or some order of its near-ties
	OutsideLimit   = cause.OutsideLimit   // Value is outside a limit on the weights
	TotalTooLow    = cause.TotalTooLow    // Value is under the lower bound of a total or a mean
	TotalTooHigh   = cause.TotalTooHigh   // Value is over its upper bound
	NoKnownValue   = cause.NoKnownValue   // no selected row has a value to take the mean of
)

// Audit returns a finding for each rule, list and group, in the oracle's order. The weights are
// satisfactory exactly when all of them are OK.
func (ix *Index) Audit(ctx context.Context, weights []float64) (findings []Finding, err error) {
	if err := ix.table.CheckWeights(weights); err != nil {
		return nil, err
	}
	err = ix.serve(func() { findings = proof.Audit(ctx, ix.solver.WholeProver(ctx).Judge, weights) })
	if err != nil {
		return nil, err
	}
	for _, settled := range ix.solver.Oracle().Settled {
		findings = append(findings, proof.AuditSettled(&settled)...)
	}
	for _, r := range ix.rules {
		if r.Measure == MeasureWeights {
			findings = append(findings, proof.AuditLimits(r, weights))
		}
	}
	sortAsWritten(ix, findings, func(f Finding) subject { return subject{rule: f.Rule, list: f.List, group: f.Group} })
	return findings, nil
}

// WorstFinding returns the failure that best shows why an audit's weights fail. Among those that
// owe least to ties, it is the count that is furthest off in the first rule. It returns false if they pass.
func WorstFinding(findings []Finding) (Finding, bool) { return words.Worst(findings) }

// Words returns the writer of sentences about the index's rules.
func (ix *Index) Words() Words { return words.New(ix.table.Names(), ix.rules) }
