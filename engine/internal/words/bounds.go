package words

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// span is two bounds that are already in words. Either may be "", for none.
type span struct {
	lower, upper             string
	strictLower, strictUpper bool
}

// String states the span, as in "at least 3 and at most 5".
func (s span) String() string {
	lower, upper := "at least "+s.lower, "at most "+s.upper
	if s.strictLower {
		lower = "more than " + s.lower
	}
	if s.strictUpper {
		upper = "less than " + s.upper
	}
	switch {
	case s.upper == "":
		return lower
	case s.lower == "":
		return upper
	case s.lower == s.upper && !s.strictLower && !s.strictUpper:
		return "exactly " + s.lower
	}
	return lower + " and " + upper
}

// Demand says what a rule requires of a finding's count, as the rest of a sentence about the rule.
func (Writer) Demand(f cause.Finding) string {
	if f.Total != nil {
		return totalDemand(f)
	}
	var counts span
	if f.HasMinimum() {
		counts.lower = prose.Whole(f.Needed)
	}
	if f.HasMaximum() {
		counts.upper = prose.Whole(f.AtMost)
	}
	switch {
	case f.HasMaximum() && f.AtMost < 0:
		return "allows no count at all"
	case f.HasMinimum():
		return "needs " + counts.String()
	case f.HasMaximum():
		return "allows " + counts.String()
	}
	return "allows any number of them"
}

// Minimum labels a picture's line at the least count that can pass. The count may be "".
func (Writer) Minimum(count string) string { return prose.Paragraph("at least", count) }

// Maximum labels a picture's line at the greatest count that can pass. The count may be "".
func (Writer) Maximum(count string) string { return prose.Paragraph("at most", count) }

// MinimumCaution warns, under a picture of a finding's count, that reaching Needed may not be
// enough. It is "" where it is enough.
func (w Writer) MinimumCaution(f cause.Finding) string {
	r := w.rules[f.Rule]
	if f.Leader.Group == nil || r.Selection.AtMark() || len(r.Groups) <= 2 && f.Ungrouped == 0 {
		return ""
	}
	return "Under an impact ratio, a count that reaches its minimum still fails " +
		"if another group’s rate is too high."
}

// Title names a finding's rule, group and list in the terms of the oracle, for a picture.
func (w Writer) Title(f cause.Finding) string {
	const longestGroup, longestList = 26, 18
	title := w.ruleName(f.Rule)
	if group := w.groupBesideRule(f.Rule, f.Group); group != "" {
		title = prose.Visible(group, longestGroup) + ": " + title
	}
	if f.List != nil {
		title = "list " + prose.Visible(w.listName(f.Rule, f.List), longestList) + ", " + title
	}
	return title
}

// Standing gives a finding's count and verdict in a few words, for a picture.
func (w Writer) Standing(f cause.Finding) string {
	verdict := "fails"
	if f.OK {
		verdict = "passes"
	} else if f.Cause == cause.OnlyTies {
		verdict = "fails on ties"
	}
	if f.Total != nil {
		return w.Reached(f) + ": " + verdict
	}
	if f.Group == nil {
		return verdict
	}
	return fmt.Sprintf("%d of %d: %s", f.Count, f.K, verdict)
}
