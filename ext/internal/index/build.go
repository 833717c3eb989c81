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

// pendingBuild hands a built index to the virtual table that stores it.
type pendingBuild struct {
	snapshot *Snapshot
	taken    bool
}

// take returns the snapshot once, so that no trigger on a shadow table can use it too.
func (p *pendingBuild) take() *Snapshot {
	if p == nil || p.taken {
		return nil
	}
	p.taken = true
	return p.snapshot
}

// Build builds an index, or replaces the one of that name, and returns the name.
func (r *Registry) Build(definition *sql.Definition) (string, error) {
	table, err := findAnyTable(r.conn, definition.Table)
	if err != nil {
		return "", err
	}
	name := catalog.Object{Database: table.Database, Name: definition.Name}
	if name.Name == "" {
		name.Name = table.Name + "_fair"
	}
	return name.Name, r.replace(name, *table, definition, source.Build{})
}

// Refresh rebuilds the index that an argument names if it is out of date, and reports whether it was.
func (r *Registry) Refresh(argument sqlite.Value, run sqlite.Run) (rebuilt bool, err error) {
	target, err := r.find(argument, run)
	if err != nil {
		return false, err
	}
	if target.isPolicy {
		return false, errors.New("a policy stores nothing, and always answers for today's rows: " +
			"there is no need to refresh it")
	}
	name := target.name
	var c *config
	var src *source.Source
	err = r.open(name, func(ix *Index) (err error) {
		c, src, err = ix.bind()
		if errors.Is(err, engine.ErrDamaged) {
			return fmt.Errorf("%s: %w: rebuild it with fair_index", name.Name, err)
		}
		if err == nil {
			rebuilt, err = ix.isOutdated(c, src)
		}
		return err
	})
	if err != nil || !rebuilt {
		return false, err
	}
	return true, r.replace(name, src.Entry(), src.Definition, c.Build)
}

// Connect opens an index. It reads nothing, so that DROP TABLE and the rest of the
// schema work whatever state the index or its table is in. With create, it stores one.
func (r *Registry) Connect(create bool, name catalog.Object, arguments []string, m sqlite.Monitor) (*Index, error) {
	ix := &Index{
		registry: r,
		store:    store{conn: r.conn, Object: name},
		cache:    cache{watcher: newWatcher(r.conn, name.Database, m)},
	}
	if !create {
		return ix, nil
	}
	changes := r.conn.Changes()
	built := r.pending.take()
	if built == nil {
		var err error
		built, err = r.buildFromArguments(name, arguments)
		if err != nil {
			return nil, err
		}
	}
	if err := r.conn.BeforeSchemaChange(); err != nil {
		return nil, err
	}
	if err := ix.save(built, false); err != nil {
		return nil, err
	}
	return ix, ix.store.restoreChanges(changes)
}

// findAnyTable returns the table or view that a name means, in any of the connection's databases.
func findAnyTable(conn *sqlite.Conn, name string) (*catalog.Entry, error) {
	databases, err := catalog.Databases(conn)
	if err != nil {
		return nil, err
	}
	return findTable(conn, name, databases)
}

func findTable(conn *sqlite.Conn, name string, databases []string) (*catalog.Entry, error) {
	table, err := catalog.Resolve(conn, name, databases)
	if table != nil || err != nil {
		return table, err
	}
	return nil, catalog.NotFound(conn, fmt.Errorf(
		"no such table: %s (looked in %s; an index lives in its table's own database)", name, catalog.List(databases)))
}

