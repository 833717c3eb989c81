package ext_test

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// levelRule is a counting rule whose level is left open. Levels are in billionths.
type levelRule struct{ kind, group, operator, scope, list string }

const billion = 1_000_000_000

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func randomLevelRule(rng *rand.Rand) levelRule {
	r := levelRule{
		kind:     pick(rng, "count", "share", "offset", "factor", "ratio"),
		group:    pick(rng, "g = 0", "EACH g"),
		operator: pick(rng, ">=", ">", "<=", "<"),
		scope:    pick(rng, "IN TOP 12", "IN TOP 40%", "WHERE score >= 0.25"),
		list:     pick(rng, "0", "l"),
	}
	if r.kind == "ratio" {
		r.group = "EACH g"
		r.operator = pick(rng, ">=", ">")
	} else if r.kind != "count" && len(r.operator) == 2 && rng.IntN(3) == 0 {
		r.scope = "IN EVERY PREFIX OF TOP 12"
	}
	return r
}

// step returns the least change that makes a level stricter.
func (r levelRule) step() int64 {
	step := int64(1)
	if r.kind == "count" {
		step = billion
	}
	if r.operator[0] == '<' {
		return -step
	}
	return step
}

// at returns the rule with a level pasted in, and whether the language takes that level.
func (r levelRule) at(level int64) (rule string, valid bool) {
	size := max(level, -level)
	name, bound := "share", fmt.Sprintf("%d.%09d", size/billion, size%billion)
	valid = level >= 0 && level <= billion
	switch r.kind {
	case "count":
		name = "count"
		valid = level >= 0
	case "ratio":
		name = "impact_ratio"
	case "factor":
		bound += " * population"
		valid = level >= 0
	case "offset":
		sign := "+"
		if level < 0 {
			sign = "-"
		}
		bound = "population " + sign + " " + bound
		valid = size <= billion
	}
	return fmt.Sprintf("%s(%s) %s %s %s%s", name, r.group, r.operator,
		bound, r.scope, map[string]string{"l": " PER l"}[r.list]), valid
}

func scoreSQL(weights []float64) string {
	var terms []string
	for j, x := range sumToOne(weights) {
		terms = append(terms, fmt.Sprintf("%.15g * x%d", x, j))
	}
	return strings.Join(terms, " + ")
}

// ranked returns plain SQL for the rows, with their places in their lists, and whether the rule selects them.
func (r levelRule) ranked(weights []float64) string {
	chosen := cmp.Or(map[string]string{
		"IN TOP 40%": "place <= (4 * size + 9) / 10", "WHERE score >= 0.25": "score >= 0.25 - 1e-13",
	}[r.scope], "place <= 12")
	return fmt.Sprintf(`(SELECT *, %s AS chosen
	  FROM (SELECT *, row_number() OVER (PARTITION BY list ORDER BY score DESC, id) AS place,
	  count(*) OVER (PARTITION BY list) AS size FROM (SELECT rowid AS id, g, %s AS list, %s AS score FROM t)))`,
		chosen, r.list, scoreSQL(weights))
}

// holds judges weights at a level, in whole numbers and with no extension.
func (r levelRule) holds(t *testing.T, db linked, weights []float64, level int64) bool {
	groups := "SELECT DISTINCT list, g FROM r"
	tops := "SELECT 1000 AS top"
	if r.group == "g = 0" {
		groups = "SELECT DISTINCT list, 0 AS g FROM r"
	}
	// The bound is over / under of the rows that are selected.
	over := map[string]string{"offset": "(a.members * B + L * a.size)", "factor": "L * a.members"}[r.kind]
	under := "(B * a.size)"
	over = cmp.Or(over, "L * a.size")
	condition := fmt.Sprintf("a.total > 0 AND a.picked * %s %s %s * a.total", under, r.operator, over)
	switch {
	case r.kind == "count":
		condition = "a.picked * B " + r.operator + " L"
	case r.kind == "ratio":
		condition = "a.total > 0 AND (b.picked = 0 OR a.picked * b.members * B " + r.operator +
			" L * b.picked * a.members)"
	case strings.Contains(r.scope, "PREFIX"):
		tops = "SELECT DISTINCT place AS top FROM r WHERE chosen"
		condition = fmt.Sprintf("(a.picked + 1) * %s > %s * a.total", under, over)
		if r.operator == "<=" {
			condition = fmt.Sprintf("(a.picked - 1) * %s < %s * a.total", under, over)
		}
	}
	return must(t, db, `WITH r AS %s, c AS (SELECT r.list, top, count(*) AS size,
	  sum(r.g = e.g) AS members, sum(chosen AND place <= top) AS total,
	  sum(chosen AND place <= top AND r.g = e.g) AS picked FROM (%s) e
	  JOIN r ON r.list IS e.list, (%s) GROUP BY r.list, e.g, top)
	  SELECT min(%s) FROM c a JOIN c b ON a.list IS b.list AND a.top = b.top`,
		r.ranked(weights), groups, tops,
		strings.NewReplacer("B", fmt.Sprint(billion), "L", fmt.Sprint("(", level, ")")).Replace(condition)) == "1"
}

