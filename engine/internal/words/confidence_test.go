package words

import (
	"math/big"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

func TestATighteningStatesItsRuleAndItsBounds(t *testing.T) {
	written := &rule.Written{Requirement: rule.Requirement{Name: "women"}}
	w := New(nil, []*rule.Written{written})
	women := []*rows.Group{{Name: "women"}}
	inTop := &rule.Rule{Kind: rule.Quota, From: written, Groups: women, K: 300}
	inList := &rule.Rule{
		Kind: rule.Quota, From: written, Groups: []*rows.Group{{Name: "F"}}, List: &rows.Group{Name: "2016"},
	}
	share := &rule.Rule{Kind: rule.MarkShare, From: written, Groups: women}
	ratio := &rule.Rule{Kind: rule.Ratio, From: written, Groups: women}
	for want, tightening := range map[string]cause.Tightening{
		"women to at least 143 of the top 300":    {Rule: inTop, AtLeast: 143, AtMost: 300, Places: 300},
		"women to fewer than none of the top 300": {Rule: inTop, AtMost: -1, Places: 300},
		"women to a ratio of at least 0.8765":     {Rule: ratio, Lower: big.NewRat(8765, 10000)},
		"women, for F in the list of 2016, to at least 5 and at most 9 of those that reach the mark": {
			Rule: inList, AtLeast: 5, AtMost: 9, Places: 50,
		},
		"women to at least 40% and at most 52.5% of those that reach the mark": {
			Rule: share, Lower: big.NewRat(2, 5), Upper: big.NewRat(21, 40),
		},
	} {
		if got := w.Tightening(tightening); got != want {
			t.Errorf("%q; want %q", got, want)
		}
	}
}

func TestAChanceThatIsTooLowNeverPrintsAsTheConfidence(t *testing.T) {
	if got := ChanceTooLow(0.5, 0.4996); !strings.Contains(got, "only 0.4996 ") {
		t.Error(got)
	}
}
