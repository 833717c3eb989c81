package ext_test

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
)

// speller writes cells as a spreadsheet might.
type speller struct {
	*rand.Rand
	style              string
	currencies, spaces []rune
}

func newSpeller(seed uint64, style string, everyMark bool) speller {
	s := speller{rand.New(rand.NewPCG(seed, 16)), style, []rune("$€"), []rune("\u00a0")}
	for r := rune(0); everyMark && r < 0x20000; r++ {
		if unicode.Is(unicode.Sc, r) {
			s.currencies = append(s.currencies, r)
		} else if unicode.Is(unicode.Zs, r) {
			s.spaces = append(s.spaces, r)
		}
	}
	return s
}

func (s speller) pick(texts ...string) string { return texts[s.IntN(len(texts))] }

// number returns SQL for a cell that spells a decimal literal.
func (s speller) number(literal string) string {
	if s.IntN(8) == 0 {
		return literal
	} else if s.style == "plain" {
		return quote(s.pick("", " ") + literal)
	}
	group, decimal := ",", "."
	if s.style == "comma" {
		group, decimal = decimal, group
	}
	space, currency := string(s.spaces[s.IntN(len(s.spaces))]), string(s.currencies[s.IntN(len(s.currencies))])
	digits, negative := strings.CutPrefix(literal, "-")
	whole, fraction, hasFraction := strings.Cut(digits, ".")
	for at, separator := len(whole)-3, s.pick("", group, group, space); at > 0; at -= 3 {
		whole = whole[:at] + separator + whole[at:]
	}
	if hasFraction {
		whole += decimal + fraction
	}
	sign := s.pick("", "", "+")
	if negative {
		sign = s.pick("-", "−", "- ")
	}
	return quote(s.pick("", " ", space) + s.pick(sign+whole, sign+currency+whole,
		currency+space+sign+whole, sign+whole+space+currency, sign+whole+"%"))
}

func (s speller) blank() string {
	return s.pick("NULL", "''", "' '", "'-'", "' N/A '", "'it''s'", "-99", "-99.0", "'-99'")
}

const blankTexts = "na=('-', 'N/A', 'it''s', -99)"

// createTwins makes the table untidy, and the table clean of just its rows for 2016, read already.
func (s speller) createTwins(t *testing.T, c connection, rows int, blanks bool) {
	var clean, untidy []string
	for id := 1; id <= rows; id++ {
		g, year := s.pick("'F'", "'M'", "'M'"), s.pick("2016", "2016", "2016", "2015")
		literals := []string{
			fmt.Sprintf("%.2f", s.NormFloat64()*1e5+9e4*float64(g[1]&1)),
			strconv.Itoa(s.IntN(9)), fmt.Sprintf("%.1f", s.Float64()*2000),
		}
		var cells []string
		for j, literal := range literals {
			cells = append(cells, s.number(literal))
			if blanks && s.IntN(15) == 0 {
				cells[j] = s.blank()
				literals[j] = "NULL"
			}
		}
		if year == "2016" {
			clean = append(clean, fmt.Sprintf("(%d, %s, %s)", id, g, strings.Join(literals, ", ")))
		} else if s.IntN(4) == 0 {
			g, cells[0] = "'f'", "'601-800'"
		}
		untidy = append(untidy, fmt.Sprintf("(%d, %s, %s, %s)", id, g, strings.Join(cells, ", "), year))
	}
	must(t, c, "CREATE TABLE clean(id INTEGER PRIMARY KEY, g, a, b, c)")
	must(t, c, "CREATE TABLE untidy(id INTEGER%s, g, a, b, c, year TEXT)", s.pick(" PRIMARY KEY", ""))
	must(t, c, "INSERT INTO clean VALUES %s", strings.Join(clean, ", "))
	must(t, c, "INSERT INTO untidy VALUES %s", strings.Join(untidy, ", "))
}

