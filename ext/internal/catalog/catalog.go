// Package catalog finds tables, views and indexes in a connection's schemas.
//
// It promises to find what SQL itself would find under a name, and keeps nothing between
// calls. It assumes that it runs inside a call from SQLite.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Object is the name of a table or view, with its database's.
type Object struct{ Database, Name string }

// SQL returns the name, qualified and quoted.
func (o Object) SQL() string { return sql.Quote(o.Database) + "." + sql.Quote(o.Name) }

// Entry is an object as the schema lists it.
type Entry struct {
	Object
	View, Virtual bool
	// Module is that of a virtual table, in lower case.
	Module string
}

func entries(conn *sqlite.Conn, database, condition string, parameters ...sqlite.Value) ([]Entry, error) {
	const selected = "name, type = 'view', CASE WHEN type = 'table' AND rootpage = 0 THEN sql END"
	rows, err := conn.Query("SELECT "+selected+" FROM "+sql.Quote(database)+
		".sqlite_master WHERE type IN ('table', 'view') AND "+condition, parameters...)
	entries := make([]Entry, len(rows))
	for i, row := range rows {
		entries[i] = Entry{
			Object:  Object{Database: database, Name: row[0].Bytes},
			View:    row[1].Int == 1,
			Virtual: row[2].Type != sqlite.Null,
			Module:  sql.ModuleOf(row[2].Bytes),
		}
	}
	return entries, err
}

// LookUp returns an object's entry, or nil if there is none.
func LookUp(conn *sqlite.Conn, o Object) (*Entry, error) {
	entries, err := entries(conn, o.Database, "name = ?1 COLLATE NOCASE", sqlite.TextValue(o.Name))
	if len(entries) == 0 {
		return nil, err
	}
	return &entries[0], err
}

// Using returns the virtual tables of a module in some databases.
func Using(conn *sqlite.Conn, module string, databases []string) (all []Entry, err error) {
	for _, database := range databases {
		entries, err := entries(conn, database, "rootpage = 0")
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(entries, func(e Entry) bool { return e.Module != module })...)
	}
	return all, nil
}

// Databases returns the connection's databases, in the order that SQLite looks for a name in them.
func Databases(conn *sqlite.Conn) ([]string, error) {
	rows, err := conn.Query("PRAGMA database_list")
	var names []string
	for _, row := range rows {
		if name := row[1].Bytes; name == "temp" {
			names = slices.Insert(names, 0, name)
		} else {
			names = append(names, name)
		}
	}
	return names, err
}

// Resolve finds what a name means in some databases: first as it stands, and then
// as SQL would read it, with quotes or a database. It returns nil if nothing.
func Resolve(conn *sqlite.Conn, text string, databases []string) (*Entry, error) {
	candidates := []Object{{Name: text}}
	if database, name, err := sql.ParseName(text); err == nil && name != text {
		candidates = append(candidates, Object{Database: database, Name: name})
	}
	for _, o := range candidates {
		for _, database := range databases {
			if o.Database != "" && !strings.EqualFold(o.Database, database) {
				continue
			}
			if e, err := LookUp(conn, Object{Database: database, Name: o.Name}); e != nil || err != nil {
				return e, err
			}
		}
	}
	return nil, nil
}

// BlameAuthorizer adds to an error that one of an object's columns is hidden, if it is.
// Where the authorizer answers SQLITE_IGNORE, a column reads as NULL with no error.
func BlameAuthorizer(conn *sqlite.Conn, err error, o Object, columns ...string) error {
	for _, column := range columns {
		p, failure := conn.Explain("SELECT " + sql.Quote(column) + " FROM " + o.SQL())
		if failure != nil {
			break
		}
		if p.Count("Column", "VColumn", "Rowid", "IdxRowid") == 0 && p.Count("Null") > 0 {
			return fmt.Errorf("%w; %s.%s can only read as NULL: if the authorizer hides it, allow it",
				err, o.Name, column)
		}
	}
	return err
}

// NotFound is [BlameAuthorizer] for an error that says that something is not in a schema.
func NotFound(conn *sqlite.Conn, err error) error {
	schema := Object{Database: "main", Name: "sqlite_master"}
	return BlameAuthorizer(conn, err, schema, "name", "type", "rootpage", "sql")
}

// List joins names for a message, and cuts a long list short.
func List(names []string) string {
	const most = 40
	if len(names) > most {
		return strings.Join(names[:most], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}
