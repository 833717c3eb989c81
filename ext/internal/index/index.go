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
	keeper  *Keeper
	store   store
	watcher watcher

	current  *Snapshot
	checksum string // of the stored index that current came from
	epoch    int    // in which current was made
	seen     stamp  // when current was last known to be right
	busy     bool
}

// Claimed reports whether a scan of the index is the keeper's own, which wants one row of anything.
func (ix *Index) Claimed() bool { return ix.keeper.claim(ix) }

// Use calls work with the index's snapshot for today's rows.
func (ix *Index) Use(run sqlite.Run, work func(*Snapshot) error) error {
	v := ix.watcher.version()
	if v.Replaceable {
		// A statement from before sqlite3_deserialize still scans the old database's index.
		return ix.keeper.open(ix.store.Object, func(live *Index) error { return live.use(run, v, work) })
	}
	return ix.use(run, v, work)
}

func (ix *Index) use(run sqlite.Run, v sqlite.Version, work func(*Snapshot) error) error {
	if ix.busy {
		return fmt.Errorf("%s is called from its own rules or table: they must not call back into it", ix.store.Name)
	}
	ix.busy = true
	defer func() {
		if ix.busy = false; ix.current != nil {
			ix.current.Release()
		}
	}()
	err := ix.update(run, v)
	if err == nil {
		err = work(ix.current)
	}
	if err != nil && errors.Is(err, engine.ErrDamaged) {
		return fmt.Errorf("%s: %w: rebuild it with fair_refresh or fair_index", ix.store.Name, err)
	}
	return err
}

// update makes ix.current right for a call.
func (ix *Index) update(run sqlite.Run, v sqlite.Version) error {
	var src *source.Source
	if ix.current != nil {
		src = ix.current.Source
	}
	now, err := ix.watcher.stamp(run, v, src)
	if err != nil || now.valid && now == ix.seen {
		return err
	}
	ix.seen = stamp{}
	if err := ix.load(); err != nil {
		return err
	}
	ix.seen, err = ix.watcher.stamp(run, v, ix.current.Source) // which may be another kind of source
	return err
}

// load makes ix.current right for the rows and the stored index as they are now.
func (ix *Index) load() error {
	c, src, err := ix.bind()
	if err != nil {
		return err
	}
	if old := ix.current; old != nil && ix.checksum == c.checksum && src.ReadsLike(old.Source) && (!src.Foreign || ix.epoch == ix.watcher.epoch) {
		fingerprint, err := src.Fingerprint()
		if err != nil {
			return err
		}
		if fingerprint == old.Fingerprint {
			old.Source = src
			return nil
		}
	}
	ix.current = nil
	cells, functions, err := ix.store.readChunks(c)
	if err != nil {
		return err
	}
	rows, err := ix.read(c, src)
	if err != nil {
		return err
	}
	s, err := decodeSnapshot(ix.keeper.conn.Context(), src, rows, c, cells, functions)
	if err != nil {
		rows.Release()
		return err
	}
	ix.current, ix.checksum, ix.epoch = s, c.checksum, ix.watcher.epoch
	return nil
}

func (ix *Index) read(c *config, src *source.Source) (*source.Rows, error) {
	rows, err := source.Read(src, min(max(c.rows, 0), 1<<21)) // the count is only a hint, from an untrusted file
	if err != nil {
		return nil, fmt.Errorf("%s: %w", ix.store.Name, err)
	}
	return rows, nil
}

// bind returns the stored configuration, and the source that it names.
func (ix *Index) bind() (*config, *source.Source, error) {
	c, err := ix.store.readConfig()
	if err != nil {
		return nil, nil, err
	}
	definition, err := c.Parse()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w; rebuild it with fair_index", ix.store.Name, err)
	}
	table, err := catalog.LookUp(ix.keeper.conn, catalog.Object{Database: ix.store.Database, Name: c.Table})
	if err != nil {
		return nil, nil, err
	}
	if table == nil {
		return nil, nil, fmt.Errorf("%s: no such table: %s; if it was renamed, index it again with fair_index", ix.store.Name, c.Table)
	}
	src, err := ix.keeper.binder.Bind(*table, definition, c.Build)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", ix.store.Name, err)
	}
	return c, src, nil
}

// isOutdated reports whether the stored index is damaged, or about other rows or another meaning.
func (ix *Index) isOutdated(c *config, src *source.Source) (bool, error) {
	if fingerprint, err := src.Fingerprint(); err != nil || fingerprint.String() != c.Fingerprint {
		return true, err
	}
	if _, _, err := ix.store.readChunks(c); errors.Is(err, engine.ErrDamaged) {
		return true, nil
	} else if err != nil || !src.HasMeaning() {
		return false, err
	}
	rows, err := ix.read(c, src)
	return err == nil && !c.describes(rows), err
}

// keep stores a built index, and makes it the current one.
func (ix *Index) keep(s *Snapshot, replace bool) error {
	checksum, err := ix.store.write(s, replace)
	if err == nil {
		ix.current, ix.checksum, ix.epoch, ix.seen = s, checksum, ix.watcher.currentEpoch(nil), stamp{}
	}
	return err
}

// Write stores a rebuilt index. Doing that inside one statement makes it all or
// nothing, wherever that statement runs.
func (ix *Index) Write() error {
	if ix.keeper.delivery == nil {
		return fmt.Errorf("%s cannot be written to: change its table, then call fair_refresh", ix.store.Name)
	}
	if built := ix.keeper.delivery.take(); built != nil {
		return ix.keep(built, true)
	}
	return nil
}

// Drop removes the shadow tables.
func (ix *Index) Drop() error { return ix.store.drop() }

// Rename renames the shadow tables.
func (ix *Index) Rename(name string) error { return ix.store.rename(name) }