// checkScores holds score_sql and candidates_sql, run with no extension, to an index's own ranking.
func checkScores(t *testing.T, c, plain connection, index, table, weights string) {
	t.Helper()
	score := must(t, c, "SELECT score_sql FROM %s('%s')", index, weights)
	must(t, c, "DROP TABLE IF EXISTS ranked")
	must(t, c, "CREATE TABLE ranked AS SELECT r.rank, r.key, r.score FROM %s('%s') a, fair_rank('%[1]s', a.weights) r",
		index, weights)
	got := must(t, plain, `SELECT count(*), count(CASE WHEN r.rank = p.rank
	  AND abs(r.score - p.score) <= 1e-13 * (SELECT max(abs(score)) FROM ranked) THEN 1 END)
		FROM (SELECT id, score, row_number() OVER (ORDER BY score DESC, id) AS rank
		FROM (SELECT id, %s AS score FROM %s WHERE %s)) p LEFT JOIN ranked r ON r.key = p.id`,
		score, table, must(t, c, "SELECT fair_info('%s') ->> 'candidates_sql'", index))
	if want := must(t, c, "SELECT count(*), count(*) FROM ranked"); got != want || want == "0|0" {
		t.Errorf("plain SQL has these rows, and these that agree: %s, want %s; the score is %s", got, want, score)
	}
}

func TestAnUntidyTableAnswersAsACleanOne(t *testing.T) {
	oracles := []string{
		"share(g = 'F') >= 30% IN TOP 20", "share(EACH g) >= population - 15% IN TOP 25%",
		"impact_ratio(EACH g) >= 0.6 WHERE score >= 0.4",
		"count(g = 'F') >= 2 IN TOP 10 PER id % 2", "fair_star(g = 'F', 0.3, 0.1) IN TOP 20",
		"share(g = 'F') >= 20% IN EVERY PREFIX OF TOP 20 AND weight(a) >= 10%",
		"passes(SELECT total(g = 'F') >= 6 FROM ranking) IN TOP 20",
	}
	eachHost(t, func(t *testing.T, open host) {
		for seed := range 2 * len(oracles) {
			s := newSpeller(uint64(seed), []string{"plain", "point", "comma"}[seed%3], seed%2 == 0)
			missing := []string{"error", "skip", "worst"}[seed/3%3]
			oracle := oracles[seed%len(oracles)]
			options := "key=id, cells=20, missing=" + missing + ", normalize=" + s.pick("minmax", "zscore", "raw")
			t.Run(s.style+" "+missing+" "+oracle, func(t *testing.T) {
				path := newFile(t)
				c, plain := open(t, path), start(t, append(hostCommand(t), path)...)
				must(t, c, "PRAGMA synchronous = OFF")
				s.createTwins(t, c, 150, missing != "error")
				must(t, c, "SELECT fair_index('clean', 'a, b, c ASC', %s, '%s')", quote(oracle), options)
				must(t, c, "CREATE VIRTUAL TABLE untidy_fair USING fair_index(untidy, (a, b, c ASC), "+
					"%s, where=(year = 2016), %s, numbers=%s, %s)", oracle, blankTexts, s.style, options)
				for range 2 {
					const ask = `SELECT status, weights, angle, lower_bound, stale,
					  json_remove(fair_info('%s_fair'), '$.table', '$.options', '$.candidates_sql'),
						(SELECT group_concat(key || ':' || quote(score)) FROM fair_rank('%[1]s_fair', '[3, 2, 1]'))
						FROM %[1]s_fair(3, 2, 1) WHERE effort = 0.05`
					got, want := must(t, c, ask, "untidy"), must(t, c, ask, "clean")
					if got != want {
						t.Fatalf("the untidy table gives\n%.600s\nand the clean one\n%.600s", got, want)
					}
					must(t, c, "SELECT fair_index('untidy', 'a, b, c ASC', 'count(g = ''F'') >= 0 IN TOP 1', "+
						"'name=any, ' || (fair_info('untidy_fair') ->> 'options'))")
					checkScores(t, c, plain, `any`, "untidy", "[3, 2, 1]")
					must(t, c, "DELETE FROM clean WHERE id % 7 = 0")
					must(t, c, "UPDATE untidy SET year = 2015 WHERE id % 7 = 0")
					must(t, c, "UPDATE clean SET a = -123456.78 WHERE id % 9 = 0")
					must(t, c, "UPDATE untidy SET a = %s WHERE id %% 9 = 0", s.number("-123456.78"))
				}
			})
		}
	})
}

