// Package cause says, as plain data, why weights fail or why there are none that pass.
//
// Package proof and the searches fill these in, and package words puts them into sentences.
// Nobody else needs to diagnose a failure again.
package cause

import "github.com/sqlite-fair/sqlite-fair/engine/internal/rows"

// Finding is how one group fares under one rule, in one list.
type Finding struct {
	// Rule is the rule's index in the oracle, and Name its name.
	Rule int
	Name string
	// Group is nil for a black box, a total and a limit on the weights, which count nobody.
	Group *rows.Group
	// K is the top that is counted: for a prefix rule, the first prefix that
	// fails, or else the longest. Under a pass mark it is the number selected.
	K int
	// Count is the group's rows among the first K of a plain ranking. Other orders of
	// near-ties give from Fewest to Most.
	Count, Fewest, Most int
	// AtLeast and AtMost are the counts allowed. For an impact ratio they follow
	// from the other groups' counts, and for a share under a pass mark from K.
	AtLeast, AtMost int
	// OK says that the rule holds for the group however near-ties fall.
	OK bool
	// List is nil for the whole table. The counts are within it.
	List *rows.Group
	// Value is the sum that a limit bounds, or the total or the mean that a rule does.
	Value float64
	// Total is nil but for a total or a mean.
	Total *Total

	// Cause says why the finding is not OK.
	Cause Cause
	// Needed is the least count that can pass. It is AtLeast, but for an impact ratio in a top:
	// there each place that the group gains is one that another loses, so fewer may do.
	Needed int
	// Top and InTop are K and Count, but for a prefix rule those of its whole top.
	Top, InTop int
	// Size counts the group's rows in the list, which has ListRows. Ungrouped counts those
	// whose group is unknown.
	Size, ListRows, Ungrouped int
	// Ineligible counts those of Size that are never ranked, and ListIneligible those of ListRows.
	Ineligible, ListIneligible int
	// Small says that the group is only shown: any count is allowed, and it sets no highest rate.
	Small bool
	// Leader is the group with the highest selection rate, under an impact ratio.
	Leader Rate
	// Limit is the index of the limit that Value is about, among those of the rule: the first
	// that is broken, or else the first.
	Limit int
}

// Cause is why a rule does not hold for a group.
type Cause uint8

// The causes. A count is that of a plain ranking, unless the cause is about ties.
const (
	Met            Cause = iota
	TooFew               // the count is under Needed
	TooMany              // the count is over AtMost
	NoCountFits          // no whole number lies within the bounds
	RateTooLow           // the count could pass, but not beside that of the Leader
	NobodySelected       // the rule needs somebody of its groups to be selected
	OnlyTies             // some order of the ties at the cut meets the rule in this list, and some does not
	AlsoTies             // ties can break it for this group, and the rule fails for another reason too
	Refused              // a black box refuses the top, or some order of its near-ties
	OutsideLimit         // Value is outside a limit on the weights
	TotalTooLow          // Value is under the lower bound of a total or a mean
	TotalTooHigh         // Value is over its upper bound
	NoKnownValue         // no selected row has a value to take the mean of
)

// Rate is how much of a group is selected.
type Rate struct {
	Group          *rows.Group
	Selected, Size int
}

// Share returns the rate as a number from 0 to 1. That of nobody is 0.
func (r Rate) Share() float64 { return float64(r.Selected) / float64(max(r.Size, 1)) }

// Rate returns the group's own selection rate.
func (f Finding) Rate() Rate { return Rate{Group: f.Group, Selected: f.InTop, Size: f.Size} }

// Eligible returns the number of the group's rows that are ranked.
func (f Finding) Eligible() int { return f.Size - f.Ineligible }

// HasNobodyEligible reports whether the finding is about a list with no eligible row, which selects nobody.
func (f Finding) HasNobodyEligible() bool { return f.ListRows > 0 && f.ListIneligible == f.ListRows }

// Miss returns by how many rows the count is outside its bounds. It is 0 or less within them.
func (f Finding) Miss() int {
	under, over := f.Needed-f.Count, f.Count-f.AtMost
	switch {
	case f.AtMost >= f.K:
		return under
	case f.Needed == 0:
		return over
	}
	return max(under, over)
}

// IsCertain reports whether the finding shows that a plain ranking breaks the rule, and not
// only some other order of its ties.
func (f Finding) IsCertain() bool {
	switch f.Cause {
	case TooFew, TooMany, NoCountFits, RateTooLow, NobodySelected, OutsideLimit,
		TotalTooLow, TotalTooHigh, NoKnownValue:
		return true
	case Met, OnlyTies, AlsoTies, Refused:
	}
	return false
}

// fewRows is the size under which one row moves a group's rate by over a tenth of the group.
const fewRows = 10

// IsOfFew reports whether the group is so small that a single row can decide a ratio of rates.
func (r Rate) IsOfFew() bool { return r.Size < fewRows }
