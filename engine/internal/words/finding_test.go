package words

import (
	"math"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// The rules of findingWriter.
const inTop, atMark, onWeights = 0, 1, 2

func findingWriter() Writer {
	limit := rule.Limit{Coefficients: []float64{-1, 0}, Min: math.Inf(-1), Max: -0.2}
	mark := rule.Selection{Kind: rule.PassMark}
	return New([]string{"gpa", "sat"}, []*rule.Written{
		inTop:     {Requirement: rule.Requirement{Name: "r"}},
		atMark:    {Requirement: rule.Requirement{Name: "r", Terms: rule.Terms{Selection: mark}}},
		onWeights: {Requirement: rule.Requirement{Name: "r", Limits: []rule.Limit{limit}}},
	})
}

func TestEachCauseHasItsSentence(t *testing.T) {
	women, blank := &rows.Group{Name: "F"}, &rows.Group{}
	men := cause.Rate{Group: &rows.Group{Name: "M"}, Selected: 30, Size: 60}
	for want, f := range map[string]cause.Finding{
		"": {OK: true},
		"r is broken for F: 3 of the top 10, but at least 4 needed": {
			Cause: cause.TooFew, Group: women, K: 10, Count: 3, AtLeast: 5, Needed: 4, Leader: men,
		},
		"r is broken in the list '': 1 of the 1 that reaches the mark, but at most 0 allowed": {
			Cause: cause.TooMany, Rule: atMark, List: blank, K: 1, Count: 1,
		},
		"r is broken for F: 9 of its 40 rows are selected, too few beside 30 of the 60 in M": {
			Cause: cause.RateTooLow, Group: women, Count: 9, Size: 40, Leader: men,
		},
		"r is broken: nobody reaches the mark": {Cause: cause.NobodySelected, Rule: atMark, Group: women},
		"r is broken if ties at the cut fall badly: from 1 to 3 of the top 5 as they fall, but at least 2 needed": {
			Cause: cause.AlsoTies, K: 5, Top: 5, Fewest: 1, Most: 3, Needed: 2,
		},
		"r is broken: weight(gpa) is 0.19999, but at least 0.2 needed": {
			Cause: cause.OutsideLimit, Rule: onWeights, Value: -0.19999,
		},
	} {
		f.Name = "r"
		if got := findingWriter().Finding(f); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestAFailureInEveryOrderComesBeforeOneOfTies(t *testing.T) {
	findings := []cause.Finding{
		{Name: "r", Cause: cause.AlsoTies, K: 8, Top: 8, AtMost: 8, Count: 2, Most: 4, Needed: 2},
		{Name: "r", Cause: cause.TooFew, K: 8, Top: 8, AtMost: 8, Count: 1, Needed: 2},
	}
	const want = "r is broken: 1 of the top 8, but at least 2 needed (1 more check fails too)"
	if got := findingWriter().Change(cause.Change{Findings: findings}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAnAnswerThatPartsTiesAtTheMarkSaysSo(t *testing.T) {
	findings := []cause.Finding{{Name: "r", Rule: atMark, Cause: cause.TooMany, K: 4, Count: 3, AtMost: 2}}
	got := findingWriter().Change(cause.Change{Findings: findings, OnlySettlesTies: true, PartedAtMark: 2})
	if !strings.Contains(got, "parting rows that tie at the mark: it fails 2 rows") {
		t.Errorf("got %s", got)
	}
}