// Each column's values are so close that one wrong bit would show in the scores.
func TestScoreSQLReadsEveryBit(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		for seed := range 4 {
			s, c := newSpeller(uint64(seed), []string{"point", "comma"}[seed%2], seed > 1), open(t, ":memory:")
			var rows []string
			for id := range 1500 {
				rows = append(rows, fmt.Sprintf("(%d, %s, %s)", id,
					s.number(fmt.Sprintf("-123456.7%015d", s.IntN(1e11))), s.number(strconv.Itoa(1<<60+s.IntN(500)))))
			}
			must(t, c, "CREATE TABLE t(id, a, b)")
			must(t, c, "INSERT INTO t VALUES %s", strings.Join(rows, ", "))
			must(t, c, "CREATE VIRTUAL TABLE i USING fair_index(t, (a, b), "+
				"count(id < 9) >= 0 IN TOP 1, key=id, missing=worst, %s, numbers=%s)", blankTexts, s.style)
			checkScores(t, c, c, "i", "t", "[1, 0]")
			checkScores(t, c, c, "i", "t", "[0, 1]")
		}
	})
}

var offered = regexp.MustCompile(`Use these options: (.*?)(?: \(as a string: (.*)\))?$`)

func TestTheOptionsInARefusalWorkWhenPasted(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		for seed := range 18 {
			s, c := newSpeller(uint64(seed), []string{"point", "comma", "plain"}[seed%3], false), open(t, ":memory:")
			s.createTwins(t, c, 100, seed%3 == 2 || seed%2 == 0)
			given := "where=(year = '2016'), na=(-99)" + s.pick("", ", numbers=plain", ", numbers=comma, missing=error",
				", missing=worst, key=id")
			given = strings.Replace(given, ", numbers="+s.style, "", 1) // so that something is wrong
			_, err := c.run("SELECT fair_index('untidy', 'a, b, c', 'count(g = ''F'') >= 3 IN TOP 9', " +
				quote(given) + ");")
			match := offered.FindStringSubmatch(fmt.Sprint(err))
			if match == nil {
				t.Fatalf("%s: no options in: %v", given, err)
			}
			if match[2] == "" {
				match[2] = "'" + match[1] + "'"
			}
			must(t, c, "CREATE VIRTUAL TABLE pasted USING fair_index(untidy, "+
				"(a, b, c), count(g = 'F') >= 3 IN TOP 9, %s)", match[1])
			must(t, c, "SELECT fair_index('untidy', 'a, b, c', 'count(g = ''F'') >= 3 IN TOP 9', %s)", match[2])
			must(t, c, "SELECT fair_index('clean', 'a, b, c', 'count(g = ''F'') >= 3 IN TOP 9', '%s')",
				regexp.MustCompile(`missing=\w+`).FindString(match[1]))
			const scores = "SELECT group_concat(key || ':' || quote(score)) FROM fair_rank('%s', '[1, 1, 1]')"
			want := must(t, c, scores, "clean_fair")
			if must(t, c, scores, "pasted") != want || must(t, c, scores, "untidy_fair") != want {
				t.Errorf("the options %s rank otherwise than the clean table does", match[1])
			}
		}
	})
}

// importCSV has a shell import a file.
func importCSV(t *testing.T, c connection, arguments string) {
	t.Helper()
	if output, err := c.run(".import --csv " + arguments); err != nil || output != "" {
		t.Fatal(output, err)
	}
}

func sharedFile(t *testing.T, name string) string {
	path := shared + "data/" + name
	if _, err := os.Stat(path); err != nil {
		t.Skip("the shared tables are absent:", err)
	}
	return path
}

func TestADownloadedTableNeedsTwoStatements(t *testing.T) {
	for name, open := range map[string]host{"shell": shell, "loaded": loaded} {
		t.Run(name, func(t *testing.T) {
			c := open(t, ":memory:")
			importCSV(t, c, sharedFile(t, "times.csv")+" times")
			must(t, c, `CREATE VIRTUAL TABLE t USING fair_index(times, (research, income, international_students),
				share(country = 'United States of America') <= 15% IN TOP 100,
				where=(year = 2016), numbers=point, na=('-'), missing=skip)`)
			status, score, _ := strings.Cut(must(t, c, "SELECT status, score_sql FROM t(8, 1, 1)"), "|")
			count, _ := strconv.Atoi(must(t, c, `SELECT sum(country = 'United States of America')
				FROM (SELECT country FROM times WHERE year = 2016 ORDER BY %s DESC, rowid LIMIT 100)`, score))
			if status != "adjusted" || count != 15 {
				t.Errorf("the answer is %s, and puts %d in the top", status, count)
			}
		})
	}
}

