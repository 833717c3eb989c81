package sql

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestGuardsFindEachOperandThatSQLiteConverts(t *testing.T) {
	for rule, want := range map[string]string{
		"count(a = 1 AND b BETWEEN c AND d OR e IS NOT f OR g NOT NULL)": "",
		"count(EACH a)": "",
		"count(CAST(a AS TEXT) = CASE b WHEN c THEN d END)":  "",
		"count(1 AND TRUE AND date('2000-01-01') > a + b)":   "",
		"count(a = TRUE OR -b || c * 2 > 1)":                 "number -b || c",
		"count(t.a)":                                         "condition t.a",
		"count(NOT a OR b BETWEEN 1 AND 2 AND (c) AND -d)":   "condition (c); condition a",
		"count(a || b IS FALSE)":                             "condition a || b",
		"count(EACH CASE WHEN end THEN iif(b, c, d) END)":    "condition b; condition end",
		"count(CAST(trim(a) AS INT) < 2 * lower(b) + 1)":     "number lower(b); number trim(a)",
		"count(strftime(a, b, c, '+1 day') > '2')":           "modifier c; time b",
		"passes(SELECT avg(a) > 1 x FROM r WHERE b LIMIT 1)": "condition b; number a",
		"passes(WITH date(a) AS (SELECT 1) SELECT 1)":        "",
	} {
		if !strings.HasPrefix(rule, "passes") {
			rule += " >= 1 IN TOP 1"
		}
		rules, err := ParseOracle(rule)
		if err != nil {
			t.Fatal(err)
		}
		var found []string
		rules[0].Guarded(rules[0].Expressions()[0], func(m Misreading) string {
			found = append(found,
				fmt.Sprint([]string{"", "condition", "number", "time", "modifier"}[m.Reading], " ", m.Text))
			return "NULL"
		})
		slices.Sort(found)
		if strings.Join(found, "; ") != want {
			t.Errorf("%s has guards on %q, want %s", rule, found, want)
		}
	}
}
