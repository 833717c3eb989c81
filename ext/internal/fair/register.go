// Package fair is the extension's SQL interface: it reads the arguments of the functions
// and virtual tables, asks an index, and writes the results.
//
// It promises the names, columns and errors of docs/reference.md, and keeps nothing past
// one run of a statement. It assumes that a snapshot from package index is about
// today's rows.
package fair

import (
	"errors"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// connection is what the SQL functions of one connection share.
type connection struct {
	conn    *sqlite.Conn
	indexes *index.Registry
}

// on returns an SQL function as one connection calls it.
func on[T any](c connection, function func(connection, sqlite.Call) (T, error)) func(sqlite.Call) (T, error) {
	return func(call sqlite.Call) (T, error) { return function(c, call) }
}

// Register adds the functions and virtual tables to a connection.
func Register(conn *sqlite.Conn) error {
	indexes, err := index.NewRegistry(conn)
	if err != nil {
		return err
	}
	c := connection{conn, indexes}
	// Some SQLites enforce DirectOnly in a CHECK constraint only for a deterministic
	// function. The flag costs nothing: a repeat within one statement would be idle.
	const writes, reads, pure = sqlite.DirectOnly | sqlite.Deterministic, sqlite.Innocuous, sqlite.Innocuous | sqlite.Deterministic
	table := func(columns string, arguments int, filter sqlite.TableFunction, outputs ...string) *sqlite.Module {
		if outputs != nil {
			arguments++ // so that a surplus one is refused, not compared with an output
		}
		return &sqlite.Module{Columns: strings.Split(columns, ", "), Arguments: arguments, Outputs: outputs, Function: filter}
	}
	rank := table("rank INTEGER, key, score REAL", 2, c.byKey(on(c, fairRank)))
	rank.Key = "key"
	return errors.Join(
		conn.CreateFunction(index.Module, writes, on(c, fairIndex)),
		conn.CreateFunction("fair_refresh", writes, on(c, fairRefresh)),
		conn.CreateFunction("fair_closest", reads, c.once(on(c, fairClosest))),
		conn.CreateFunction("fair_check", reads, c.once(on(c, fairCheck))),
		conn.CreateFunction("fair_chance", reads, c.once(on(c, fairChance))),
		conn.CreateFunction("fair_info", reads, on(c, fairInfo)),
		conn.CreateFunction("fair_plot", reads, on(c, fairPlot)),
		conn.CreateFunction("fair_report", reads, on(c, fairReport)),
		conn.CreateFunction("fair_number", pure, readNumber),
		conn.CreateFunction("fair_version", pure, showVersion),
		conn.CreateModule(index.Module, &sqlite.Module{
			Columns: strings.Split("status TEXT, weights TEXT, angle REAL, lower_bound REAL, score_sql TEXT, stale INTEGER", ", "),
			// One more than fits, so that a surplus weight is seen before it reaches an option.
			Arguments: engine.MaxColumns + 1,
			Options:   queryOptions[:],
			Outputs:   []string{"reason TEXT", "coefficients TEXT"},
			Connect: func(create bool, database, name string, arguments []string, expiry sqlite.Expiry) (sqlite.StoredTable, error) {
				ix, err := indexes.Connect(create, catalog.Object{Database: database, Name: name}, arguments, expiry)
				return &answers{Index: ix, conn: conn}, err
			},
		}),
		conn.CreateModule("fair_rank", rank),
		// These too take one argument more than they need, which would otherwise reach an option.
		conn.CreateModule("fair_diff", &sqlite.Module{
			Columns:   strings.Split("key, change TEXT, rank_before INTEGER, rank_after INTEGER", ", "),
			Arguments: 4, Options: []string{"rule"}, Outputs: []string{"list TEXT"}, Key: "key", Function: c.byKey(on(c, fairDiff)),
		}),
		conn.CreateModule("fair_tradeoff", &sqlite.Module{
			Columns:   strings.Split("level, weights TEXT, angle REAL, lower_bound REAL, kept INTEGER, utility REAL", ", "),
			Arguments: 3, Options: tradeoffOptions, Outputs: []string{"reason TEXT"}, Function: c.scanOnce(on(c, fairTradeoff)),
		}),
		conn.CreateModule("fair_audit", table("rule TEXT, grp TEXT, k INTEGER, count INTEGER, share REAL, population REAL, "+
			"at_least INTEGER, at_most INTEGER, nulls INTEGER, ok INTEGER", 2, c.scanOnce(on(c, fairAudit)), "list TEXT", "reason TEXT", "fewest INTEGER", "most INTEGER")),
		conn.CreateModule("fair_range", table("rule TEXT, grp TEXT, lowest INTEGER, highest INTEGER, lowest_weights TEXT, "+
			"highest_weights TEXT, lowest_proved INTEGER, highest_proved INTEGER", 1, c.scanOnce(on(c, fairRange)), "list TEXT")),
		conn.CreateModule("fair_regions", table("state TEXT, bounds TEXT, weights TEXT", 1, c.scanOnce(on(c, fairRegions)))),
	)
}
