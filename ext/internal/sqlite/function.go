package sqlite

// #include "bridge.h"
import "C"

import "runtime/cgo"

// Call is one call of a function, or one scan of a virtual table.
type Call struct {
	Arguments []Value
	// Statement is the same for calls from one place in one run of a statement,
	// and is never used again.
	Statement int64
}

// Function is a scalar function with any number of arguments.
type Function func(Call) (Value, error)

// The flags that PRAGMA function_list shows.
const (
	Deterministic = C.SQLITE_DETERMINISTIC
	DirectOnly    = C.SQLITE_DIRECTONLY
	Innocuous     = C.SQLITE_INNOCUOUS
)

// CreateFunction adds a scalar function with the given flags.
func (c *Conn) CreateFunction(name string, flags int, f Function) error {
	return c.check(C.fair_create_function(c.db, terminated(name), C.int(flags), c.register(f)))
}

//export fairGoCall
func fairGoCall(handle C.uintptr_t, context *C.sqlite3_context, statement C.int64_t, arguments *C.fair_value, count C.int) {
	code, message := protect(func() error {
		call := Call{make([]Value, count), int64(statement)}
		readArguments(call.Arguments, arguments)
		v, err := cgo.Handle(handle).Value().(registration).value.(Function)(call)
		C.fair_result(context, C.int(v.Type), C.int64_t(v.Int), C.double(v.Real), chars(v.Bytes), C.int(len(v.Bytes)))
		return err
	})
	if code != C.SQLITE_OK {
		C.fair_result_error(context, code, chars(message), C.int(len(message)))
	}
}
