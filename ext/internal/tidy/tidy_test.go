package tidy_test

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	_ "github.com/sqlite-fair/sqlite-fair/ext"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
)

// people returns a table t of 60 rows, whose g takes the values of some SQL in turn.
// Its marks a and b run from 40 to 100.
func people(t *testing.T, values ...string) *sqlitetest.DB {
	t.Helper()
	db := sqlitetest.Open(t, "CREATE TABLE t(g, a, b)")
	for i := range 60 {
		db.Exec("INSERT INTO t VALUES ("+values[i%len(values)]+", ?, ?)", 40+i*37%61, 100-i*11%61)
	}
	return db
}

// told builds an index, and returns its refusal, or else its warnings.
func told(t *testing.T, db *sqlitetest.DB, oracle, options string) string {
	t.Helper()
	var message string
	if _, err := db.Try("SELECT fair_index('t', 'a, b', ?, ?)", oracle, cmp.Or(options, "cells=9")); err != nil {
		message = err.Error()
	} else {
		message = warningsOf(db)
	}
	if !utf8.ValidString(message) {
		t.Errorf("%q is not UTF-8", message)
	}
	return message
}

func warningsOf(db *sqlitetest.DB) string {
	return db.Ask("SELECT value FROM json_each(fair_info('t_fair'), '$.warnings')")
}

// expect holds a message to a pattern in which ... is any text. A refusal starts with fair:.
func expect(t *testing.T, about any, message, pattern string) {
	t.Helper()
	expression := "(?s)^" + strings.ReplaceAll(regexp.QuoteMeta(pattern), `\.\.\.`, ".*") + "$"
	if !regexp.MustCompile(expression).MatchString(message) {
		t.Errorf("%v\nwant: %s\n got: %s", about, pattern, message)
	}
}

var advice = regexp.MustCompile(`write (?:EACH |PER )?(.+?), or tidy`)

// Half of the rows have one label, in two spellings. Whatever the rule, the advice must count them together.
func TestAdviceCuresSpellingsWhenPasted(t *testing.T) {
	t.Parallel()
	const anyRule = "count(a > 50) >= 0 IN TOP 9"
	uses := []struct{ oracle, options, countSQL string }{
		{oracle: "count($g = $v) >= 0 IN TOP 9", countSQL: "total($g = $v)"},
		{oracle: "count($g NOT IN ($v, '')) >= 0 IN TOP 9", countSQL: "total($g IN ($v))"},
		{oracle: "count(CASE $g WHEN $v THEN 1 END) >= 0 IN TOP 9", countSQL: "count(CASE $g WHEN $v THEN 1 END)"},
		{oracle: "impact_ratio(EACH $g) >= 0.1 IN TOP 9", countSQL: "60 / count(DISTINCT $g)"},
		{oracle: anyRule + " PER $g", countSQL: "60 / count(DISTINCT $g)"},
		{oracle: anyRule, options: "where=($v = $g)", countSQL: "total($v = $g)"},
		{oracle: "passes(SELECT total($g IS $v) > 1 FROM ranking) IN TOP 3", countSQL: "total($g IS $v)"},
		{oracle: "passes(SELECT count(DISTINCT $g) FROM ranking) IN TOP 3", countSQL: "60 / count(DISTINCT $g)"},
	}
	for _, spellings := range [][2]string{
		{"'F'", "'f'"}, {"'f'", "'F '"}, {"'Female'", "'FEMALE'"}, {"'F'", "'F\u00a0'"}, {"'F'", "'\u200bF'"},
		{"'M\u0101ori'", "'Ma\u0304ori'"}, {"'Ma\u0304ori'", "'M\u0101ori'"}, {"'été'", "'ÉTÉ'"}, {"'été'", "'Ã©tÃ©'"},
		{"'New York'", "'New  York'"}, {"'New York'", "'New\u00a0York'"}, {"'d''Or'", "'d’Or'"},
		{"'1'", "'1.0'"}, {"'1'", "'01'"}, {"1", "'1'"}, {"'1'", "1"}, {"2.5", "'2,5'"},
	} {
		db := people(t, spellings[0], "'other'", spellings[1], "'other'")
		for _, use := range uses {
			fill := strings.NewReplacer("$g", "g", "$v", spellings[0]).Replace
			message := told(t, db, fill(use.oracle), fill(use.options))
			match := advice.FindStringSubmatch(message)
			if match == nil {
				t.Errorf("%s over %q has no advice: %s", use.oracle+use.options, spellings, message)
				continue
			}
			fill = strings.NewReplacer("$g", match[1], "$v", spellings[0]).Replace
			expect(t, message, told(t, db, fill(use.oracle), fill(use.options)), "")
			expect(t, message, db.Ask("SELECT CAST("+fill(use.countSQL)+" AS INT) FROM t"), "30")
		}
	}
}

