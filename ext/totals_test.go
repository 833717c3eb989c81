package ext_test

import (
	"fmt"
	"html"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

// The report's plain SQL repeats the engine's work, so each holds the other to the same verdicts.
func TestTotalsAreConfirmedInPlainSQL(t *testing.T) {
	confirming := regexp.MustCompile(`(?s)<pre><code>(.*);</code></pre>`)
	db := link(t, newFile(t))
	rng := rand.New(rand.NewPCG(7, 7))
	var rows []string
	for range 60 {
		value := pick(rng, fmt.Sprint(rng.IntN(20)-5), fmt.Sprintf("'$%d.50'", rng.IntN(9)), "NULL", "' '", "'-'", "99")
		rows = append(rows, fmt.Sprintf("(%v, %v, %v, %d, %s)",
			rng.Float64(), rng.Float64(), rng.Float64(), rng.IntN(3), value))
	}
	must(t, db, "CREATE TABLE t(x, y, z, l, v)")
	must(t, db, "INSERT INTO t VALUES %s", strings.Join(rows, ", "))
	verdicts := map[string]int{}
	for range 24 {
		rule := pick(rng, "avg(v) >= 4", "avg(v) <= 0.9 * population + 1", "sum(v) BETWEEN -3 AND 20",
			"sum(x - y) >= 0", "avg(z) >= population") + " " +
			pick(rng, "IN TOP 4", "IN TOP 30%", "WHERE score >= 0.7") + pick(rng, "", " PER l")
		options := "numbers=point, na=('-', 99)" + pick(rng, "", ", eligible=(z > 0.3)", ", eligible=(l > 0)")
		columns := pick(rng, "x, y", "x, y, z")
		policy := fmt.Sprintf("fair_policy('t', '%s', %s, %s)", columns, quote(rule), quote(options))
		weights := fmt.Sprintf(`'{"x": %v, "y": %v}'`, rng.Float64(), rng.Float64())
		page := must(t, db, "SELECT fair_report(%s, %s)", policy, weights)
		if strings.Contains(page, "NaN") || strings.Contains(page, "%!") {
			t.Errorf("%s under %s: the page has a figure that is no number", rule, options)
		}
		query := html.UnescapeString(confirming.FindStringSubmatch(page)[1])
		got := must(t, db, "SELECT list, k, ok FROM (%s) WHERE weights = 'current' ORDER BY list + 0", query)
		want := must(t, db, "SELECT list, k, ok FROM fair_audit(%s, %s) ORDER BY list", policy, weights)
		if got != want {
			t.Errorf("%s under %s and %s: plain SQL gives\n%s\nand the audit\n%s", rule, options, weights, got, want)
		}
		if must(t, db, "SELECT count(*) FROM (%s) WHERE weights = 'proposed' AND ok IS NOT 1", query) != "0" {
			t.Errorf("%s under %s and %s: the proposed weights fail in plain SQL", rule, options, weights)
		}
		verdicts[got[len(got)-1:]]++
	}
	if verdicts["0"] < 4 || verdicts["1"] < 4 {
		t.Errorf("too few of one verdict: %v", verdicts)
	}
}
