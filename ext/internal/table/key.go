package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

const storedRowid = "rowid"

// StoredKey returns the key as SQL, in which only the rowid has no quotes.
func (t *Table) StoredKey() string {
	if t.Key == t.Rowid {
		return storedRowid
	}
	return sql.Quote(t.Key)
}

// findKey takes the key that the option names, else that of the build, else the default.
func (t *Table) findKey(primary []string, stored string) error {
	rowids, err := t.rowidNames(primary)
	if err != nil {
		return err
	}
	if len(rowids) > 0 {
		t.Rowid = rowids[0]
	}
	option := t.definition.Key
	if option == "" && stored != "" {
		t.findStoredKey(stored)
	}
	switch {
	case t.Key != "":
	case slices.Contains(rowids, strings.ToLower(option)), option == "" && len(primary) != 1 && t.Rowid != "":
		t.Key = t.Rowid
	case option != "":
		if t.Key, err = t.column(option); err != nil {
			return err
		}
	case len(primary) == 1:
		t.Key = primary[0]
	case t.LostKey != nil:
		return t.LostKey
	default:
		return fmt.Errorf("%s has no rowid and no primary key of one column: name a unique column with the option key=",
			t.Name)
	}
	t.KeyIsRowid, err = t.isRowid(t.Key, primary)
	return err
}

// rowidNames returns the names for the rowid that no column has taken.
func (t *Table) rowidNames(primary []string) ([]string, error) {
	names := slices.DeleteFunc([]string{"rowid", "_rowid_", "oid"}, func(name string) bool {
		return t.View || t.Match(name) != ""
	})
	// Only a table with a primary key can be WITHOUT ROWID.
	if len(names) == 0 || primary == nil {
		return names, nil
	}
	err := t.conn.Compile("SELECT " + names[0] + " FROM " + t.SQL())
	if sqlite.IsBadSQL(err) {
		return nil, nil
	}
	return names, err
}

// findStoredKey sets the key to that of the build, or notes that it is lost.
func (t *Table) findStoredKey(stored string) {
	_, name, _ := sql.ParseName(stored)
	t.Key = t.Match(name)
	if stored == storedRowid {
		t.Key = t.Rowid
	}
	if t.Key == "" {
		t.LostKey = fmt.Errorf("the index was built with the key %s, which %s no longer has: "+
			"restore it, or index the table again with fair_index", name, t.Name)
	}
}

// isRowid reports whether a column is the rowid, as a primary key with no index of its own is.
func (t *Table) isRowid(column string, primary []string) (bool, error) {
	if t.Rowid == "" || !slices.Equal(primary, []string{column}) {
		return t.Rowid != "" && column == t.Rowid, nil
	}
	const originField = 3
	indexes, err := t.pragma("index_list")
	return !slices.ContainsFunc(indexes, func(row []sqlite.Value) bool { return row[originField].Bytes == "pk" }), err
}

// CheckKey refuses a key that two candidates share.
func (t *Table) CheckKey() error {
	if t.KeyIsRowid {
		return nil
	}
	key := sql.Quote(t.Key)
	rows, err := t.conn.Query("SELECT " + key + ", count(*)" + t.FromCandidates() +
		" GROUP BY " + key + " HAVING count(*) > 1 LIMIT 1")
	if err != nil || rows == nil {
		return err
	}
	return fmt.Errorf("the key %s is not unique: %v rows hold %v; remove the duplicates, "+
		"or name a unique column with the option key=", t.Key, rows[0][1], rows[0][0])
}
