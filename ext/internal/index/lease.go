package index

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// Lease lets one run of a statement reuse what it worked out from a snapshot. It tells, far more
// quickly than using the index again would, that the run would still get that snapshot.
// The zero Lease never holds.
type Lease struct {
	conn   *sqlite.Conn
	run    int64
	source *source.Source
	// databases are those that the source can read.
	databases []leasedDatabase
	// steps is what [sqlite.Conn.Steps] returned.
	steps int64
}

type leasedDatabase struct {
	sqlite.Database
	version sqlite.Version
}

// Lease calls work, and returns a lease on the last snapshot that it used. That is the previous
// lease, which may be nil, if the rows have not been read again since.
func (r *Registry) Lease(run sqlite.Run, previous *Lease, work func() error) (*Lease, error) {
	r.lastUsed = nil
	if err := work(); err != nil || r.lastUsed == nil {
		return &Lease{}, err
	}
	src := r.lastUsed
	if previous != nil && previous.source == src { // each read binds a new source
		return previous, nil
	}
	others, err := otherDatabases(r.conn, src)
	if err != nil {
		return nil, err
	}
	lease := &Lease{conn: r.conn, run: run.ID(), source: src, steps: r.conn.Steps()}
	for _, db := range append(others, r.conn.Database(src.Entry().Database)) {
		v := db.Version()
		if readsUncommitted(r.conn, v) {
			return &Lease{}, nil
		}
		lease.databases = append(lease.databases, leasedDatabase{Database: db, version: v})
	}
	return lease, nil
}

// NoticeCommits makes the next [Lease.Holds] see other connections' commits to a database that
// the calling statement does not itself read.
func (l *Lease) NoticeCommits() error {
	for _, db := range l.databases {
		if db.version.Reading || db.Name() == "temp" {
			continue
		}
		if err := db.NoticeCommits(); err != nil {
			return err
		}
	}
	return nil
}

// Holds reports whether the connection has not rolled back since the lease began, nor seen
// another's commit, nor finished a write that may have changed the source.
func (l *Lease) Holds(run sqlite.Run) (bool, error) {
	rowsWritten := false
	for _, db := range l.databases {
		now := db.Version()
		rowsWritten = now.Changes != db.version.Changes
		now.Changes = db.version.Changes
		if now != db.version {
			return false, nil
		}
		if now.Writing {
			if err := run.NoticeRollback(db.Database); err != nil {
				return false, err
			}
		}
	}
	switch {
	case l.run != run.ID():
		return false, nil
	case !rowsWritten:
		return true, nil
	case l.steps != l.conn.Steps(): // the host may have run any statement
		return false, nil
	}
	return sqlite.RunState[effects](run).spare(l.conn, l.source, true)
}
