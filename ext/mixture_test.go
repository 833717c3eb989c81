package ext_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

// plainRule is a rule, and plain SQL that is true if it holds.
type plainRule struct{ oracle, plain string }

// The plain SQL reads the table r, which is t with each row's score, its place in the whole
// table and in its list l, and that list's size and share of g = 0.
const rankedSQL = `WITH s AS (SELECT rowid AS id, *, %s AS score FROM t), r AS (SELECT *,
  row_number() OVER (ORDER BY score DESC, id) AS overall, row_number() OVER (PARTITION BY l
  ORDER BY score DESC, id) AS place,
  count(*) OVER (PARTITION BY l) AS size, sum(g = 0) OVER (PARTITION BY l) AS members,
  score >= 0.25 - 1e-13 AS passed FROM s) `

func inEveryList(condition string) string {
	return "(SELECT min(ok) FROM (SELECT " + condition + " AS ok FROM r GROUP BY l))"
}

func ratioSQL(selected, list string) string {
	return fmt.Sprintf("(SELECT min(ok) FROM (SELECT max(rate) > 0 AND 2 * min(rate) >= max(rate) - 1e-12 AS ok FROM "+
		"(SELECT %s AS list, avg(%s) AS rate FROM r GROUP BY 1, g) GROUP BY list))", list, selected)
}

var plainRules = []plainRule{
	{"share(g = 0) >= 40% IN TOP 10", "(SELECT sum(g = 0) >= 4 FROM r WHERE overall <= 10)"},
	{"count(g = 1) BETWEEN 1 AND 2 IN TOP 4 PER l", inEveryList("sum(g = 1 AND place <= 4) BETWEEN 1 AND 2")},
	{
		"share(g = 0) >= population - 10% IN TOP 50% PER l",
		inEveryList("10 * size * sum(g = 0 AND place <= (size + 1) / 2) >= (10 * members - size) * ((size + 1) / 2)"),
	},
	{"share(g = 2) >= 34% IN EVERY PREFIX OF TOP 3 PER l", inEveryList("sum(g = 2 AND place <= 3) >= 1")},
	{"passes(SELECT max(g = 0) FROM ranking) IN TOP 2 PER l", inEveryList("max(g = 0 AND place <= 2)")},
	{"impact_ratio(EACH g) >= 0.5 IN TOP 60% PER l", ratioSQL("place <= (6 * size + 9) / 10", "l")},
	{"count(g = 1) BETWEEN 5 AND 7 WHERE score >= 0.25", "(SELECT sum(passed AND g = 1) BETWEEN 5 AND 7 FROM r)"},
	{"share(g = 0) > 30% WHERE score >= 0.25 PER l", inEveryList("10 * sum(passed AND g = 0) > 3 * sum(passed)")},
	{"impact_ratio(EACH g) >= 0.5 WHERE score >= 0.25", ratioSQL("passed", "0")},
}

// plainLimit is a limit, and by how much weights that sum to 1 are inside it.
type plainLimit struct {
	text   string
	margin func(w []float64) float64
}

var plainLimits = []plainLimit{
	{"weight(EACH) >= 0", slices.Min[[]float64]},
	{"weight(EACH) >= 15%", func(w []float64) float64 { return slices.Min(w) - 0.15 }},
	{"weight(x1) >= 1.5 * weight(x0)", func(w []float64) float64 { return w[1] - 1.5*w[0] }},
	{"weight(x0) BETWEEN 10% AND 60%", func(w []float64) float64 { return min(w[0]-0.1, 0.6-w[0]) }},
	{"weight(x1) = 31%", func(w []float64) float64 { return -math.Abs(w[1] - 0.31) }},
}

func sumToOne(weights []float64) []float64 {
	total, shares := 0.0, slices.Clone(weights)
	for _, w := range weights {
		total += w
	}
	for j := range shares {
		shares[j] /= total
	}
	return shares
}

func angleBetween(a, b []float64) float64 {
	var ab, aa, bb float64
	for j := range a {
		ab += a[j] * b[j]
		aa += a[j] * a[j]
		bb += b[j] * b[j]
	}
	return math.Acos(min(1, ab/math.Sqrt(aa*bb)))
}

// mixture is a random table of tied rows in two lists, with raw scores, rules and a limit.
type mixture struct {
	workload
	db    linked
	plain string
	limit plainLimit
}

