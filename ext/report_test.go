package ext_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
)

// plainHosts opens a database without the extension: in the newest SQLite, and in the machine's own.
func plainHosts(t *testing.T, path string) []connection {
	hosts := []connection{start(t, append(hostCommand(t), path)...)}
	if _, err := exec.LookPath("sqlite3"); err == nil {
		hosts = append(hosts, start(t, "sqlite3", "-init", os.DevNull, "-batch", path))
	}
	return hosts
}

// checkRow is a row that the confirming SQL prints.
type checkRow struct{ rule, weights, list, group, k, count, ok string }

func parseCheckRow(line string) checkRow {
	fields := strings.Split(line, "|")
	return checkRow{
		rule: fields[0], weights: fields[1], list: fields[2], group: fields[3],
		k: fields[4], count: fields[5], ok: fields[len(fields)-1],
	}
}

// confirmation runs a report's SQL, holds it to what the page says of it, and returns its rows by set of weights.
func confirmation(t *testing.T, page *pagetest.Element, hosts []connection) (rows map[string][]checkRow) {
	t.Helper()
	for _, host := range hosts {
		output, err := host.run(page.Says("pre"))
		if err != nil {
			t.Fatalf("%v in\n%.3000s", err, page.Says("pre"))
		}
		rows = map[string][]checkRow{}
		for line := range strings.SplitSeq(output, "\n") {
			row := parseCheckRow(line)
			rows[row.weights] = append(rows[row.weights], row)
		}
		for _, claim := range page.Texts("#check ul li") {
			own := rows[strings.Fields(claim)[2]]
			broken := slices.ContainsFunc(own, func(row checkRow) bool { return row.ok != "1" })
			if own == nil || strings.HasSuffix(claim, "every row has 1.") && broken ||
				strings.HasSuffix(claim, "some row has 0.") && !broken {
				t.Fatalf("the page says %q, but\n%s\ngives\n%s", claim, page.Says("pre"), output)
			}
		}
	}
	return rows
}

// reportOf returns the page that fair_report gives for some arguments.
func reportOf(t *testing.T, db linked, arguments ...string) *pagetest.Element {
	t.Helper()
	return pagetest.ReadPage(t, must(t, db, "SELECT fair_report(%s)", strings.Join(arguments, ", ")))
}

// reportRules are about the table of [createUntidy].
var reportRules = []string{
	"share(g = 0) >= 40% IN TOP 10",
	"share(g = 1) < 30% IN TOP 25%",
	"count(g = 1) BETWEEN 1 AND 2 IN TOP 4 PER l",
	"count(EACH g, l) <= 4 IN TOP 12",
	"count(g = 2) = 3 IN TOP 9",
	"count(g = 0) >= 30 IN TOP 20",
	"share(g = 0) >= population - 10% IN TOP 50% PER l, g = 2",
	"share(EACH g) BETWEEN 0.5 * population AND population + 15% IN TOP 40 PER l",
	"share(EACH l) > 0.7 * population IN TOP 15",
	"share(g = 2) >= 25% IN EVERY PREFIX OF TOP 8 PER l",
	"share(EACH g) BETWEEN population - 20% AND population + 30% IN EVERY PREFIX OF TOP 30% PER l",
	"share(g = 1) <= 40% IN EVERY PREFIX OF TOP 10",
	"fair_star(g = 0, 0.5, 0.2) IN TOP 15",
	"fair_star(EACH g, 0.35, 0.3) IN TOP 70% PER l",
	"passes(SELECT max(g = 0) FROM ranking) IN TOP 2 PER l",
	"passes(SELECT (SELECT min(rank) FROM ranking WHERE g = 0) < (SELECT min(r.rank) FROM ranking r WHERE r.g = 1))",
	"passes(WITH ranked AS (SELECT * FROM ranking) SELECT total(fair_number(pay)) > 5000 FROM ranked) IN TOP 6",
	"share(fair_number(pay) > 1000) >= 40% IN TOP 10",
	"impact_ratio(EACH g) >= 0.5 IN TOP 60% PER l",
	"impact_ratio(EACH l) > 0.7 IN TOP 12",
	"count(g = 1) BETWEEN 5 AND 8 WHERE score >= MARK",
	"share(g = 0) > 30% WHERE score >= MARK PER l",
	"share(EACH g) <= population + 10% WHERE score >= MARK",
	"impact_ratio(EACH g) >= 0.5 WHERE score >= MARK",
	"share(g = 0) >= 10% WHERE score >= 99",
	"weight(EACH) >= 4%",
	"weight(x0) BETWEEN 10% AND 60%",
	"weight(x0) = 31%",
}

