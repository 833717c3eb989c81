package sqlite

// #include "bridge.h"
import "C"

import (
	"cmp"
	"runtime/cgo"
)

// Call is one call of a function, or one scan of a virtual table.
type Call struct {
	Arguments []Value
	Run       Run
	// Comparisons are those that a scan's statement makes with [Module.Checked].
	Comparisons []Comparison
	// outputs has a bit for each of [Module.Outputs] that it reads.
	outputs C.uint
}

// Reads reports whether a scan's statement reads the one of [Module.Outputs] at an index.
func (c Call) Reads(output int) bool { return c.outputs>>output&1 != 0 }

// Function is a scalar function with any number of arguments.
type Function func(Call) (Value, error)

// The flags that PRAGMA function_list shows.
const (
	Deterministic = C.SQLITE_DETERMINISTIC
	DirectOnly    = C.SQLITE_DIRECTONLY
	Innocuous     = C.SQLITE_INNOCUOUS
)

//export fairGoCall
func fairGoCall(handle C.uintptr_t, context *C.sqlite3_context, run *C.fair_run, arguments *C.fair_value, count C.int) {
	r := cgo.Handle(handle).Value().(registration)
	library := r.conn.handle.copy
	run.calls = min(run.calls+1, 2)
	if failure := r.conn.serve(func() error {
		call := Call{Arguments: make([]Value, count), Run: Run{run}}
		readArguments(call.Arguments, arguments)
		v, err := r.value.(Function)(call)
		C.fair_result(library, context, C.int(v.Type), C.int64_t(v.Int), C.double(v.Real), chars(v.Bytes), C.int(len(v.Bytes)))
		return err
	}); failure != nil {
		C.fair_result_error(library, context, cmp.Or(failure.functionCode, failure.code), chars(failure.message), C.int(len(failure.message)))
	}
}
