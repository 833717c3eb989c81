package reason

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// failure is a finding that is not OK.
type failure struct {
	engine.Finding
	place int         // among the findings
	rule  engine.Rule // which is no Per
	// nobody says that the rule needs somebody to reach its pass mark, and nobody does.
	nobody bool
	// onlyTies says that the count is met under some order of the ties at the cut.
	onlyTies bool
}

// miss returns by how many rows the count fails, or -1 if only ties fail it.
func (f failure) miss() int {
	if f.onlyTies {
		return -1
	}
	return max(f.AtLeast-f.Count, f.Count-f.AtMost)
}

func (f failure) isAboutRanking() bool {
	_, isLimit := f.rule.(engine.Limit)
	return !isLimit
}

func (w Writer) failures(findings []engine.Finding) (all []failure) {
	// By rule: how many of its groups' rows are selected, and whether ties leave that in doubt.
	selected, tied := make([]int, len(w.rules)), make([]bool, len(w.rules))
	for _, f := range findings {
		selected[f.Rule], tied[f.Rule] = selected[f.Rule]+f.Count, tied[f.Rule] || f.Fewest < f.Most
	}
	for i, found := range findings {
		if found.OK {
			continue
		}
		f := failure{Finding: found, place: i, rule: w.rules[found.Rule]}
		if per, listed := f.rule.(engine.Per); listed {
			f.rule = per.Rule
		}
		met := f.AtLeast <= f.Count && f.Count <= f.AtMost
		switch f.rule.(type) {
		case engine.Quota, engine.PrefixQuota, engine.MarkQuota:
			f.onlyTies = max(f.Fewest, f.AtLeast) <= min(f.Most, f.AtMost)
		case engine.ImpactRatio:
			f.onlyTies = met && tied[f.Rule]
		case engine.MarkRatio:
			f.nobody = selected[f.Rule] == 0
			f.onlyTies = met && tied[f.Rule] && !f.nobody
		case engine.MarkShare:
			f.nobody = f.K == 0
			f.onlyTies = met && !f.nobody
		}
		all = append(all, f)
	}
	return all
}

func (w Writer) sentence(f failure) string {
	subject := f.Name + " is broken"
	if f.Group != nil && !strings.Contains(f.Name, "("+f.Group.Name+")") && !strings.Contains(f.Name, "("+f.Group.Name+",") && !f.nobody {
		subject += " for " + label(f.Group)
	}
	if f.List != nil {
		subject += " in the list " + label(f.List)
	}
	among, byTies := fmt.Sprint("of the top ", f.K), "only by ties at the cut"
	switch rule := f.rule.(type) {
	case engine.PrefixQuota:
		if f.K < max(len(rule.Min), len(rule.Max)) { // and a longer prefix may fail outright
			byTies = "first by ties at the cut"
		}
	case engine.Limit:
		return subject + ": " + w.limitMissed(rule, f.Value)
	case engine.BlackBox:
		return fmt.Sprintf("%s: its query is not true of the top %d, or not known to be for every order of their near-ties", subject, f.K)
	case engine.MarkQuota, engine.MarkShare, engine.MarkRatio:
		among = fmt.Sprintf("of the %d that %s the mark", f.K, plural(f.K, "reaches", "reach"))
	}
	switch {
	case f.nobody && f.K == 0:
		return subject + ": nobody reaches the mark"
	case f.nobody:
		return subject + ": nobody in its groups reaches the mark"
	case f.onlyTies && (f.Fewest < f.AtLeast || f.Most > f.AtMost):
		return fmt.Sprintf("%s %s: from %d to %d %s as they fall, %s", subject, byTies, f.Fewest, f.Most, among, needed(f, f.Most > f.AtMost))
	case f.onlyTies:
		return fmt.Sprintf("%s %s: %d %s will do, but not if ties among the other rows fall another way", subject, byTies, f.Count, among)
	}
	return fmt.Sprintf("%s: %d %s, %s", subject, f.Count, among, needed(f, f.Count > f.AtMost))
}

// needed states the bound that a count misses.
func needed(f failure, over bool) string {
	_, isQuota := f.rule.(engine.Quota)
	_, isShare := f.rule.(engine.MarkShare)
	switch {
	case f.AtLeast > f.AtMost && (isShare || isQuota && f.AtMost < f.K):
		return "but no whole number of that many meets it"
	case over && f.Count >= f.AtLeast:
		return fmt.Sprintf("but at most %d allowed", f.AtMost)
	}
	return fmt.Sprintf("but at least %d needed", f.AtLeast)
}

// label returns the name of a group or list, in quotes if it would not show without them.
func label(g *engine.Group) string {
	if g.Name == "" || strings.TrimSpace(g.Name) != g.Name {
		return "'" + g.Name + "'"
	}
	return g.Name
}

// limitMissed states a limit's sum, and the bound that it misses.
func (w Writer) limitMissed(limit engine.Limit, value float64) string {
	var added, taken []string
	for j, c := range limit.Coefficients {
		term := "weight(" + w.columns[j] + ")"
		if math.Abs(c) != 1 {
			term = decimal(math.Abs(c), 12) + " * " + term
		}
		if c > 0 {
			added = append(added, term)
		} else if c < 0 {
			taken = append(taken, term)
		}
	}
	if added == nil && taken == nil {
		return "its weights cancel out, and what is left is false"
	}
	bound, under := limit.Max, value < limit.Min
	if under {
		bound = limit.Min
	}
	if added == nil { // as in 20% <= weight(a)
		added, taken, value, bound, under = taken, nil, -value, -bound, !under
	}
	digits := 4
	for digits < 17 && decimal(value, digits) == decimal(bound, digits) {
		digits++
	}
	demand := "at most %s allowed"
	if under {
		demand = "at least %s needed"
	}
	sum := strings.Join(append([]string{strings.Join(added, " + ")}, taken...), " - ")
	return fmt.Sprintf("%s is %s, but "+demand, sum, decimal(value, digits), decimal(bound, digits))
}

// decimal writes a number with up to so many significant digits.
func decimal(x float64, digits int) string { return strconv.FormatFloat(x+0, 'g', digits, 64) }
