package words

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

const nobodyEligible = "nobody in that list is eligible, so nobody is selected"

// Finding says why a finding is not OK, and what to do if only ties are to blame. It is "" for one that is OK.
func (w Writer) Finding(f cause.Finding) string {
	if f.Cause == cause.OnlyTies {
		return w.failure(f) + "; " + w.roundCure()
	}
	return w.failure(f)
}

// Worst returns the failure that best shows why an audit's weights fail. Among those that owe
// least to ties, it is the count that is furthest off in the first rule. It returns false if there is none.
func Worst(findings []cause.Finding) (worst cause.Finding, found bool) {
	for _, f := range findings {
		if !f.OK && (!found || certainty(f) > certainty(worst) || f.Rule == worst.Rule && isWorse(f, worst)) {
			worst = f
			found = true
		}
	}
	return worst, found
}

// worstByRule returns the worst failure of each of the first few rules that fail.
func worstByRule(findings []cause.Finding, mostRules int) (worst []cause.Finding) {
	for _, f := range findings {
		if f.OK {
			continue
		}
		switch i := slices.IndexFunc(worst, func(old cause.Finding) bool { return old.Name == f.Name }); {
		case i < 0 && len(worst) < mostRules:
			worst = append(worst, f)
		case i >= 0 && isWorse(f, worst[i]):
			worst[i] = f
		}
	}
	return worst
}

// isWorse compares two failures of one rule.
func isWorse(a, b cause.Finding) bool {
	if certainty(a) != certainty(b) {
		return certainty(a) > certainty(b)
	}
	if a.Total != nil && b.Total != nil {
		return a.Total.Miss(a.Value) > b.Total.Miss(b.Value)
	}
	return a.IsCertain() && a.Miss() > b.Miss()
}

// certainty is higher for a failure that owes less to the order of ties.
func certainty(f cause.Finding) int {
	switch {
	case f.FailsInEveryOrder():
		return 3
	case f.IsCertain():
		return 2
	case f.Cause != cause.OnlyTies:
		return 1
	}
	return 0
}

func countFailures(findings []cause.Finding) (n int) {
	for _, f := range findings {
		if !f.OK {
			n++
		}
	}
	return n
}

// failures states the worst failure of each of the first few rules, and counts the rest.
func (w Writer) failures(findings []cause.Finding) string {
	const mostRules = 3
	var clauses []string
	for _, f := range worstByRule(findings, mostRules) {
		clauses = append(clauses, w.failure(f))
	}
	others := countFailures(findings) - len(clauses)
	sentence := strings.Join(clauses, "; ")
	if others > 0 {
		sentence += fmt.Sprintf(" (%d more %s too)", others, plural(others, "check fails", "checks fail"))
	}
	return sentence
}

func (w Writer) failure(f cause.Finding) string {
	subject, among := w.brokenFor(f), w.among(f)
	if !f.OK && f.HasNobodyEligible() {
		return subject + ": " + nobodyEligible
	}
	if !f.OK && f.Total != nil {
		return w.totalFailure(f)
	}
	switch f.Cause {
	case cause.Met, cause.TotalTooLow, cause.TotalTooHigh, cause.NoKnownValue:
	case cause.TooFew:
		return fmt.Sprintf("%s: %d %s, but at least %d needed%s%s",
			subject, f.Count, among, f.Needed, onlyEligible(f), w.besideLeader(f))
	case cause.TooMany:
		return fmt.Sprintf("%s: %d %s, but at most %d allowed", subject, f.Count, among, f.AtMost)
	case cause.NoCountFits:
		return fmt.Sprintf("%s: %d %s, but no whole number of that many meets it", subject, f.Count, among)
	case cause.RateTooLow:
		return fmt.Sprintf("%s: %d of its %d rows are selected, too few beside %s",
			subject, f.Count, f.Size, w.rate(f.Rule, f.Leader))
	case cause.NobodySelected:
		if f.K == 0 {
			return subject + ": nobody reaches the mark"
		}
		return subject + ": nobody in its groups reaches the mark"
	case cause.OnlyTies:
		return subject + " only by ties at the cut: " + asTiesFall(f, among)
	case cause.AlsoTies:
		if f.K < f.Top {
			return subject + " first by ties at the cut: " + asTiesFall(f, among)
		}
		return subject + " if ties at the cut fall badly: " + asTiesFall(f, among)
	case cause.Refused:
		return fmt.Sprintf("%s: its query is not true of the top %d, "+
			"or not known to be for every order of their near-ties", subject, f.K)
	case cause.OutsideLimit:
		return subject + ": " + w.limitMissed(w.rules[f.Rule].Limits[f.Limit], f.Value)
	}
	return ""
}

