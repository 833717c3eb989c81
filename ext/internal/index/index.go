package index

import (
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// Index is one stored index, as one connection has it open.
//
// It puts no trigger on its table, so it can never stop the application, and no
// write can slip past it. Instead, whenever anything in the database may have
// changed, it reads the rows again and compares their fingerprint.
type Index struct {
	registry *Registry
	store    store
	cache    cache

	checksum string // of the stored index that the snapshot came from
	busy     bool
}

// Use calls work with the index's snapshot for today's rows.
func (ix *Index) Use(run sqlite.Run, work func(*Snapshot) error) error {
	v := ix.cache.watcher.db.Version()
	if v.Replaceable {
		// A statement from before sqlite3_deserialize still scans the old database's index.
		return ix.registry.open(ix.store.Object, func(live *Index) error { return live.use(run, v, work) })
	}
	return ix.use(run, v, work)
}

func (ix *Index) use(run sqlite.Run, v sqlite.Version, work func(*Snapshot) error) error {
	if ix.busy {
		return fmt.Errorf("%s is called from its own rules or table: they must not call back into it", ix.store.Name)
	}
	ix.busy = true
	defer func() {
		ix.busy = false
		ix.cache.release()
	}()
	err := ix.cache.update(run, v, ix.load)
	if err == nil {
		err = ix.registry.serve(ix.cache.snapshot, work)
	}
	if err != nil && errors.Is(err, engine.ErrDamaged) {
		return fmt.Errorf("%s: %w: rebuild it with fair_refresh or fair_index", ix.store.Name, err)
	}
	return err
}

// load makes the snapshot right for the rows and the stored index as they are now.
func (ix *Index) load() error {
	c, src, err := ix.bind()
	if err != nil {
		return err
	}
	var rows *source.Rows
	if ix.checksum == c.checksum {
		var kept bool
		kept, rows, err = ix.cache.keepFor(src)
		if err != nil {
			return fmt.Errorf("%s: %w", ix.store.Name, err)
		}
		if kept {
			return nil
		}
	}
	ix.cache.replace(nil)
	cells, functions, err := ix.store.readChunks(c)
	if err == nil && rows == nil {
		rows, err = ix.read(c, src)
	}
	if err != nil {
		return err
	}
	var s *Snapshot
	err = expectIndexing(ix.registry.conn, src, rows, c.cells)
	if err == nil {
		s, err = decodeSnapshot(ix.registry.conn.Context(), src, rows, c, cells, functions)
	}
	if err != nil {
		rows.Release()
		return err
	}
	ix.hold(s, c.checksum)
	return nil
}

// hold makes a snapshot of the stored index with some checksum the current one.
func (ix *Index) hold(s *Snapshot, checksum string) {
	ix.cache.replace(s)
	ix.checksum = checksum
}

func (ix *Index) read(c *config, src *source.Source) (*source.Rows, error) {
	const mostExpected = 1 << 21 // the count is only a hint, from an untrusted file
	rows, err := readRows(ix.registry.conn, src, min(max(c.rows, 0), mostExpected), source.Fingerprint{})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", ix.store.Name, err)
	}
	return rows, nil
}

// bind returns the stored configuration, and the source that it names.
func (ix *Index) bind() (*config, *source.Source, error) {
	name := ix.store.Name
	c, err := ix.store.readConfig()
	if err != nil {
		return nil, nil, err
	}
	definition, err := c.Parse()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w; rebuild it with fair_index", name, err)
	}
	table, err := catalog.LookUp(ix.registry.conn, catalog.Object{Database: ix.store.Database, Name: c.Table})
	if err != nil {
		return nil, nil, err
	}
	if table == nil {
		return nil, nil, fmt.Errorf("%s: no such table: %s; if it was renamed, index it again with fair_index",
			name, c.Table)
	}
	src, err := ix.registry.binder.Bind(*table, definition, c.Build)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return c, src, nil
}

// isOutdated reports whether the stored index is damaged, or about other rows or another meaning.
func (ix *Index) isOutdated(c *config, src *source.Source) (bool, error) {
	if fingerprint, err := src.Fingerprint(); err != nil || fingerprint.String() != c.Fingerprint {
		return true, err
	}
	_, _, err := ix.store.readChunks(c)
	if errors.Is(err, engine.ErrDamaged) {
		return true, nil
	}
	if err != nil || !src.HasMeaning() {
		return false, err
	}
	rows, err := ix.read(c, src)
	return err == nil && !c.describes(rows), err
}

// save stores a built index, and makes it the current one.
func (ix *Index) save(s *Snapshot, replace bool) error {
	if err := s.expectWork(ix.registry.conn); err != nil {
		return err
	}
	checksum, err := ix.store.write(s, replace)
	if err != nil {
		return err
	}
	ix.cache.watcher.noticeExpiry(nil)
	ix.hold(s, checksum)
	return nil
}

// Write stores a rebuilt index. Doing that inside one statement makes it all or
// nothing, wherever that statement runs.
func (ix *Index) Write() error {
	if ix.registry.pending == nil {
		return fmt.Errorf("%s cannot be written to: change its table, then call fair_refresh", ix.store.Name)
	}
	if built := ix.registry.pending.take(); built != nil {
		return ix.save(built, true)
	}
	return nil
}

// Drop removes the shadow tables.
func (ix *Index) Drop() error { return ix.store.drop() }

// Rename renames the shadow tables.
func (ix *Index) Rename(name string) error { return ix.store.rename(name) }

// Damage says how the shadow tables are damaged, if they are. An index that is stale, or that a newer
// version stored, is not damaged.
func (ix *Index) Damage() (string, error) {
	cure := "fair_index"
	c, err := ix.store.readConfig()
	if err == nil {
		cure = "fair_refresh or fair_index"
		_, _, err = ix.store.readChunks(c)
	}
	switch {
	case errors.Is(err, engine.ErrDamaged):
		return fmt.Sprintf("%s.%s: %v: rebuild it with %s", ix.store.Database, ix.store.Name, err, cure), nil
	case errors.Is(err, errNewerFormat):
		return "", nil
	}
	return "", err
}
