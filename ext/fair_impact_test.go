package ext_test

import (
	"fmt"
	"testing"
)

// impactInPlainSQL is the table for the values of g, in the lists l, with the weights 1 and 1. Its
// verb is the condition that selects a row.
const impactInPlainSQL = `
WITH scored AS (
  SELECT id, l, x + y AS score, row_number() OVER (PARTITION BY l ORDER BY x + y DESC, id) AS place,
    count(*) OVER (PARTITION BY l) AS ranked FROM t WHERE ok),
medians AS (SELECT l, avg(score) AS median FROM scored WHERE place IN ((ranked + 1) / 2, ranked / 2 + 1) GROUP BY l),
counted AS (
  SELECT t.l, g, count(*) AS n, total(%s) AS chosen, total(score > median) AS high,
    g IS NOT NULL AND count(*) >= 4 AS binds
  FROM t LEFT JOIN scored USING (id) LEFT JOIN medians m ON m.l = t.l GROUP BY t.l, g),
compared AS (
  SELECT *, first_value(g) OVER best AS best, first_value(n) OVER best AS m, first_value(chosen) OVER best AS theirs,
    max(binds * high / n) OVER (PARTITION BY l) AS highest
  FROM counted WINDOW best AS (PARTITION BY l ORDER BY binds DESC, chosen / n DESC, n DESC, g))
SELECT l, g, CASE WHEN g IS NULL THEN 'unknown' WHEN NOT binds THEN 'small' WHEN g = best THEN 'reference'
    ELSE 'compared' END, n, CAST(chosen AS INTEGER), round(chosen / n, 9),
  round(iif(binds, chosen / n / (theirs / m), NULL), 9),
  round(iif(binds AND g <> best, (chosen / n - theirs / m) * (chosen / n - theirs / m)
    / ((chosen + theirs) / (n + m) * (1 - (chosen + theirs) / (n + m)) * (1.0 / n + 1.0 / m)), NULL), 7),
  round(high / n, 9), round(iif(binds, high / n / highest, NULL), 9)
FROM compared ORDER BY l, g IS NULL, g`

func TestImpactAgreesWithPlainSQL(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	for size := 40; size < 200; size += 13 {
		must(t, db, "DROP TABLE IF EXISTS t")
		must(t, db, "CREATE TABLE t AS WITH RECURSIVE n(id, r) AS (SELECT 1, %d UNION ALL "+
			"SELECT id + 1, r * 48271 %% 2147483647 FROM n WHERE id < %[1]d) "+
			"SELECT id, r %% 3 AS l, nullif(min(r / 3 %% 7, r / 21 %% 7), 1) AS g, r / 147 %% 5 AS x, "+
			"r / 735 %% 6 AS y, r / 4410 %% 6 > 0 AS ok FROM n", size)
		conditions := map[string]string{"IN TOP 6": "place <= 6", "WHERE score >= 3": "score >= 6"}
		for selection, condition := range conditions {
			got := must(t, db, "SELECT list, grp, role, candidates, selected, round(rate, 9), round(ratio, 9), "+
				"round(z * z, 7), round(scoring_rate, 9), round(scoring_ratio, 9) "+
				"FROM fair_impact(fair_policy('t', 'x, y', 'impact_ratio(EACH g) >= 0.8 %s PER l', "+
				"'normalize=raw, eligible=(ok), min_group=4'), '[1, 1]')", selection)
			expect(t, fmt.Sprint(size, " rows ", selection), got, must(t, db, impactInPlainSQL, condition))
		}
	}
}

func TestImpactOfOneGroup(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	withIndex(t, db)
	must(t, db, "UPDATE c SET g = NULL WHERE id = 5")
	const table = "SELECT grp, role, candidates, selected, ratio, z, round(p_value, 4) FROM fair_impact(%s, '[1, 0]')"
	expect(t, "a count", must(t, db, table, "'c_fair'"),
		"g = 'F'|compared|2|0|0.0|-2.0|0.3333\nothers|reference|2|2|1.0||\n|unknown|1|0|||")
	expect(t, "other rules", must(t, db, table,
		"fair_policy('c', 'x, y', 'fair_star(g = ''F'', 0.4, 0.1) IN TOP 4 AND weight(x) >= 10%')"), "")
}

func TestImpactOfTheRicciExam(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	workload{Table: "ricci"}.load(t, db)
	got := must(t, db, "SELECT grp, role, selected, candidates, round(ratio, 4), round(z, 3), printf('%.4g', p_value) "+
		"FROM fair_impact(fair_policy('ricci', 'Written, Oral', 'impact_ratio(EACH Race) >= 0.8 WHERE score >= 70', "+
		"'normalize=raw'), '[0.6, 0.4]')")
	expect(t, "ricci", got,
		"B|compared|9|27|0.5528|-2.374|0.02303\nH|compared|6|23|0.4327|-2.838|0.007247\nW|reference|41|68|1.0||0")
}

// BenchmarkImpact times the table, once the rows are read.
func BenchmarkImpact(b *testing.B) {
	for _, w := range []workload{generated(20_000, 3), generated(2_000_000, 3)} {
		b.Run(w.Title, func(b *testing.B) {
			s := newBench(b, w)
			var times []float64
			for _, q := range s.Queries[:5] {
				call := fmt.Sprintf("fair_impact(%s, %s)", s.policySQL(), weightsSQL(q.Weights))
				times = append(times, seconds(func() { must(s, s.db, "SELECT total(p_value) FROM %s", call) }))
			}
			s.ReportMetric(times[0]/s.ranking, "with-reading-x")
			s.ReportMetric(median(times)/s.ranking, "impact-x")
		})
	}
}
