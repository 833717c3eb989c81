package words

import (
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Package report tests the sentences that need a vocabulary, on the findings of real audits.

// A level that was rounded the other way would be one that its weights may not meet.
func TestLevelsAreRoundedToTheLooserSide(t *testing.T) {
	values := []float64{0.29, 0.41666, 0.41688}
	for want, level := range map[string]rule.Level{
		"29.00% 41.66% 41.68%":    {Kind: rule.ShareLevel},
		"29.00% 41.67% 41.69%":    {Kind: rule.ShareLevel, Upper: true},
		"0.2900× 0.4166× 0.4168×": {Kind: rule.FactorLevel},
		"+29.00_ +41.67_ +41.69_": {Kind: rule.OffsetLevel, Upper: true},
	} {
		want = strings.ReplaceAll(want, "_", "\u00a0pts")
		if got := strings.Join(Everyday{}.Levels(level, values), " "); got != want {
			t.Errorf("the levels are %s, want %s", got, want)
		}
	}
}

func TestDemands(t *testing.T) {
	for want, f := range map[string]cause.Finding{
		"needs at least 824":             {K: 2000, AtLeast: 880, Needed: 824, AtMost: 2000},
		"needs at least 2 and at most 3": {K: 9, Needed: 2, AtMost: 3},
		"needs exactly 2":                {K: 9, Needed: 2, AtMost: 2},
		"allows at most 1,000":           {K: 2000, AtMost: 1000},
		"allows no count at all":         {K: 9, AtMost: -1},
		"allows any number of them":      {K: 9, AtMost: 9},
	} {
		if got := (Writer{}).Demand(f); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheWorstFailureOwesLeastToTies(t *testing.T) {
	// Each is worse than those before it.
	findings := []cause.Finding{
		{Rule: 0, Cause: cause.OnlyTies},
		{Rule: 1, Cause: cause.AlsoTies},
		{Rule: 1, Cause: cause.TooFew, K: 9, AtMost: 9, Needed: 5, Count: 0, Most: 5},
		{Rule: 2, Cause: cause.TooFew, K: 9, AtMost: 9, Needed: 5, Count: 4, Most: 4},
		{Rule: 2, Cause: cause.TooMany, K: 9, AtMost: 2, Count: 4, Fewest: 3},
	}
	for i, want := range findings {
		if got, _ := Worst(findings[:i+1]); got != want {
			t.Errorf("of the first %d, the worst is %+v", i+1, got)
		}
	}
	laterRule := cause.Finding{Rule: 3, Cause: cause.TooFew, K: 9, AtMost: 9, Needed: 9}
	if got, _ := Worst(append(findings, laterRule)); got.Rule != 2 {
		t.Errorf("of two rules that fail in every order, the worst is %+v", got)
	}
}

func TestARatioThatMissesNeverLooksLikeAPass(t *testing.T) {
	leader := cause.Rate{Selected: 100_000, Size: 100_000}
	for want, findings := range map[string][]cause.Finding{
		"79.9%":     {{InTop: 79_999, Size: 100_000, Leader: leader}, {InTop: 9, Size: 10, Leader: leader}},
		"100.0%":    {{OK: true, Size: 10}},
		"undefined": {{InTop: 1, Size: 10, Leader: leader}, {Cause: cause.NobodySelected, Size: 10}},
	} {
		if got := (Everyday{}).Ratio(0, findings); got != want {
			t.Errorf("the ratio is %s, want %s", got, want)
		}
	}
}