func TestRealTablesGetNoWarning(t *testing.T) {
	t.Parallel()
	for table, parts := range map[string][2]string{
		"adult": {"age, education_num, capital_gain, capital_loss, hours_per_week, fnlwgt", "EACH sex, race"},
		"compas": {
			"age, priors_count, juv_other_count, days_b_screening_arrest, c_days_from_compas, start, end", "EACH race",
		},
		"law": {"lsat, ugpa, zfya", "sex = 1"},
		"qs": {
			"academic, employer, faculty_student, citations, intl_faculty, " +
				"intl_students, intl_network, employment, sustainability", "country = 'US'",
		},
		"ricci": {"Oral, Written", "EACH Race"},
	} {
		c := loaded(t, ":memory:")
		importCSV(t, c, sharedFile(t, table+".csv")+" t")
		must(t, c, "CREATE VIRTUAL TABLE i USING fair_index(t, (%s), count(%s) >= 0 IN TOP 1, missing=skip, cells=1)",
			parts[0], parts[1])
		if got := must(t, c, "SELECT json_extract(fair_info('i'), '$.warnings')"); got != "[]" {
			t.Errorf("%s: %s", table, got)
		}
	}
}

func TestTheHostImportsCSV(t *testing.T) {
	records := [][]string{{"a \"b\"", "c'd"}, {"", "1,2"}, {"two\nlines", "\""}, {"it's", ""}}
	var text strings.Builder
	writer := csv.NewWriter(&text)
	if err := writer.WriteAll(records); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "t.csv")
	err := os.WriteFile(path, []byte("\ufeffA title\r\n"+strings.Replace(text.String(), "\n", "\r\n", 2)), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	c := loaded(t, ":memory:")
	importCSV(t, c, "--skip 1 "+path+" t")
	if got, want := must(t, c, `SELECT "a ""b""", "c'd" FROM t`), "|1,2\ntwo\nlines|\"\nit's|"; got != want {
		t.Errorf("imported %q, want %q", got, want)
	}
	for _, arguments := range []string{path + " u", "--skip 1 " + path + " t", path + "x u", "--skip 1"} {
		if _, err := c.run(".import --csv " + arguments); err == nil {
			t.Errorf("%s is not refused", arguments)
		}
	}
	if got := must(t, c, "SELECT name FROM sqlite_master"); got != "t" {
		t.Errorf("a failed import left the tables %q", got)
	}
}

// BenchmarkReading reports a new connection's first query, which reads the rows, in plain
// rankings of the same cells. FAIR_LIBRARY picks another build to measure.
func BenchmarkReading(b *testing.B) {
	for _, kind := range [][3]string{
		{"stored", "x / 10.0", ""}, {"text", "printf('%.1f', x / 10.0)", ""},
		{"point", "printf('$%,d.%d', x / 10 * 9, x % 10)", "numbers=point"}, {"where", "x / 10.0", "where=(g < 3)"},
	} {
		b.Run(kind[0], func(b *testing.B) {
			path, w := newFile(b), generated(300_000, 3)
			db := link(b, path)
			w.create(b, db)
			for _, x := range strings.Split(w.Cols, ", ") {
				must(b, db, "UPDATE t SET %s = %s", x, strings.ReplaceAll(kind[1], "x", "("+x+" + 500)"))
			}
			must(b, loaded(b, path), w.buildSQL(strings.TrimSuffix("cells=1, "+kind[2], ", ")))
			score := must(b, db, "SELECT score_sql FROM t_fair(0, 1, 1)")
			var reads, rankings []float64
			for range 9 {
				c := loaded(b, path)
				must(b, c, "SELECT count(*) FROM t")
				reads = append(reads, seconds(func() { must(b, c, "SELECT status FROM t_fair(0, 1, 1)") }))
				rankings = append(rankings, seconds(func() {
					must(b, c, "SELECT total(g) FROM (SELECT g FROM t ORDER BY %s DESC, rowid LIMIT 500)", score)
				}))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(1e3*slices.Min(reads), "read-ms")
			b.ReportMetric(slices.Min(reads)/slices.Min(rankings), "read-x")
		})
	}
}
