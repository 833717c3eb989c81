package ext_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
)

// tiedWorkload makes a small table of few different values, with two rules.
func tiedWorkload(t *testing.T, c connection, rng *rand.Rand) workload {
	w := generated(100, 1+rng.IntN(4))
	var rows []string
	for i := range 20 + rng.IntN(40) {
		row := fmt.Sprint(i % 3)
		for range w.Queries[0].Weights {
			row += fmt.Sprintf(", %d / 10.0", rng.IntN(6))
		}
		rows = append(rows, row)
	}
	must(t, c, "DROP TABLE IF EXISTS t")
	must(t, c, "CREATE TABLE t(g, %s)", w.Cols)
	must(t, c, "INSERT INTO t VALUES (%s)", strings.Join(rows, "), ("))
	w.Cols += []string{"", " ASC"}[rng.IntN(2)]
	w.Oracle = "share(g = 0) > 30% IN TOP 10 AND count(g = 1) BETWEEN 1 AND 2 IN TOP 4"
	w.Rules = []countRule{{"g = 0", 10, 4, 10}, {"g = 1", 4, 1, 2}}
	return w
}

func TestAnswersPassAPlainOrderBy(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		c := open(t, newFile(t))
		rng := rand.New(rand.NewPCG(3, 4))
		adjusted := 0
		for range 20 {
			w := tiedWorkload(t, c, rng)
			must(t, c, w.buildSQL("cells=200"))
			if rng.IntN(3) == 0 {
				must(t, c, "DELETE FROM t WHERE rowid %% 7 = %d", rng.IntN(7))
			}
			score, good := w.scoreFormat(t, c), false
			for _, q := range w.Queries {
				good = good || w.satisfies(t, c, score, q.Weights)
			}
			for i, q := range w.Queries[:6] {
				condition := []string{"effort = 1", "effort = 0", "digits = 2"}[i%3]
				a := w.ask(t, c, q.Weights, condition)
				if a.Weights != nil && !w.satisfies(t, c, score, a.Weights) || a.Status == "unsatisfiable" && good ||
					i%3 < 2 && (a.Status == "unchanged") != w.satisfies(t, c, score, q.Weights) {
					t.Fatalf("%v with %s: plain SQL refutes %+v on\n%s",
						q.Weights, condition, a, must(t, c, "SELECT * FROM t"))
				}
				if a.Status == "adjusted" {
					adjusted++
				}
			}
		}
		if adjusted < 20 {
			t.Errorf("only %d answers were adjusted: the tables are too easy, or too hard", adjusted)
		}
	})
}

func TestScoreSQLNeedsNoExtension(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	c, plain := loaded(t, path), start(t, append(hostCommand(t), path)...)
	must(t, c, "CREATE TABLE t(a TEXT, b, g)")
	must(t, c, "INSERT INTO t "+
		"VALUES (' 10', -3, 0), ('9', 4, 1), ('', 2.5, 0), ('2e0', NULL, 1), ('-4', 7, 0), ('9', 4, 0)")
	for _, options := range []string{
		"missing=worst", "missing=skip, normalize=zscore", "missing=worst, normalize=none",
	} {
		must(t, c, "SELECT fair_index('t', 'a BETWEEN 0 AND 8, b ASC', 'count(g) <= 2 IN TOP 2', '%s')", options)
		score := must(t, c, "SELECT score_sql FROM t_fair(0.7, 0.2)")
		want := must(t, plain,
			"SELECT rowid, printf('%%.12f', %s) FROM t WHERE %[1]s NOTNULL ORDER BY %[1]s DESC, rowid", score)
		if got := must(t, c, "SELECT key, printf('%.12f', score) FROM fair_rank('t_fair', '[0.7, 0.2]')"); got != want {
			t.Errorf("with %s, fair_rank gives\n%s\nand %s gives\n%s", options, got, score, want)
		}
	}
}

func TestScoreSQLRanksUnderExtremeWeights(t *testing.T) {
	t.Parallel()
	for _, scale := range []string{"1e-290", "1", "1e290"} {
		db := link(t, newFile(t))
		withIndex(t, db)
		must(t, db, "UPDATE c SET x = x * %[1]s, y = y * %[1]s, note = 1", scale)
		must(t, db, "SELECT fair_index('c', 'x, y, note', 'count(g = ''F'') >= 1 IN TOP 2', 'normalize=none')")
		for _, weights := range []string{
			"5e-324, 1.5e-323, 0", "1e-200, 3e-200, 1e-100", "1e200, 3e200, 0", "5e307, 1.5e308, 1",
		} {
			score := must(t, db, "SELECT score_sql FROM c_fair('[%s]')", weights)
			got := must(t, db, "SELECT group_concat(id, '') FROM (SELECT id FROM c ORDER BY %s DESC, id DESC)", score)
			if got != "34215" {
				t.Errorf("%s ranks the rows as %s", score, got)
			}
		}
	}
}

