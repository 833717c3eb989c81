// Package rule is the one model of a rule.
//
// As it is written, a rule is a [Requirement]: a measure, its groups, a selection, bounds and
// lists. Compiled for a table, it is some [Rule] values, each about one list, in whole numbers.
// What differs by measure is in that measure's file.
//
// The package promises that a compiled oracle makes sense for its table, and that all arithmetic
// on a rule's decimals is exact. It looks at no scores, and gives no verdicts.
package rule

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Rule is a compiled demand on the ranking of one list.
type Rule struct {
	Kind Kind
	// From is the rule as it is written.
	From *Written
	// List is nil for the whole table.
	List *rows.Group
	// Groups are those that it counts: any number for a ratio, none for a black box or a total, and else one.
	Groups []*rows.Group
	// Census is its list as it was counted, with the ineligible rows and the small groups.
	Census *List
	// Ineligible counts the ineligible rows that each group has in the list. It is nil if there are none.
	Ineligible map[*rows.Group]int
	// Small marks a [Quota] that allows any count, and is there only to show a small group.
	Small bool
	// StandsFor is set if this is a [Settled.StandIn].
	StandsFor *Settled
	// K is the most rows that it looks at. It is 0 where it looks at those that reach Mark,
	// which is for weights that sum to 1.
	K    int
	Mark float64

	// Min and Max bound the count of a [Quota].
	Min, Max int
	// Minimums and Maximums bound those of a [PrefixQuota]. Either may be nil.
	Minimums, Maximums []int
	// Lower bounds a [Ratio], and both bound a [MarkShare].
	Lower, Upper Fraction
	// Amount is what a [Total] adds up.
	Amount *Amount
	// Passes gives the verdicts of a [BlackBox].
	Passes func(rows []int32) (bool, error)
}

// Kind is a way to decide a compiled rule.
type Kind uint8

// The kinds.
const (
	Quota       Kind = iota // a group's count lies in a range
	PrefixQuota             // the same in every prefix of the top
	MarkShare               // a group's share of those who reach a pass mark lies in a range
	Ratio                   // each group's selection rate is high enough beside every other's
	BlackBox                // it can only be asked whether a top passes
	Total                   // the total or the mean of the selected rows' values lies in a range
)

// Kind returns that of the rules which the terms compile to, for a group that is not small. Limits on
// the weights compile to none.
func (t *Terms) Kind() Kind {
	switch {
	case t.Measure == Passes:
		return BlackBox
	case t.IsTotal():
		return Total
	case t.Measure == ImpactRatio:
		return Ratio
	case t.IsPrefix():
		return PrefixQuota
	case t.Measure == Share && t.Selection.AtMark():
		return MarkShare
	}
	return Quota
}

// Fraction is a bound from 0 to 1. The zero value is no bound.
type Fraction struct {
	Value *big.Rat
	// Strict leaves out the bound itself.
	Strict bool
}

// Name returns what audits and messages call the rule.
func (r *Rule) Name() string { return r.From.Name }

// AtMark reports whether the rule is about the rows that reach a pass mark.
func (r *Rule) AtMark() bool { return r.K == 0 }

// Range is the counts of its group that a rule allows among the first K rows.
type Range struct {
	Rule        *Rule
	K, Min, Max int
}

// Group returns the group that is counted.
func (q Range) Group() *rows.Group { return q.Rule.Groups[0] }

// Range returns the range of a [Quota].
func (r *Rule) Range() Range { return Range{Rule: r, K: r.K, Min: r.Min, Max: r.Max} }

// Ranges returns the bounds that some rules put on single counts in a top, those of every prefix too.
func Ranges(rules []Rule) (ranges []Range) {
	for i := range rules {
		switch r := &rules[i]; r.Kind {
		case Quota:
			if !r.AtMark() {
				ranges = append(ranges, r.Range())
			}
		case PrefixQuota:
			ranges = append(ranges, r.bindingPrefixes()...)
		case MarkShare, Ratio, BlackBox, Total:
		}
	}
	return ranges
}

// ByList divides rules by their lists, in the order in which those first appear.
func ByList(rules []Rule) (lists [][]Rule) {
	place := map[*rows.Group]int{}
	for _, r := range rules {
		at, seen := place[r.List]
		if !seen {
			at = len(lists)
			place[r.List] = at
			lists = append(lists, nil)
		}
		lists[at] = append(lists[at], r)
	}
	return lists
}