func TestAdviceKeepsTheOtherKeysOfEach(t *testing.T) {
	message := told(t, people(t, "'F'", "'M'", "'f'"), "count(EACH a > 70, g) >= 0 IN TOP 9", "")
	expect(t, "EACH", message, "fair: ...write EACH a > 70, upper(trim(g)), or tidy the values")
}

func TestAdviceCuresNumbersAndFlagsWhenPasted(t *testing.T) {
	for _, c := range []struct{ values, group, advice, cured string }{
		{values: "'9' '10'", group: "g >= 10", advice: `write (.+?), or`, cured: "%s >= 10"},
		{values: "'9' '10'", group: "g >= '10'", advice: `write (.+?), which`, cured: "%s >= '10'"},
		{values: "'N/A' '$1,200'", group: "g + 0 > 5", advice: `write (.+?), which`, cured: "%s + 0 > 5"},
		{values: "'no' 'yes'", group: "g", advice: `as in (.+?), or`, cured: "%s"},
	} {
		db := people(t, strings.Fields(c.values)...)
		message := told(t, db, "count("+c.group+") >= 0 IN TOP 9", "")
		match := regexp.MustCompile(c.advice).FindStringSubmatch(message)
		if match == nil {
			t.Fatalf("%s has no advice: %s", c.group, message)
		}
		cured := fmt.Sprintf(c.cured, match[1])
		expect(t, message, told(t, db, "count("+cured+") >= 0 IN TOP 9", ""), "")
		expect(t, message, db.Ask("SELECT sum(rowid % 2 = 0) || count(*) FROM t WHERE "+cured), "3030")
	}
}