// replace builds an index, then stores it with a single statement.
func (r *Registry) replace(name catalog.Object, table catalog.Entry, def *sql.Definition, before source.Build) error {
	old, err := catalog.LookUp(r.conn, name)
	switch {
	case err != nil:
	case old == nil:
		err = checkCallerSurvives(r.conn)
	case old.Module != Module:
		err = fmt.Errorf("%s is already a table or view: choose another name with the option name=", old.Name)
	}
	if err != nil {
		return err
	}
	built, err := r.build(table, def, before)
	if err == nil {
		err = r.conn.BeforeSchemaChange()
	}
	if err != nil {
		return err
	}
	defer r.conn.KeepLastRowid()()
	defer func() { r.pending = nil }()
	r.pending = &pendingBuild{snapshot: built}
	if old == nil {
		err = r.conn.Exec("CREATE VIRTUAL TABLE " + name.SQL() + " USING " + Module)
	} else {
		err = overwrite(r.conn, name)
	}
	if err == nil && !r.pending.taken {
		return fmt.Errorf("cannot store %s: the authorizer ignores the statement that would; have it allow that",
			name.Name)
	}
	return err
}

// overwrite has an index take the pending build. It inserts as many rows as changes() counts
// now, since nothing else can put that number back.
func overwrite(conn *sqlite.Conn, name catalog.Object) error {
	// With SELECT, SQLite journals the statement, and can undo it within a transaction.
	insert := "INSERT INTO " + name.SQL() + "(status) SELECT NULL"
	changes := conn.Changes()
	err := conn.Exec(insert + sqlite.Repeat(max(changes, 1)))
	if err == nil && changes == 0 {
		_ = conn.Exec(insert + sqlite.Repeat(0)) // the index is stored, whatever becomes of this
	}
	return err
}

// checkCallerSurvives refuses to create an index if SQLite would then abort the calling statement.
func checkCallerSurvives(conn *sqlite.Conn) error {
	running, err := conn.Running()
	if err != nil {
		return err
	}
	doomed := false
	for _, statement := range running {
		calls, opens := statement.Program.OpensAfter(Module)
		if calls && !opens {
			return nil
		}
		doomed = doomed || calls
	}
	if doomed {
		return errors.New("SQLite cannot go on to read a table in the statement that creates an index: " +
			"call fair_index in a statement of its own")
	}
	return nil
}

// buildFromArguments builds the index of a CREATE VIRTUAL TABLE statement.
func (r *Registry) buildFromArguments(name catalog.Object, arguments []string) (*Snapshot, error) {
	spec, err := sql.SpecOf(arguments)
	if err != nil {
		return nil, err
	}
	definition, err := spec.Parse()
	if err != nil {
		return nil, err
	}
	if definition.Name != "" && !strings.EqualFold(definition.Name, name.Name) {
		return nil, errors.New("the option name= belongs to the function form: " +
			"here the index is named after CREATE VIRTUAL TABLE")
	}
	table, err := findTable(r.conn, spec.Table, []string{name.Database})
	if err != nil {
		return nil, err
	}
	return r.build(*table, definition, source.Build{})
}

// holdTransaction returns an open statement on a database. It holds one read transaction, so that all
// reads see the same rows until it is reset or closed.
func holdTransaction(conn *sqlite.Conn, database string) (*sqlite.Statement, error) {
	hold, err := conn.Prepare("SELECT 1 FROM " + sql.Quote(database) + ".sqlite_master")
	if err != nil {
		return nil, err
	}
	if _, err := hold.Next(1); err != nil {
		hold.Close()
		return nil, err
	}
	return hold, nil
}

// build reads a table and indexes it in memory.
func (r *Registry) build(table catalog.Entry, definition *sql.Definition, before source.Build) (*Snapshot, error) {
	hold, err := holdTransaction(r.conn, table.Database)
	if err != nil {
		return nil, err
	}
	defer hold.Close()
	definition.Table = table.Name
	src, err := r.binder.Bind(table, definition, before)
	if err != nil {
		return nil, err
	}
	var report func(float64)
	if definition.Progress {
		bar := newProgressBar(table.Name)
		defer bar.close()
		report = bar.draw
	}
	rows, err := countAndRead(r.conn, src)
	if err != nil {
		return nil, err
	}
	defer rows.Release()
	if !rows.AsksSQLite() {
		hold.Reset() // nothing more is read, so let writers in
	}
	if err := expectIndexing(r.conn, src, rows, 0); err != nil {
		return nil, err
	}
	return buildSnapshot(r.conn.Context(), src, rows, report)
}
