// Package sqlite is the boundary with SQLite's C interface, and holds all the C
// and unsafe code. Built with the fair_loadable tag, it calls the host that loaded
// the library; without, the SQLite that mattn/go-sqlite3 links in.
//
// It promises that no panic reaches the host, that every error message is valid UTF-8, and
// that the host keeps its signals, limits and hooks. It assumes that a connection is used
// only inside a call from SQLite, on that call's goroutine.
package sqlite

// #include "bridge.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"runtime/cgo"
	"strings"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/memory"
)

// Conn is a database connection.
type Conn struct {
	handle C.fair_db
	// registered counts the functions and modules that SQLite has yet to release.
	registered int
	// depth counts the calls from SQLite that are under way.
	depth     int
	heartbeat heartbeat
	temp      tempGuard
	budget    memory.Budget
}

var (
	setupConn func(*Conn) error
	conns     sync.Map // from *C.sqlite3 to *Conn
)

//export fairGoOpen
func fairGoOpen(db *C.sqlite3, library C.int, kept *C.int, message **C.char) C.int {
	c := &Conn{handle: C.fair_db{db: db, copy: library}}
	if _, again := conns.LoadOrStore(db, c); again {
		return C.SQLITE_OK // indexes that are open must keep the functions that know them
	}
	*kept = 1
	c.heartbeat.conn = c
	defer fairGoForget(c.register(nil)) // so that a failed registration is not taken for the last
	return c.report(message, func() error {
		return errors.Join(
			setupConn(c),
			c.check(C.fair_create_sink(c.handle, terminated(Sink), flag(false))),
			c.check(C.fair_create_sink(c.handle, terminated(NonBlankSink), flag(true))),
		)
	})
}

// registration is a function or a module, as SQLite holds it.
type registration struct {
	conn  *Conn
	value any
}

func (c *Conn) register(value any) C.uintptr_t {
	c.registered++
	return C.uintptr_t(cgo.NewHandle(registration{conn: c, value: value}))
}

// fairGoForget frees any handle that C holds. A connection has closed once its last registration goes.
//
//export fairGoForget
func fairGoForget(handle C.uintptr_t) {
	held := cgo.Handle(handle).Value()
	cgo.Handle(handle).Delete()
	if r, ok := held.(registration); ok {
		r.conn.registered--
		if r.conn.registered == 0 {
			conns.Delete(r.conn.handle.db)
			C.fair_leave_copy(r.conn.handle.copy)
			releaseMemory()
		}
	}
}

// serve runs the work of a call from SQLite, and returns its failure, if any, with
// the message for the user. No panic passes.
func (c *Conn) serve(work func() error) (failure *Error) {
	c.depth++
	defer func() {
		if cause := recover(); cause != nil {
			failure = failureOf(fmt.Errorf("internal error, please report it: %v", cause))
		}
		c.depth--
		if c.depth == 0 {
			c.heartbeat.stop()
			c.temp.stop()
			c.budget.End()
		}
	}()
	err := work()
	if err == nil && c.depth == 1 {
		err = c.temp.check(c)
	}
	if err != nil {
		return failureOf(err)
	}
	return nil
}

// report is serve for the methods that return a code and store a message.
func (c *Conn) report(message **C.char, work func() error) C.int {
	failure := c.serve(work)
	if failure == nil {
		return C.SQLITE_OK
	}
	*message = c.newMessage(failure.message)
	return failure.code
}

// Context returns a context for the current call, whose Err is not nil once the host
// has interrupted the connection, its progress handler has asked to stop, or memory is about to
// run out. Only the call's goroutine may use it, and its Done channel never closes.
func (c *Conn) Context() context.Context { return &c.heartbeat }

// ExpectMemory starts a stage of the current call, or returns an error if the process has no room
// for its total bytes. The stage may allocate burst of them at once, or double what it has.
// Room for that is checked again whenever it asks for its context's error. Statements check for
// their own rows.
func (c *Conn) ExpectMemory(total, burst int64) error { return c.budget.Begin(total, burst) }

// Changes returns what changes() would.
func (c *Conn) Changes() int { return int(C.fair_changes(c.handle)) }

// KeepLastRowid returns a function that puts last_insert_rowid() back as it is now.
func (c *Conn) KeepLastRowid() (restore func()) {
	rowid := C.fair_last_rowid(c.handle)
	return func() { C.fair_set_last_rowid(c.handle, rowid) }
}

// Repeat returns the clauses that make a SELECT give so many rows. They name no table or
// function, and are not recursive, so an authorizer has nothing to object to.
func Repeat(rows int) string {
	const factor = 32
	tables := []string{zeros(1)}
	for n := int64(1); n < int64(rows); n *= factor {
		tables = append(tables, zeros(factor))
	}
	return fmt.Sprintf(" FROM %s LIMIT %d", strings.Join(tables, ", "), max(rows, 0))
}

// zeros returns a subquery of so many rows, whose one column is 0.
func zeros(rows int) string { return "(VALUES (0)" + strings.Repeat(", (0)", rows-1) + ")" }

// WriteStderr writes to the host's standard error if it can. Unlike os.Stderr, it
// does not end the process when nobody reads.
func WriteStderr(text string) { C.fair_write_stderr(chars(text), C.int(len(text))) }
