package vet

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

const schema = `CREATE TABLE t(x, g); CREATE TABLE other(g);
	CREATE VIEW steady AS SELECT x, upper(g) AS g FROM t; CREATE VIEW moving AS SELECT x, date('now') AS g FROM t`

func newVetter(conn *sqlite.Conn, name, oracle string) (*Vetter, sql.Rule, error) {
	d, err := sql.Spec{Columns: "x", Oracle: oracle, Options: "key=x"}.Parse()
	if err != nil {
		return nil, sql.Rule{}, err
	}
	entry := catalog.Entry{Object: catalog.Object{Database: "main", Name: name}, View: name != "t"}
	opened, err := table.Open(conn, entry, d, "")
	return New(conn, opened), d.Rules[0], err
}

func vetRule(v *Vetter, rule sql.Rule) error {
	if rule.Query == nil {
		return cmp.Or(v.Calls(rule), v.Groups([]sql.Rule{rule}, "SELECT "+rule.Group[0].SQL+" FROM t"))
	}
	_, err := v.Query(rule, "WITH ranking(g) AS (SELECT ?1) "+rule.Query.SQL, []string{"g"})
	return cmp.Or(v.Calls(rule), err)
}

func TestRules(t *testing.T) {
	sqlitetest.Within(t, schema, func(conn *sqlite.Conn) error {
		one := func(sqlite.Call) (sqlite.Value, error) { return sqlite.IntValue(1), nil }
		if err := errors.Join(
			conn.CreateFunction("pure", sqlite.Deterministic, one),
			conn.CreateFunction("direct", sqlite.Deterministic|sqlite.DirectOnly, one)); err != nil {
			return err
		}
		for oracle, want := range map[string]string{
			"count(upper(g) LIKE 'a%' AND pure(g)) > 0": "<nil>",
			"count(0 AND random()) > 0":                 "random() is not deterministic",
			"count(direct(g)) > 0":                      "unsafe use of direct()",
			"count(x > avg(x)) > 0":                     "avg() reads other rows",
			`count(g = "F") > 0`:                        "t has the columns x, g",
			"passes(SELECT max(g) FROM ranking)":        "<nil>",
			"passes(SELECT max(g) FROM other)":          "reads another table",
			"passes(SELECT g, g FROM ranking)":          "returns 2 columns",
			"passes(SELECT h FROM ranking)":             "ranking has the columns g",
		} {
			v, rule, err := newVetter(conn, "t", oracle+" IN TOP 1")
			if err != nil {
				return err
			}
			if got := fmt.Sprint(vetRule(v, rule)); !strings.Contains(got, want) {
				t.Errorf("%s gives %s, want %s", oracle, got, want)
			}
		}
		return nil
	})
}

func TestOnlyAViewOfTheClockIsVolatile(t *testing.T) {
	sqlitetest.Within(t, schema, func(conn *sqlite.Conn) error {
		for _, name := range []string{"t", "steady", "moving"} {
			v, _, err := newVetter(conn, name, "count(g) > 0 IN TOP 1")
			if err != nil {
				return err
			}
			if volatile, err := v.Table(); err != nil || volatile != (name == "moving") {
				t.Errorf("%s: volatile is %v, %v", name, volatile, err)
			}
		}
		return nil
	})
}