// point is a row of fair_tradeoff.
type point struct {
	answer
	Level   float64
	Kept    int
	Utility *float64
}

func (p point) billionths() int64 { return int64(math.Round(p.Level * billion)) }

func tradeoff(t testing.TB, c connection, index string, weights []float64, condition string) (points []point) {
	t.Helper()
	text := must(t, c, "SELECT json_group_array(json_object('level', level, 'weights', "+
		"json(weights), 'angle', angle, 'lower', lower_bound, 'kept', kept, 'utility', utility)) "+
		"FROM fair_tradeoff('%s', %s) WHERE %s", index, weightsSQL(weights), condition)
	if err := json.Unmarshal([]byte(text), &points); err != nil {
		t.Fatal(text, err)
	}
	return points
}

// comparison is a table of tied rows, and an index of a rule with a level, after others that are held.
type comparison struct {
	mixture
	rule    levelRule
	options string
}

func newComparison(t *testing.T, db linked, rng *rand.Rand) comparison {
	c := comparison{mixture: newMixture(t, db, rng), rule: randomLevelRule(rng), options: "normalize=raw, cells=50"}
	// A black box is held only with two columns, where its answers are proved.
	if rng.IntN(3) > 0 || strings.Contains(c.Oracle, "passes") && len(c.Queries[0].Weights) > 2 {
		c.Oracle = c.limit.text
		c.plain = "1"
	}
	if rng.IntN(4) == 0 && !strings.Contains(c.Oracle, "passes") {
		c.options += ", ties=any"
	}
	written, _ := c.rule.at(map[bool]int64{true: 3 * billion, false: billion / 4}[c.rule.kind == "count"])
	c.build(t, "subject", c.Oracle+" AND "+written)
	if rng.IntN(3) == 0 {
		must(t, db, "DELETE FROM t WHERE rowid %% 7 = %d", rng.IntN(7))
	}
	return c
}

func (c comparison) build(t *testing.T, name, oracle string) {
	must(t, c.db, "SELECT fair_index('t', %s, %s, %s)", quote(c.Cols), quote(oracle), quote(c.options+", name="+name))
}

// number returns the number of the rule that has a level.
func (c comparison) number() int {
	return 2 + strings.Count(c.Oracle, " IN ") + strings.Count(c.Oracle, " WHERE ")
}

// rebuilt returns what an index with the rule at a level answers. It has no weights if there is no such level.
func (c comparison) rebuilt(t *testing.T, held string, level int64, query []float64, condition string) answer {
	rule, valid := c.rule.at(level)
	if !valid {
		return answer{}
	}
	c.build(t, "t_fair", held+" AND "+rule)
	return c.ask(t, c.db, query, condition)
}

func seeds() int {
	n, _ := strconv.Atoi(os.Getenv("FAIR_SEEDS"))
	return max(n, 1)
}

