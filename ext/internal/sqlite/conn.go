// Package sqlite is the boundary with SQLite's C interface, and holds all the C
// and unsafe code. Built with the fair_loadable tag, it calls the host that loaded
// the library; without, the SQLite that mattn/go-sqlite3 links in.
//
// It promises that no panic reaches the host, and that the host keeps its signals,
// limits and hooks. It assumes that a connection is used only inside a call from
// SQLite, on that call's goroutine.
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
	"unsafe"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite/internal/pulse"
)

// Conn is a database connection.
type Conn struct {
	handle C.fair_db
	// registered counts the functions and modules that SQLite has yet to release.
	registered int
	// depth counts the calls from SQLite that are under way.
	depth int
	pulse pulse.Context
	temp  tempWatch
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
	*kept, c.pulse.Prepare = 1, func(sql string) (pulse.Statement, error) { return c.Prepare(sql) }
	defer fairGoForget(c.register(nil)) // so that a failed registration is not taken for the last
	return c.report(message, func() error {
		return errors.Join(setupConn(c),
			c.check(C.fair_create_sink(c.handle, terminated(Sink), 0)), c.check(C.fair_create_sink(c.handle, terminated(ChoosySink), 1)))
	})
}

// registration is a function or a module, as SQLite holds it.
type registration struct {
	conn  *Conn
	value any
}

func (c *Conn) register(value any) C.uintptr_t {
	c.registered++
	return C.uintptr_t(cgo.NewHandle(registration{c, value}))
}

//export fairGoForget
func fairGoForget(handle C.uintptr_t) {
	if r, ok := cgo.Handle(handle).Value().(registration); ok {
		if r.conn.registered--; r.conn.registered == 0 {
			conns.Delete(r.conn.handle.db)
			C.fair_leave_copy(r.conn.handle.copy)
		}
	}
	cgo.Handle(handle).Delete()
}

// Error is a failure that SQLite reported.
type Error struct {
	code    C.int
	message string
	// functionCode, if set, replaces the code when a scalar function fails.
	functionCode C.int
}

func (e *Error) Error() string { return e.message }

var errMemory = &Error{code: C.SQLITE_NOMEM, message: "out of memory"}

// IsBadSQL reports whether err says that a statement is wrong, rather than that
// something went wrong while it ran, such as an interrupt, a lock or a full disk.
func IsBadSQL(err error) bool {
	if err == nil {
		return false
	}
	e, ok := errors.AsType[*Error](err)
	return ok && e.code&0xff == C.SQLITE_ERROR
}

func (c *Conn) check(code C.int) error {
	switch code {
	case C.SQLITE_OK, C.SQLITE_ROW, C.SQLITE_DONE:
		return nil
	case C.SQLITE_NOMEM:
		return errMemory
	}
	return &Error{code: code, message: C.GoString(C.fair_error(c.handle))}
}

// serve runs the work of a call from SQLite, and returns its failure, if any, with
// the message for the user. No panic passes.
func (c *Conn) serve(work func() error) (failure *Error) {
	c.depth++
	defer func() {
		if cause := recover(); cause != nil {
			failure = &Error{code: C.SQLITE_ERROR, message: fmt.Sprint("fair: internal error, please report it: ", cause)}
		}
		if c.depth--; c.depth == 0 {
			c.pulse.Stop()
			c.temp.stop()
		}
	}()
	err := work()
	if err == nil && c.depth == 1 {
		err = c.Settle()
	}
	if err == nil {
		return nil
	}
	failure = &Error{code: C.SQLITE_ERROR}
	if e, ok := errors.AsType[*Error](err); ok {
		*failure = *e
	}
	failure.message = "fair: " + strings.TrimPrefix(err.Error(), "fair: ")
	return failure
}

// report is serve for the methods that return a code and store a message.
func (c *Conn) report(out **C.char, work func() error) C.int {
	failure := c.serve(work)
	if failure == nil {
		return C.SQLITE_OK
	}
	*out = C.fair_message(c.handle.copy, chars(failure.message), C.int(len(failure.message)))
	return failure.code
}

// chars lends C the bytes of s, which have no terminator, for one call.
func chars(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s))) }

func terminated(s string) *C.char { return chars(s + "\x00") }

// CreateFunction adds a scalar function with the given flags.
func (c *Conn) CreateFunction(name string, flags int, f Function) error {
	return c.check(C.fair_create_function(c.handle, terminated(name), C.int(flags), c.register(f)))
}

// CreateModule adds a kind of virtual table.
func (c *Conn) CreateModule(name string, m *Module) error {
	return c.check(C.fair_create_module(c.handle, terminated(name), flag(m.Connect != nil), c.register(m)))
}

// Context returns a context for the current call, whose Err is not nil once the host
// has interrupted the connection, or its progress handler has asked to stop. Only the
// call's goroutine may use it, and its Done channel never closes.
func (c *Conn) Context() context.Context { return &c.pulse }

// Database returns the database of a name, such as "main".
func (c *Conn) Database(name string) Database { return Database{c, name + "\x00"} }

// Settle returns the error that stops the calling statement, if this call has made SQLite
// free a schema that it points into. That is checked at the end of every call. A call that
// changes a schema itself must settle first, and nothing is checked after that.
func (c *Conn) Settle() error { return c.temp.settle(c) }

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
	const many = 32
	tables := []string{"(VALUES (0))"}
	for n := int64(1); n < int64(rows); n *= many {
		tables = append(tables, "(VALUES (0)"+strings.Repeat(", (0)", many-1)+")")
	}
	return fmt.Sprintf(" FROM %s LIMIT %d", strings.Join(tables, ", "), max(rows, 0))
}

// WriteStderr writes to the host's standard error if it can. Unlike os.Stderr, it
// does not end the process when nobody reads.
func WriteStderr(text string) { C.fair_write_stderr(chars(text), C.int(len(text))) }
