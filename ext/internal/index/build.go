package index

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// delivery hands a built index to the virtual table that stores it.
type delivery struct {
	snapshot *Snapshot
	taken    bool
}

// take returns the snapshot once, so that no trigger on a shadow table can use it too.
func (d *delivery) take() *Snapshot {
	if d == nil || d.taken {
		return nil
	}
	d.taken = true
	return d.snapshot
}

// Build builds an index, or replaces the one of that name, and returns the name.
func (k *Keeper) Build(definition *sql.Definition) (string, error) {
	databases, err := catalog.Databases(k.conn)
	if err != nil {
		return "", err
	}
	table, err := findTable(k.conn, definition.Table, databases)
	if err != nil {
		return "", err
	}
	name := catalog.Object{Database: table.Database, Name: definition.Name}
	if name.Name == "" {
		name.Name = table.Name + "_fair"
	}
	return name.Name, k.replace(name, *table, definition, source.Build{})
}

// Refresh rebuilds the index that an argument names if it is out of date, and reports whether it was.
func (k *Keeper) Refresh(name sqlite.Value, run sqlite.Run) (rebuilt bool, err error) {
	o, err := k.find(name, run)
	if err != nil {
		return false, err
	}
	var c *config
	var src *source.Source
	err = k.open(o, func(ix *Index) (err error) {
		if c, src, err = ix.bind(); errors.Is(err, engine.ErrDamaged) {
			return fmt.Errorf("%s: %w: rebuild it with fair_index", o.Name, err)
		} else if err == nil {
			rebuilt, err = ix.isOutdated(c, src)
		}
		return err
	})
	if err != nil || !rebuilt {
		return false, err
	}
	return true, k.replace(o, src.Entry(), src.Definition, c.Build)
}

// Connect opens an index. It reads nothing, so that DROP TABLE and the rest of the
// schema work whatever state the index or its table is in. With create, it stores one.
func (k *Keeper) Connect(create bool, name catalog.Object, arguments []string, watch sqlite.Watch) (ix *Index, err error) {
	ix = &Index{keeper: k, store: store{k.conn, name}, watcher: newWatcher(k.conn, name.Database, watch)}
	if !create {
		return ix, nil
	}
	built, changes := k.delivery.take(), k.conn.Changes()
	if built == nil {
		if built, err = k.buildFromArguments(name, arguments); err != nil {
			return nil, err
		}
	}
	if err := k.conn.Settle(); err != nil {
		return nil, err
	}
	if err := ix.keep(built, false); err != nil {
		return nil, err
	}
	return ix, ix.store.recount(changes)
}

func findTable(conn *sqlite.Conn, name string, databases []string) (*catalog.Entry, error) {
	table, err := catalog.Resolve(conn, name, databases)
	if table == nil && err == nil {
		err = catalog.NotFound(conn, fmt.Errorf("no such table: %s (looked in %s; an index lives in its table's own database)", name, catalog.List(databases)))
	}
	return table, err
}

// replace builds an index, then stores it with a single statement.
func (k *Keeper) replace(name catalog.Object, table catalog.Entry, definition *sql.Definition, before source.Build) error {
	old, err := catalog.LookUp(k.conn, name)
	switch {
	case err != nil:
	case old == nil:
		err = checkCallerSurvives(k.conn)
	case old.Module != Module:
		err = fmt.Errorf("%s is already a table or view: choose another name with the option name=", old.Name)
	}
	if err != nil {
		return err
	}
	built, err := k.build(table, definition, before)
	if err == nil {
		err = k.conn.Settle()
	}
	if err != nil {
		return err
	}
	defer k.conn.KeepLastRowid()()
	defer func() { k.delivery = nil }()
	k.delivery = &delivery{snapshot: built}
	if old == nil {
		err = k.conn.Exec("CREATE VIRTUAL TABLE " + name.SQL() + " USING " + Module)
	} else {
		err = overwrite(k.conn, name)
	}
	if err == nil && !k.delivery.taken {
		err = fmt.Errorf("cannot store %s: the authorizer ignores the statement that would; have it allow that", name.Name)
	}
	return err
}

// overwrite has an index take the delivery. It inserts as many rows as changes() counts
// now, since nothing else can put that number back.
func overwrite(conn *sqlite.Conn, name catalog.Object) error {
	// With SELECT, SQLite journals the statement, and can undo it within a transaction.
	insert, changes := "INSERT INTO "+name.SQL()+"(status) SELECT NULL", conn.Changes()
	err := conn.Exec(insert + sqlite.Repeat(max(changes, 1)))
	if err == nil && changes == 0 {
		_ = conn.Exec(insert + sqlite.Repeat(0)) // the index is stored, whatever becomes of this
	}
	return err
}

// checkCallerSurvives refuses to create an index if SQLite would then abort the calling statement.
func checkCallerSurvives(conn *sqlite.Conn) error {
	programs, err := conn.Running()
	doomed := false
	for _, p := range programs {
		if calls, opens := p.OpensAfter(Module); calls && !opens {
			return err
		} else if calls {
			doomed = true
		}
	}
	if doomed {
		return errors.New("SQLite cannot go on to read a table in the statement that creates an index: call fair_index in a statement of its own")
	}
	return err
}

// buildFromArguments builds the index of a CREATE VIRTUAL TABLE statement.
func (k *Keeper) buildFromArguments(name catalog.Object, arguments []string) (*Snapshot, error) {
	spec, err := sql.SpecOf(arguments)
	if err != nil {
		return nil, err
	}
	definition, err := spec.Parse()
	if err != nil {
		return nil, err
	}
	if definition.Name != "" && !strings.EqualFold(definition.Name, name.Name) {
		return nil, errors.New("the option name= belongs to the function form: here the index is named after CREATE VIRTUAL TABLE")
	}
	table, err := findTable(k.conn, spec.Table, []string{name.Database})
	if err != nil {
		return nil, err
	}
	return k.build(*table, definition, source.Build{})
}

// build reads a table and indexes it in memory.
func (k *Keeper) build(table catalog.Entry, definition *sql.Definition, before source.Build) (*Snapshot, error) {
	// An open statement holds one read transaction, so that all reads see the same rows.
	hold, err := k.conn.Prepare("SELECT 1 FROM " + sql.Quote(table.Database) + ".sqlite_master")
	if err != nil {
		return nil, err
	}
	defer hold.Close()
	if _, err := hold.Next(1); err != nil {
		return nil, err
	}
	definition.Table = table.Name
	src, err := k.binder.Bind(table, definition, before)
	if err != nil {
		return nil, err
	}
	var report func(float64)
	if definition.Progress {
		bar := newProgressBar(table.Name)
		defer bar.close()
		report = bar.draw
	}
	room, err := src.Count() // which spares the columns from doubling as they grow
	if err != nil {
		return nil, err
	}
	rows, err := source.Read(src, room)
	if err != nil {
		return nil, err
	}
	defer rows.Release()
	if !rows.AsksSQLite() {
		hold.Reset() // nothing more is read, so let writers in
	}
	return buildSnapshot(k.conn.Context(), src, rows, report)
}
