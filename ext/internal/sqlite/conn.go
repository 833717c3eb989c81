// Package sqlite is the boundary with SQLite's C interface, and holds all the C
// and unsafe code. Built with the fair_loadable tag, it calls the host that loaded
// the library; without, the SQLite that mattn/go-sqlite3 links in.
//
// A connection may be used only inside a call from SQLite, on that call's goroutine.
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
	"time"
	"unsafe"
)

// Conn is a database connection.
type Conn struct {
	db *C.sqlite3
	// registered counts the functions and modules that SQLite has yet to release.
	registered int
}

var (
	setupConn func(*Conn) error
	conns     sync.Map // from *C.sqlite3 to *Conn
)

//export fairGoOpen
func fairGoOpen(db *C.sqlite3, message **C.char) C.int {
	c := &Conn{db: db}
	if _, again := conns.LoadOrStore(db, c); again {
		return C.SQLITE_OK // indexes that are open must keep the functions that know them
	}
	return report(message, func() error {
		return errors.Join(setupConn(c), c.check(C.fair_create_sink(db, terminated(Sink), 0)), c.check(C.fair_create_sink(db, terminated(ChoosySink), 1)))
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
			conns.Delete(r.conn.db)
		}
	}
	cgo.Handle(handle).Delete()
}

// Error is a failure that SQLite reported.
type Error struct {
	code    C.int
	message string
}

func (e *Error) Error() string { return e.message }

// IsBadSQL reports whether err says that a statement is wrong, rather than that
// something went wrong while it ran, such as an interrupt, a lock or a full disk.
func IsBadSQL(err error) bool {
	var e *Error
	return errors.As(err, &e) && e.code&0xff == C.SQLITE_ERROR
}

func (c *Conn) check(code C.int) error {
	switch code {
	case C.SQLITE_OK, C.SQLITE_ROW, C.SQLITE_DONE:
		return nil
	case C.SQLITE_NOMEM:
		return &Error{code, "out of memory"}
	}
	return &Error{code, C.GoString(C.fair_error(c.db))}
}

// protect runs work, and returns its failure as SQLite takes it. No panic passes.
func protect(work func() error) (code C.int, message string) {
	defer func() {
		if cause := recover(); cause != nil {
			code, message = C.SQLITE_ERROR, fmt.Sprint("fair: internal error, please report it: ", cause)
		}
	}()
	err := work()
	if err == nil {
		return C.SQLITE_OK, ""
	}
	code = C.SQLITE_ERROR
	if e := (*Error)(nil); errors.As(err, &e) {
		code = e.code
	}
	return code, "fair: " + strings.TrimPrefix(err.Error(), "fair: ")
}

// report is protect for the methods that return a code and store a message.
func report(out **C.char, work func() error) C.int {
	code, message := protect(work)
	if code != C.SQLITE_OK {
		*out = C.fair_message(chars(message), C.int(len(message)))
	}
	return code
}

// chars lends C the bytes of s, which have no terminator, for one call.
func chars(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s))) }

func terminated(s string) *C.char { return chars(s + "\x00") }

// Version tells whether a database's content may have changed.
type Version struct {
	// Commits changes when any connection commits. It is current only if Reading.
	Commits int64
	// Changes changes when a statement of this connection has changed rows anywhere.
	Changes int
	// Reading says that a transaction is open on the database, and Writing that it has written.
	Reading, Writing bool
}

// Version returns the version of a database, such as "main".
func (c *Conn) Version(database string) Version {
	v := C.fair_get_version(c.db, terminated(database))
	return Version{int64(v.commits), int(v.changes), v.reading != 0, v.writing != 0}
}

// KeepLastRowid returns a function that puts last_insert_rowid() back as it is now.
func (c *Conn) KeepLastRowid() (restore func()) {
	rowid := C.fair_last_rowid(c.db)
	return func() { C.fair_set_last_rowid(c.db, rowid) }
}

// Context returns a context for the current call, whose Err is not nil once the
// host has interrupted the connection. Only the call's goroutine may use it, and
// its Done channel never closes.
func (c *Conn) Context() context.Context {
	return &interruptible{Context: context.Background(), conn: c}
}

type interruptible struct {
	context.Context
	conn *Conn
	last time.Time
	err  error
}

func (i *interruptible) Err() error {
	const interval = 5 * time.Millisecond
	if now := time.Now(); i.last.IsZero() {
		i.last = now
	} else if i.err == nil && now.Sub(i.last) > interval {
		// Any statement notices an interrupt; sqlite3_is_interrupted needs 3.41.
		i.last, i.err = now, i.conn.Exec("SELECT 1")
	}
	return i.err
}
