package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// open opens the table t, with the scoring columns x and y.
func open(conn *sqlite.Conn, options string) (*Table, error) {
	d, err := sql.Spec{Columns: "x, y", Oracle: "count(x) > 0 IN TOP 1", Options: options}.Parse()
	if err != nil {
		return nil, err
	}
	entry, err := catalog.LookUp(conn, catalog.Object{Database: "main", Name: "t"})
	if err != nil {
		return nil, err
	}
	return Open(conn, *entry, d, "")
}

func TestKeysAndMissingColumns(t *testing.T) {
	for _, c := range []struct{ schema, options, want string }{
		{schema: "TABLE t(x, y)", want: "rowid true"},
		{schema: "TABLE t(id INTEGER PRIMARY KEY, X, ' y')", want: "id true"},
		{schema: "TABLE t(id INT PRIMARY KEY, x, y)", want: "id false"},
		{schema: "TABLE t(id INTEGER PRIMARY KEY, x, y) WITHOUT ROWID", want: "id false"},
		{schema: "TABLE t(rowid, x, y)", want: "_rowid_ true"},
		{schema: "TABLE t(id, x, y)", options: "key=ID", want: "id false"},
		{schema: "VIEW t AS SELECT 1 x, 2 y", want: "with the option key="},
		{schema: "TABLE t(id, x, yy, g, note)", want: "t has the columns id, x, yy, g, note"},
		{schema: "TABLE t('x;y')", want: ".separator ;, then .import without --csv"},
		{schema: "TABLE t('A title', b); INSERT INTO t VALUES ('x', 'y')", want: ".import --skip 1"},
		{schema: "TABLE t(x, 'ann\xe9e')", want: `x, ann\xe9e: ` + EncodingCure},
	} {
		sqlitetest.Within(t, "CREATE "+c.schema, func(conn *sqlite.Conn) error {
			opened, err := open(conn, c.options)
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprint(opened.Key, " ", opened.KeyIsRowid)
			}
			if !strings.HasSuffix(got, c.want) {
				t.Errorf("%s gives %s, want %s", c.schema, got, c.want)
			}
			return nil
		})
	}
}

const withBlanks = `CREATE TABLE t(x, y, g); INSERT INTO t VALUES
	(1, 1, 'a'), (' ', NULL, ''), (2, '', 'a'), (3, ' - ', 'b'), (-99.0, 4, 'a'), ('-99', 5, 'b'), (6, 6, 'b')`

func TestQueriesSeeJustTheCandidates(t *testing.T) {
	for options, want := range map[string]string{
		"missing=worst":                 "134567",
		"missing=skip":                  "14567",
		"missing=skip, na=('-', -99)":   "17",
		"missing=skip, where=(g = 'a')": "15",
	} {
		sqlitetest.Within(t, withBlanks, func(conn *sqlite.Conn) error {
			opened, err := open(conn, options)
			if err != nil {
				return err
			}
			got := ""
			keys := Query{Select: []string{opened.KeySQL()}, InKeyOrder: true}
			err = opened.Each(keys, func(row []sqlite.Value) error {
				got += row[0].String()
				return nil
			})
			shown, _ := opened.Evaluate("group_concat(rowid, '') FROM t WHERE " + opened.Condition())
			if got != want || shown.Bytes != want {
				t.Errorf("%s has the candidates %s, and its condition picks %v, want %s", options, got, shown, want)
			}
			return err
		})
	}
}

func TestGoAndSQLAgreeOnBlanks(t *testing.T) {
	sqlitetest.Within(t, withBlanks, func(conn *sqlite.Conn) error {
		opened, err := open(conn, "na=('-', -99)")
		if err != nil {
			return err
		}
		cells := "(SELECT x AS v FROM t UNION ALL SELECT y FROM t)"
		rows, err := conn.Query("SELECT v, " + opened.Cells.NotBlankSQL("v") + " FROM " + cells)
		for _, row := range rows {
			if opened.Cells.IsBlank(row[0]) == (row[1].Int == 1) {
				t.Errorf("Go and SQL disagree on whether %v is blank", row[0])
			}
		}
		return err
	})
}

func TestSuggestedNamesAreColumns(t *testing.T) {
	for _, name := range append([]string{"année", "a b", `a"b`, "1st"}, reservedWords...) {
		setup := "CREATE TABLE t AS SELECT 7 AS " + sql.Quote(name)
		sqlitetest.Within(t, setup, func(conn *sqlite.Conn) error {
			rows, err := conn.Query("SELECT " + QuoteIfNeeded(name) + " FROM t")
			if err == nil && rows[0][0].Int != 7 {
				t.Errorf("%s reads as %v", QuoteIfNeeded(name), rows[0][0])
			}
			return err
		})
	}
}
