package index

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// cache holds a snapshot, and knows when it must be checked against the rows. It knows nothing
// of where the definition or the cells come from.
type cache struct {
	watcher  watcher
	snapshot *Snapshot
	epoch    int // the watcher's, when the snapshot was made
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
	if err := load(); err != nil {
		c.watcher.forget()
		return err
	}
	return c.watcher.confirm(run, v, c.snapshot.Source)
}

// keepFor hands the snapshot to a new binding of its definition, if reading that would give the
// same, and reports whether it did.
func (c *cache) keepFor(src *source.Source) (bool, error) {
	old := c.snapshot
	if old == nil || !src.ReadsLike(old.Source) || src.Foreign && c.epoch != c.watcher.epoch {
		return false, nil
	}
	fingerprint, err := src.Fingerprint()
	if err != nil || fingerprint != old.Fingerprint {
		return false, err
	}
	old.Source = src
	return true, nil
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