func pickOne[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// createUntidy makes a table t of few different values, with a key that ignores case, NULL groups, numbers
// as text, and perhaps blanks. It returns the scoring columns.
func createUntidy(t *testing.T, db linked, rng *rand.Rand, columns int, blanks bool) string {
	lists := []string{"'a'", "NULL", "'b'"}
	pays := []string{"'$1,200.50'", "'N/A'", "900", "'1,2'", "' 2 000'"}
	var names, scoring, rows []string
	for j := range columns {
		names = append(names, fmt.Sprint("x", j))
		scoring = append(scoring, names[j]+pickOne(rng, "", "", "", " ASC", " BETWEEN -1 AND 2"))
	}
	for i := range 40 + rng.IntN(20) {
		row := []string{fmt.Sprintf("'%c%d'", pickOne(rng, 'a', 'B'), i), fmt.Sprint(i % 3), lists[i/3%3], pays[i%5]}
		for range columns {
			if blanks && i > 20 && rng.IntN(8*columns) == 0 {
				row = append(row, pickOne(rng, "NULL", "''"))
			} else {
				row = append(row, fmt.Sprintf("%d / 5.0", rng.IntN(6)))
			}
		}
		rows = append(rows, strings.Join(row, ", "))
	}
	must(t, db, "DROP TABLE IF EXISTS t")
	must(t, db, "CREATE TABLE t(id TEXT COLLATE NOCASE PRIMARY KEY, g, l, pay, %s)", strings.Join(names, ", "))
	must(t, db, "INSERT INTO t VALUES (%s)", strings.Join(rows, "), ("))
	return strings.Join(scoring, ", ")
}

// untidyIndex is the index t_fair, of a table from [createUntidy].
type untidyIndex struct {
	columns                  int
	scoring, oracle, options string
}

// createUntidyIndex makes a random index, whose first rule is the round's own of reportRules.
func createUntidyIndex(t *testing.T, db linked, rng *rand.Rand, round int) untidyIndex {
	ix := untidyIndex{columns: pickOne(rng, 1, 2, 2, 2, 2, 3, 3, 4)}
	missing := pickOne(rng, "error", "skip", "worst")
	ix.scoring = createUntidy(t, db, rng, ix.columns, missing != "error")
	rules := []string{reportRules[round%len(reportRules)]}
	if rng.IntN(3) == 0 {
		rules = append(rules, pickOne(rng, reportRules...))
	}
	normalize := pickOne(rng, "minmax", "zscore", "none", "raw")
	mark := "0.4"
	if normalize == "zscore" {
		mark = "1.5"
	}
	ix.oracle = strings.ReplaceAll(strings.Join(slices.Compact(rules), " AND "), "MARK", mark)
	ix.options = "cells=200, normalize=" + normalize + ", missing=" + missing
	if !strings.Contains(ix.oracle, "passes") && rng.IntN(5) == 0 {
		ix.options += ", ties=any"
	}
	wheres := []string{"", "", ", where=(rowid % 7 <> 0)", ", where=(fair_number(pay) IS NOT 2000)"}
	ix.options += wheres[round/3%len(wheres)]
	must(t, db, "SELECT fair_index('t', '%s', %s, '%s')", ix.scoring, quote(ix.oracle), ix.options)
	return ix
}

// reportWeights returns random weights. Whole ones leave rows near-tied, and others leave none.
func reportWeights(rng *rand.Rand, columns int, whole bool) []float64 {
	weights := make([]float64, columns)
	for j := range weights {
		weights[j] = 0.1 + rng.Float64()
		if whole {
			weights[j] = float64(1 + rng.IntN(2))
		}
	}
	return weights
}

// reportSide is one set of weights on a page.
type reportSide struct {
	name    string
	weights []float64
	// place is 0 for the current weights, and 1 for the others.
	place int
}

func TestReportsAgreeWithPlainSQL(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	hosts := plainHosts(t, path)
	rng := rand.New(rand.NewPCG(15, 16))
	rounds := 3 * len(reportRules)
	if testing.Short() {
		rounds = len(reportRules)
	}
	var headlines []string
	for round := range rounds {
		ix := createUntidyIndex(t, db, rng, round)
		whole := rng.IntN(3) == 0
		current, chosen := reportWeights(rng, ix.columns, whole), reportWeights(rng, ix.columns, whole)
		sides := []reportSide{{name: "current", weights: current}}
		arguments := []string{"'t_fair'", weightsSQL(current)}
		if rng.IntN(3) == 0 && !slices.Equal(chosen, current) {
			sides = append(sides, reportSide{name: "chosen", weights: chosen, place: 1})
			arguments = append(arguments, weightsSQL(chosen))
		}
		t.Run(fmt.Sprintf("%s of %s with %s, %v", ix.oracle, ix.scoring, ix.options, sides), func(t *testing.T) {
			page := reportOf(t, db, arguments...)
			headlines = append(headlines, page.Says("h1"))
			if len(sides) == 1 {
				sides = append(sides, proposedSides(t, db, page, current)...)
			}
			rows := confirmation(t, page, hosts)
			if len(rows) != len(sides) {
				t.Fatalf("the SQL is about %v", rows)
			}
			for _, side := range sides {
				side.checkVerdict(t, db, page)
				side.checkImpact(t, db, page)
				oneRankingTellsAll := !whole && !strings.Contains(ix.options, "ties=any") && side.isUntied(t, db)
				if oneRankingTellsAll {
					side.checkAudit(t, db, page, rows[side.name])
					side.checkCounts(t, page, rows[side.name])
				}
				side.checkRatio(t, db, page)
				side.checkFormula(t, db, page)
				side.checkChance(t, db, page)
			}
			if len(sides) > 1 {
				checkMoves(t, db, page, current, sides[1].weights)
			}
			checkPrintedProposal(t, db, page)
			checkCosts(t, db, page, current)
		})
	}
	for _, want := range []string{
		"rule. The proposed weights do.", "weights meet the rule.", "Nor do the chosen", "No other mix",
	} {
		if !strings.Contains(strings.Join(headlines, "\n"), want) {
			t.Errorf("no headline has %q: %q", want, headlines)
		}
	}
}

// proposedSides returns the weights that a page puts forward, if any. It must have some if any pass.
func proposedSides(t *testing.T, db linked, page *pagetest.Element, current []float64) []reportSide {
	t.Helper()
	var sides []reportSide
	_, rest, _ := strings.Cut(page.Says("#check .note"), "] and ")
	if name, array, found := strings.Cut(strings.TrimSuffix(rest, "."), " "); found {
		sides = []reportSide{{name: name, place: 1}}
		if err := json.Unmarshal([]byte(array), &sides[0].weights); err != nil {
			t.Fatal(err)
		}
	}
	status := must(t, db, "SELECT status FROM t_fair(%s)", weightsSQL(current))
	if status == "adjusted" && !strings.HasPrefix(rest, "proposed") || status == "unchanged" && sides != nil {
		t.Errorf("the answer is %s, but the page puts forward %q", status, rest)
	}
	return sides
}

// isUntied reports whether no order of near-ties changes a count. Round weights that fall short can leave some.
func (s reportSide) isUntied(t *testing.T, db linked) bool {
	t.Helper()
	return s.name != "best" && s.name != "proposed" ||
		must(t, db, "SELECT total(fewest <> most) = 0 FROM fair_audit('t_fair', %s)", weightsSQL(s.weights)) == "1"
}

// checkImpact holds the page's adverse-impact tables to fair_impact. Rules that have the same table share it.
func (s reportSide) checkImpact(t *testing.T, db linked, page *pagetest.Element) {
	t.Helper()
	var got []string
	for _, row := range page.All("#impact .of-" + s.name) {
		cells := row.Texts("td")
		got = append(got, strings.Join([]string{cells[1], cells[4], cells[6]}, "|"))
	}
	want := strings.FieldsFunc(must(t, db, "SELECT selected || ' of ' || candidates, "+
		"CASE WHEN ratio IS NULL THEN '–' WHEN role = 'reference' THEN 'highest' "+
		"ELSE printf('%%.1f%%%%', CAST(1000 * ratio + 1e-9 AS INTEGER) / 10.0) END, "+
		"CASE WHEN p_value IS NULL THEN '–' WHEN p_value < 0.001 THEN '<0.001' ELSE printf('%%.3f', p_value) END "+
		"FROM fair_impact('t_fair', %s)", weightsSQL(s.weights)), func(r rune) bool { return r == '\n' })
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(slices.Compact(got), slices.Compact(want)) {
		t.Errorf("the page has the rates %q, want %q", got, want)
	}
}

// checkVerdict holds the page's verdict to fair_check.
func (s reportSide) checkVerdict(t *testing.T, db linked, page *pagetest.Element) {
	t.Helper()
	passes := must(t, db, "SELECT fair_check('t_fair', %s)", weightsSQL(s.weights)) == "1"
	headline := strings.Split(page.Says("h1"), ".")[s.place]
	denies := strings.Contains(headline, " not") || strings.Contains(headline, "No")
	expected := page.Texts("#check ul li")[s.place]
	if passes == denies || passes != strings.HasSuffix(expected, "every row has 1.") {
		t.Errorf("%v passes: %v, but the page says %s. %s", s.weights, passes, headline, expected)
	}
}

// ruleText returns the rule that a row is about, as the page has it.
func (row checkRow) ruleText(page *pagetest.Element) string {
	number, _ := strconv.Atoi(row.rule)
	return page.Texts(".written code")[number-1]
}

// failsEarly reports whether a row is of a prefix rule that fails. An audit counts that where it
// first fails, and the SQL over its whole top.
func (row checkRow) failsEarly(page *pagetest.Element) bool {
	rule := row.ruleText(page)
	return row.ok == "0" && (strings.Contains(rule, "PREFIX") || strings.HasPrefix(rule, "fair_star"))
}

// checkAudit holds the rows of the confirming SQL to fair_audit.
func (s reportSide) checkAudit(t *testing.T, db linked, page *pagetest.Element, rows []checkRow) {
	t.Helper()
	var got []string
	for _, row := range rows {
		if row.failsEarly(page) {
			row.k, row.count = "", ""
		}
		fields := []string{row.ruleText(page), row.list, row.group, row.k, row.count, row.ok}
		got = append(got, strings.Join(fields, "|"))
	}
	want := strings.Split(must(t, db, "SELECT rule, list, "+
		"iif(rule LIKE '%%(EACH%%', grp, NULL), iif(early, NULL, k), iif(early, NULL, count), ok FROM "+
		"(SELECT *, list, NOT ok AND (rule LIKE '%%PREFIX%%' OR rule LIKE 'fair_star%%') AS early "+
		"FROM fair_audit('t_fair', %s))", weightsSQL(s.weights)), "\n")
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("the SQL gives\n%s\nbut the audit\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

// checkCounts holds the page's counts to the rows of the confirming SQL.
func (s reportSide) checkCounts(t *testing.T, page *pagetest.Element, rows []checkRow) {
	t.Helper()
	var got, want []string
	for _, line := range page.All("#counts tbody tr") {
		got = append(got, line.All("td")[s.place].Texts(".count")...)
	}
	for _, row := range rows {
		if row.count != "" {
			want = append(want, row.count+" selected")
		}
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		t.Errorf("the page counts %q, but its SQL %q", got, want)
	}
}

// checkRatio holds the page's one impact ratio to that of fair_audit's counts.
func (s reportSide) checkRatio(t *testing.T, db linked, page *pagetest.Element) {
	t.Helper()
	if strings.Count(page.Says(".written code"), "impact_ratio") != 1 {
		return
	}
	_, ratios, _ := strings.Cut(page.Says("#counts .note"), ", is ")
	got := strings.Fields(strings.Split(ratios, " and ")[s.place])[0]
	want := must(t, db, "SELECT printf('%%.1f%%%%', CAST(1000 * min(ratio) + 1e-9 AS INTEGER) / 10.0) "+
		"FROM (SELECT min(count / population) / max(count / population) AS ratio "+
		"FROM fair_audit('t_fair', %s) WHERE rule LIKE 'impact_ratio%%' GROUP BY list)", weightsSQL(s.weights))
	if got != want && got != "undefined" {
		t.Errorf("the page has a ratio of %s, want %s", got, want)
	}
}

// checkFormula holds the formula for a spreadsheet to fair_rank.
func (s reportSide) checkFormula(t *testing.T, db linked, page *pagetest.Element) {
	t.Helper()
	formula := strings.TrimPrefix(page.Texts(".formula")[s.place], "=")
	agrees := must(t, db,
		"SELECT max(abs(score - (%s))) < 1e-13 FROM fair_rank('t_fair', %s) JOIN t ON id = key WHERE '' NOT IN (%s)",
		formula, weightsSQL(sumToOne(s.weights)), strings.Join(page.Texts(".weights tbody th"), ", "))
	if agrees != "1" {
		t.Errorf("%s is not the score", formula)
	}
}

// checkChance holds any chance on the page to fair_chance.
func (s reportSide) checkChance(t *testing.T, db linked, page *pagetest.Element) {
	t.Helper()
	_, chances, isGiven := strings.Cut(page.Says("#proof p"), "the chance of meeting")
	if !isGiven {
		return
	}
	chance, _ := strconv.ParseFloat(must(t, db, "SELECT fair_chance('t_fair', %s)", weightsSQL(s.weights)), 64)
	if !strings.HasSuffix(strings.Split(chances, "% for")[s.place], fmt.Sprintf(" %.0f", 100*chance)) {
		t.Errorf("the chance is %v, but the page says%s", chance, chances)
	}
}

// checkPrintedProposal checks that proposed weights pass as they are printed, unless the page warns of that.
func checkPrintedProposal(t *testing.T, db linked, page *pagetest.Element) {
	t.Helper()
	isRounded := strings.Contains(page.Says("#weights .note"), "can break a rule")
	if isRounded || !strings.Contains(page.Says(".weights thead"), "Proposed") {
		return
	}
	var printed []string
	for _, row := range page.All(".weights tbody tr") {
		printed = append(printed, strings.Replace(row.Texts("td")[2], "%", "e-2", 1))
	}
	if must(t, db, "SELECT fair_check('t_fair', %s)", strings.Join(printed, ", ")) != "1" {
		t.Errorf("the proposed weights %v fail", printed)
	}
}

// checkMoves holds the first lists of who enters and leaves to fair_diff.
func checkMoves(t *testing.T, db linked, page *pagetest.Element, before, after []float64) {
	t.Helper()
	first := page.Texts(".written code")[0]
	if !strings.Contains(first, "TOP") && !strings.Contains(first, "WHERE score") {
		return
	}
	for _, change := range []string{"in", "out"} {
		got := ""
		if !strings.Contains(page.Texts("#moves p")[0], "select the same") {
			got = page.All("#moves ." + change)[0].Says("li")
		}
		want := must(t, db, "SELECT key FROM fair_diff('t_fair', %s, %s) WHERE change = '%s' LIMIT 40",
			weightsSQL(before), weightsSQL(after), change)
		if got != want {
			t.Errorf("the page has %q go %s, want %q", got, change, want)
		}
	}
}

// checkCosts holds the table of levels to fair_tradeoff.
func checkCosts(t *testing.T, db linked, page *pagetest.Element, weights []float64) {
	t.Helper()
	rows := page.All(".levels tbody tr")
	if rows == nil {
		return
	}
	rule := "1"
	if _, rest, isNumbered := strings.Cut(page.Says("#cost p"), " in rule "); isNumbered {
		rule = rest[:1]
	}
	_, note, _ := strings.Cut(page.Says("#cost .note"), "those of the ")
	selected := strings.Fields(note)[0]
	step := "1"
	for words, size := range map[string]string{
		"whole percentages": "0.01", "steps of 0.1%": "0.001", "steps of 0.01%": "0.0001",
		"whole points": "1", "steps of 0.1 points": "0.1", "steps of 0.01 points": "0.01",
	} {
		if strings.Contains(page.Says("#cost .note"), words) {
			step = "weight_step = " + size
		}
	}
	want := strings.Split(must(t, db, "SELECT %s - kept, level FROM fair_tradeoff('t_fair', %s) "+
		"WHERE steps = 11 AND rule = %s AND %s", selected, weightsSQL(weights), rule, step), "\n")
	ownCosts := strings.Fields(page.Says("#moves .out h4")) // for the level of the page's own weights
	asNumber := strings.NewReplacer("%", "e-2", "\u00a0pts", "e-2", "×", "", "−", "-")
	for _, row := range rows {
		shown, _ := strconv.ParseFloat(asNumber.Replace(row.Says("th")), 64)
		cost := row.Texts("td")[0]
		isSame := func(line string) bool {
			lost, level, _ := strings.Cut(line, "|")
			exact, _ := strconv.ParseFloat(level, 64)
			return math.Abs(shown-exact) <= 0.01 && (cost == lost || slices.Contains(ownCosts, cost))
		}
		if !slices.ContainsFunc(want, isSame) {
			t.Fatalf("the page has the levels %q, want %q", page.Texts(".levels tbody tr"), want)
		}
	}
}

// On paper 0.6 × 82 + 0.4 × 52 is 70, and rounding must not fail such a row in plain SQL either.
func TestReportsSQLLetsAnExactMarkPass(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	must(t, db, "CREATE TABLE t AS WITH RECURSIVE n(i) AS (VALUES (-15) UNION ALL SELECT i + 1 FROM n WHERE i < 10) "+
		"SELECT 70 + 2 * i AS written, 70 - 3 * i AS oral, 1 AS g FROM n UNION ALL VALUES (70, 69.999999, 0)")
	must(t, db, "SELECT fair_index('t', 'written, oral', 'share(g) = 100% WHERE score >= 70', 'normalize=raw')")
	for _, weights := range []string{"'[0.6, 0.4]'", "'[3, 2]'", "'[60e300, 40e300]'"} {
		row := confirmation(t, reportOf(t, db, weights), plainHosts(t, path))["current"][0]
		if row.k != "26" || row.ok != "1" {
			t.Errorf("under %s, the 26 rows on the mark give %+v", weights, row)
		}
	}
}

// Points, a knock-out, small groups and a top for each list, in each combination, as an index and as a policy.
func TestReportsOfScorecardsAgreeWithPlainSQL(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	hosts := plainHosts(t, path)
	must(t, db, "CREATE TABLE t AS WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 150) "+
		"SELECT i AS id, iif(i % 25 = 0, 'rare', i % 3 = 0) AS g, i % 2 AS l, 12 + 9 * (i % 2) AS seats, "+
		"i % 7 > 0 AS ok, i * 37 % 151 / 75.0 - 0.5 * (i % 3 = 0) AS x0, i * 59 % 157 / 79.0 AS x1 FROM n")
	for combination := range 16 {
		options := "normalize=raw"
		selection := "WHERE score >= 1"
		current := []float64{0.85, 0.15}
		if combination&1 != 0 {
			options += ", total=20"
			selection = "WHERE score >= 20"
			current = []float64{17, 3}
		}
		if combination&2 != 0 {
			options += ", eligible=(ok)"
		}
		if combination&4 != 0 {
			options += ", min_group=10"
		}
		if combination&8 != 0 {
			selection = "IN TOP (seats) PER l"
		}
		definition := fmt.Sprintf("'t', 'x0, x1', 'impact_ratio(EACH g) >= 0.8 %s', '%s'", selection, options)
		t.Run(definition, func(t *testing.T) {
			must(t, db, "SELECT fair_index(%s)", definition)
			page := reportOf(t, db, "fair_policy("+definition+")", weightsSQL(current))
			stored := reportOf(t, db, "'t_fair'", weightsSQL(current))
			if stored.Says("header") != page.Says("header") {
				t.Errorf("the index says %s, but the policy %s", stored.Says("header"), page.Says("header"))
			}
			rows := confirmation(t, page, hosts)
			sides := append(proposedSides(t, db, page, current), reportSide{name: "current", weights: current})
			for _, side := range sides {
				side.checkVerdict(t, db, page)
				side.checkCounts(t, page, rows[side.name])
				side.checkImpact(t, db, page)
			}
			checkPrintedProposal(t, db, page)
			checkCosts(t, db, page, current)
			for part, want := range map[string]bool{
				"add up to 20.": combination&1 != 0, "knocks out 21 of the 150": combination&2 != 0,
				"too small to compare": combination&4 != 0, "12 where l is 0 and 21 where l is 1": combination&8 != 0,
			} {
				if strings.Contains(page.Says("main"), part) != want {
					t.Errorf("the page has %q: %v", part, !want)
				}
			}
		})
	}
}

// createHostile makes an index whose every name and value would do harm as markup or SQL.
func createHostile(t *testing.T, db linked, columns int) {
	w := generated(120, columns)
	w.create(t, db)
	name := func(suffix string) string { return "`" + pagetest.Hostile + suffix + "`" }
	must(t, db, "CREATE TABLE %s AS SELECT %s || rowid || char(8238, 1) AS %s, "+
		"%s || g AS %s, %[2]s || (rowid %% 2) AS weights, x0 AS %[6]s, * FROM t",
		name(""), quote(pagetest.Hostile), name("key"),
		quote(strings.Repeat("W", 90)+pagetest.Hostile), name("group"), name("\r\nscore"))
	group := "`" + pagetest.Hostile + "group`"
	must(t, db, "SELECT fair_index(%s, %s, %s, %s)",
		quote(name("")), quote(strings.Replace(w.Cols, "x0", name("\r\nscore"), 1)),
		quote(fmt.Sprintf("count(EACH %s) >= 5 IN TOP 24 PER weights "+
			"AND count(%[1]s <> %s) >= 1 IN TOP 5 /* %s */ AND weight(%s) >= 1%%",
			group, quote(pagetest.Hostile), pagetest.Hostile, name("\r\nscore"))),
		quote("name=hostile, cells=300, key="+name("key")))
}

func TestReportsKeepTextAsText(t *testing.T) {
	t.Parallel()
	for _, columns := range []int{2, 3, 16} {
		path := newFile(t)
		db := link(t, path)
		createHostile(t, db, columns)
		weights := slices.Repeat([]float64{1}, columns)
		weights[0] = 40
		text := must(t, db, "SELECT fair_report('hostile', %s)", weightsSQL(weights))
		page := pagetest.ReadPage(t, text)
		for _, path := range []string{"head title", ".kicker", "#rules", "#impact",
			".weights", ".formula", "#counts", ".keys"} {
			found := page.Says(path)
			if !strings.Contains(found, pagetest.Hostile) || strings.ContainsRune(found, '\u202e') {
				t.Errorf("%s has %q", path, found)
			}
		}
		// The shell would take the carriage return out of the column's name.
		if rows := confirmation(t, page, plainHosts(t, path)[:1]); len(rows["proposed"]) != 8 {
			t.Errorf("the SQL gives %v", rows)
		}
		if must(t, link(t, path), "SELECT fair_report(%s)", weightsSQL(weights)) != text {
			t.Error("the same call gives another page")
		}
	}
}

// createCrowded makes an index of more groups and lists than a page has room for, and returns weights that fail it.
func createCrowded(t *testing.T, db linked) string {
	generated(1500, 2).create(t, db)
	must(t, db, "SELECT fair_index('t', 'x0, x1', "+
		"'count(EACH rowid % 41) <= 1 IN TOP 20 PER rowid % 30 AND count(g = 0) >= 140 IN TOP 500')")
	return "'[0.9, 0.1]'"
}

func TestLongReportsAreCutShort(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	weights := createCrowded(t, db)
	page := reportOf(t, db, "'t_fair'", weights, "'[0.1, 0.9]'")
	if rows := confirmation(t, page, plainHosts(t, path)); len(rows["chosen"]) != 41*30+1 {
		t.Errorf("the SQL has %d rows", len(rows["chosen"]))
	}
	lines := page.All("#counts tbody")[0].All("tr")
	failing := must(t, db, "SELECT sum(NOT ok) FROM fair_audit('t_fair', %s) WHERE list NOT NULL", weights)
	shown := len(slices.DeleteFunc(slices.Clone(lines), func(line *pagetest.Element) bool {
		return line.All("td")[0].All(".no") == nil
	}))
	all, _ := strconv.Atoi(failing)
	if len(lines) != 24 || !strings.Contains(page.Says("#counts .note"),
		fmt.Sprintf("Of the other 1,206, %d fail under the current", all-shown)) {
		t.Errorf("of %s that fail, the page shows %d in %d lines, and says %s",
			failing, shown, len(lines), page.Says("#counts .note"))
	}
	entering := must(t, db,
		"SELECT count(*) - 40 FROM fair_diff('t_fair', %s, '[0.1, 0.9]') WHERE change = 'in'", weights)
	if card := page.All(".in")[0]; len(card.All("li")) != 40 || card.Says(".note") != "and "+entering+" more" {
		t.Errorf("40 and %s enter, but the page says %s", entering, card.Text)
	}
}

func TestReportsSQLOfMoreRulesThanOneSelectHolds(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	generated(30, 2).create(t, db)
	var rules []string
	for i := range 65 {
		rules = append(rules,
			fmt.Sprintf("share(EACH g) >= 0 IN EVERY PREFIX OF TOP %d PER g", 1+2*i%20),
			fmt.Sprintf("impact_ratio(EACH g) >= 0 IN TOP %d", 2+2*i%20))
	}
	must(t, db, "SELECT fair_index('t', 'x0', %s)", quote(strings.Join(rules, " AND ")))
	rows := confirmation(t, reportOf(t, db, "'[1]', '[2]'"), plainHosts(t, path))
	if len(rows["chosen"]) != 3*len(rules) {
		t.Errorf("the SQL of %d rules has %d rows", len(rules), len(rows["chosen"]))
	}
}

// The SQL has names of its own, which must not be taken for the user's.
func TestReportsSQLTakesNoName(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	generated(60, 2).create(t, db)
	must(t, db, "CREATE TABLE ranked AS SELECT -rowid AS place, x0 AS score, "+
		"x1 AS current_score, g AS member, rowid % 2 AS weights, g AS rank, 1 AS key FROM t")
	must(t, db, "CREATE VIEW candidates AS SELECT * FROM ranked UNION ALL SELECT NULL, '', NULL, ' ', NULL, NULL, NULL")
	must(t, db, "CREATE VIRTUAL TABLE v USING fair_index(candidates, "+
		"(score, current_score), share(candidates.member = 0) >= 30% IN TOP 10 PER weights AND "+
		"passes(SELECT total(key AND fair_rank <= 5) > 0 FROM ranking WHERE rank = 0) IN TOP 9 PER weights, key=place)")
	page := reportOf(t, db, "'[0.9, 0.1]'")
	var got []string
	for _, row := range confirmation(t, page, plainHosts(t, path))["current"] {
		got = append(got, strings.Join([]string{row.list, row.k, row.count, row.ok}, "|"))
	}
	want := must(t, db, "SELECT list, k, count, ok FROM fair_audit('v', '[0.9, 0.1]')")
	if strings.Join(got, "\n") != want {
		t.Errorf("the SQL gives %q, want %q", got, want)
	}
}

// The SQL must read numbers kept as text as fair_number does, or else say that it needs it.
func TestReportsDoWithoutFairNumber(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	db := link(t, path)
	hosts := plainHosts(t, path)
	must(t, db, "CREATE TABLE t AS SELECT column1 AS pay, length(quote(column1)) AS x "+
		"FROM (VALUES ('$1,200.50'), ('1.200,5'), ('12 %%'), ('−3'), ('1,2'), ('1.5'), "+
		"('601-800'), ('N/A'), (''), (NULL), (2.5), (7), ('2e3'), ('31,50 €'), "+
		"('1' || char(160) || '000'), (x'31'), ('it''s'), ('1e999'))")
	for _, call := range []string{
		"fair_number(pay)", "FAIR_NUMBER(t.pay, 'comma')",
		"fair_number(pay, 'plain')", "fair_number(fair_number(pay) || '%')",
	} {
		must(t, db, "SELECT fair_index('t', 'x', %s)", quote("count(EACH "+call+") >= 0 IN TOP 18"))
		var got []string
		for _, row := range confirmation(t, reportOf(t, db, "'[1]'"), hosts)["current"] {
			got = append(got, row.group+"|"+row.count)
		}
		want := must(t, db, "SELECT %s || '', count(*) FROM t WHERE %[1]s NOT NULL GROUP BY %[1]s", call)
		if strings.Join(got, "\n") != want {
			t.Errorf("for %s the SQL gives %q, want %q", call, got, want)
		}
	}
	must(t, db, "CREATE TABLE u AS SELECT column1 AS pay, column2 AS g "+
		"FROM (VALUES ('$1,200.50', 1), ('900', 0), ('N/A', 0), ('$2,000', 1))")
	must(t, db, "SELECT fair_index('u', 'pay', 'count(g) = 2 IN TOP 2', 'numbers=point, na=(''N/A''), missing=skip')")
	rows := confirmation(t, reportOf(t, db, "'u_fair', '[1]'"), hosts)
	if rows["current"][0].count != "2" {
		t.Errorf("for a scoring column of text the SQL gives %v", rows)
	}
	must(t, db, "DROP TABLE u_fair")
	must(t, db, "SELECT fair_index('t', 'x', 'passes(SELECT fair_number(max(pay)) IS NULL FROM ranking)')")
	page := reportOf(t, db, "'[1]'")
	if !strings.Contains(page.Says("#check p"), "needs the extension") {
		t.Errorf("the page says %s of %s", page.Says("#check p"), page.Says("pre"))
	}
}

func TestReportsCanBeInterrupted(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	w := generated(5000, 12)
	withIndex(t, db)
	w.create(t, db)
	w.Oracle = "count(EACH rowid % 50) <= 8 IN TOP 300"
	must(t, db, w.buildSQL("cells=8, sample=20"))
	for _, wait := range []time.Duration{10, 100, 400} {
		ctx, cancel := context.WithTimeout(t.Context(), wait*time.Millisecond)
		_, err := db.ExecContext(ctx, "SELECT fair_report('t_fair', "+weightsSQL(w.Queries[0].Weights)+")")
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("after %d ms: %v, want an interrupt", wait, err)
		}
		expectAnswer(t, db, "adjusted|0.500|0")
	}
}
