package catalog

import (
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
)

// Each table holds the name of its own database, so plain SQL shows which one a name finds.
const schemas = `ATTACH ':memory:' AS aux;
	CREATE TABLE main.a AS SELECT 'main'; CREATE TABLE temp.a AS SELECT 'temp'; CREATE TABLE aux.a AS SELECT 'aux';
	CREATE TABLE main.b AS SELECT 'main'; CREATE VIEW aux.b AS SELECT 'aux'; CREATE TABLE aux."c d" AS SELECT 'aux';
	CREATE VIRTUAL TABLE aux.boxes USING RTree(id, low, high)`

func TestResolveFindsWhatSQLFinds(t *testing.T) {
	sqlitetest.Within(t, schemas, func(conn *sqlite.Conn) error {
		databases, err := Databases(conn)
		if err != nil {
			return err
		}
		for _, name := range []string{"a", "A", "main.a", "AUX.a", "b", "aux.[b]", `"c d"`, "main.[c d]", "nothing"} {
			entry, err := Resolve(conn, name, databases)
			if err != nil {
				return err
			}
			rows, _ := conn.Query("SELECT * FROM " + name)
			if (entry == nil) != (rows == nil) || entry != nil && entry.Database != rows[0][0].Bytes {
				t.Errorf("%s is %v, but SQL finds %v", name, entry, rows)
			}
		}
		return nil
	})
}

func TestEntriesTellViewsAndModules(t *testing.T) {
	sqlitetest.Within(t, schemas, func(conn *sqlite.Conn) error {
		if view, err := LookUp(conn, Object{Database: "aux", Name: "B"}); view == nil || !view.View || view.Virtual {
			t.Errorf("aux.b is %v, %v", view, err)
		}
		found, err := Using(conn, "rtree", []string{"main", "aux"})
		want := Entry{Object: Object{Database: "aux", Name: "boxes"}, Virtual: true, Module: "rtree"}
		if !slices.Equal(found, []Entry{want}) {
			t.Errorf("the R-trees are %v", found)
		}
		return err
	})
}
