package table

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
)

func TestSeenValuesAreThoseOfSelectDistinct(t *testing.T) {
	for _, g := range []string{
		"CASE i % 7 WHEN 0 THEN 'F' WHEN 1 THEN 'f' WHEN 2 THEN 1 WHEN 3 THEN 1.0 WHEN 4 THEN x'46' WHEN 5 THEN '' END",
		"'a' || (i % 90 + 10) || 'mid' || (i % 7) || 'z'",   // which the quick hash cannot tell apart
		"CASE WHEN i % 3000 = 0 THEN 'n/a' || i ELSE i END", // too many numbers
		"'name' || i", // too many texts
	} {
		schema := `CREATE TABLE t AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)
			SELECT i AS x, i AS y, ` + g + " AS g FROM n"
		sqlitetest.Within(t, schema, func(conn *sqlite.Conn) error {
			plain, err := open(conn, "")
			if err != nil {
				return err
			}
			seen := &Seen{}
			_, err = plain.Scan(Query{Select: []string{"g"}}, 1, func(b *sqlite.Batch) error {
				seen.Add(b, 0)
				return nil
			})
			with := plain.WithSeen(map[string]*Seen{"g": seen})
			if !slices.Equal(listed(t, with.EachValueOf), listed(t, plain.EachValueOf)) {
				t.Errorf("the values of %s differ", g)
			}
			if !slices.Equal(listed(t, with.EachTextOf), listed(t, plain.EachTextOf)) {
				t.Errorf("the texts of %s differ", g)
			}
			return err
		})
	}
}

func listed(t *testing.T, each func(string, func(sqlite.Value) error) error) (values []string) {
	err := each("g", func(v sqlite.Value) error {
		values = append(values, fmt.Sprint(v.Type, v.Literal()))
		return nil
	})
	if err != nil {
		t.Error(err)
	}
	return values
}
