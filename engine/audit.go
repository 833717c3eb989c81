package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
)

// Finding is how one group fares under one rule.
type Finding struct {
	// Rule is the rule's index in the oracle, and Name its name.
	Rule int
	Name string
	// Group is nil for a black box, which has only K and OK, and for a limit, which has
	// only Value and OK.
	Group *Group
	// K is the top that is counted: for a prefix rule, the first prefix that
	// fails, or else the longest. Under a pass mark it is the number selected.
	K int
	// Count is the group's rows among the first K of [Table.Rank]. Other orders of
	// near-ties give from Fewest to Most.
	Count, Fewest, Most int
	// AtLeast and AtMost are the counts allowed. For an impact ratio they follow
	// from the other groups' counts, and for a share under a pass mark from K.
	AtLeast, AtMost int
	// OK says that the rule holds for the group however near-ties fall.
	OK bool
	// List is that of a [Per], and otherwise nil. The counts are within it.
	List *Group
	// Value is the sum that a [Limit] bounds.
	Value float64
}

// Audit returns a finding for each rule and group. The weights are satisfactory
// exactly when all of them are OK.
func (ix *Index) Audit(ctx context.Context, weights []float64) (findings []Finding, err error) {
	if err := ix.table.CheckWeights(weights); err != nil {
		return nil, err
	}
	err = ix.serve(func() {
		ranking, number := proof.Audit(ctx, ix.solver.WholeProver(ctx).Judge, weights), 0 // which counts only rules about the ranking
		for i, r := range ix.rules {
			if limit, ok := r.(Limit); ok {
				f := proof.AuditLimit(rule.Limit(limit), weights)
				findings = append(findings, Finding{Rule: i, Name: limit.Name, Value: f.Value, OK: f.OK})
				continue
			}
			for scope := r.compile(nil).About(); len(ranking) > 0 && ranking[0].Rule == number; ranking = ranking[1:] {
				f := ranking[0]
				findings = append(findings, Finding{i, scope.Name, (*Group)(f.Group), f.K, f.Count, f.Fewest, f.Most, f.AtLeast, f.AtMost, f.OK, (*Group)(scope.List), 0})
			}
			number++
		}
	})
	return findings, err
}

// Extreme is the furthest that weights were found to move a count.
type Extreme struct {
	// Count is reached, or passed, however near-ties fall. Where ties leave the count
	// in so much doubt that the lowest would be above the highest, it is instead the
	// furthest that they can take it under Weights.
	Count int
	// Weights give that count, and sum to 1.
	Weights []float64
	// Proved says that no weights above zero are sure to move it further.
	Proved bool
}

// Reach is how far weights can move one group's count under one rule.
type Reach struct {
	// Rule is the rule's index in the oracle, and Name its name.
	Rule int
	Name string
	// Group is nil for a black box, which counts nothing.
	Group *Group
	// K is the top that is counted: for a prefix rule, the longest. It is 0 under a pass mark.
	K               int
	Lowest, Highest Extreme
	// List is that of a [Per], and otherwise nil. The counts are within it.
	List *Group
}

// Reaches returns the lowest and highest count of each rule's groups under any
// weights within the limits. With up to three columns they are all proved. Limits have no
// reach of their own; if they contradict each other, the extremes have no weights.
func (ix *Index) Reaches(ctx context.Context) (reaches []Reach, err error) {
	var found []search.Reach
	for i, r := range ix.rules {
		compiled := r.compile(nil)
		if compiled == nil {
			continue
		}
		groups, scope := compiled.Counted(), compiled.About()
		if groups == nil {
			groups = []*rows.Group{nil}
		}
		for _, g := range groups {
			reaches = append(reaches, Reach{Rule: i, Name: scope.Name, Group: (*Group)(g), K: compiled.Top(), List: (*Group)(scope.List)})
			found = append(found, search.Reach{Rule: compiled, Group: g})
		}
	}
	if err := ix.serve(func() { search.FindReaches(ctx, ix.solver, found) }); err != nil {
		return nil, err
	}
	for i, r := range found {
		reaches[i].Lowest, reaches[i].Highest = Extreme(r.Lowest), Extreme(r.Highest)
	}
	return reaches, nil
}

// Explain says why no weights satisfy the oracle: which rule cannot be met and
// how near it can get, or a smallest set of rules that clash. Call it
// after an [Unsatisfiable] answer.
func (ix *Index) Explain(ctx context.Context) (explanation string, err error) {
	err = ix.serve(func() {
		if ix.explanation == "" {
			ix.explanation = search.Explain(ctx, ix.solver)
		}
		explanation = ix.explanation
	})
	return explanation, err
}