func newMixture(t *testing.T, db linked, rng *rand.Rand) mixture {
	p := mixture{workload: generated(100, 2+rng.IntN(3)), db: db, limit: plainLimits[rng.IntN(len(plainLimits))]}
	var rows []string
	for i := range 30 + rng.IntN(20) {
		row := fmt.Sprint(i%3, ", ", []string{"'a'", "NULL"}[i/3%2])
		for range p.Queries[0].Weights {
			row += fmt.Sprintf(", %d / 20.0", rng.IntN(11))
		}
		rows = append(rows, row)
	}
	must(t, db, "DROP TABLE IF EXISTS t")
	must(t, db, "CREATE TABLE t(g, l, %s)", p.Cols)
	must(t, db, "INSERT INTO t VALUES (%s)", strings.Join(rows, "), ("))
	p.Oracle, p.plain = p.limit.text, "1"
	for _, i := range rng.Perm(len(plainRules))[:1+rng.IntN(2)] {
		p.Oracle, p.plain = plainRules[i].oracle+" AND "+p.Oracle, p.plain+" AND "+plainRules[i].plain
	}
	return p
}

// holds judges weights with no extension.
func (p mixture) holds(t *testing.T, weights []float64, own plainLimit) bool {
	var terms []string
	w := sumToOne(weights)
	for j, x := range w {
		terms = append(terms, fmt.Sprintf("%.15g * x%d", x, j))
	}
	return min(p.limit.margin(w), own.margin(w)) >= -2e-12 &&
		must(t, p.db, rankedSQL+"SELECT %s", strings.Join(terms, " + "), p.plain) == "1"
}

func TestMixturesPassPlainSQL(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	rng := rand.New(rand.NewPCG(5, 6))
	statuses := map[string]int{}
	for range 60 {
		p := newMixture(t, db, rng)
		must(t, db, p.buildSQL("normalize=raw, cells=200"))
		if rng.IntN(3) == 0 {
			must(t, db, "DELETE FROM t WHERE rowid %% 7 = %d", rng.IntN(7))
		}
		var good [][]float64
		for range 25 {
			w := sumToOne([]float64{
				rng.Float64(), rng.Float64(), rng.Float64(), rng.Float64(),
			}[:len(p.Queries[0].Weights)])
			holds, want := p.holds(t, w, plainLimits[0]), "0|0|1"
			if holds {
				good, want = append(good, w), "1|1|1"
			}
			got := must(t, db, "SELECT fair_check(%s), min(ok), min(ok = (reason IS NULL)) "+
				"FROM fair_audit('t_fair', %[1]s)", weightsSQL(w))
			if got != want {
				t.Fatalf("%s: the check and audit of %v give %s, want %s on\n%s",
					p.Oracle, w, got, want, must(t, db, "SELECT rowid, * FROM t"))
			}
		}
		for i, q := range p.Queries[:5] {
			own := plainLimits[0]
			condition := []string{"effort = 1", "effort = 0", "digits = 2", "", "max_change = 0.15"}[i]
			switch from := sumToOne(q.Weights); i {
			case 3:
				own = plainLimits[rng.IntN(len(plainLimits))]
				condition = "limits = " + quote(own.text)
			case 4:
				own.margin = func(w []float64) float64 {
					furthest := 0.0
					for j := range w {
						furthest = max(furthest, math.Abs(w[j]-from[j]))
					}
					return 0.15 - furthest
				}
			}
			a := p.ask(t, db, q.Weights, condition+" AND (reason IS NULL) = (status = 'unchanged')")
			statuses[a.Status]++
			beats := func(w []float64) bool { return own.margin(w) > 0 && angleBetween(w, q.Weights) < a.Lower-1e-7 }
			if a.Weights != nil && !p.holds(t, a.Weights, own) || i != 2 &&
				(slices.ContainsFunc(good, beats) || (a.Status == "unchanged") != p.holds(t, q.Weights, own)) {
				t.Fatalf("%s: %v with %s: plain SQL refutes %+v on\n%s",
					p.Oracle, q.Weights, condition, a, must(t, db, "SELECT rowid, * FROM t"))
			}
			if len(q.Weights) <= 3 && i != 1 && i != 2 && !strings.Contains(p.Oracle, "passes") &&
				(a.Status == "unknown" || a.Angle-a.Lower > exact) {
				t.Errorf("%s: %v with %s: %+v is not proved nearest on\n%s",
					p.Oracle, q.Weights, condition, a, must(t, db, "SELECT rowid, * FROM t"))
			}
		}
	}
	if statuses["adjusted"] < 80 || statuses["unsatisfiable"] < 10 {
		t.Errorf("the statuses are %v: the tables are too easy, or too hard", statuses)
	}
}

