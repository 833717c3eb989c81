package plot

import (
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// words are what a picture calls things.
type words struct {
	queryName, answerName string
	// verdicts follow those names in the legend, by whether the weights pass.
	verdicts map[bool]string
	// hairline is the format of a note on named weights that fail on satisfactory ground.
	hairline string
	legendOf []entry
	// tick writes a round weight, and weight any.
	tick, weight func(share float64) string
	title        func(engine.Finding) string
	mostCounts   int
}

// entry is a class of ground or line, and its label.
type entry struct{ class, label string }

// technical are the words of the manual.
var technical = words{
	queryName: "query", answerName: "answer",
	verdicts: map[bool]string{true: " (passes)", false: " (fails)"},
	hairline: "The %s fails on satisfactory ground: it lies on a line, too thin to draw, where rows tie at the cut.",
	legendOf: []entry{
		{satisfactory, "satisfactory (proved)"}, {violating, "violating (proved)"}, {mixed, "mixed or unproved"},
		{tried, "unproved; passes where tried"}, {passed, "passes where tried"}, {failed, "fails where tried"},
		{excluded, "outside the limits"}, {allowed, "counts that the rule allows"},
		{curve, "count, at sampled weights"}, {bound, "the rule's bound"},
	},
	tick:       func(share float64) string { return fmt.Sprintf("%.1f", share) },
	weight:     func(share float64) string { return fmt.Sprintf("%.3f", share) },
	title:      ruleTitle,
	mostCounts: 12,
}

func ruleTitle(f engine.Finding) string {
	title := f.Name
	if f.Group != nil && !strings.Contains(f.Name, "("+f.Group.Name) {
		title = fit(f.Group.Name, small, 200) + ": " + title
	}
	if f.List != nil {
		title = "list " + fit(f.List.Name, small, 140) + ", " + title
	}
	return title
}

// everyday returns words for readers who have not seen the manual.
func everyday(names Names) words {
	return words{
		queryName: names.Query, answerName: names.Answer,
		verdicts: map[bool]string{true: " (pass)", false: " (fail)"},
		hairline: "The %s fail although the ground around them passes: they lie on a line, too thin to draw, where candidates tie at the cut-off.",
		legendOf: []entry{
			{satisfactory, "weights that pass (proved)"}, {violating, "weights that fail (proved)"}, {mixed, "not proved either way"},
			{tried, "not proved, but pass where tried"}, {passed, "tried, and pass"}, {failed, "tried, and fail"},
			{excluded, "outside the limits on the weights"}, {curve, "the count"}, {bound, "what the rule requires"},
		},
		tick:       func(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) },
		weight:     func(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) },
		title:      names.Count,
		mostCounts: 4,
	}
}
