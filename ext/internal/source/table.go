package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// table is a table or view: its columns, its key, and which rows are candidates.
type table struct {
	catalog.Entry
	conn *sqlite.Conn

	columns []string // all of them
	scoring []string
	skips   bool // whether a blank scoring cell leaves its row out

	key   string
	rowid string // a name for the rowid, or "" if it has none
	// unique says that the key is the rowid, and so needs no checking.
	unique bool
	// lostKey is set if the key of the build is gone, and key is today's default.
	lostKey error
}

const storedRowid = "rowid"

func openTable(conn *sqlite.Conn, entry catalog.Entry, d *sql.Definition, storedKey string) (*table, error) {
	if entry.Virtual {
		return nil, fmt.Errorf("%s is a virtual table: make a view of it, and index that with key=", entry.Name)
	}
	t := &table{Entry: entry, conn: conn, skips: d.Missing == sql.MissingSkip}
	rows, err := t.pragma("table_xinfo")
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", t.Name, err)
	}
	var primary []string
	for _, row := range rows {
		if t.columns = append(t.columns, row[1].Bytes); row[5].Int > 0 {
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
		if slices.Contains(t.scoring, name) {
			return nil, fmt.Errorf("column %s is listed twice: list it once", name)
		}
		t.scoring = append(t.scoring, name)
	}
	return t, nil
}

func (t *table) pragma(name string) ([][]sqlite.Value, error) {
	return t.conn.Query("PRAGMA " + sql.Quote(t.Database) + "." + name + "(" + sql.Quote(t.Name) + ")")
}

// chooseKey takes the key that the option names, else that of the build, else the default.
func (t *table) chooseKey(primary []string, option, stored string) (err error) {
	rowids := slices.DeleteFunc([]string{"rowid", "_rowid_", "oid"}, func(name string) bool { return t.View || t.match(name) != "" })
	if len(rowids) > 0 && primary != nil {
		// Only a table with a primary key can be WITHOUT ROWID.
		if err := t.conn.Compile("SELECT " + rowids[0] + " FROM " + t.SQL()); sqlite.IsBadSQL(err) {
			rowids = nil
		} else if err != nil {
			return err
		}
	}
	if len(rowids) > 0 {
		t.rowid = rowids[0]
	}
	if option == "" && stored != "" {
		_, name, _ := sql.ParseName(stored)
		if t.key = t.match(name); stored == storedRowid {
			t.key = t.rowid
		}
		if t.key == "" {
			t.lostKey = fmt.Errorf("the index was built with the key %s, which %s no longer has: restore it, or index the table again with fair_index", name, t.Name)
		}
	}
	switch {
	case t.key != "":
	case slices.Contains(rowids, strings.ToLower(option)), option == "" && len(primary) != 1 && t.rowid != "":
		t.key = t.rowid
	case option != "":
		t.key, err = t.column(option)
	case len(primary) == 1:
		t.key = primary[0]
	case t.lostKey != nil:
		return t.lostKey
	default:
		return fmt.Errorf("%s has no rowid and no primary key of one column: name a unique column with the option key=", t.Name)
	}
	if t.unique = t.rowid != "" && t.key == t.rowid; err == nil && t.rowid != "" && slices.Equal(primary, []string{t.key}) {
		// A primary key with no index of its own is the rowid by another name.
		var rows [][]sqlite.Value
		rows, err = t.pragma("index_list")
		t.unique = !slices.ContainsFunc(rows, func(row []sqlite.Value) bool { return row[3].Bytes == "pk" })
	}
	return err
}

// match returns the column that a name means, whatever its letter case or the
// spaces around it, or "".
func (t *table) match(name string) string {
	if slices.Contains(t.columns, name) {
		return name
	}
	for _, around := range []string{"", number.Spaces + "\ufeff"} {
		for _, column := range t.columns {
			if strings.EqualFold(strings.Trim(column, around), name) {
				return column
			}
		}
	}
	return ""
}

func (t *table) column(name string) (string, error) {
	if column := t.match(name); column != "" {
		return column, nil
	}
	return "", fmt.Errorf("no such column: %s; %s", name, t.describeColumns())
}

// columnsNamed returns the columns whose names appear in expressions, in that order,
// so that a table's other columns and their order do not matter.
func (t *table) columnsNamed(expressions ...sql.Expression) (columns []string) {
	seen := map[string]bool{}
	for _, e := range expressions {
		names := e.Names
		if e.AllColumns {
			names = t.columns
		}
		for _, name := range names {
			if column := t.match(name); column != "" && !seen[column] {
				seen[column], columns = true, append(columns, column)
			}
		}
	}
	return columns
}

// describeColumns lists the columns, and names the likely cause where an import has mangled them.
func (t *table) describeColumns() string {
	names, cause := slices.Clone(t.columns), ""
	for i, name := range names {
		if strings.Trim(name, number.Spaces) != name {
			names[i], cause = `"`+name+`"`, ": write the spaces too, in double quotes, or rename the column"
		}
	}
	if !utf8.ValidString(names[0]) {
		cause = ": if it was imported, save the file as UTF-8 first"
	} else if len(names) == 1 && strings.ContainsAny(names[0], ";\t,|") {
		cause = ": if it was imported, set the file's own separator first"
	}
	return fmt.Sprintf("%s has the columns %s%s", t.Name, strings.ToValidUTF8(catalog.List(names), "?"), cause)
}

// describeCell describes a cell for a message.
func (t *table) describeCell(column string, key, value sqlite.Value) string {
	return fmt.Sprintf("column %s, in the row with %s %v, holds %v", column, t.key, key, value)
}

func trimSQL(value string) string { return "trim(" + value + ", char(32, 9, 10, 11, 12, 13))" }

// notBlank returns the condition that a row has some cell that is not blank.
func (t *table) notBlank() string {
	var condition strings.Builder
	condition.Grow(80 * (1 + len(t.columns)))
	// Every number sorts before all text, which settles nearly every row at once.
	condition.WriteString("(+" + sql.Quote(t.scoring[0]) + " < '' OR CASE")
	for _, column := range t.columns {
		condition.WriteString(" WHEN " + trimSQL(sql.Quote(column)) + " <> '' THEN 1")
	}
	condition.WriteString(" END)")
	return condition.String()
}

// candidates returns the FROM and WHERE clauses of the rows that are ranked.
func (t *table) candidates() string {
	clauses := " FROM " + t.SQL() + " WHERE " + t.notBlank()
	if t.skips {
		for _, column := range t.scoring {
			clauses += " AND " + trimSQL(sql.Quote(column)) + " <> ''"
		}
	}
	return clauses
}

func (t *table) inKeyOrder() string { return " ORDER BY " + sql.Quote(t.key) }

// eachRow visits the rows of a query, of which it keeps so many columns.
func (t *table) eachRow(query string, columns int, visit func(b *sqlite.Batch, row int) error) (sqlite.Fingerprint, error) {
	s, err := t.conn.Prepare(query)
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

func quoteAll(columns []string) (quoted []string) {
	for _, column := range columns {
		quoted = append(quoted, sql.Quote(column))
	}
	return quoted
}
