// Package fair is the extension's SQL interface: its functions and virtual tables,
// and how they read a table, store an index and notice changes.
package fair

import (
	"errors"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/version"
)

const moduleName = "fair_index"

// extension is the state of one connection.
type extension struct {
	*sqlite.Conn
	// pending is a built index on its way to the statement that stores it.
	pending *snapshot
	// While opening is set, the next index to be scanned puts itself in opened.
	opening bool
	opened  *index
	// lastFound spares a statement that calls a function per row from searching the schema.
	lastFound found
	// shown is the ranking that a passes query is looking at.
	shown *shown
}

// Register adds the functions and virtual tables to a connection.
func Register(conn *sqlite.Conn) error {
	x := &extension{Conn: conn}
	// Some SQLites enforce DirectOnly in a CHECK constraint only for a deterministic
	// function. The flag costs nothing: a repeat within one statement would be idle.
	const writes, reads = sqlite.DirectOnly | sqlite.Deterministic, sqlite.Innocuous
	function := func(columns string, arguments int, filter tableFunction) *sqlite.Module {
		return &sqlite.Module{Columns: strings.Split(columns, ", "), Arguments: arguments, Function: filter}
	}
	window := function("rank INTEGER, key", 0, x.window)
	window.DirectOnly = true
	return errors.Join(
		x.CreateFunction("fair_index", writes, x.createIndex),
		x.CreateFunction("fair_refresh", writes, x.refresh),
		x.CreateFunction("fair_closest", reads, x.closest),
		x.CreateFunction("fair_check", reads, x.check),
		x.CreateFunction("fair_info", reads, x.info),
		x.CreateFunction("fair_plot", reads, x.plot),
		x.CreateFunction("fair_version", reads|sqlite.Deterministic, showVersion),
		x.CreateModule(moduleName, &sqlite.Module{
			Columns: strings.Split("status TEXT, weights TEXT, angle REAL, lower_bound REAL, score_sql TEXT, stale INTEGER", ", "),
			// One more than fits, so that a surplus weight is seen before it reaches an option.
			Arguments: engine.MaxColumns + 1,
			Options:   []string{"tolerance", "effort", "digits"},
			Connect:   x.connect,
		}),
		x.CreateModule("fair_rank", function("rank INTEGER, key, score REAL", 2, x.rank)),
		x.CreateModule("fair_audit", function("rule TEXT, grp TEXT, k INTEGER, count INTEGER, share REAL, population REAL, "+
			"at_least INTEGER, at_most INTEGER, nulls INTEGER, ok INTEGER", 2, x.audit)),
		x.CreateModule("fair_range", function("rule TEXT, grp TEXT, lowest INTEGER, highest INTEGER, lowest_weights TEXT, "+
			"highest_weights TEXT, lowest_proved INTEGER, highest_proved INTEGER", 1, x.reach)),
		x.CreateModule("fair_regions", function("state TEXT, bounds TEXT, weights TEXT", 1, x.regions)),
		x.CreateModule(windowTable, window),
	)
}

// tableFunction makes a virtual table of a function.
type tableFunction func(sqlite.Call) (sqlite.Rows, error)

func (f tableFunction) Filter(call sqlite.Call) (sqlite.Rows, error) { return f(call) }

func showVersion(call sqlite.Call) (sqlite.Value, error) {
	if len(call.Arguments) > 0 {
		return sqlite.Value{}, errors.New("fair_version takes no arguments")
	}
	return sqlite.TextValue(version.Number), nil
}
