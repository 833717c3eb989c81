package index

import (
	"errors"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/memory"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// cache holds a snapshot, and knows when it must be checked against the rows. It knows nothing
// of where the definition or the cells come from.
type cache struct {
	watcher  watcher
	snapshot *Snapshot
	epoch    int // the watcher's, when the snapshot was made
	// written says that the database has been written to since the rows were last confirmed.
	written bool
	// writesElsewhere counts the latest times in a row that this left the rows as they were.
	writesElsewhere int
}

// update makes the snapshot right for a call. If the rows may have changed, it calls load, which
// must keep or replace the snapshot.
func (c *cache) update(run sqlite.Run, v sqlite.Version, load func() error) error {
	if c.snapshot != nil {
		unchanged, err := c.watcher.unchanged(run, v, c.snapshot.Source)
		if unchanged || err != nil {
			return err
		}
	} else {
		c.watcher.noticePlans(run, nil)
	}
	c.written = c.watcher.sawWrite(v)
	if err := load(); err != nil {
		c.watcher.forget()
		return err
	}
	return c.watcher.confirm(run, v, c.snapshot.Source)
}

// keepFor hands the snapshot to a new binding of its definition, if reading that would give the
// same, and reports whether it did. If not, it may return today's rows, which it read to find that out.
func (c *cache) keepFor(src *source.Source) (kept bool, changed *source.Rows, err error) {
	old := c.snapshot
	if old == nil || !src.ReadsLike(old.Source) || src.Foreign && c.epoch != c.watcher.epoch {
		return false, nil, nil
	}
	kept, changed, err = c.compare(src)
	if err != nil {
		return false, nil, err
	}
	if kept {
		old.Source = src
	}
	switch {
	case !kept:
		c.writesElsewhere = 0
	case c.written:
		c.writesElsewhere++
	}
	return kept, changed, nil
}

// compare reports whether a source has the snapshot's rows. If it is likely not to, and there is memory
// for both, it keeps the rows as it scans them.
func (c *cache) compare(src *source.Source) (same bool, changed *source.Rows, err error) {
	const mostWritesElsewhere = 2
	old := c.snapshot
	if c.written && c.writesElsewhere < mostWritesElsewhere {
		expected := old.Table.Rows() + old.Skipped
		changed, err = readRows(c.watcher.conn, src, expected+expected/64+16, old.Fingerprint)
		if refusal := new(*memory.Error); !errors.As(err, refusal) {
			return changed == nil, changed, err
		}
	}
	fingerprint, err := src.Fingerprint()
	return fingerprint == old.Fingerprint, nil, err
}

// release frees the statements that the snapshot has prepared in this call.
func (c *cache) release() {
	if c.snapshot != nil {
		c.snapshot.Release()
	}
}

// replace makes a snapshot, or nil, the one that is held.
func (c *cache) replace(s *Snapshot) {
	c.snapshot = s
	c.epoch = c.watcher.epoch
	c.watcher.forget()
}
