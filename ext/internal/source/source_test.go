package source

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// people has several batches of rows, gaps in its rowids, numbers as text, blanks and NULL groups.
const people = `CREATE TABLE t(code TEXT, x, y, g, year, note);
	WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 900)
	INSERT INTO t SELECT 'c' || (i * 7 % 901), i * 37 % 907, iif(i > 800, nullif(i % 50, 7) || '.5', i * 11 % 53),
		nullif(i % 4, 3), 2015 + i % 3, '' FROM n;
	DELETE FROM t WHERE rowid % 100 = 0`

// withRows reads the table people, and shows test its source and its rows.
func withRows(t *testing.T, oracle, options string, test func(*Source, *Rows) error) {
	t.Helper()
	sqlitetest.Within(t, people, func(conn *sqlite.Conn) error {
		binder, err := NewBinder(conn)
		if err != nil {
			return err
		}
		d, err := sql.Spec{Columns: "x, y ASC", Oracle: oracle, Options: "missing=skip, " + options}.Parse()
		if err != nil {
			return err
		}
		src, err := binder.Bind(catalog.Entry{Object: catalog.Object{Database: "main", Name: "t"}}, d, Build{})
		if err != nil {
			return err
		}
		rows, err := Read(src, 1000)
		if err != nil {
			return err
		}
		defer rows.Release()
		return test(src, rows)
	})
}

func describeGroups(rows *Rows, groups []*engine.Group) (lines []string) {
	for _, group := range groups {
		var keys []string
		for _, row := range group.Rows {
			keys = append(keys, rows.Key(int(row)).String())
		}
		lines = append(lines, group.Name+": "+strings.Join(keys, ","))
	}
	return lines
}

func TestGroupsAndListsAreThoseOfGroupBy(t *testing.T) {
	for _, key := range []string{"rowid", "code"} {
		withRows(t, "count(EACH g, x > 400) >= 0 IN TOP 1 PER year", "key="+key, func(src *Source, rows *Rows) error {
			rule := rows.requirements[0]
			byName := map[string][]*engine.Group{"g || ', ' || (x > 400)": rule.Groups, "year": rule.Lists}
			for name, groups := range byName {
				plain, err := src.conn.Query(fmt.Sprintf(`SELECT name || ': ' || group_concat(quote(key) ORDER BY key)
					FROM (SELECT %s AS name, %s AS key FROM t WHERE y NOTNULL)
					WHERE name NOTNULL GROUP BY name`, name, key))
				if err != nil {
					return err
				}
				same := func(line string, row []sqlite.Value) bool { return line == row[0].Bytes }
				if got := describeGroups(rows, groups); !slices.EqualFunc(got, plain, same) {
					t.Errorf("by %s, with the key %s:\n%.80q, want\n%v", name, key, got, plain)
				}
			}
			return nil
		})
	}
}

func TestScoreSQLGivesTheEnginesScores(t *testing.T) {
	weights := []float64{0.3, 0.7}
	for _, normalize := range []string{"minmax", "zscore", "none", "raw"} {
		withRows(t, "count(g) >= 0 IN TOP 1", "normalize="+normalize, func(src *Source, rows *Rows) error {
			ranking, err := rows.Table.Rank(src.conn.Context(), weights)
			if err != nil {
				return err
			}
			score := rows.Score.SQL(weights, string(number.AppendArray(nil, weights)))
			for _, ranked := range ranking {
				plain, err := src.conn.Query("SELECT "+score+" FROM t WHERE rowid = ?1", rows.Key(ranked.Row))
				if err != nil {
					return err
				}
				if math.Abs(plain[0][0].Real-ranked.Score) > 1e-12*rows.Score.Greatest(weights) {
					return fmt.Errorf("%s gives %v, and the engine %v", score, plain[0][0], ranked.Score)
				}
			}
			return nil
		})
	}
}

func TestTheFingerprintFollowsJustWhatAnswersRestOn(t *testing.T) {
	for change, want := range map[string]bool{
		"UPDATE t SET note = 'new'":                     true,
		"UPDATE t SET x = 0 WHERE year = 2015":          true,
		"UPDATE t SET x = x + 1 WHERE rowid = 1":        false,
		"UPDATE t SET g = 2 WHERE rowid = 1":            false,
		"UPDATE t SET year = 2015 WHERE rowid = 1":      false,
		"UPDATE t SET rowid = 1000 WHERE rowid = 1":     false,
		"INSERT INTO t(x, y, year) VALUES (1, 1, 2016)": false,
	} {
		withRows(t, "count(g) >= 0 IN TOP 1", "where=(year = 2016)", func(src *Source, rows *Rows) error {
			if err := src.conn.Exec(change); err != nil {
				return err
			}
			after, err := src.Fingerprint()
			if same := after == rows.Fingerprint; same != want {
				t.Errorf("after %s, the same fingerprint is %v", change, same)
			}
			return err
		})
	}
}

func TestAJudgeSeesTheRowsInRankOrder(t *testing.T) {
	const oracle = "passes(SELECT group_concat(x ORDER BY rank) = '111,37' FROM ranking) IN TOP 2"
	withRows(t, oracle, "key=rowid", func(_ *Source, rows *Rows) error {
		for top, want := range map[[2]int32]bool{{2, 0}: true, {0, 2}: false, {2, 1}: false} {
			if got, err := rows.requirements[0].Judge.Passes(top[:]); got != want || err != nil {
				t.Errorf("the rows %v get %v, %v", top, got, err)
			}
		}
		return nil
	})
}

func TestKeysThatLookAlikeAreFound(t *testing.T) {
	var k keys
	all := []sqlite.Value{
		sqlite.IntValue(4), sqlite.IntValue(5), sqlite.IntValue(9), sqlite.FloatValue(9.5),
		sqlite.TextValue("05"), sqlite.TextValue("Ab"), sqlite.TextValue("ab "), sqlite.BlobValue([]byte("z")),
	}
	for row, v := range all {
		k.add(v)
		if k.at(row) != v {
			t.Errorf("the key %v comes back as %v", v, k.at(row))
		}
	}
	for v, want := range map[sqlite.Value][]int{
		sqlite.IntValue(5):      {1, 4},
		sqlite.TextValue("9.0"): {2},
		sqlite.TextValue("9.5"): {3},
		sqlite.TextValue("AB"):  {5, 6},
		sqlite.IntValue(6):      nil,
	} {
		if got := slices.Sorted(slices.Values(k.appendAlike(nil, v))); !slices.Equal(got, want) {
			t.Errorf("%v finds the rows %v, want %v", v, got, want)
		}
	}
}
