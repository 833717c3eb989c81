// Package table is the user's table or view: its columns, its key, which of its rows are candidates,
// and queries over those.
//
// It promises that the SQL which it writes quotes every name, and that the key is the one
// found at the build, or else is reported lost. It assumes that the schema stays as it is
// while a [Table] is in use.
package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Table is a table or view: its columns, its key, and which rows are candidates.
type Table struct {
	catalog.Entry

	Columns []string // all of them
	Scoring []string
	// Stamps are the columns whose default is computed as a row is inserted, as a time of import is.
	Stamps []string
	// Cells is how the scoring columns are written.
	Cells *Cells

	Key   string
	Rowid string // a name for the rowid, or "" if it has none
	// KeyIsRowid says that the key is the rowid under some name, and so is unique.
	KeyIsRowid bool
	// LostKey is set if the key of the build is gone, and Key is today's default.
	LostKey error

	conn       *sqlite.Conn
	definition *sql.Definition
	where      *sql.Rule // nil if no option where applies
	eligible   *sql.Rule // nil if no option eligible applies
	scope      scope
	skips      bool // whether a row with a blank scoring cell is left out
	seen       seenColumns
}

// Open resolves a definition's columns and key. The stored key is "", or what
// [Table.StoredKey] gave at the build.
func Open(conn *sqlite.Conn, entry catalog.Entry, d *sql.Definition, storedKey string) (*Table, error) {
	if entry.Virtual {
		return nil, fmt.Errorf("%s is a virtual table: make a view of it, and index that with key=", entry.Name)
	}
	t := &Table{Entry: entry, conn: conn, definition: d, where: d.Where, skips: d.Missing == sql.MissingSkip}
	t.eligible = d.Eligible
	primary, err := t.readColumns()
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", t.Name, err)
	}
	if err := t.findKey(primary, storedKey); err != nil {
		return nil, err
	}
	for _, c := range d.Scoring {
		name, err := t.column(c.Name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(t.Scoring, name) {
			return nil, fmt.Errorf("column %s is listed twice: list it once", name)
		}
		t.Scoring = append(t.Scoring, name)
	}
	t.Cells, err = t.CellsIn(d.Numbers)
	return t, err
}

// readColumns lists the columns, and returns those of the primary key.
func (t *Table) readColumns() (primary []string, err error) {
	const nameField, defaultField, primaryField = 1, 4, 5
	rows, err := t.pragma("table_xinfo")
	for _, row := range rows {
		name := row[nameField].Bytes
		t.Columns = append(t.Columns, name)
		if row[primaryField].Int > 0 {
			primary = append(primary, name)
		}
		fallback := strings.ToUpper(row[defaultField].Bytes)
		if strings.HasPrefix(fallback, "CURRENT_") || strings.HasSuffix(fallback, ")") {
			t.Stamps = append(t.Stamps, name)
		}
	}
	return primary, err
}

func (t *Table) pragma(name string) ([][]sqlite.Value, error) {
	return t.conn.Query("PRAGMA " + sql.Quote(t.Database) + "." + name + "(" + sql.Quote(t.Name) + ")")
}

// Definition returns what the table was opened for.
func (t *Table) Definition() *sql.Definition { return t.definition }

// Match returns the column that a name means, whatever its letter case or the
// spaces around it, or "".
func (t *Table) Match(name string) string {
	if slices.Contains(t.Columns, name) {
		return name
	}
	for _, around := range []string{"", number.Spaces + "\ufeff"} {
		for _, column := range t.Columns {
			if strings.EqualFold(strings.Trim(column, around), name) {
				return column
			}
		}
	}
	return ""
}

func (t *Table) column(name string) (string, error) {
	if column := t.Match(name); column != "" {
		return column, nil
	}
	return "", fmt.Errorf("no such column: %s; %s", name, t.describeMissing(name))
}

// ColumnsNamed returns the columns whose names appear in expressions, in that order,
// so that a table's other columns and their order do not matter.
func (t *Table) ColumnsNamed(expressions ...sql.Expression) (columns []string) {
	seen := map[string]bool{}
	for _, e := range expressions {
		names := e.Names
		if e.AllColumns {
			names = t.Columns
		}
		for _, name := range names {
			if column := t.Match(name); column != "" && !seen[column] {
				seen[column] = true
				columns = append(columns, column)
			}
		}
	}
	return columns
}

// Unqualified returns part of a rule as SQL over the table itself, without the names that
// a passes query has for the ranking.
func (t *Table) Unqualified(n *sql.Node) string {
	return n.Rewrite(func(part *sql.Node) string {
		if part.Kind != sql.ColumnNode || t.Match(part.Name) == "" {
			return ""
		}
		return "(" + sql.Quote(t.Match(part.Name)) + ")"
	})
}

// QuoteAll is [sql.Quote] for each of some columns.
func QuoteAll(columns []string) (quoted []string) {
	for _, column := range columns {
		quoted = append(quoted, sql.Quote(column))
	}
	return quoted
}
