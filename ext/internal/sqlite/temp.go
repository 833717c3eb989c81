package sqlite

// #include "bridge.h"
import "C"

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/program"
)

// tempWatch guards the calling statement's pointers into the TEMP schema.
//
// When one of our statements finds that another connection has changed a schema, SQLite
// frees the TEMP schema along with that one. A caller that has not locked the changed
// database is still running then, and must not go on if it has such pointers.
type tempWatch struct {
	started bool
	// witness was compiled before the call's other statements, against the TEMP schema.
	witness *Statement
}

func (w *tempWatch) start(c *Conn) (err error) {
	if w.started {
		return nil
	}
	if w.started = true; C.fair_uses_temp(c.handle) != 0 {
		w.witness, err = c.Prepare("SELECT 1 FROM temp.sqlite_master LIMIT 0")
	}
	return err
}

// stop readies the watch for the next call.
func (w *tempWatch) stop() {
	if w.witness != nil {
		w.witness.Close()
		w.witness = nil
	}
	w.started = false
}

func (w *tempWatch) settle(c *Conn) error {
	if w.started = true; w.witness == nil {
		return nil
	}
	_, err := w.witness.all()
	reloaded := C.fair_recompiled(c.handle.copy, w.witness.handle) != 0
	w.witness.Close()
	if w.witness = nil; err != nil || !reloaded {
		return err
	}
	e := &Error{code: C.SQLITE_ERROR, message: "another connection changed the schema while this statement was using a TEMP table: run the statement again"}
	// On SQLITE_SCHEMA, SQLite itself compiles the statement anew and runs it again.
	switch C.fair_after_reload(c.handle) {
	case C.FAIR_ONLY_READS:
		// A reader points into the schema only to check a STRICT table's generated column.
		programs, err := c.Running()
		if err != nil || !slices.ContainsFunc(programs, func(p program.Program) bool { return p.Count("TypeCheck") > 0 }) {
			return err
		}
	case C.FAIR_MAY_RESTART:
		e.code = C.SQLITE_SCHEMA
	case C.FAIR_MAY_RESTART_FROM_FUNCTION:
		e.functionCode = C.SQLITE_SCHEMA
	}
	return e
}