// brokenFor names the rule, the group and the list of a failure.
func (w Writer) brokenFor(f cause.Finding) string {
	subject := w.ruleName(f.Rule) + " is broken"
	if group := w.groupBesideRule(f.Rule, f.Group); group != "" && f.Cause != cause.NobodySelected {
		subject += " for " + group
	}
	if f.List != nil {
		subject += " in the list " + w.listName(f.Rule, f.List)
	}
	return subject
}

// among says what a finding's count is a part of.
func (w Writer) among(f cause.Finding) string {
	if w.rules[f.Rule].Selection.AtMark() {
		return fmt.Sprintf("of the %d that %s the mark", f.K, plural(f.K, "reaches", "reach"))
	}
	return fmt.Sprint("of the top ", f.K)
}

func asTiesFall(f cause.Finding, among string) string {
	counts := fmt.Sprintf("from %d to %d %s as they fall", f.Fewest, f.Most, among)
	switch {
	case f.Fewest < f.Needed:
		return fmt.Sprintf("%s, but at least %d needed", counts, f.Needed)
	case f.Most > f.AtMost:
		return fmt.Sprintf("%s, but at most %d allowed", counts, f.AtMost)
	}
	return fmt.Sprintf("%d %s will do, but not if ties among the other rows fall another way", f.Count, among)
}

// onlyEligible says how few of a group are eligible, if they are fewer than it needs.
func onlyEligible(f cause.Finding) string {
	if f.Ineligible == 0 || f.Eligible() >= f.Needed {
		return ""
	}
	if f.Eligible() == 0 {
		return ", and none of the group is eligible"
	}
	verb := plural(f.Eligible(), "is", "are")
	return fmt.Sprintf(", and only %d of its %d rows %s eligible", f.Eligible(), f.Size, verb)
}

// besideLeader names the group that sets the highest rate, if it is so small that one row sways a ratio.
func (w Writer) besideLeader(f cause.Finding) string {
	if f.Leader.Group == nil || f.Leader.Group == f.Group || !f.Leader.IsOfFew() {
		return ""
	}
	return ", beside a highest rate that rests on few rows: " + w.rate(f.Rule, f.Leader)
}

func (w Writer) rate(rule int, r cause.Rate) string {
	return fmt.Sprintf("%d of the %d in %s", r.Selected, r.Size, w.groupName(rule, r.Group))
}

// limitMissed states a limit's sum, and the bound that it misses.
func (w Writer) limitMissed(limit rule.Limit, value float64) string {
	added, taken := limitTerms(limit, func(size float64, column int) string {
		return strings.TrimPrefix(decimal(size, 12)+" * ", "1 * ") + "weight(" + w.columnName(column) + ")"
	})
	if added == nil && taken == nil {
		return "its weights cancel out, and what is left is false"
	}
	bound, isUnder := limit.Max, value < limit.Min
	if isUnder {
		bound = limit.Min
	}
	if added == nil { // as in 20% <= weight(a), which reads better with the signs turned
		added, taken = taken, nil
		value, bound = -value, -bound
		isUnder = !isUnder
	}
	digits := 4
	for digits < 17 && decimal(value, digits) == decimal(bound, digits) {
		digits++
	}
	sum := strings.Join(append([]string{strings.Join(added, " + ")}, taken...), " - ")
	if isUnder {
		return fmt.Sprintf("%s is %s, but at least %s needed", sum, decimal(value, digits), decimal(bound, digits))
	}
	return fmt.Sprintf("%s is %s, but at most %s allowed", sum, decimal(value, digits), decimal(bound, digits))
}
