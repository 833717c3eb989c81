package ext_test

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// element is part of a page or picture. Its text includes that of its children.
type element struct {
	name, text string
	attributes map[string]string
	children   []*element
}

const svgElements = "svg title style defs pattern clipPath g path rect circle polyline text"

// readMarkup parses a document that has only some elements, and refers to nothing outside itself.
func readMarkup(t *testing.T, text, elements string) *element {
	t.Helper()
	// XML has no place for most control characters, and wants every element closed.
	decoder := xml.NewDecoder(strings.NewReader(strings.NewReplacer("\x01", "",
		`">`+"\n<meta", `"/><meta`, `">`+"\n<title>Ranking", `"/><title>Ranking`).Replace(text)))
	decoder.Entity = xml.HTMLEntity
	open := []*element{{}}
	for token, err := decoder.Token(); !errors.Is(err, io.EOF); token, err = decoder.Token() {
		switch token := token.(type) {
		case nil:
			t.Fatalf("%v in %.3000s", err, text[max(0, decoder.InputOffset()-1000):])
		case xml.CharData:
			if e := open[len(open)-1]; e.name == "style" && (strings.Contains(string(token), "@import") ||
				strings.Count(string(token), "url(") != strings.Count(string(token), "url(#")) {
				t.Errorf("a style fetches something: %s", token)
			}
			for _, e := range open[min(3, len(open)-1):] {
				e.text += string(token)
			}
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.StartElement:
			e, parent := &element{name: token.Name.Local, attributes: map[string]string{}}, open[len(open)-1]
			if !slices.Contains(strings.Fields(elements), e.name) {
				t.Errorf("there is a %s element", e.name)
			}
			for _, a := range token.Attr {
				e.attributes[a.Name.Local] = a.Value
				if strings.HasPrefix(a.Name.Local, "on") || a.Name.Local == "href" || a.Name.Local == "src" ||
					strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Errorf("a %s element has %s=%q", e.name, a.Name.Local, a.Value)
				}
			}
			parent.children, open = append(parent.children, e), append(open, e)
		}
	}
	return open[0]
}

// all returns what a path such as "#moves .in li" selects.
func (e *element) all(path string) (found []*element) {
	step, rest, more := strings.Cut(path, " ")
	for _, child := range e.children {
		switch {
		case child.name != step && "#"+child.attributes["id"] != step &&
			(step[0] != '.' || !slices.Contains(strings.Fields(child.attributes["class"]), step[1:])):
			found = append(found, child.all(path)...)
		case more:
			found = append(found, child.all(rest)...)
		default:
			found = append(found, child)
		}
	}
	return found
}

func (e *element) texts(path string) (texts []string) {
	for _, found := range e.all(path) {
		texts = append(texts, strings.TrimSpace(found.text))
	}
	return texts
}

func (e *element) says(path string) string { return strings.Join(e.texts(path), "\n") }

func readReport(t *testing.T, page string) *element {
	t.Helper()
	root := readMarkup(t, page, svgElements+
		" html head meta body main header aside section footer h1 h2 h3 h4 p b i u span small div dl dt dd ol ul li "+
		"table thead tbody tr th td code pre figure figcaption details summary")
	text := root.says("main")
	if len(root.all("section")) != 8 || strings.Contains(text, "%!") || strings.Contains(text, "NaN") {
		t.Errorf("the report is garbled: %s", text)
	}
	for _, section := range root.all("section") {
		if len(section.children) < 2 {
			t.Errorf("%s is left out without a word", section.text)
		}
	}
	return root
}

// plainHosts opens a database without the extension: in the newest SQLite, and in the machine's own.
func plainHosts(t *testing.T, path string) []connection {
	hosts := []connection{start(t, append(hostCommand(t), path)...)}
	if _, err := exec.LookPath("sqlite3"); err == nil {
		hosts = append(hosts, start(t, "sqlite3", "-init", os.DevNull, "-batch", path))
	}
	return hosts
}

