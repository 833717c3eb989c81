package fair

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// object is the name of a table or view, with its database's.
type object struct{ database, name string }

func (o object) sql() string { return sql.Quote(o.database) + "." + sql.Quote(o.name) }

func (o object) shadow(suffix string) object { return object{o.database, o.name + "_" + suffix} }

// entry is an object as the schema lists it.
type entry struct {
	object
	view    bool
	virtual bool
	index   bool // one of ours
}

// entries returns the tables and views of a database that meet a condition.
func (x *extension) entries(database, condition string, parameters ...sqlite.Value) ([]entry, error) {
	rows, err := x.Query("SELECT name, type = 'view', CASE WHEN type = 'table' AND rootpage = 0 THEN sql END FROM "+
		sql.Quote(database)+".sqlite_master WHERE type IN ('table', 'view') AND "+condition, parameters...)
	entries := make([]entry, len(rows))
	for i, row := range rows {
		entries[i] = entry{object{database, row[0].Bytes}, row[1].Int == 1, row[2].Type != sqlite.Null, sql.ModuleOf(row[2].Bytes) == moduleName}
	}
	return entries, err
}

// lookUp returns an object's entry, or nil if there is none.
func (x *extension) lookUp(o object) (*entry, error) {
	entries, err := x.entries(o.database, "name = ?1 COLLATE NOCASE", sqlite.TextValue(o.name))
	if len(entries) == 0 {
		return nil, err
	}
	return &entries[0], err
}

// databases returns the connection's databases, in the order that SQLite looks for a name in them.
func (x *extension) databases() ([]string, error) {
	rows, err := x.Query("PRAGMA database_list")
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

// resolve finds what a name means in some databases: first as it stands, and then
// as SQL would read it, with quotes or a database. It returns nil if nothing.
func (x *extension) resolve(text string, databases []string) (*entry, error) {
	candidates := []object{{"", text}}
	if database, name, err := sql.ParseName(text); err == nil && name != text {
		candidates = append(candidates, object{database, name})
	}
	for _, o := range candidates {
		for _, database := range databases {
			if o.database != "" && !strings.EqualFold(o.database, database) {
				continue
			}
			if e, err := x.lookUp(object{database, o.name}); e != nil || err != nil {
				return e, err
			}
		}
	}
	return nil, nil
}

// found is an index that a statement has looked for.
type found struct {
	statement int64
	text      sqlite.Value
	object
}

// findIndex returns the index that an argument names, or the only one if the
// argument is absent.
func (x *extension) findIndex(name sqlite.Value, statement int64) (object, error) {
	if x.lastFound.statement == statement && x.lastFound.text == name {
		return x.lastFound.object, nil
	}
	if name.Type != sqlite.Text && name.Type != sqlite.Absent {
		return object{}, fmt.Errorf("the index's name is %v: give it as text, such as 'applicants_fair'", name)
	}
	databases, err := x.databases()
	if err != nil {
		return object{}, err
	}
	var named *entry
	if name.Type == sqlite.Text {
		if named, err = x.resolve(name.Bytes, databases); err != nil {
			return object{}, err
		}
	}
	if named == nil || !named.index {
		if named, err = x.onlyIndex(name, databases); err != nil {
			return object{}, err
		}
	}
	x.lastFound = found{statement, name, named.object}
	return named.object, nil
}

// onlyIndex returns the connection's one index if no name was given. Otherwise it
// returns an error that lists the indexes.
func (x *extension) onlyIndex(name sqlite.Value, databases []string) (*entry, error) {
	var all []entry
	var names []string
	for _, database := range databases {
		entries, err := x.entries(database, "rootpage = 0")
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.index {
				all, names = append(all, e), append(names, strings.TrimPrefix(database+"."+e.name, "main."))
			}
		}
	}
	switch {
	case name.Type == sqlite.Text && all == nil:
		return nil, fmt.Errorf("no such index: %v; build one with fair_index(table, columns, oracle)", name)
	case name.Type == sqlite.Text:
		return nil, fmt.Errorf("no such index: %v; the first argument is an index (%s), a number or JSON", name, list(names))
	case all == nil:
		return nil, errors.New("there is no index: build one with fair_index(table, columns, oracle)")
	case len(all) > 1:
		return nil, fmt.Errorf("there are several indexes (%s): name one as the first argument", list(names))
	}
	return &all[0], nil
}

// list joins names for a message, and cuts a long list short.
func list(names []string) string {
	const most = 40
	if len(names) > most {
		return strings.Join(names[:most], ", ") + ", ..."
	}
	return strings.Join(names, ", ")
}

// withIndex calls work with the index that an argument names. A statement on the
// index stays open meanwhile, which keeps it connected and holds one read
// transaction, so that the work sees one state of the database.
func (x *extension) withIndex(name sqlite.Value, statement int64, work func(*index) error) error {
	o, err := x.findIndex(name, statement)
	if err != nil {
		return err
	}
	s, err := x.Prepare("SELECT 1 FROM " + o.sql())
	if err != nil {
		return err
	}
	defer s.Close()
	x.opening = true
	_, err = s.Next(1)
	ix := x.opened
	if x.opening, x.opened = false, nil; err != nil {
		return err
	}
	if ix == nil {
		return fmt.Errorf("%s is not an index of this extension: build one with fair_index", o.name)
	}
	return work(ix)
}

// withSnapshot calls work with an index's state for today's rows.
func (x *extension) withSnapshot(name sqlite.Value, statement int64, work func(*snapshot) error) error {
	return x.withIndex(name, statement, func(ix *index) error { return ix.use(statement, work) })
}