func TestTradeoffsMatchRebuildsAndPlainSQL(t *testing.T) {
	t.Parallel()
	db := link(t, ":memory:")
	rng := rand.New(rand.NewPCG(7, 8))
	adjusted := 0
	spread := 0
	for range 60 * seeds() {
		c := newComparison(t, db, rng)
		query := pick(rng, c.Queries...).Weights
		if rng.IntN(4) == 0 {
			query = slices.Repeat([]float64{1}, len(query))
		}
		condition := pick(rng, "1", "1", "digits = 2", "max_change = 0.2", "limits = 'weight(x0) <= 45%'")
		proved := len(query) <= 3
		points := tradeoff(t, db, "subject", query,
			fmt.Sprintf("%s AND steps = 4 AND rule = %d", condition, c.number()))
		fail := func(format string, arguments ...any) {
			t.Helper()
			t.Fatalf("%+v after %s, %s, from %v with %s gives\n%+v\n%s, on\n%s",
				c.rule, c.Oracle, c.options, query, condition, points,
				fmt.Sprintf(format, arguments...), must(t, db, "SELECT rowid, * FROM t"))
		}
		for i, p := range points {
			level := p.billionths()
			if float64(level)/billion != p.Level || i > 0 && (level-points[i-1].billionths())/c.rule.step() <= 0 {
				fail("level %d has too many decimals, or is no stricter than the last", i)
			}
			want := c.rebuilt(t, c.Oracle, level, query, condition)
			if want.Weights != nil && p.Lower > want.Angle+1e-7 && !slices.Contains(want.Weights, 0) ||
				proved && ((want.Weights == nil) != (p.Weights == nil) || math.Abs(p.Angle-want.Angle) > exact ||
					math.Abs(p.Lower-want.Lower) > exact) {
				fail("at level %d an index answers %+v", i, want)
			}
			if p.Weights == nil {
				continue
			}
			if must(t, db, "SELECT fair_check('t_fair', %s)", weightsSQL(p.Weights)) != "1" ||
				!c.rule.holds(t, db, p.Weights, level) || !c.holds(t, p.Weights, plainLimits[0]) {
				fail("the weights of level %d do not pass", i)
			}
			if p.Angle > 0 {
				adjusted++
			}
			if query[0] != 1 && !c.hasCosts(t, query, p) { // equal weights leave near-ties to rounding
				fail("plain SQL gives level %d other costs", i)
			}
		}
		first, last := points[0], points[len(points)-1]
		meets := func(level int64) bool {
			return c.rebuilt(t, "weight(EACH) >= 0", level, query, "1").Status == "unchanged"
		}
		_, looser := c.rule.at(first.billionths() - c.rule.step())
		if meets(first.billionths()+c.rule.step()) && len(points) > 1 ||
			!meets(first.billionths()) && looser && meets(first.billionths()-c.rule.step()) {
			fail("the first level is not the strictest that the query meets")
		}
		beyond := c.rebuilt(t, c.Oracle, last.billionths()+c.rule.step(), query, condition)
		if proved && beyond.Weights != nil {
			fail("past the last level an index answers %+v", beyond)
		}
		if len(points) == 4 {
			spread++
			continue
		}
		all := tradeoff(t, db, "subject", query,
			fmt.Sprintf("%s AND steps = 99 AND rule = %d", condition, c.number()))
		if proved && len(all) != len(points) {
			fail("there are %d levels", len(all))
		}
	}
	if adjusted < 50 || spread < 8 {
		t.Errorf("%d rows were adjusted, and %d trade-offs had all their steps: the tables are too easy, or too hard",
			adjusted, spread)
	}
}

// hasCosts reports whether plain SQL gives a point's kept and utility.
func (c comparison) hasCosts(t *testing.T, query []float64, p point) bool {
	kept, utility, _ := strings.Cut(must(t, c.db,
		`SELECT sum(a.chosen AND b.chosen), avg(iif(b.chosen, a.score, NULL)) / avg(iif(a.chosen, a.score, NULL))
	  FROM %s a JOIN %s b USING (id)`, c.rule.ranked(query), c.rule.ranked(p.Weights)), "|")
	want, err := strconv.ParseFloat(utility, 64)
	return kept == fmt.Sprint(p.Kept) && (err != nil) == (p.Utility == nil) &&
		(err != nil || math.Abs(want-*p.Utility) < 1e-9)
}