func TestWhatGroupsAreTold(t *testing.T) {
	const (
		races  = "'Black' 'White' 'Hispanic'"
		latin1 = "CAST(x'416de972'AS/**/TEXT)"
	)
	for _, c := range []struct{ values, group, where, want string }{
		{values: "25 x'1e00' 50", group: "g >= 40", want: "fair: ...rowid 2, holds x'1e00', which is a blob..."},
		{values: "25 x'1e00' 50", where: "g * 2 > 60", want: "fair: where=...is a blob..."},
		{values: "1 x'01' 0", group: "g = 1", want: "In ...x'01' (20 such cells), which is a blob..."},
		{values: "1 x'01' 0", group: "EACH g", want: "In ...is a blob..."},
		{values: "25 x'1e00' 50", group: "coalesce(g, 0) > 40", want: "In ...is a blob..."},
		{values: "x'46' x'4d'", group: "g = 'F'", want: "fair: ...matches no row...is a blob..."},
		{values: "x'46' x'4d'", group: "g = x'46'"},
		{values: "x'46' x'4d'", group: "CAST(g AS TEXT) = 'F'"},
		{values: "x'46' NULL", group: "g IS NOT NULL"},
		{values: "zeroblob(16) x'" + strings.Repeat("ab", 16) + "'", group: "EACH g"},

		{values: races, group: "g IN ('Black', 'Latino')",
			want: "In ...no row has 'Latino' in g, which holds 'Black'..."},
		{values: races, group: "g = 'Black' OR 'Latino' = g", want: "In ...no row has 'Latino'..."},
		{values: races, group: "g NOT IN ('White', 'Asian', 'Latino')",
			want: "In ...no row has 'Asian' or 'Latino'..."},
		{values: races, group: "EACH CASE g WHEN 'Latino' THEN 0 ELSE a > 70 END",
			want: "In ...no row has 'Latino'..."},
		{values: races, group: "lower(g) IN ('black', 'White')",
			want: "In ...holds 'white', which looks like 'White'..."},
		{values: races, group: "g LIKE 'B%' OR g LIKE 'Lat%'", want: "In ...no row has a value LIKE 'Lat%'..."},
		{values: races, where: "g <> 'Latino'", want: "In where=...no row has 'Latino'..."},
		{values: races, where: "g IN ('Black', 'White')", group: "g IN ('Black', 'black', '')"},
		{values: "1 2 3", group: "g IN (1, 20)", want: "In ...no row has 20 in g..."},
		{values: "'F' 'f' 'M'", group: "g = 'F' COLLATE NOCASE"},
		{values: "'F' 'f' 'M'", group: "EACH g COLLATE NOCASE"},
		{values: "'été' 'ÉTÉ' 'x'", group: "g LIKE 'ét%'", want: "In ...holds 'ÉTÉ', which looks like 'été'..."},
		{values: "'A' 'A-' 'A+' '1-2' '12'", group: "EACH g"},

		{values: "'x' " + latin1, group: "g = 'Amér'", want: `fair: ...matches no row...'Am\xe9r'...not UTF-8...`},
		{values: "'x' " + latin1, group: "EACH g",
			want: `In ...holds 'Am\xe9r' (30 such cells), which is not UTF-8...`},
		{values: "'x' " + latin1, where: "g <> 'x'", want: "In where=...not UTF-8..."},
		{values: "'x' 'Am\ufffdr'", group: "EACH g", want: "In ...U+FFFD..."},
	} {
		options := ""
		if c.where != "" {
			options = "where=(" + c.where + ")"
		}
		oracle := "count(" + cmp.Or(c.group, "a > 70") + ") >= 0 IN TOP 9"
		expect(t, c, told(t, people(t, strings.Fields(c.values)...), oracle, options), c.want)
	}
}

func TestAColumnsNameThatIsNotUTF8(t *testing.T) {
	db := people(t, "0", "1")
	db.Exec("ALTER TABLE t RENAME g TO 'r\xe9gion'")
	expect(t, "used", told(t, db, "count(région) >= 0 IN TOP 9", ""), `fair: ...r\xe9gion...save the file as UTF-8...`)
	expect(t, "unused", told(t, db, "count(a > 70) >= 0 IN TOP 9", ""),
		`The name of the column r\xe9gion is not UTF-8...`)
}

func TestARuleThatIsNotUTF8(t *testing.T) {
	db := people(t, "'x'", "'Amér'")
	db.Exec("CREATE VIRTUAL TABLE t_fair USING fair_index(t, (a, b), count(g IN ('x', 'Am\xe9r')) >= 0 IN TOP 9)")
	expect(t, "Latin-1", warningsOf(db), `In ...'Am\xe9r'...the rule's own text is not UTF-8...`)
}

func TestAStoredIndexWarnsOfABlobAndGoesOnAnswering(t *testing.T) {
	db := people(t, "25", "50")
	expect(t, "clean", told(t, db, "count(g >= 40) >= 0 IN TOP 9", "where=(g > 0)"), "")
	db.Exec("UPDATE t SET g = x'1e' WHERE rowid = 1")
	expect(t, "status", db.Ask("SELECT status FROM t_fair(1, 1)"), "unchanged")
	expect(t, "changed", warningsOf(db), "In where=(g > 0), ...is a blob...")
}

func TestWarningsFollowRowsThatAreNoCandidates(t *testing.T) {
	db := people(t, "'New York'", "'Rome'")
	expect(t, "before", told(t, db, "count(a > 70) >= 0 IN TOP 9", "where=(g = 'New York')"), "")
	db.Exec("UPDATE t SET g = 'New  York' WHERE rowid = 2")
	expect(t, "after", warningsOf(db), "In where=...holds 'New  York', which looks like 'New York'...")
}

