package fair

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// createIndex is fair_index(table, columns, oracle [, options]).
func (x *extension) createIndex(call sqlite.Call) (sqlite.Value, error) {
	if n := len(call.Arguments); n < 3 || n > 4 {
		return sqlite.Value{}, fmt.Errorf("fair_index got %d arguments: write fair_index(table, columns, oracle [, options])", n)
	}
	var texts [4]string
	for i, v := range call.Arguments {
		if texts[i] = v.Bytes; v.Type != sqlite.Text && (i < 3 || v.Type != sqlite.Null) || !utf8.ValidString(v.Bytes) {
			return sqlite.Value{}, fmt.Errorf("the %s argument of fair_index is %v: give it as text, in UTF-8", []string{"table", "columns", "oracle", "options"}[i], v)
		}
	}
	definition, err := sql.Spec{Table: texts[0], Columns: texts[1], Oracle: texts[2], Options: texts[3]}.Parse()
	if err != nil {
		return sqlite.Value{}, err
	}
	databases, err := x.databases()
	if err != nil {
		return sqlite.Value{}, err
	}
	table, err := x.findTable(definition.Table, databases)
	if err != nil {
		return sqlite.Value{}, err
	}
	name := object{table.database, definition.Name}
	if name.name == "" {
		name.name = table.name + "_fair"
	}
	return sqlite.TextValue(name.name), x.replace(name, *table, definition)
}

func (x *extension) findTable(name string, databases []string) (*entry, error) {
	table, err := x.resolve(name, databases)
	if table == nil && err == nil {
		err = fmt.Errorf("no such table: %s (looked in %s; an index lives in its table's own database)", name, list(databases))
	}
	return table, err
}

// replace builds an index, then stores it with a single statement.
func (x *extension) replace(name object, table entry, definition *sql.Definition) error {
	old, err := x.lookUp(name)
	if err != nil {
		return err
	}
	statement := "CREATE VIRTUAL TABLE " + name.sql() + " USING " + moduleName
	if old != nil && !old.index {
		return fmt.Errorf("%s is already a table or view: choose another name with the option name=", old.name)
	} else if old != nil {
		// With SELECT, SQLite journals the statement, and can undo it within a transaction.
		statement = "INSERT INTO " + name.sql() + "(status) SELECT NULL"
	}
	built, err := x.build(table, definition)
	if err != nil {
		return err
	}
	defer x.KeepLastRowid()()
	defer func() { x.pending = nil }()
	x.pending = built
	return x.Exec(statement)
}

// buildFromArguments builds the index of a CREATE VIRTUAL TABLE statement.
func (x *extension) buildFromArguments(name object, arguments []string) (*snapshot, error) {
	spec, err := sql.SpecOf(arguments)
	if err != nil {
		return nil, err
	}
	definition, err := spec.Parse()
	if err != nil {
		return nil, err
	}
	if definition.Name != "" && !strings.EqualFold(definition.Name, name.name) {
		return nil, errors.New("the option name= belongs to the function form: here the index is named after CREATE VIRTUAL TABLE")
	}
	table, err := x.findTable(spec.Table, []string{name.database})
	if err != nil {
		return nil, err
	}
	return x.build(*table, definition)
}

// build reads a table and indexes it in memory.
func (x *extension) build(table entry, definition *sql.Definition) (*snapshot, error) {
	// An open statement holds one read transaction, so that all reads see the same rows.
	hold, err := x.Prepare("SELECT 1 FROM " + sql.Quote(table.database) + ".sqlite_master")
	if err != nil {
		return nil, err
	}
	defer hold.Close()
	if _, err := hold.Next(1); err != nil {
		return nil, err
	}
	definition.Table = table.name
	src, err := x.newSource(table, definition)
	if err != nil {
		return nil, err
	}
	var report func(float64)
	if definition.Progress {
		bar := newProgressBar(os.Stderr, table.name)
		defer bar.close()
		report = bar.draw
	}
	room := 0
	if !src.view { // counting is quick, and spares the columns from doubling as they grow
		count, err := x.Query("SELECT count(*) FROM " + src.sql())
		if err != nil {
			return nil, err
		}
		room = int(count[0][0].Int)
	}
	s, err := src.read(room, "")
	if err != nil {
		return nil, err
	}
	defer s.release()
	if s.judges == nil {
		hold.Reset() // nothing more is read, so let writers in
	}
	if s.engine, err = s.index(report); err != nil {
		return nil, err
	}
	s.cells = s.engine.Cells()
	return s, nil
}

// refresh is fair_refresh(index).
func (x *extension) refresh(call sqlite.Call) (sqlite.Value, error) {
	name, _, err := splitArguments(call, "fair_refresh(index)", 0)
	if err != nil {
		return sqlite.Value{}, err
	}
	var outdated *source
	var o object
	err = x.withIndex(name, call.Run.ID(), func(ix *index) error {
		c, src, err := ix.open()
		if errors.Is(err, engine.ErrDamaged) {
			return fmt.Errorf("%s: %w: rebuild it with fair_index", ix.name, err)
		} else if err != nil {
			return err
		}
		fingerprint, err := src.fingerprint()
		if err == nil {
			_, _, err = ix.readChunks(c)
		}
		if errors.Is(err, engine.ErrDamaged) || err == nil && fingerprint != c.fingerprint {
			outdated, o, err = src, ix.object, nil
		}
		return err
	})
	if outdated != nil {
		err = x.replace(o, outdated.entry, outdated.Definition)
	}
	return sqlite.BoolValue(outdated != nil), err
}
