package confirm_test

import (
	"errors"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
)

// These tests work out the SQL's conditions as Go constants. Package ext runs the whole SQL in SQLite.

var current = []confirm.Weights{{Name: "current", Values: []float64{3, 1}, Shares: []float64{0.75, 0.25}}}

func write(t *testing.T, oracle string) string {
	t.Helper()
	ix := pagetest.Build(t, pagetest.RandomRows(25, 2), oracle, engine.Options{})
	query, err := confirm.Write(t.Context(), ix.Index, ix.Definition.Rules, pagetest.Source{}, current)
	if err != nil {
		t.Fatal(err)
	}
	return query.SQL
}

// conditionOf returns the condition in the column ok of an oracle's one rule.
func conditionOf(t *testing.T, oracle string) string {
	t.Helper()
	condition := regexp.MustCompile(`(?m)^  (.*) AS ok$`).FindStringSubmatch(write(t, oracle))[1]
	return strings.TrimPrefix(condition, "min")
}

// values are those of the columns that a condition reads.
type values map[string]any

func holds(t *testing.T, condition string, columns values) bool {
	t.Helper()
	expression := regexp.MustCompile(`\b[a-z_]+\d?\b`).ReplaceAllStringFunc(condition, func(name string) string {
		return fmt.Sprint(columns[name])
	})
	result, err := types.Eval(token.NewFileSet(), nil, token.NoPos, strings.ReplaceAll(expression, "AND", "&&"))
	if err != nil {
		t.Fatalf("%v in %s", err, expression)
	}
	return constant.BoolVal(result.Value)
}

func TestConditionsAllowTheCountsThatRulesDoOnPaper(t *testing.T) {
	// The group is a quarter of its list. Under a ratio, the best group has half its rows selected.
	for oracle, want := range map[string][2]int{
		"count(g = 'a') BETWEEN 3 AND 5 IN TOP 20":                       {3, 5},
		"count(g = 'a') > 3 IN TOP 20":                                   {4, 100},
		"count(g = 'a') < 3 WHERE score >= 1":                            {0, 2},
		"share(g = 'a') BETWEEN 0.07 AND 0.29 IN TOP 20":                 {7, 29},
		"share(g = 'a') > 7% WHERE score >= 1":                           {8, 100},
		"share(g = 'a') = 12.5% IN TOP 20":                               {13, 12},
		"share(EACH g) BETWEEN 0.8 * population AND population IN TOP 9": {20, 25},
		"share(g = 'a') >= population - 2.5% IN TOP 20":                  {23, 100},
		"share(g = 'a') < population + 5% IN TOP 20":                     {0, 29},
		"share(g = 'a') BETWEEN 7.5% AND 28.5% IN EVERY PREFIX OF TOP 9": {7, 29},
		"share(g = 'a') BETWEEN 7% AND 29% IN EVERY PREFIX OF TOP 9":     {7, 29},
		"impact_ratio(EACH g) >= 0.8 IN TOP 20":                          {40, 100},
		"impact_ratio(EACH g) > 0.8 WHERE score >= 1":                    {41, 100},
	} {
		condition := conditionOf(t, oracle)
		for count := range 101 {
			columns := values{
				"count": count, "so_far": count, "k": 100, "i": 100,
				"size": 100, "n": 400, "best_count": 150, "best_size": 300,
			}
			if got := holds(t, condition, columns); got != (want[0] <= count && count <= want[1]) {
				t.Errorf("for %s, %s is %v for %d of 100, want it true in %v", oracle, condition, got, count, want)
			}
		}
	}
}

func TestSelectingNobodyFailsOnlyAShareOrARatio(t *testing.T) {
	nobody := values{"count": 0, "k": 0, "size": 5, "best_count": 0, "best_size": 5}
	for oracle, want := range map[string]bool{
		"count(g = 'a') <= 3 WHERE score >= 9":         true,
		"share(g = 'a') <= 30% WHERE score >= 9":       false,
		"impact_ratio(EACH g) >= 0.8 WHERE score >= 9": false,
	} {
		if condition := conditionOf(t, oracle); holds(t, condition, nobody) != want {
			t.Errorf("for %s, %s is not %v of nobody", oracle, condition, want)
		}
	}
}

