package sqlite

// #include "bridge.h"
import "C"

import "slices"

// tempGuard guards the calling statement's pointers into the TEMP schema.
//
// When one of our statements finds that another connection has changed a schema, SQLite
// frees the TEMP schema along with that one. A caller that has not locked the changed
// database is still running then, and must not go on if it has such pointers.
type tempGuard struct {
	started bool
	// probe is compiled against the TEMP schema before the call's other statements. If SQLite
	// has to compile it again, the schema was reloaded.
	probe *Statement
}

// BeforeSchemaChange must be called before a call changes a schema itself. It returns the error
// that stops the calling statement if SQLite has already freed a schema that it points into.
// Other calls are checked for that as they end.
func (c *Conn) BeforeSchemaChange() error { return c.temp.check(c) }

func (g *tempGuard) start(c *Conn) (err error) {
	if g.started {
		return nil
	}
	g.started = true
	if C.fair_uses_temp(c.handle) != 0 {
		g.probe, err = c.Prepare("SELECT 1 FROM temp.sqlite_master LIMIT 0")
	}
	return err
}

// stop readies the guard for the next call.
func (g *tempGuard) stop() {
	if g.probe != nil {
		g.probe.Close()
	}
	*g = tempGuard{}
}

// check returns the error that stops the calling statement, if any. Later reloads go unchecked.
func (g *tempGuard) check(c *Conn) error {
	g.started = true
	if g.probe == nil {
		return nil
	}
	_, err := g.probe.all()
	reloaded := C.fair_recompiled(c.handle.copy, g.probe.handle) != 0
	g.probe.Close()
	g.probe = nil
	if err != nil || !reloaded {
		return err
	}
	failure := &Error{
		code: C.SQLITE_ERROR,
		message: "another connection changed the schema while this statement was using a TEMP table: " +
			"run the statement again",
	}
	// On SQLITE_SCHEMA, SQLite itself compiles the statement anew and runs it again.
	switch C.fair_after_reload(c.handle) {
	case C.FAIR_ONLY_READS:
		// A reader points into the schema only to check a STRICT table's generated column.
		running, err := c.Running()
		checksTypes := func(r RunningStatement) bool { return r.Program.Count("TypeCheck") > 0 }
		if err != nil || !slices.ContainsFunc(running, checksTypes) {
			return err
		}
	case C.FAIR_MAY_RESTART:
		failure.code = C.SQLITE_SCHEMA
	case C.FAIR_MAY_RESTART_FROM_FUNCTION:
		failure.functionCode = C.SQLITE_SCHEMA
	}
	return failure
}