func TestTradeoffsOnRealTables(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"law2", "adult3", "adult5"} {
		t.Run(name, func(t *testing.T) {
			w, db := sharedWorkload(t, name), link(t, newFile(t))
			w.create(t, db)
			must(t, db, w.buildSQL(""))
			rule, score := w.Rules[0], w.scoreFormat(t, db)
			points := tradeoff(t, db, w.Table+"_fair", w.Queries[0].Weights, "1")
			for _, p := range points {
				w.Rules[0].Min, w.Rules[0].Max = int(math.Ceil(p.Level*float64(rule.K)-1e-9)), rule.K
				if rule.Max < rule.K {
					w.Rules[0].Min, w.Rules[0].Max = 0, int(p.Level*float64(rule.K)+1e-9)
				}
				if !w.satisfies(t, db, score, p.Weights) {
					t.Errorf("%+v fails a plain ORDER BY", p)
				}
			}
			end := max(w.Rules[0].Min, w.Rules[0].Max%rule.K)
			column := map[bool]string{true: "lowest", false: "highest"}[rule.Max < rule.K]
			reach, _ := strconv.Atoi(must(t, db, "SELECT %s FROM fair_range('%s_fair')", column, w.Table))
			if len(points) != 20 || points[0].Angle != 0 ||
				end != reach && (len(w.Queries[0].Weights) <= 3 || end < reach == (column == "highest")) {
				t.Errorf("the %s count is %d, but the trade-off ends at %d: %+v", column, reach, end, points)
			}
		})
	}
}

func TestATradeoffCanBeInterrupted(t *testing.T) {
	t.Parallel()
	w, db := generated(5000, 6), link(t, ":memory:")
	w.create(t, db)
	must(t, db, w.buildSQL("cells=10"))
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	_, err := db.ExecContext(ctx,
		"SELECT count(*) FROM fair_tradeoff('t_fair', '[9, 1, 1, 1, 1, 1]') WHERE steps = 1000 AND effort = 1e6")
	if !errors.Is(err, ctx.Err()) || err == nil {
		t.Errorf("a trade-off that would take hours gives %v", err)
	}
	if points := tradeoff(t, db, "t_fair", w.Queries[0].Weights, "steps = 2"); len(points) != 2 {
		t.Errorf("the next one gives %+v", points)
	}
}

func TestDiffsMatchWindowFunctions(t *testing.T) {
	t.Parallel()
	db := link(t, ":memory:")
	rng := rand.New(rand.NewPCG(9, 10))
	moves := 0
	for range 60 * seeds() {
		c := newComparison(t, db, rng)
		before, after := pick(rng, c.Queries...).Weights, slices.Clone(pick(rng, c.Queries...).Weights)
		after[0] /= 4
		if rng.IntN(3) == 0 { // one column, so that rows tie exactly, and equal the mark
			clear(after[1:])
		}
		want := must(t, db, `SELECT id, iif(b.chosen, 'in', 'out') AS change, a.place,
		  b.place, iif(%s, coalesce(a.list, 'NULL'), NULL) FROM %s a JOIN %s b USING (id)
		  WHERE a.chosen <> b.chosen ORDER BY a.list NULLS LAST, change, iif(b.chosen, b.place, a.place)`,
			fmt.Sprint(c.rule.list == "l"), c.rule.ranked(before), c.rule.ranked(after))
		diff := fmt.Sprintf("fair_diff('subject', %s, %s) d", weightsSQL(before), weightsSQL(after))
		if got := must(t, db, "SELECT d.*, d.list FROM %s WHERE d.rule = %d", diff, c.number()); got != want {
			t.Fatalf("%+v from %v to %v gives\n%s\nwant\n%s", c.rule, before, after, got, want)
		}
		lines := strings.Fields(want)
		found := strings.Fields(must(t, db,
			"SELECT d.*, d.list FROM t CROSS JOIN %s WHERE d.key = t.rowid AND d.rule = %d", diff, c.number()))
		moves += len(lines)
		if !slices.Equal(slices.Sorted(slices.Values(found)), slices.Sorted(slices.Values(lines))) {
			t.Fatalf("%+v from %v to %v: look-ups give %v, want %v", c.rule, before, after, found, lines)
		}
	}
	if moves < 200 {
		t.Errorf("only %d rows moved", moves)
	}
}