// confirmation runs a report's SQL, holds it to what the page says of it, and returns its rows by set of weights.
func confirmation(t *testing.T, page *element, hosts []connection) map[string][][]string {
	t.Helper()
	var rows map[string][][]string
	for _, host := range hosts {
		output, err := host.run(page.says("pre"))
		if err != nil {
			t.Fatalf("%v in\n%.3000s", err, page.says("pre"))
		}
		rows = map[string][][]string{}
		for line := range strings.SplitSeq(output, "\n") {
			row := strings.Split(line, "|")
			rows[row[1]] = append(rows[row[1]], row)
		}
		for _, claim := range page.texts("#check li") {
			own := rows[strings.Fields(claim)[2]]
			broken := slices.ContainsFunc(own, func(row []string) bool { return row[len(row)-1] != "1" })
			if own == nil || strings.HasSuffix(claim, "every row has 1.") && broken ||
				strings.HasSuffix(claim, "some row has 0.") && !broken {
				t.Fatalf("the page says %q, but\n%s\ngives\n%s", claim, page.says("pre"), output)
			}
		}
	}
	return rows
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

// createUntidy makes a table t of few different values, with a key that ignores case, NULL groups, numbers
// as text, and perhaps blanks. It returns the scoring columns.
func createUntidy(t *testing.T, db linked, rng *rand.Rand, columns int, blanks bool) string {
	var names, scoring, rows []string
	for j := range columns {
		names = append(names, fmt.Sprint("x", j))
		scoring = append(scoring, names[j]+[]string{"", "", "", " ASC", " BETWEEN -1 AND 2"}[rng.IntN(5)])
	}
	for i := range 40 + rng.IntN(20) {
		row := fmt.Sprintf("'%c%d', %d, %s, %s", "aB"[rng.IntN(2)], i, i%3, []string{"'a'", "NULL", "'b'"}[i/3%3],
			[]string{"'$1,200.50'", "'N/A'", "900", "'1,2'", "' 2 000'"}[i%5])
		for range columns {
			row += ", "
			if blanks && i > 20 && rng.IntN(8*columns) == 0 {
				row += []string{"NULL", "''"}[rng.IntN(2)]
			} else {
				row += fmt.Sprintf("%d / 5.0", rng.IntN(6))
			}
		}
		rows = append(rows, row)
	}
	must(t, db, "DROP TABLE IF EXISTS t")
	must(t, db, "CREATE TABLE t(id TEXT COLLATE NOCASE PRIMARY KEY, g, l, pay, %s)", strings.Join(names, ", "))
	must(t, db, "INSERT INTO t VALUES (%s)", strings.Join(rows, "), ("))
	return strings.Join(scoring, ", ")
}

func TestReportsAgreeWithPlainSQL(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	rng := rand.New(rand.NewPCG(15, 16))
	headlines := map[string]int{}
	db, hosts := link(t, path), plainHosts(t, path)
	for round := range len(reportRules) * map[bool]int{true: 1, false: 3}[testing.Short()] {
		columns, missing := []int{1, 2, 2, 2, 2, 3, 3, 4}[rng.IntN(8)], []string{"error", "skip", "worst"}[rng.IntN(3)]
		scoring := createUntidy(t, db, rng, columns, missing != "error")
		rules := []string{reportRules[round%len(reportRules)]}
		if rng.IntN(3) == 0 {
			rules = append(rules, reportRules[rng.IntN(len(reportRules))])
		}
		normalize := []string{"minmax", "zscore", "none", "raw"}[rng.IntN(4)]
		oracle := strings.ReplaceAll(strings.Join(slices.Compact(rules), " AND "),
			"MARK", map[bool]string{true: "1.5", false: "0.4"}[normalize == "zscore"])
		options := ""
		if !strings.Contains(oracle, "passes") && rng.IntN(5) == 0 {
			options = ", ties=any"
		}
		where := []string{"", "", ", where=(rowid % 7 <> 0)", ", where=(fair_number(pay) IS NOT 2000)"}[round/3%4]
		must(t, db, "SELECT fair_index('t', '%s', %s, 'cells=200, normalize=%s, missing=%s%s')",
			scoring, quote(oracle), normalize, missing, options+where)
		// Whole weights leave rows near-tied. Others leave none, so one ranking tells all.
		whole := rng.IntN(3) == 0
		random := func() []float64 {
			w := make([]float64, columns)
			for j := range w {
				w[j] = 0.1 + rng.Float64()
				if whole {
					w[j] = float64(1 + rng.IntN(2))
				}
			}
			return w
		}
		sides, arguments := map[string][]float64{"current": random()}, ""
		if chosen := random(); rng.IntN(3) == 0 && !slices.Equal(chosen, sides["current"]) {
			sides["chosen"], arguments = chosen, ", "+weightsSQL(chosen)
		} else if a := (workload{Table: "t"}).ask(t, db, sides["current"], "1"); a.Status == "adjusted" {
			sides["proposed"] = a.Weights
		}
		t.Run(fmt.Sprintf("%s of %s with %s, %s%s, %v",
			oracle, scoring, normalize, missing, options+where, sides), func(t *testing.T) {
			page := readReport(t,
				must(t, db, "SELECT fair_report('t_fair', %s%s)", weightsSQL(sides["current"]), arguments))
			headlines[page.says("h1")]++
			rows := confirmation(t, page, hosts)
			if len(rows) != len(sides) {
				t.Fatalf("the SQL is about %v", rows)
			}
			absent := func(name string) bool { return sides[name] == nil }
			for place, name := range slices.DeleteFunc([]string{"current", "chosen", "proposed"}, absent) {
				checkSide(t, db, page, place, sides[name], rows[name], !whole && options == "")
				if place > 0 {
					checkMoves(t, db, page, sides["current"], sides[name])
				}
			}
			checkCosts(t, db, page, sides["current"])
		})
	}
	for _, want := range []string{
		"rule. The proposed weights do.", "weights meet the rule.", "Nor do the chosen", "No other mix",
	} {
		if !strings.Contains(fmt.Sprint(headlines), want) {
			t.Errorf("no headline has %q: %v", want, headlines)
		}
	}
}

// checkSide holds what a page and its SQL say of the weights in one place to the extension's own functions.
func checkSide(t *testing.T, db linked, page *element, place int, weights []float64, rows [][]string, untied bool) {
	t.Helper()
	w, passes := weightsSQL(weights), must(t, db, "SELECT fair_check('t_fair', %s)", weightsSQL(weights)) == "1"
	sentence := strings.Split(page.says("h1"), ".")[place]
	if strings.HasSuffix(page.texts("#check li")[place], "every row has 1.") != passes ||
		passes == (strings.Contains(sentence, " not") || strings.Contains(sentence, "Nor")) {
		t.Errorf("%v passes: %v, but the page says %s %s", weights, passes, page.says("h1"), page.says("#check li"))
	}
	if rules := page.texts("#rules code"); untied {
		var got []string
		for _, row := range rows {
			number, _ := strconv.Atoi(row[0])
			rule := rules[number-1]
			if !strings.Contains(rule, "(EACH") || strings.HasPrefix(rule, "weight") {
				row[3] = ""
			}
			if row[6] == "0" && (strings.Contains(rule, "PREFIX") || strings.HasPrefix(rule, "fair_star")) {
				row[4], row[5] = "", "" // which an audit takes where the rule first fails
			}
			got = append(got, rule+"|"+strings.Join(row[2:], "|"))
		}
		want := strings.Split(must(t, db, "SELECT rule, list, "+
			"iif(rule LIKE '%%(EACH%%', grp, NULL), iif(early, NULL, k), iif(early, NULL, count), ok FROM "+
			"(SELECT *, list, NOT ok AND (rule LIKE '%%PREFIX%%' OR rule LIKE 'fair_star%%') AS early "+
			"FROM fair_audit('t_fair', %s))", w), "\n")
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("the SQL gives\n%s\nbut the audit\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
		got, want = nil, nil
		for _, row := range rows {
			if row[5] != "" {
				want = append(want, row[5]+" of "+row[4])
			}
		}
		for _, line := range page.all("#counts tbody tr") {
			if cell := line.all("td")[place]; !strings.Contains(cell.text, "fails at place") {
				got = append(got, cell.texts(".count")...)
			}
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("the page counts %q, but its SQL %q", got, want)
		}
	}
	_, ratios, given := strings.Cut(page.says("#counts .note"), ", is ")
	if given && strings.Count(page.says("#rules code"), "impact_ratio") == 1 {
		want := must(t, db, "SELECT printf('%%.1f%%%%', CAST(1000 * min(ratio) + 1e-9 AS INTEGER) / 10.0) "+
			"FROM (SELECT min(count / population) / max(count / population) AS ratio "+
			"FROM fair_audit('t_fair', %s) WHERE rule LIKE 'impact_ratio%%' GROUP BY list)", w)
		if got := strings.Fields(strings.Split(ratios, " and ")[place])[0]; got != want && got != "undefined" {
			t.Errorf("the page has a ratio of %s, want %s", got, want)
		}
	}
	formula := strings.TrimPrefix(page.texts(".formula")[place], "=")
	gap := must(t, db,
		"SELECT max(abs(score - (%s))) < 1e-13 FROM fair_rank('t_fair', %s) JOIN t ON id = key WHERE '' NOT IN (%s)",
		formula, weightsSQL(sumToOne(weights)), strings.Join(page.texts(".weights tbody th"), ", "))
	if gap != "1" {
		t.Errorf("%s is not the score", formula)
	}
	if _, chances, given := strings.Cut(page.says("#proof p"), "the chance of meeting"); given {
		chance, _ := strconv.ParseFloat(must(t, db, "SELECT fair_chance('t_fair', %s)", w), 64)
		if !strings.HasSuffix(strings.Split(chances, "% for")[place], fmt.Sprintf(" %.0f", 100*chance)) {
			t.Errorf("the chance is %v, but the page says%s", chance, chances)
		}
	}
	if head := page.texts(".weights thead th"); head[len(head)-1] == "Round figures" {
		var round []string
		for _, row := range page.all(".weights tbody tr") {
			round = append(round, strings.Replace(row.children[len(row.children)-1].text, "%", "e-2", 1))
		}
		if must(t, db, "SELECT fair_check('t_fair', %s)", strings.Join(round, ", ")) != "1" {
			t.Errorf("the round figures %v fail", round)
		}
	}
}

// checkMoves holds the first lists of who enters and leaves to fair_diff.
func checkMoves(t *testing.T, db linked, page *element, before, after []float64) {
	t.Helper()
	first := page.texts("#rules code")[0]
	if strings.HasPrefix(first, "weight") ||
		!strings.Contains(first, "TOP") && !strings.Contains(first, "WHERE score") {
		return
	}
	for _, change := range []string{"in", "out"} {
		got := ""
		if !strings.Contains(page.texts("#moves p")[0], "select the same") {
			got = page.all("#moves ." + change)[0].says("li")
		}
		want := must(t, db, "SELECT key FROM fair_diff('t_fair', %s, %s) WHERE change = '%s' LIMIT 40",
			weightsSQL(before), weightsSQL(after), change)
		if got != want {
			t.Errorf("the page has %q go %s, want %q", got, change, want)
		}
	}
}

// checkCosts holds the table of levels to fair_tradeoff.
func checkCosts(t *testing.T, db linked, page *element, weights []float64) {
	t.Helper()
	rows, rule := page.all(".levels tbody tr"), 1
	if rows == nil {
		return
	} else if _, rest, numbered := strings.Cut(page.says("#cost p"), " in rule "); numbered {
		rule = int(rest[0] - '0')
	}
	_, note, _ := strings.Cut(page.says("#cost .note"), "those of the ")
	want := strings.Split(must(t, db, "SELECT %s - kept, level FROM fair_tradeoff('t_fair', %s) "+
		"WHERE steps = 11 AND rule = %d", strings.Fields(note)[0], weightsSQL(weights), rule), "\n")
	for i, row := range rows {
		lost, level, _ := strings.Cut(want[min(i, len(want)-1)], "|")
		label := strings.NewReplacer("%", "e-2", "\u00a0pts", "e-2", "×", "", "−", "-").Replace(row.says("th"))
		shown, _ := strconv.ParseFloat(label, 64)
		exact, _ := strconv.ParseFloat(level, 64)
		if len(rows) != len(want) || row.texts("td")[0] != lost || math.Abs(shown-exact) > 0.01 {
			t.Fatalf("the page has the levels %q, want %q", page.texts(".levels tbody tr"), want)
		}
	}
}

const hostileText = `</style></pre><script>alert(1)</script>&amp;"'%s]]>--`

// createHostile makes an index whose every name and value would do harm as markup or SQL.
func createHostile(t *testing.T, db linked, columns int) {
	w := generated(120, columns)
	w.create(t, db)
	name := func(suffix string) string { return "`" + hostileText + suffix + "`" }
	must(t, db, "CREATE TABLE %s AS SELECT %s || rowid || char(8238, 1) AS %s, "+
		"%s || g AS %s, %[2]s || (rowid %% 2) AS weights, x0 AS %[6]s, * FROM t",
		name(""), quote(hostileText), name("key"),
		quote(strings.Repeat("W", 90)+hostileText), name("group"), name("\r\nscore"))
	group := "`" + hostileText + "group`"
	must(t, db, "SELECT fair_index(%s, %s, %s, %s)",
		quote(name("")), quote(strings.Replace(w.Cols, "x0", name("\r\nscore"), 1)),
		quote(fmt.Sprintf("count(EACH %s) >= 5 IN TOP 24 PER weights "+
			"AND count(%[1]s <> %s) >= 1 IN TOP 5 /* %s */ AND weight(%s) >= 1%%",
			group, quote(hostileText), hostileText, name("\r\nscore"))),
		quote("name=hostile, cells=300, key="+name("key")))
}

func TestReportsKeepTextAsText(t *testing.T) {
	t.Parallel()
	for _, columns := range []int{2, 3, 16} {
		path := newFile(t)
		db, weights := link(t, path), slices.Repeat([]float64{1}, columns)
		createHostile(t, db, columns)
		weights[0] = 40
		text := must(t, db, "SELECT fair_report('hostile', %s)", weightsSQL(weights))
		page := readReport(t, text)
		for _, path := range []string{"head title", ".kicker", "#rules", ".weights", ".formula", "#counts", ".keys"} {
			if found := page.says(path); !strings.Contains(found, hostileText) || strings.ContainsRune(found, 8238) {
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
	page := readReport(t, must(t, db, "SELECT fair_report('t_fair', %s, '[0.1, 0.9]')", weights))
	if rows := confirmation(t, page, plainHosts(t, path)); len(rows["chosen"]) != 41*30+1 {
		t.Errorf("the SQL has %d rows", len(rows["chosen"]))
	}
	lines := page.all("#counts tbody")[0].all("tr")
	failing := must(t, db, "SELECT sum(NOT ok) FROM fair_audit('t_fair', %s) WHERE list NOT NULL", weights)
	shown := len(slices.DeleteFunc(slices.Clone(lines), func(line *element) bool {
		return line.all("td")[0].all(".no") == nil
	}))
	all, _ := strconv.Atoi(failing)
	if len(lines) != 24 || !strings.Contains(page.says("#counts .note"),
		fmt.Sprintf("Of the other 1,206, %d fail under the current", all-shown)) {
		t.Errorf("of %s that fail, the page shows %d in %d lines, and says %s",
			failing, shown, len(lines), page.says("#counts .note"))
	}
	entering := must(t, db,
		"SELECT count(*) - 40 FROM fair_diff('t_fair', %s, '[0.1, 0.9]') WHERE change = 'in'", weights)
	if card := page.all(".in")[0]; len(card.all("li")) != 40 || card.says(".note") != "and "+entering+" more" {
		t.Errorf("40 and %s enter, but the page says %s", entering, card.text)
	}

	var rules []string
	for i := range 130 { // more than one SELECT can hold
		rules = append(rules, fmt.Sprintf([]string{
			"share(EACH g) >= 0 IN EVERY PREFIX OF TOP %d PER g", "impact_ratio(EACH g) >= 0 IN TOP %d",
		}[i%2], 1+i%20))
	}
	must(t, db, "DELETE FROM t WHERE rowid > 30")
	must(t, db, "SELECT fair_index('t', 'x0', %s)", quote(strings.Join(rules, " AND ")))
	rows := confirmation(t, readReport(t, must(t, db, "SELECT fair_report('[1]', '[2]')")), plainHosts(t, path))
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
	page := readReport(t, must(t, db, "SELECT fair_report('[0.9, 0.1]')"))
	var got []string
	for _, row := range confirmation(t, page, plainHosts(t, path))["current"] {
		got = append(got, row[2]+"|"+strings.Join(row[4:], "|"))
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
	db, hosts := link(t, path), plainHosts(t, path)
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
		for _, row := range confirmation(t, readReport(t, must(t, db, "SELECT fair_report('[1]')")), hosts)["current"] {
			got = append(got, row[3]+"|"+row[5])
		}
		want := must(t, db, "SELECT %s || '', count(*) FROM t WHERE %[1]s NOT NULL GROUP BY %[1]s", call)
		if strings.Join(got, "\n") != want {
			t.Errorf("for %s the SQL gives %q, want %q", call, got, want)
		}
	}
	must(t, db, "CREATE TABLE u AS SELECT column1 AS pay, column2 AS g "+
		"FROM (VALUES ('$1,200.50', 1), ('900', 0), ('N/A', 0), ('$2,000', 1))")
	must(t, db, "SELECT fair_index('u', 'pay', 'count(g) = 2 IN TOP 2', 'numbers=point, na=(''N/A''), missing=skip')")
	rows := confirmation(t, readReport(t, must(t, db, "SELECT fair_report('u_fair', '[1]')")), hosts)
	if rows["current"][0][5] != "2" {
		t.Errorf("for a scoring column of text the SQL gives %v", rows)
	}
	must(t, db, "DROP TABLE u_fair")
	must(t, db, "SELECT fair_index('t', 'x', 'passes(SELECT fair_number(max(pay)) IS NULL FROM ranking)')")
	page := readReport(t, must(t, db, "SELECT fair_report('[1]')"))
	if !strings.Contains(page.says("#check p"), "needs the extension") {
		t.Errorf("the page says %s of %s", page.says("#check p"), page.says("pre"))
	}
}

func TestReportsOnHugeTablesLeaveOutTheCost(t *testing.T) {
	if testing.Short() {
		t.Skip("the table is large")
	}
	t.Parallel()
	db, w := link(t, newFile(t)), generatedTop(200_001, 4, 10)
	w.create(t, db)
	w.Oracle = "count(g = 0) <= 10 IN TOP 10"
	must(t, db, w.buildSQL("cells=1, sample=20"))
	page := readReport(t, must(t, db, "SELECT fair_report('[1, 2, 3, 4]')"))
	if !strings.Contains(page.says("#cost p"), "fair_tradeoff") || page.all("#map svg") == nil {
		t.Errorf("the page says %s", page.says("#cost p"))
	}
}

func TestReportsCanBeInterrupted(t *testing.T) {
	t.Parallel()
	db, w := link(t, newFile(t)), generated(5000, 12)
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
