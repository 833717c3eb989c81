package sql

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// compile returns an oracle's first rule for 1,000 rows, of which 300 are in the group.
func compile(t *testing.T, oracle string) engine.Rule {
	t.Helper()
	rules, err := ParseOracle(oracle)
	if err != nil {
		t.Fatal(err)
	}
	compiled, err := rules[0].Compile(t.Context(), 1000, []*engine.Group{{Rows: make([]int32, 300)}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return compiled[0]
}

func TestBoundsAreExact(t *testing.T) {
	for oracle, want := range map[string]string{
		"share(g) >= 40% IN TOP 500":                                        "200 to 500 of 500",
		"SHARE(g) >= 0.07 in top 100":                                       "7 to 100 of 100",
		"share(g) <= 0.29 IN TOP 100":                                       "0 to 29 of 100",
		"share(g) > 7e-2 IN TOP 100":                                        "8 to 100 of 100",
		"share(g) < 29% IN TOP 100":                                         "0 to 28 of 100",
		"share(g) = 1e1% IN TOP 15":                                         "2 to 1 of 15",
		"count(g) BETWEEN 10 AND 60 IN TOP 100 AND count(h) > 1 IN TOP 2":   "10 to 60 of 100",
		"count(g) == 3 IN TOP 5.0":                                          "3 to 3 of 5",
		"count(g) > 2.5 IN TOP 0.55%":                                       "3 to 6 of 6",
		"share(g) <= population + 5% IN TOP 10%":                            "0 to 35 of 100",
		"share(g) BETWEEN 0.8 * population AND population * 1.1 IN TOP 100": "24 to 33 of 100",
		"share(g /* ) */) >= population - 0.05 -- AND\n IN TOP 100":         "25 to 100 of 100",
	} {
		q := compile(t, oracle).(engine.Quota)
		if got := fmt.Sprintf("%d to %d of %d", q.Min, q.Max, q.K); got != want {
			t.Errorf("%s allows %s, want %s", oracle, got, want)
		}
	}
}

func TestPrefixesTakeTheFloorAndTheCeiling(t *testing.T) {
	r := compile(t, "share(g) BETWEEN 40% AND 0.6 IN EVERY PREFIX OF TOP 6").(engine.PrefixQuota)
	if got := fmt.Sprint(r.Min, r.Max); got != "[0 0 1 1 2 2] [1 2 2 3 3 4]" {
		t.Error(got)
	}
}

var badOracles = map[string]string{
	"":                                       "expected a rule",
	"shar(g) > 1 IN TOP 2":                   "expected a rule",
	"share() > 1% IN TOP 2":                  "expected a group",
	"share(g > 1% IN TOP 2":                  "expected )",
	"share(g = 'F) > 1% IN TOP 2":            "clos",
	"share(g) 40% IN TOP 2":                  "expected a comparison",
	"share(g) >= 40 IN TOP 2":                "such as 0.4 or 40%",
	"count(g) >= 4% IN TOP 2":                "share takes percentages",
	"count(g) BETWEEN 4 AND 2 IN TOP 9":      "lower bound first",
	"share(g) >= 4%":                         "expected IN TOP",
	"share(g) >= 4% IN TOP 0":                "k is 0",
	"share(g) >= 4% IN TOP 2.5":              "whole number",
	"share(g) >= 4% IN TOP 101%":             "at most 100%",
	"share(g) >= 4% IN TOP 2 OR 1":           "expected AND",
	"share(g) > 4% IN EVERY PREFIX OF TOP 2": "EVERY PREFIX goes only",
	"impact_ratio(g) >= 0.8 IN TOP 2":        "expected EACH",
	"impact_ratio(EACH g) <= 0.8 IN TOP 2":   "expected >= or >",
	"fair_star(g, 1, 0.1) IN TOP 2":          "below 1",
	"count(g IN other) > 1 IN TOP 2":         "other rows or tables",
	"count(g < date('now')) > 1 IN TOP 2":    "reads the clock",
	"count(g = ?1) > 1 IN TOP 2":             "parameter",
	"count(g; DROP TABLE t) > 1 IN TOP 2":    ";",
	"passes(DELETE FROM t)":                  "never write",
	"passes(WITH x AS (SELECT 1) UPDATE t)":  "never write",
	"count(g) > 1 WHERE score > 7":           "WHERE score >= 70",
	"count(g) > 1 WHERE a >= 7":              "WHERE <<here>>a",
	"count(g) > 1 WHERE score >= 70%":        "a plain number",
	"count(g) > 1 WHERE score >= 7 IN TOP 2": "takes the place of IN TOP",
	"fair_star(g, .4, .1) WHERE score >= 7":  "goes only with share, count",
	"count(g) > 1 IN TOP 2 PER":              "as in PER year",
	"count(g) > 1 IN TOP 2 PER (a":           "expected )",
	"count(g) > 1 IN TOP 2 PER a IN other":   "other rows or tables",
	"passes(SELECT 1) PER a IN TOP 2":        "PER comes last",
	"passes(SELECT 1) PER a BETWEEN 1 AND 2": "in parentheses",
	"passes(SELECT 1) PER date('now')":       "reads the clock",
	"weight(a) * weight(b) >= 0": "not linear; " +
		"multiply or divide a weight only by a number, as in weight(a) >= 2 * weight(b): weight(a) <<here>>*",
	"1 / weight(b) >= 2":           "not linear",
	"weight(a) <= sqrt(weight(b))": "linear sum",
	"weight(a) / 0 <= 1":           "division by zero",
	"weight(a) >= weight(c)": "c is not a scoring column; " +
		"expected EACH or one of a, b: weight(a) >= weight(<<here>>c)",
	"1 <= 2":                        "names no scoring column",
	"weight(a) > 0":                 "expected >=",
	"weight(a)":                     "a comparison",
	"weight(a) BETWEEN 50% AND 20%": "lower bound first",
	"weight(a) = 0 PER year":        "same for every list",
	strings.Repeat("(", 102):        "limit of 100",
	strings.Repeat("1e400 * ", 99):  "limit of 400 digits",
	strings.Repeat("weight(a) >= 0 AND ", 256) + "weight(a) >= 0": "limit of 256",
	"count(" + strings.Repeat("(", 101):                           "limit of 100",
	"count(" + strings.Repeat(" ", 64<<10):                        "64 KiB",
}

func TestErrorsSayWhatWasExpected(t *testing.T) {
	for oracle, want := range badOracles {
		if _, err := ParseOracleFor(twoColumns, oracle); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: %v, want an error with %q", oracle, err, want)
		}
	}
}

// FuzzOracle holds every accepted rule to one that reads the same on its own, and
// whose SQL reads the same again.
func FuzzOracle(f *testing.F) {
	for oracle := range badOracles {
		f.Add(oracle[:min(len(oracle), 200)])
	}
	f.Add(`share(EACH "a""b", [c] || x'00') >= population - 2% IN EVERY PREFIX OF TOP 1% ` +
		`AND fair_star(g, .4, 1e-1) IN TOP 9`)
	f.Add("passes(SELECT avg(`x`) < 6 FROM ranking -- )\n) AND impact_ratio(EACH g) > 80% IN TOP 5")
	f.Add("count(NOT a OR CASE WHEN t.b THEN CAST(c || d AS INT) END > date(e, f)) > 1 IN TOP 2")
	f.Add("passes(SELECT sum(a) FILTER (WHERE b) OVER (ORDER BY c) x FROM ranking WHERE EXISTS (SELECT iif(d, 1, 2)))")
	f.Add("2 * (weight(a) - 5%) BETWEEN weight(EACH) / 3 AND 1 AND share(g) > population " +
		"WHERE score >= -1.5 PER a, (b AND c)")
	f.Fuzz(func(t *testing.T, oracle string) {
		rules, _ := ParseOracleFor(twoColumns, oracle)
		lists := []List{{Rows: 50, Groups: []*engine.Group{{Rows: []int32{0}}}, Sizes: []int{1}}}
		for _, rule := range rules {
			alone, err := ParseOracleFor(twoColumns, rule.Text)
			if err != nil || !reflect.DeepEqual(alone, []Rule{rule}) {
				t.Fatalf("%q alone gives %+v, %v", rule.Text, alone, err)
			}
			for _, e := range rule.Expressions() {
				guarded := rule.Guarded(e, func(Misreading) string { return "NULL" })
				if len(guarded) > 2*maxGuardedBytes {
					t.Fatalf("%q has %d bytes with its guards", e.SQL, len(guarded))
				}
				p := newParser("", "("+e.SQL+")")
				p.expect("(")
				again := p.expression(atParenthesis)
				p.expect(")")
				p.expectEnd("")
				if len(e.SQL) < 60_000 && (p.err != nil || again.SQL != e.SQL) {
					t.Fatalf("%q reads again as %q, %v", e.SQL, again.SQL, p.err)
				}
			}
			compiled, err := rule.CompileLists(t.Context(), lists, nil)
			if err == nil && len(compiled) != max(1, len(rule.Limits)) {
				t.Fatalf("%q compiles to %v", rule.Text, compiled)
			}
		}
	})
}
