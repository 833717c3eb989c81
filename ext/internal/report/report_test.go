package report

import (
	"math"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

var twoColumns = []column{{Name: "a", Greatest: 1, Divisor: 1}, {Name: "b", Greatest: 1, Divisor: 1}}

func parse(t *testing.T, text string) *rule {
	t.Helper()
	rules, err := sql.ParseOracleFor([]engine.Column{{Name: "a"}, {Name: "b"}}, text)
	if err != nil {
		t.Fatal(err)
	}
	return &rule{Rule: rules[0], Terms: sql.TermsOf(rules[0]), Number: 1}
}

func TestRulesInWords(t *testing.T) {
	for text, want := range map[string]string{
		"share(sex = 'F') >= 40% IN TOP 5000":                      "At least 40% of the top 5,000 must be candidates whose sex is “F”.",
		`share("home town" IN ('O''Neil', 2)) <= 0.07 IN TOP 2.5%`: "At most 7% of the top 2.5% may be candidates whose home town is “O'Neil” or 2.",
		"count(a < 3 OR b BETWEEN 1 AND 2) < 9 WHERE score >= 70":  "Less than 9 of those who score 70 or more must be candidates whose a is under 3 or b is from 1 to 2.",
		"count(a = 1 OR a = 2 AND b = 3) = 4 IN TOP 9":             "Exactly 4 of the top 9 must be candidates who meet the condition a = 1 OR a = 2 AND b = 3.",
		"count(a = 1 + b) BETWEEN 1 AND 2 IN TOP 9":                "At least 1 and at most 2 of the top 9 must be candidates who meet the condition a = 1 + b.",
		"share(a <> 1) > 0.8 * population IN TOP 9":                "Among the top 9, the share of candidates whose a is not 1 must be more than 0.8 times their share of all candidates.",
		"share(EACH a, b) >= population - 1% IN TOP 9 PER year":    "Among the top 9, the share of candidates of each group by a and b must be at least their share of their list minus 1 percentage point. Candidates are ranked in separate lists by year, and this must hold in every one.",
		"impact_ratio(EACH a < 3) >= 0.8 IN TOP 9":                 "With candidates grouped by whether a is under 3, each group’s selection rate must be at least 80% of the highest group’s. A group’s rate is the share of it that is among the top 9. This is the four-fifths rule.",
		"passes(SELECT 1)":                                       "The whole ranking must pass a custom test.",
		"weight(EACH) >= 5%":                                     "Every weight must be at least 5%.",
		"20% >= weight(a)":                                       "The weight of a must be at most 20%.",
		"weight(a) + 10% >= 2 * weight(b)":                       "The weight of a must be at least 2 times the weight of b minus 10 percentage points.",
		"weight(b) = 0":                                          "The weight of b must be exactly 0%.",
		"weight(a) BETWEEN weight(b) AND 70%":                    "The weight of a must be at least the weight of b. The weight of a must be at most 70%.",
		"weight(a) - weight(a) >= 1":                             "No weights can meet this limit, since they cancel out of it.",
		"0.5 * weight(a) + 0.25 * weight(b) BETWEEN 30% AND 0.4": "The weight of a plus 0.5 times the weight of b must be at least 60% and at most 80%.",
	} {
		if got := ruleInWords(parse(t, text), twoColumns); got != want {
			t.Errorf("%s reads\n%s, want\n%s", text, got, want)
		}
	}
}

func TestGroupsInWords(t *testing.T) {
	for _, c := range [][3]string{
		{"race", "Black", "race is “Black”"}, {"age / 10", "3", "age / 10 is 3"}, {"age < 30", "1", "age is under 30"},
		{"age < 30", "0", "age is at least 30"}, {"a IN (1, 2)", "0", "(a is 1 or 2) is false"}, {"sex, race", "F, Black", "sex and race are “F, Black”"},
	} {
		if got := groupInWords(parse(t, "count(EACH "+c[0]+") >= 1 IN TOP 9"), &engine.Group{Name: c[1]}); got != c[2] {
			t.Errorf("the group %s of %s reads %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

// A level that was rounded the other way would be one that its weights may not meet.
func TestLevelsAreRoundedToTheLooserSide(t *testing.T) {
	points := []engine.TradeoffPoint{{Level: 0.29}, {Level: 0.41666}, {Level: 0.41688}}
	for upper, want := range map[bool]string{false: "29.00% 41.66% 41.68%", true: "29.00% 41.67% 41.69%"} {
		if got := strings.Join(levelsInWords(sql.Level{Kind: sql.ShareLevel, Upper: upper}, points), " "); got != want {
			t.Errorf("the levels are %s, want %s", got, want)
		}
	}
}

func TestWarningsAreShownAsText(t *testing.T) {
	even := []float64{0.5, 0.5}
	f := &facts{Columns: twoColumns, Rules: []*rule{parse(t, "weight(a) >= 0")}, Sides: []side{{"current", even, even, true, math.NaN()}}}
	if page := render(f); strings.Contains(page, `id="warnings"`) {
		t.Error("a page with no warnings has a place for them")
	}
	f.Warnings = []string{"column <b> holds 999"}
	if before, _, _ := strings.Cut(render(f), `id="rules"`); !strings.Contains(before, "<li>column &lt;b&gt; holds 999</li>") {
		t.Errorf("the warning does not follow the verdict in %s", before)
	}
}
