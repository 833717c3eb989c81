// Package table describes the user's table or view: its columns, its key, and which of its
// rows are candidates.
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
	Conn *sqlite.Conn

	Columns []string // all of them
	Scoring []string
	// Cells is how the scoring columns are written.
	Cells *Cells

	definition *sql.Definition
	where      *sql.Rule // nil if every row is considered

	Key   string
	Rowid string // a name for the rowid, or "" if it has none
	// Unique says that the key is the rowid, and so needs no checking.
	Unique bool
	// LostKey is set if the key of the build is gone, and Key is today's default.
	LostKey error
}

const storedRowid = "rowid"

// Open resolves a definition's columns and key. The stored key is "", or what
// [Table.StoredKey] gave at the build.
func Open(conn *sqlite.Conn, entry catalog.Entry, d *sql.Definition, storedKey string) (*Table, error) {
	if entry.Virtual {
		return nil, fmt.Errorf("%s is a virtual table: make a view of it, and index that with key=", entry.Name)
	}
	t := &Table{Entry: entry, Conn: conn, definition: d, where: d.Where}
	rows, err := t.pragma("table_xinfo")
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", t.Name, err)
	}
	var primary []string
	for _, row := range rows {
		if t.Columns = append(t.Columns, row[1].Bytes); row[5].Int > 0 {
			primary = append(primary, row[1].Bytes)
		}
	}
	if err := t.chooseKey(primary, d.Key, storedKey); err != nil {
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
	t.Cells, err = NewCells(conn, d.Numbers, d.NA)
	return t, err
}

// Definition returns what the table was opened for.
func (t *Table) Definition() *sql.Definition { return t.definition }

// StoredKey returns the key as SQL, in which only the rowid has no quotes.
func (t *Table) StoredKey() string {
	if t.Key == t.Rowid {
		return storedRowid
	}
	return sql.Quote(t.Key)
}

func (t *Table) pragma(name string) ([][]sqlite.Value, error) {
	return t.Conn.Query("PRAGMA " + sql.Quote(t.Database) + "." + name + "(" + sql.Quote(t.Name) + ")")
}

// chooseKey takes the key that the option names, else that of the build, else the default.
func (t *Table) chooseKey(primary []string, option, stored string) (err error) {
	rowids := slices.DeleteFunc([]string{"rowid", "_rowid_", "oid"}, func(name string) bool { return t.View || t.Match(name) != "" })
	if len(rowids) > 0 && primary != nil {
		// Only a table with a primary key can be WITHOUT ROWID.
		if err := t.Conn.Compile("SELECT " + rowids[0] + " FROM " + t.SQL()); sqlite.IsBadSQL(err) {
			rowids = nil
		} else if err != nil {
			return err
		}
	}
	if len(rowids) > 0 {
		t.Rowid = rowids[0]
	}
	if option == "" && stored != "" {
		_, name, _ := sql.ParseName(stored)
		if t.Key = t.Match(name); stored == storedRowid {
			t.Key = t.Rowid
		}
		if t.Key == "" {
			t.LostKey = fmt.Errorf("the index was built with the key %s, which %s no longer has: restore it, or index the table again with fair_index", name, t.Name)
		}
	}
	switch {
	case t.Key != "":
	case slices.Contains(rowids, strings.ToLower(option)), option == "" && len(primary) != 1 && t.Rowid != "":
		t.Key = t.Rowid
	case option != "":
		t.Key, err = t.column(option)
	case len(primary) == 1:
		t.Key = primary[0]
	case t.LostKey != nil:
		return t.LostKey
	default:
		return fmt.Errorf("%s has no rowid and no primary key of one column: name a unique column with the option key=", t.Name)
	}
	if t.Unique = t.Rowid != "" && t.Key == t.Rowid; err == nil && t.Rowid != "" && slices.Equal(primary, []string{t.Key}) {
		// A primary key with no index of its own is the rowid by another name.
		var rows [][]sqlite.Value
		rows, err = t.pragma("index_list")
		t.Unique = !slices.ContainsFunc(rows, func(row []sqlite.Value) bool { return row[3].Bytes == "pk" })
	}
	return err
}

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
				seen[column], columns = true, append(columns, column)
			}
		}
	}
	return columns
}

// InKeyOrder returns the ORDER BY clause by which rows are numbered.
func (t *Table) InKeyOrder() string { return " ORDER BY " + sql.Quote(t.Key) }

// EachRow visits the rows of a query, of which it keeps so many columns.
func (t *Table) EachRow(query string, columns int, visit func(b *sqlite.Batch, row int) error) (sqlite.Fingerprint, error) {
	s, err := t.Conn.Prepare(query)
	if err != nil {
		return sqlite.Fingerprint{}, err
	}
	defer s.Close()
	return s.Scan(columns, 0, func(b *sqlite.Batch) error {
		for row := 0; visit != nil && row < b.Rows; row++ {
			if err := visit(b, row); err != nil {
				return err
			}
		}
		return nil
	})
}

// QuoteAll is [sql.Quote] for each of some columns.
func QuoteAll(columns []string) (quoted []string) {
	for _, column := range columns {
		quoted = append(quoted, sql.Quote(column))
	}
	return quoted
}