func TestANearTieWithTheMarkReachesIt(t *testing.T) {
	text := write(t, "count(g = 'a') >= 1 WHERE score >= 70")
	if !strings.Contains(text, "0.75 * x0 + 0.25 * x1 AS current_score") {
		t.Errorf("the weights do not sum to 1 in %s", text)
	}
	condition := "score >= " + regexp.MustCompile(`WHEN 'current' THEN (.*) END AS reaches`).FindStringSubmatch(text)[1]
	// The greatest score is 100, so a near-tie is 1e-10 wide.
	for score, want := range map[string]bool{"70": true, "69.99999999991": true, "69.99999999989": false} {
		if holds(t, condition, values{"score": score}) != want {
			t.Errorf("%s is not %v for %s", condition, want, score)
		}
	}
}

func TestLimitsHoldToTheirTolerance(t *testing.T) {
	condition := conditionOf(t, "weight(x0) BETWEEN 2 * weight(x1) AND 90%")
	for _, c := range []struct {
		first, second string
		want          bool
	}{
		{first: "0.9000000000009", second: "0.1", want: true},
		{first: "0.9000000000011", second: "0.1", want: false},
		{first: "0.67", second: "0.33", want: true},
		{first: "0.66", second: "0.34", want: false},
	} {
		if holds(t, condition, values{"w1": c.first, "w2": c.second}) != c.want {
			t.Errorf("%s is not %v for %s and %s", condition, c.want, c.first, c.second)
		}
	}
}

func TestFairStarHasTheMinimumsOfEachList(t *testing.T) {
	text := write(t, "fair_star(g = 'a', 0.5, 0.2) IN TOP 100% PER l")
	tables := regexp.MustCompile(`WHEN (\d+) THEN '([01]+)'`).FindAllStringSubmatch(text, -1)
	if len(tables) != 2 {
		t.Fatalf("lists of 13 and 12 rows have the tables %v", tables)
	}
	for _, table := range tables {
		k, _ := strconv.Atoi(table[1])
		var got []int
		for place := range table[2] {
			got = append(got, strings.Count(table[2][:place+1], "1"))
		}
		want, err := engine.FairStar(t.Context(), k, 0.5, 0.2)
		if err != nil || !slices.Equal(got, want) || slices.Max(want) == 0 {
			t.Errorf("a top of %d needs %v, want %v (%v)", k, got, want, err)
		}
	}
}

func TestManyRulesTakeSeveralStatements(t *testing.T) {
	var rules []string
	for i := range 60 {
		rules = append(rules, fmt.Sprintf("count(g = 'a') <= %d IN TOP 5 PER l", 5+i))
	}
	statements := strings.Split(write(t, strings.Join(rules, " AND ")), ";\n\n")
	if len(statements) != 3 || !strings.Contains(statements[2], "SELECT 60 AS rule") {
		t.Fatalf("60 rules give %d statements", len(statements))
	}
	for _, statement := range statements {
		if strings.Count(statement, "row_number()") != 1 || strings.Count(statement, "AS member") != 1 {
			t.Errorf("the rules do not share their columns in %.600s", statement)
		}
	}
}

func TestAnErrorOfTheSourceIsReturned(t *testing.T) {
	ix := pagetest.Build(t, pagetest.RandomRows(9, 2), "passes(SELECT 1) IN TOP 1", engine.Options{})
	source := pagetest.Source{Failure: errors.New("interrupted")}
	_, err := confirm.Write(t.Context(), ix.Index, ix.Definition.Rules, source, current)
	if !errors.Is(err, source.Failure) {
		t.Errorf("the error is %v", err)
	}
}
