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
	terminated string // its name, for C
}

// Database returns the database of a name, such as "main".
func (c *Conn) Database(name string) Database { return Database{conn: c, terminated: name + "\x00"} }

// Name returns the database's name.
func (d Database) Name() string { return d.terminated[:len(d.terminated)-1] }

func (d Database) quoted() string { return `"` + strings.ReplaceAll(d.Name(), `"`, `""`) + `"` }

// Version tells whether a database's content may have changed.
type Version struct {
	// Commits changes when any connection commits. It is current only if Reading, or just
	// after [Database.NoticeCommits].
	Commits int64
	// Changes changes when a statement of this connection, or of a trigger, has changed rows anywhere.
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
	return Version{
		Commits:     int64(v.commits),
		Changes:     int(v.changes),
		Reading:     v.reading != 0,
		Writing:     v.writing != 0,
		Replaceable: v.replaceable != 0,
		Shared:      v.shared != 0,
	}
}

// NoticeCommits brings the version up to date outside a transaction, by opening a short one.
func (d Database) NoticeCommits() error {
	_, err := d.conn.Query("PRAGMA " + d.quoted() + ".schema_version")
	return err
}

// Steps returns a number that stays the same until a running statement returns to the host.
func (c *Conn) Steps() int64 { return int64(C.fair_steps_returned(c.handle)) }

// Run is one run of the statement that makes a call. It is valid during that call. All of a
// statement's functions share one run, and each table that it scans has its own.
type Run struct{ state *C.fair_run }

// enter counts a call of a run.
func enter(state *C.fair_run) Run {
	state.calls = min(state.calls+1, 2)
	return Run{state: state}
}

// ID is the same for the calls of one run, and is never used again.
func (r Run) ID() int64 { return int64(r.state.id) }

// Repeated reports whether the statement is known to have run before.
func (r Run) Repeated() bool { return r.state.repeated != 0 }

// FirstCall reports whether the run has made no call before this one.
func (r Run) FirstCall() bool { return r.state.calls < 2 }

// RunState returns the run's one value of type T, which starts as the zero value. It lasts
// until the statement is reset.
func RunState[T any](r Run) *T {
	if r.state.state == 0 {
		r.state.state = C.uintptr_t(cgo.NewHandle(new([]any)))
	}
	values := cgo.Handle(r.state.state).Value().(*[]any)
	for _, value := range *values {
		if state, ok := value.(*T); ok {
			return state
		}
	}
	state := new(T)
	*values = append(*values, state)
	return state
}

// NoticeRollback gives the run a new ID if part of a database's open write transaction
// may have been rolled back since the run last asked.
func (r Run) NoticeRollback(d Database) error {
	// The mark that detects rollbacks (see watch.c) stands in the way of DROP TABLE until the
	// statement is reset. So a statement that makes a single call gets none.
	if C.fair_undisturbed(r.state, chars(d.terminated)) != 0 || r.FirstCall() {
		return nil
	}
	rows, err := d.conn.Query("SELECT rowid FROM " + d.quoted() + ".sqlite_master LIMIT 1")
	if len(rows) > 0 {
		C.fair_place_mark(r.state, chars(d.terminated), C.int64_t(rows[0][0].Int))
	}
	return err
}

// Monitor tells a table what becomes of its connection's statements.
// It is valid while the table is connected.
type Monitor struct{ table *C.fair_table }

// Planned reports whether SQLite has compiled a statement on the table since the last call of
// Planned. Until it has, no statement that reaches the table has expired.
func (m Monitor) Planned() bool {
	planned := m.table.planned != 0
	m.table.planned = 0
	return planned
}

// Expired reports whether the connection's statements have expired since its last call.
// They do when a function, a collation, the authorizer or a setting changes, and on DETACH.
func (m Monitor) Expired() bool { return C.fair_expired(m.table) != 0 }

// WritingStep returns an ID that is the same for all the triggers that one step of a statement fires,
// though each has a [Run] of its own. It is 0 for the first of them, and outside triggers.
func (m Monitor) WritingStep() int64 { return int64(C.fair_writing_step(m.table)) }
