package sqlite

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// Error is a failure that SQLite reported.
type Error struct {
	code    C.int
	message string
	// functionCode, if set, replaces the code when a scalar function fails.
	functionCode C.int
}

func (e *Error) Error() string { return e.message }

var errNoMemory = &Error{code: C.SQLITE_NOMEM, message: "out of memory"}

// IsBadSQL reports whether err says that a statement is wrong, rather than that
// something went wrong while it ran, such as an interrupt, a lock or a full disk.
func IsBadSQL(err error) bool {
	if err == nil {
		return false
	}
	e, ok := errors.AsType[*Error](err)
	return ok && e.code&0xff == C.SQLITE_ERROR
}

// IsDenied reports whether err says that the authorizer refused a statement.
func IsDenied(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.code&0xff == C.SQLITE_AUTH
}

// check returns the error for the result code of the connection's last call.
func (c *Conn) check(code C.int) error {
	switch code {
	case C.SQLITE_OK, C.SQLITE_ROW, C.SQLITE_DONE:
		return nil
	case C.SQLITE_NOMEM:
		return errNoMemory
	}
	return &Error{code: code, message: C.GoString(C.fair_error(c.handle))}
}

// failureOf returns an error as SQLite is to report it.
func failureOf(err error) *Error {
	failure := &Error{code: C.SQLITE_ERROR}
	if e, ok := errors.AsType[*Error](err); ok {
		*failure = *e
	}
	failure.message = userMessage(err.Error())
	return failure
}

// userMessage adds our prefix to a message, and makes it a valid C string in UTF-8: hosts such as
// Python fail to decode any other. A byte that is not allowed there is written as in \xe9.
func userMessage(text string) string {
	var message strings.Builder
	message.WriteString("fair: ")
	text = strings.TrimPrefix(text, "fair: ")
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == 0 || r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&message, `\x%02x`, text[0])
		} else {
			message.WriteString(text[:size])
		}
		text = text[size:]
	}
	return message.String()
}

// newMessage returns a copy of a text that SQLite will free.
func (c *Conn) newMessage(text string) *C.char {
	return C.fair_message(c.handle.copy, chars(text), C.int(len(text)))
}