// exact is the angle within which an answer counts as the nearest.
const exact = 2e-6

// checkWitnesses holds each answer to plain SQL, and to an angle past the best one known.
func (w workload) checkWitnesses(t *testing.T, open host, allowed float64) {
	path := newFile(t)
	plain, c := link(t, path), open(t, path)
	w.create(t, plain)
	must(t, c, w.buildSQL(""))
	score := w.scoreFormat(t, plain)
	for _, q := range w.Queries {
		a := w.ask(t, c, q.Weights, "1")
		if a.Weights == nil || !w.satisfies(t, plain, score, a.Weights) ||
			a.Angle > q.Angle+allowed || a.Lower > q.Angle+1e-9 ||
			allowed == exact && a.Angle-a.Lower > exact {
			t.Errorf("%v: %+v, but the nearest is at %v", q.Weights, a, q.Angle)
		}
	}
}

func TestRealTables(t *testing.T) {
	t.Parallel()
	for name, allowed := range map[string]float64{
		"law2": exact, "compas2": exact, "law3": exact, "compas3": exact, "adult3": exact, "compas4": 0.01,
	} {
		t.Run(name, func(t *testing.T) { sharedWorkload(t, name).checkWitnesses(t, loaded, allowed) })
	}
}

func TestBlackBoxesOnRealTables(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a minute")
	}
	t.Parallel()
	for name, allowed := range map[string]float64{"law2": exact, "compas2": exact, "law3": 0.02} {
		t.Run(name, func(t *testing.T) { sharedWorkload(t, name).asBlackBoxes().checkWitnesses(t, inProcess, allowed) })
	}
}

// testdata/format-1.db was written by testdata/format-1.sql, and must never be written again.
func TestFormat1StillOpens(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		c := open(t, copyOf(t, "../testdata/format-1.db"))
		for line := range strings.Lines(must(t, c, "SELECT name, query, angle, lower_bound FROM answers")) {
			stored := strings.Split(strings.TrimSpace(line), "|")
			// Answers may improve, but never past a proved bound.
			score, verdict, _ := strings.Cut(must(t, c, "SELECT score_sql, status, stale, "+
				"angle BETWEEN %[4]s - 1e-9 AND %[3]s + 2e-6, lower_bound <= %[3]s + 1e-9 FROM %[1]s('%[2]s')",
				stored[0], stored[1], stored[2], stored[3]), "|")
			if verdict != "adjusted|0|1|1" {
				t.Fatalf("%s now gives %s", line, verdict)
			}
			if must(t, c, "SELECT total(team = 'b') >= 9 FROM (SELECT team FROM people "+
				"WHERE a NOTNULL ORDER BY %s DESC, code LIMIT 20)", score) != "1" {
				t.Errorf("%s now gives %s, which fails a plain ORDER BY", line, score)
			}
		}
		if got := must(t, c, "SELECT count(DISTINCT name), sum(fair_refresh(name)) FROM answers"); got != "5|0" {
			t.Errorf("indexes, and those that needed a rebuild: %s, want 5|0", got)
		}
	})
}

// testdata/format-1-star.db was written by testdata/format-1-star.sql, and must never be written again.
func TestAnIndexOfAnotherMeaningGivesOnlyHints(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		c := open(t, copyOf(t, "../testdata/format-1-star.db"))
		const ranks = "SELECT group_concat(rank) " +
			"FROM (SELECT row_number() OVER (ORDER BY %s DESC, id) AS rank, g FROM t) WHERE g"
		for _, refreshed := range []string{"1|1", "0|0"} {
			score, verdict, _ := strings.Cut(must(t, c,
				"SELECT score_sql, answers.status, s.status, stale FROM answers, star(1, 0.01) s"), "|")
			if got := must(t, c, ranks, score); verdict != "unchanged|adjusted|0" || !strings.HasPrefix(got, "4,") {
				t.Errorf("the answers then and now are %s, with members at %s", verdict, got)
			}
			if got := must(t, c, "SELECT status, stale FROM keyword(1, 0)"); got != "adjusted|0" {
				t.Errorf("the rule on an unnamed column gives %s", got)
			}
			if got := must(t, c, "SELECT fair_refresh('star'), fair_refresh('keyword')"); got != refreshed {
				t.Errorf("fair_refresh gives %s, want %s", got, refreshed)
			}
		}
	})
}

func copyOf(t testing.TB, original string) string {
	path := newFile(t)
	if err := os.WriteFile(path, []byte(readFile(t, original)), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
