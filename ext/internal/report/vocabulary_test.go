package report

import (
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

func parse(t *testing.T, text string) []sql.Rule {
	t.Helper()
	rules, err := sql.ParseOracleFor([]engine.Column{{Name: "a"}, {Name: "b"}}, text)
	if err != nil {
		t.Fatal(err)
	}
	return rules
}

// wordsOf returns the words about one rule, on a table where any group would do.
func wordsOf(t *testing.T, text string) engine.EverydayWords {
	t.Helper()
	const rows = 5000
	rules := parse(t, text)
	r := rules[0].Requirement()
	if rules[0].Query != nil {
		r.Judge = engine.JudgeFunc(func([]int32) (bool, error) { return true, nil })
	} else if rules[0].Group != nil {
		r.Groups = []*engine.Group{{Rows: []int32{0}}, {Rows: []int32{1}}}
	}
	if rules[0].Per != nil {
		r.Lists = []*engine.Group{{Rows: []int32{0, 1}}}
	}
	zeros := make([]float64, rows)
	table, err := engine.NewTable([]engine.Column{{Name: "a", Values: zeros}, {Name: "b", Values: zeros}}, engine.Raw)
	if err != nil {
		t.Fatal(err)
	}
	ix, err := engine.DecodeHints(table, engine.Oracle{Rules: []engine.Rule{r}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return ix.Words().Everyday(vocabulary{columns: []column{{name: "a"}, {name: "b"}}, rules: rules})
}

func TestRulesInWords(t *testing.T) {
	for _, c := range [][2]string{{
		"share(sex = 'F') >= 40% IN TOP 5000",
		"At least 40% of the top 5,000 must be candidates whose sex is “F”.",
	}, {
		`share("home town" IN ('O''Neil', 2)) <= 0.07 IN TOP 2.5%`,
		"At most 7% of the top 2.5% may be candidates whose home town is “O'Neil” or 2.",
	}, {
		"count(a < 3 OR b BETWEEN 1 AND 2) < 9 WHERE score >= 70",
		"Less than 9 of those who score 70 or more must be candidates whose a is under 3 or b is from 1 to 2.",
	}, {
		"count(a = 1 OR a = 2 AND b = 3) = 4 IN TOP 9",
		"Exactly 4 of the top 9 must be candidates who meet the condition a = 1 OR a = 2 AND b = 3.",
	}, {
		"count(a = 1 + b) BETWEEN 1 AND 2 IN TOP 9",
		"At least 1 and at most 2 of the top 9 must be candidates who meet the condition a = 1 + b.",
	}, {
		"share(a <> 1) > 0.8 * population IN TOP 9",
		"Among the top 9, the share of candidates whose a is not 1 must be more than 0.8 times their share of " +
			"all candidates.",
	}, {
		"share(EACH a, b) >= population - 1% IN TOP 9 PER year",
		"Among the top 9, the share of candidates of each group by a and b must be at least their share of their " +
			"list minus 1 percentage point. Candidates are ranked in separate lists by year, and this must hold " +
			"in every one.",
	}, {
		"impact_ratio(EACH a < 3) >= 0.8 IN TOP 9",
		"With candidates grouped by whether a is under 3, each group’s selection rate must be at least 80% of the " +
			"highest group’s. A group’s rate is the share of it that is among the top 9. This is the four-fifths rule.",
	}, {
		"fair_star(a = 1, 0.4, 0.1) IN TOP 9",
		"All the way down the top 9, candidates whose a is 1 must never fall clearly behind what they would get if " +
			"each place went to them with a chance of 40%. This is the FA*IR test, at a significance of 0.1.",
	}, {
		"passes(SELECT 1)",
		"The whole ranking must pass a custom test.",
	}, {
		"weight(EACH) >= 5%",
		"Every weight must be at least 5%.",
	}, {
		"20% >= weight(a)",
		"The weight of a must be at most 20%.",
	}, {
		"weight(a) + 10% >= 2 * weight(b)",
		"The weight of a must be at least 2 times the weight of b minus 10 percentage points.",
	}, {
		"weight(b) = 0",
		"The weight of b must be exactly 0%.",
	}, {
		"weight(a) BETWEEN weight(b) AND 70%",
		"The weight of a must be at least the weight of b. The weight of a must be at most 70%.",
	}, {
		"weight(a) - weight(a) >= 1",
		"No weights can meet this limit, since they cancel out of it.",
	}, {
		"0.5 * weight(a) + 0.25 * weight(b) BETWEEN 30% AND 0.4",
		"The weight of a plus 0.5 times the weight of b must be at least 60% and at most 80%.",
	}} {
		text, want := c[0], c[1]
		if got := wordsOf(t, text).Statement(0); got != want {
			t.Errorf("%s reads\n%s, want\n%s", text, got, want)
		}
	}
}

func TestConditionsInWords(t *testing.T) {
	for condition, want := range map[string]string{
		"(t.age >= -1.5)":                 "whose age is at least -1.5",
		"a NOT IN ('x', 'y') AND b IS 1":  "whose a is not “x” or “y” and b is 1",
		"a NOT BETWEEN 1 AND 2":           "whose a is not from 1 to 2",
		"a = x'00'":                       "who meet the condition a = x'00'",
		"a = 'x' COLLATE NOCASE":          "who meet the condition a = 'x' COLLATE NOCASE",
		"NOT a = 1":                       "who meet the condition NOT a = 1",
		"a IS NULL":                       "who meet the condition a IS NULL",
		"a IN ()":                         "who meet the condition a IN ()",
		"a LIKE 'x%'":                     "who meet the condition a LIKE 'x%'",
		"instr(a, 'x')":                   "who meet the condition instr(a, 'x')",
		"a=1 OR a=2 OR a=3 OR a=4 OR a=5": "who meet the condition a=1 OR a=2 OR a=3 OR a=4 OR a=5",
	} {
		if got := (vocabulary{}).whose(parse(t, "count("+condition+") >= 1 IN TOP 9")[0].Group[0]); got != want {
			t.Errorf("%s reads %q, want %q", condition, got, want)
		}
	}
}

func TestGroupsInWords(t *testing.T) {
	for _, c := range []struct{ each, label, want string }{
		{each: "race", label: "Black", want: "race is “Black”"},
		{each: "age / 10", label: "3", want: "age / 10 is 3"},
		{each: "age < 30", label: "1", want: "age is under 30"},
		{each: "age < 30", label: "0", want: "age is at least 30"},
		{each: "a IN (1, 2)", label: "0", want: "(a is 1 or 2) is false"},
		{each: "sex, race", label: "F, Black", want: "sex and race are “F, Black”"},
	} {
		v := vocabulary{rules: parse(t, "count(EACH "+c.each+") >= 1 IN TOP 9")}
		if got := v.group(0, &engine.Group{Name: c.label}); got != c.want {
			t.Errorf("the group %s of %s reads %s, want %s", c.label, c.each, got, c.want)
		}
	}
}

func TestLabelsNameGroups(t *testing.T) {
	const ages = "CASE WHEN age < 30 THEN 'young' ELSE 'old' END"
	for _, c := range []struct{ group, value, key, want string }{
		{group: "young = 1", key: "YOUNG=1", want: "counted as “Label”"},
		{group: "young", key: "young", want: "counted as “Label”"},
		{group: "sex = 'F'", key: "sex = 'f'", want: "whose sex is “F”"},
		{group: "sex = 'F'", key: "sex", want: "whose Label is “F”"},
		{group: "sex = 'F'", key: "F", want: "whose sex is “Label”"},
		{group: "EACH sex", value: "F", key: "F", want: "counted as “Label”"},
		{group: "EACH sex", value: "F", key: "sex = 'F'", want: "counted as “Label”"},
		{group: "EACH young", value: "1", key: "young = 1", want: "counted as “Label”"},
		{group: "EACH age < 30", value: "0", key: "age<30", want: "counted as “not Label”"},
		{group: "EACH " + ages, value: "old", key: ages, want: "whose Label is “old”"},
		{group: "EACH " + ages, value: "old", key: "other", want: "whose category is “old”"},
	} {
		v := vocabulary{
			rules:  parse(t, "count("+c.group+") >= 1 IN TOP 9"),
			labels: newLabels(map[string]string{c.key: "Label"}),
		}
		if got := v.Members(0, &engine.Group{Name: c.value}); got != c.want {
			t.Errorf("with a label for %s, %s %s reads %s, want %s", c.key, c.group, c.value, got, c.want)
		}
	}
}
