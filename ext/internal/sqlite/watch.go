package sqlite

// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"strings"
)

// Database is one of a connection's databases.
type Database struct {
	conn       *Conn
	terminated string
}

// Version tells whether a database's content may have changed.
type Version struct {
	// Commits changes when any connection commits. It is current only if Reading.
	Commits int64
	// Changes changes when a statement of this connection has changed rows anywhere.
	Changes int
	// Reading says that a transaction is open on the database, and Writing that it has written.
	Reading, Writing bool
	// Replaceable says that sqlite3_deserialize may have replaced the whole database,
	// which moves no counter and expires no statement.
	Replaceable bool
	// Shared says that the connection shares a cache with another.
	Shared bool
}

// Version returns the database's version.
func (d Database) Version() Version {
	v := C.fair_get_version(d.conn.handle, chars(d.terminated))
	return Version{int64(v.commits), int(v.changes), v.reading != 0, v.writing != 0, v.replaceable != 0, v.shared != 0}
}

// Run is one run of the statement that makes a call. It is valid during that call.
type Run struct{ state *C.fair_run }

// ID is the same for calls from one place in one run, and is never used again.
func (r Run) ID() int64 { return int64(r.state.id) }

// Repeated reports whether the statement is known to have run before.
func (r Run) Repeated() bool { return r.state.repeated != 0 }

// Kept returns the run's own T, which starts as the zero value. It lasts until the statement
// is reset. All of a statement's functions share one run, and each scanned table has its own.
func Kept[T any](r Run) *T {
	if r.state.kept == 0 {
		r.state.kept = C.uintptr_t(cgo.NewHandle(new(T)))
	}
	return cgo.Handle(r.state.kept).Value().(*T)
}

// NoticeRollback gives the run a new ID if part of a database's open write transaction
// may have been rolled back since the run last asked.
func (r Run) NoticeRollback(d Database) error {
	// The mark is an open cursor, which stands in the way of DROP TABLE until the
	// statement is reset. So a statement that makes a single call gets none.
	if C.fair_undisturbed(r.state, chars(d.terminated)) != 0 || r.state.calls < 2 {
		return nil
	}
	name := strings.ReplaceAll(strings.TrimSuffix(d.terminated, "\x00"), `"`, `""`)
	rows, err := d.conn.Query(`SELECT rowid FROM "` + name + `".sqlite_master LIMIT 1`)
	if len(rows) > 0 {
		C.fair_place_mark(r.state, chars(d.terminated), C.int64_t(rows[0][0].Int))
	}
	return err
}

// Watch tells a stored table when the meaning of SQL may have changed on its connection.
// It is valid while the table is connected.
type Watch struct{ table *C.fair_table }

// Planned reports whether SQLite has compiled a statement on the table since the last call
// of Rest. Until it has, no statement that reaches the table has expired.
func (w Watch) Planned() bool { return w.table.planned != 0 }

// Rest clears what Planned reports.
func (w Watch) Rest() { w.table.planned = 0 }

// Expired reports whether the connection's statements have expired since its last call.
// They do when a function, a collation, the authorizer or a setting changes, and on DETACH.
func (w Watch) Expired() bool { return C.fair_expired(w.table) != 0 }