// importShared makes a table of all the rows of a shared file, with every value as text.
func importShared(t testing.TB, db linked, name string) {
	text, err := os.ReadFile(shared + "data/" + name + ".csv")
	if err != nil {
		t.Skip("the shared tables are absent:", err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	must(t, db, "CREATE TABLE %s(%s)", name, strings.Join(records[0], ", "))
	var rows []string
	for _, record := range records[1:] {
		for i := range record {
			record[i] = quote(record[i])
		}
		rows = append(rows, strings.Join(record, ", "))
	}
	must(t, db, "INSERT INTO %s VALUES (%s)", name, strings.Join(rows, "), ("))
}

func TestAPromotionExam(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	importShared(t, db, "ricci")
	const build = "SELECT fair_index('ricci', 'Written, Oral', " +
		"'impact_ratio(EACH Race = ''W'') >= %g WHERE score >= 70', 'normalize=raw')"
	must(t, db, build, 0.6)
	got := must(t, db, "SELECT grp, count, round(118 * population), k, ok FROM fair_audit('ricci_fair', '[0.6, 0.4]')")
	if got != "0|15|50.0|56|0\n1|41|68.0|56|1" {
		t.Errorf("the audit of the published formula is\n%s", got)
	}
	for _, condition := range []string{"1", "digits = 2"} {
		score := must(t, db, "SELECT score_sql FROM ricci_fair(0.6, 0.4) "+
			"WHERE status = 'adjusted' AND angle - lower_bound <= 1e-6 AND %s", condition)
		if must(t, db, "SELECT min(rate) >= 0.6 * max(rate) "+
			"FROM (SELECT avg(%s >= 70 - 1e-10) AS rate FROM ricci GROUP BY Race = 'W')", score) != "1" {
			t.Errorf("%s fails in plain SQL", score)
		}
	}
	must(t, db, build, 0.8)
	got = must(t, db, "SELECT status, reason FROM ricci_fair(0.6, 0.4)")
	if !strings.HasPrefix(got, "unsatisfiable|impact_ratio(") {
		t.Errorf("four fifths gives %s", got)
	}
}

func TestSixYearsOfARanking(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	importShared(t, db, "times")
	const columns, american, published = "teaching, international, research, citations, " +
		"income", "country = 'United States of America'", "[0.3, 0.075, 0.3, 0.3, 0.025]"
	must(t, db, "DELETE FROM times WHERE '-' IN (%s)", columns)
	must(t, db, "CREATE VIRTUAL TABLE six USING fair_index(times, (%s), "+
		"count(%s) <= 30 IN TOP 100 PER year AND weight(EACH) >= 2.5%%, normalize=raw)", columns, american)
	for weights, want := range map[string]string{
		published: "24,41,41,40,39,38|0", "[0.2, 0.25, 0.25, 0.2, 0.1]": "23,28,29,28,30,28|1",
	} {
		got := must(t, db,
			"SELECT group_concat(list), group_concat(count), min(ok) FROM fair_audit('six', '%s')", weights)
		if got != "2011,2012,2013,2014,2015,2016|"+want {
			t.Errorf("%s gives %s, want %s", weights, got, want)
		}
	}
	for _, condition := range []string{"1", "digits = 2", "limits = 'weight(citations) >= 20%'"} {
		score := must(t, db, "SELECT score_sql FROM six('%s') "+
			"WHERE status = 'adjusted' AND reason LIKE '%%list 2012: 41 of the top 100%%30%%' "+
			"AND (SELECT min(value) FROM json_each(weights)) >= 0.025 - 1e-12 AND %s", published, condition)
		if score == "" || must(t, db, "SELECT max(n) <= 30 FROM (SELECT sum(%s) AS n "+
			"FROM (SELECT *, row_number() OVER (PARTITION BY year ORDER BY %s DESC, rowid) AS place FROM times) "+
			"WHERE place <= 100 GROUP BY year)", american, score) != "1" {
			t.Errorf("with %s, %q fails in plain SQL", condition, score)
		}
	}
}
