package fair

import (
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// index is the virtual table of one stored index.
//
// It puts no trigger on its table, so it can never stop the application, and no
// write can slip past it. Instead, whenever anything in the database may have
// changed, it reads the rows again and compares their fingerprint.
type index struct {
	object
	x       *extension
	current *snapshot
	seen    stamp // when current was last known to be right
	busy    bool
}

// stamp differs whenever the rows may differ. The zero stamp matches no other.
type stamp struct {
	commits   int64
	changes   int
	statement int64
	valid     bool
}

// connect opens an index. It reads nothing, so that DROP TABLE and the rest of the
// schema work whatever state the index or its table is in.
func (x *extension) connect(create bool, database, name string, arguments []string, _ sqlite.Watch) (sqlite.StoredTable, error) {
	ix := &index{object: object{database, name}, x: x}
	if !create {
		return ix, nil
	}
	built := x.pending
	if built == nil {
		var err error
		if built, err = x.buildFromArguments(ix.object, arguments); err != nil {
			return nil, err
		}
	}
	return ix, ix.store(built, "")
}

// Write stores a rebuilt index. Doing that inside one statement makes it all or
// nothing, wherever that statement runs.
func (ix *index) Write() error {
	if ix.x.pending == nil {
		return fmt.Errorf("%s cannot be written to: change its table, then call fair_refresh", ix.name)
	}
	return ix.store(ix.x.pending, "IF NOT EXISTS ")
}

func (ix *index) Drop() error {
	for _, table := range sql.ShadowTables() {
		if err := ix.x.Exec("DROP TABLE IF EXISTS " + ix.shadow(table.Suffix).sql()); err != nil {
			return err
		}
	}
	return nil
}

func (ix *index) Rename(name string) error {
	for _, table := range sql.ShadowTables() {
		if err := ix.x.Exec("ALTER TABLE " + ix.shadow(table.Suffix).sql() + " RENAME TO " + sql.Quote(name+"_"+table.Suffix)); err != nil {
			return err
		}
	}
	return nil
}

// use calls work with the index's state for today's rows.
func (ix *index) use(statement int64, work func(*snapshot) error) error {
	if ix.busy {
		return fmt.Errorf("%s is called from its own rules or table: they must not call back into it", ix.name)
	}
	ix.busy = true
	defer func() {
		if ix.busy = false; ix.current != nil {
			ix.current.release()
		}
	}()
	now, err := ix.stamp(statement)
	if err == nil && now != ix.seen {
		ix.seen = stamp{}
		if err = ix.load(); err == nil {
			ix.seen, err = ix.stamp(statement) // which may follow a new source
		}
	}
	if err == nil {
		err = work(ix.current)
	}
	if errors.Is(err, engine.ErrDamaged) {
		return fmt.Errorf("%s: %w: rebuild it with fair_refresh or fair_index", ix.name, err)
	}
	return err
}

func (ix *index) stamp(statement int64) (stamp, error) {
	v := ix.x.Database(ix.database).Version()
	now := stamp{commits: v.Commits, changes: v.Changes, valid: true}
	// A rollback leaves no trace in the counters, and neither does whatever a
	// volatile view reads. Rows are then trusted for one statement only.
	doubt := v.Writing || !v.Reading || ix.current != nil && ix.current.volatile
	if ix.database == "temp" && ix.current != nil && ix.current.view { // which can read any database
		databases, err := ix.x.databases()
		if err != nil {
			return now, err
		}
		for _, database := range databases {
			// Reading the schema's version brings the database's own up to date.
			if err := ix.x.Exec("PRAGMA " + sql.Quote(database) + ".schema_version"); err != nil {
				return now, err
			}
			v = ix.x.Database(database).Version()
			now.commits, doubt = now.commits*1_000_003+v.Commits, doubt || v.Writing
		}
	}
	if doubt {
		now.statement = statement
	}
	return now, nil
}

// load makes ix.current right for the rows and the stored index as they are now.
func (ix *index) load() error {
	c, src, err := ix.open()
	if err != nil {
		return err
	}
	if old := ix.current; old != nil && old.checksum == c.checksum && old.scanSQL == src.scanSQL {
		if fingerprint, err := src.fingerprint(); err != nil || fingerprint == old.fingerprint {
			old.volatile = src.volatile
			return err
		}
	}
	ix.current = nil
	cells, functions, err := ix.readChunks(c)
	if err != nil {
		return err
	}
	s, err := src.read(min(max(c.rows, 0), 1<<21), c.fingerprint) // the count is only a hint, from an untrusted file
	if err != nil {
		return fmt.Errorf("%s: %w", ix.name, err)
	}
	if s.checksum, s.cells, s.stale = c.checksum, c.cells, s.fingerprint != c.fingerprint; s.stale {
		s.engine, err = engine.DecodeHints(s.table, s.oracle, functions)
	} else {
		s.engine, err = engine.Decode(ix.x.Context(), s.table, s.oracle, cells, functions)
	}
	if err == nil {
		ix.current = s
	}
	return err
}

// open returns the stored configuration, and the source that it names.
func (ix *index) open() (*config, *source, error) {
	c, err := ix.readConfig()
	if err != nil {
		return nil, nil, err
	}
	definition, err := c.Parse()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w; rebuild it with fair_index", ix.name, err)
	}
	table, err := ix.x.lookUp(object{ix.database, c.Table})
	if err != nil {
		return nil, nil, err
	}
	if table == nil {
		return nil, nil, fmt.Errorf("%s: no such table: %s; if it was renamed, index it again with fair_index", ix.name, c.Table)
	}
	src, err := ix.x.newSource(*table, definition)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", ix.name, err)
	}
	return c, src, nil
}