// A look-up gives what the same comparison gives on a copy of the ranking, or is refused
// because the table's own column would give something else.
func TestLookUpsMatchAScan(t *testing.T) {
	const values = "(-7), (1), (2), (2.5), (0.1 + 0.2), (40), (9007199254740993), " +
		"(9223372036854775807), (1e300), ('Ann'), ('bo '), (''), ('007'), ('3'), (' 5'), ('6.0'), ('1e1'), " +
		"('0.7'), ('9007199254740995'), ('123456789012345678901234'), ('123456789012345678901235'), (x'41'), (x'')"
	const probes = values + ", (NULL), (0), (3), (5), (6), (7), (10), (2.0), (0.7), ('2'), " +
		"('2.50'), ('ann'), ('BO'), ('bo'), ('Ann  '), ('A'), (x'61'), (9007199254740992.0), " +
		"(9007199254740995), ('9007199254740993'), (-9223372036854775808), (1e999)"
	eachHost(t, func(t *testing.T, open host) {
		c, answered := open(t, ":memory:"), 0
		for _, table := range [][2]string{
			{"INTEGER PRIMARY KEY", "(3), (4), (5), (6), (7)"},
			{"INTEGER PRIMARY KEY", "(-7), (-6), (2), (40), (9007199254740993), (9223372036854775807)"},
			{"UNIQUE", values}, {"TEXT UNIQUE", values}, {"TEXT UNIQUE COLLATE NOCASE", values},
			{"NUMERIC UNIQUE COLLATE RTRIM", values},
		} {
			must(t, c, "CREATE TABLE t(id %s, x DEFAULT 0)", table[0])
			must(t, c, "INSERT OR IGNORE INTO t(id) VALUES %s", table[1])
			must(t, c, "UPDATE t SET x = rowid % 4")
			must(t, c, "SELECT fair_index('t', 'x', 'count(x > 1) >= 0 IN TOP 2', 'key=id')")
			must(t, c, "CREATE TABLE copy AS SELECT rank, key FROM fair_rank('t_fair', '[1]')")
			for _, affinity := range []string{"", "TEXT", "INTEGER", "REAL"} {
				must(t, c, "CREATE TABLE p(v %s)", affinity)
				must(t, c, "INSERT INTO p VALUES %s", probes)
				for _, on := range []string{
					"r.key = p.v", "r.key IS p.v COLLATE NOCASE", "r.key = p.v COLLATE RTRIM",
					"r.key IN (p.v, 40)", "(r.key = p.v OR r.key = p.rowid + 1e6)",
				} {
					for row := range strings.Count(probes, "(") {
						const join = "SELECT r.rank, r.rowid FROM p " +
							"CROSS JOIN %s r WHERE %s AND p.rowid = %d ORDER BY 1;"
						want := must(t, c, join, "copy", on, row+1)
						got, err := c.run(fmt.Sprintf(join, "fair_rank('t_fair', '[1]')", on, row+1))
						if err != nil && !strings.Contains(err.Error(), "has no type or collation") ||
							err == nil && got != want {
							t.Errorf("id %s, %s, with the %s value %s: %q, %v, want %q", table[0], on, affinity,
								must(t, c, "SELECT quote(v) FROM p WHERE rowid = %d", row+1), got, err, want)
						} else if got != "" {
							answered++
						}
					}
				}
				must(t, c, "DROP TABLE p")
			}
			got := must(t, c, "SELECT min(r.rank IS copy.rank) FROM t "+
				"JOIN copy ON copy.key = t.id LEFT JOIN fair_rank('t_fair', '[1]') r ON r.key = t.id")
			if got != "1" {
				t.Errorf("id %s: a join on the table's own key gives other ranks", table[0])
			}
			for _, name := range []string{"t_fair", "t", "copy"} {
				must(t, c, "DROP TABLE %s", name)
			}
		}
		if answered < 1500 {
			t.Errorf("only %d look-ups found a row", answered)
		}
	})
}

// What one statement keeps for its look-ups must follow the rows, as each call would.
func TestLookUpsFollowChangesUnderAnOpenStatement(t *testing.T) {
	t.Parallel()
	for _, column := range []string{
		"(SELECT rank FROM fair_rank('c_fair', '[0.7, 0.3]') WHERE key = 3 + 0 * j.value) = 1",
		"r.rank = 1", "fair_closest('c_fair', 0.8, 0.2) ->> 0 > 0.6",
	} {
		db := link(t, newFile(t))
		withIndex(t, db)
		tx, err := db.Begin()
		if err != nil {
			t.Fatal(err)
		}
		rows, err := tx.Query("SELECT " + column + " FROM json_each('[1,2,3,4,5,6,7,8,9]') j " +
			"CROSS JOIN fair_rank('c_fair', '[0.7, 0.3]') r WHERE r.key = 3 + 0 * j.value")
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for changes := map[int]string{3: shorthand.Replace("SAVEPOINT s; $CHANGE"), 6: "ROLLBACK TO s"}; rows.Next(); {
			var changed string
			if err := rows.Scan(&changed); err != nil {
				t.Fatal(err)
			}
			got += changed
			if _, err := tx.Exec(cmp.Or(changes[len(got)], "SELECT 1")); err != nil {
				t.Fatal(err)
			}
		}
		if err := cmp.Or(rows.Err(), tx.Rollback()); err != nil || got != "000111000" {
			t.Errorf("%s gives %s, %v", column, got, err)
		}
	}
}

