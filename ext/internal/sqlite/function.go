package sqlite

// #include "bridge.h"
import "C"

import (
	"cmp"
	"runtime/cgo"
)

// Call is one call of a function, or one scan of a virtual table.
type Call struct {
	// Arguments has, for a scan, a value for each of the module's arguments and options.
	Arguments []Value
	// Run must not be used by a function that is both [Deterministic] and [Innocuous], since
	// SQLite may call that outside any run.
	Run Run

	// Comparisons are those that a scan's statement makes with [Module.Key], and
	// NumberComparisons those with the INTEGER and REAL columns of such a table.
	Comparisons       []Comparison
	NumberComparisons []Comparison
	// LabelComparisons are those with [Module.Labels].
	LabelComparisons []Comparison
	// Monitor is that of a scan's table.
	Monitor Monitor
	// RowSize is the number of values that [Rows.Fill] may set.
	RowSize int
	// Outputs are those that a scan's statement reads.
	Outputs Outputs
}

// Outputs is a set of [Module.Outputs].
type Outputs uint32

// Has reports whether the set has the output at an index.
func (o Outputs) Has(output int) bool { return o>>output&1 != 0 }

// Function is a scalar function with any number of arguments.
type Function func(Call) (Value, error)

// The flags that PRAGMA function_list shows.
const (
	Deterministic = C.SQLITE_DETERMINISTIC
	DirectOnly    = C.SQLITE_DIRECTONLY
	Innocuous     = C.SQLITE_INNOCUOUS
)

// scalar is a function as it is registered.
type scalar struct {
	function Function
	// pure says that it depends on its arguments alone, and has no effects.
	pure bool
}

// CreateFunction adds a scalar function with the given flags.
func (c *Conn) CreateFunction(name string, flags int, f Function) error {
	registered := c.register(scalar{function: f, pure: flags&Deterministic != 0 && flags&Innocuous != 0})
	return c.check(C.fair_create_function(c.handle, terminated(name), C.int(flags), registered))
}

// fairGoCall serves a call of a function. It has no run if SQLite, built with STAT4, wants the
// value for an estimate as it prepares a statement. Then only a pure function is called, and a
// failure leaves the result NULL: the statement calls again if it needs the value.
//
//export fairGoCall
func fairGoCall(handle C.uintptr_t, context *C.sqlite3_context, run *C.fair_run, values *C.fair_value, count C.int) {
	r := cgo.Handle(handle).Value().(registration)
	f := r.value.(scalar)
	preparing := run == nil
	if preparing && !f.pure {
		return
	}
	library := r.conn.handle.copy
	failure := r.conn.serve(func() error {
		call := Call{Arguments: make([]Value, count)}
		if !preparing {
			call.Run = enter(run)
		}
		readArguments(call.Arguments, values)
		v, err := f.function(call)
		if err == nil {
			size := C.int(len(v.Bytes))
			C.fair_result(library, context, C.int(v.Type), C.int64_t(v.Int), C.double(v.Real), chars(v.Bytes), size)
		}
		return err
	})
	if failure != nil && !preparing {
		code := cmp.Or(failure.functionCode, failure.code)
		C.fair_result_error(library, context, code, chars(failure.message), C.int(len(failure.message)))
	}
}