func TestASecondImport(t *testing.T) {
	t.Parallel()
	const again = "INSERT INTO t(g, a, b) SELECT g, a, b FROM t"
	const inOrder = "From the row with rowid 61 on, rows are copies...from rowid 1 on: ...imported twice..."
	for change, want := range map[string]string{
		again:                                    inOrder,
		again + ";" + again + " LIMIT 60":        inOrder,
		again + " LIMIT 12":                      inOrder,
		again + " ORDER BY a * 7 % 13":           "Nearly every row has copies, which come in sets of 2...",
		"DELETE FROM t WHERE rowid > 9;" + again: "From the row with rowid 10 on...",
		again + " LIMIT 3":                       "",
		again + " WHERE a % 2 ORDER BY a":        "",
		// Few different rows, each of which comes many times by luck.
		`WITH RECURSIVE n(i, r) AS (SELECT 1, 1 UNION ALL SELECT i + 1, r * 48271 % 2147483647 FROM n WHERE i < 9000)
			INSERT INTO t SELECT r % 2, 40 + r / 2 % 5, 40 + r / 10 % 5 FROM n`: "",
		`CREATE TABLE u(id INTEGER PRIMARY KEY, g, a, b, at DEFAULT (random()));
			INSERT INTO u(g, a, b) SELECT * FROM t UNION ALL SELECT * FROM t;
			DROP TABLE t; ALTER TABLE u RENAME TO t`: "From the row with id 61 on...",
		// So many rows that only a sample is compared.
		`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 55000)
			INSERT INTO t SELECT i % 2, 40 + i / 1000.0, 100 - i % 59
			FROM n;` + again: "From the row with rowid 550...",
	} {
		db := people(t, "0", "1")
		db.Exec(change)
		expect(t, change, told(t, db, "count(g) >= 0 IN TOP 9", ""), want)
	}
}

func TestATinyGroup(t *testing.T) {
	db := people(t, "'F'", "'M'")
	const ratio = "impact_ratio(EACH g) >= 0.1 "
	expect(t, "even groups", told(t, db, ratio+"IN TOP 9", ""), "")
	db.Exec("UPDATE t SET g = 'Nonbinary' WHERE rowid = 1")
	for oracle, want := range map[string]string{
		ratio + "IN TOP 9":                "In ...as tiny as 'Nonbinary' (1 of 60 rows): ...",
		ratio + "WHERE score >= 0.5":      "In ...'Nonbinary' (1 of 60 rows)...",
		ratio + "IN TOP 9 PER rowid > 30": "In ...'Nonbinary' (1 of 30 rows in the list '0')...",
		"count(EACH g) >= 0 IN TOP 9":     "",
	} {
		expect(t, oracle, told(t, db, oracle, ""), want)
	}
}

func TestAMarkOnAnotherScale(t *testing.T) {
	db := people(t, "0", "1")
	for _, c := range []struct{ mark, normalize, want string }{
		{mark: "70", normalize: "minmax", want: "In ...nobody can reach...between 0 and 1: ...use normalize=raw..."},
		{mark: "70", normalize: "zscore", want: "In ...nobody can reach...use normalize=raw..."},
		{mark: "0.7", normalize: "raw", want: "In ...everybody reaches...between 40 and 100: ...normalize=minmax..."},
		{mark: "0.7", normalize: "none", want: "In ...may be on another scale...normalize=minmax..."},
		{mark: "2800", normalize: "raw", want: "In ...nobody can reach...give their sum as the option total."},
		{mark: "70", normalize: "raw"},
		{mark: "100", normalize: "raw"},
		{mark: "0.7", normalize: "minmax"},
		{mark: "1", normalize: "zscore"},
	} {
		expect(t, c, told(t, db, "count(g) >= 0 WHERE score >= "+c.mark, "normalize="+c.normalize), c.want)
	}
}