func TestCoefficientsRankAsTheWeightsDo(t *testing.T) {
	t.Parallel()
	db := link(t, ":memory:")
	for _, scale := range []string{"1", "1e-300", "1e300"} {
		must(t, db, "DROP TABLE IF EXISTS t")
		must(t, db, `CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 200)
		  SELECT i %% 2 AS g, (i * i %% 13 + 100 - 3 * (i %% 2)) * %[1]s AS a,
		  (i * 37 %% 11 - 5) * 70 * %[1]s AS "b<'s", 4 * %[1]s AS same FROM n`, scale)
		for _, normalize := range []string{"minmax", "zscore", "none", "raw"} {
			must(t, db, `SELECT fair_index('t', 'a, "b<''s" ASC, same', 'count(g) >= 14 IN TOP 40', 'normalize=%s')`,
				normalize)
			for _, query := range []string{
				"0.93, 0.071, 0.2", "0.93e-200, 0.071e-200, 0", "0.93e200, 0.071e200, 1", "0, 1, 0",
			} {
				got := must(t, db, `SELECT group_concat(id) FROM (SELECT t.rowid AS id
				  FROM t_fair(%s), t ORDER BY a * (coefficients ->> 'a') +
				  "b<'s" * (coefficients ->> '$."b<''s"') + same * (coefficients ->> 'same') DESC, t.rowid)`, query)
				want := must(t, db, "SELECT group_concat(key) FROM t_fair(%s), fair_rank('t_fair', weights)", query)
				if got != want || want == "" {
					t.Errorf("values of %s, %s, %s: %s ranks\n%s, want\n%s",
						scale, normalize, query, must(t, db, "SELECT coefficients FROM t_fair(%s)", query), got, want)
				}
			}
		}
	}
}

// On survey scales, equal weights leave many rows tied at the cut.
func TestAuditsShowWhenTiesDecide(t *testing.T) {
	t.Parallel()
	db := link(t, ":memory:")
	rng := rand.New(rand.NewPCG(11, 12))
	decided := 0
	for range 240 {
		must(t, db, "DROP TABLE IF EXISTS t")
		must(t, db, "CREATE TABLE t(x, y, g)")
		for i, point := range rng.Perm(49)[:40] { // no two rows are the same, so no key orders them
			must(t, db, "INSERT INTO t VALUES (%d, %d, %d)", point%7, point/7, i%2)
		}
		need := 5 + rng.IntN(5)
		scope := "IN TOP 14"
		order := "SELECT sum(g) FROM (SELECT g FROM t ORDER BY x + y DESC, %d * g LIMIT 14)"
		if rng.IntN(2) == 0 { // a score that equals the mark reaches it, so ties decide nothing
			scope = "WHERE score >= 3.5"
			order = "SELECT sum(g) FROM t WHERE x + y >= 7 AND %d"
		}
		must(t, db, "SELECT fair_index('t', 'x, y', 'count(g) >= %d %s', 'normalize=raw')", need, scope)
		fewest, _ := strconv.Atoi(must(t, db, order, 1))
		most, _ := strconv.Atoi(must(t, db, order, -1))
		ties := 0
		if fewest < need && need <= most {
			ties = 1
			decided++
		}
		const blames = "coalesce(reason LIKE '%ties at the cut%digits%', 0)"
		got := must(t, db, "SELECT fewest, most, %s FROM fair_audit('t_fair', '[1, 1]')", blames)
		if got != fmt.Sprintf("%d|%d|%d", fewest, most, ties) {
			t.Errorf("%d needed %s: the audit gives %s, but plain SQL from %d to %d", need, scope, got, fewest, most)
		}
		got = must(t, db, "SELECT %s FROM t_fair(1, 1) WHERE weights NOTNULL", blames)
		if got != "" && got != fmt.Sprint(ties) {
			t.Errorf("%d needed %s, of %d to %d: %s",
				need, scope, fewest, most, must(t, db, "SELECT reason FROM t_fair(1, 1)"))
		}
	}
	if decided < 10 {
		t.Errorf("ties decided only %d audits", decided)
	}
}
