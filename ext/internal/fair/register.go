// Package fair is the extension's SQL interface: it reads the arguments of the functions
// and virtual tables, asks an index, and writes the results. Each function has a file of its name.
//
// It promises the names, columns and errors of docs/reference.md, and keeps nothing past
// one run of a statement. It assumes that a snapshot from package index is about
// today's rows.
package fair

import (
	"errors"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// connection is what the SQL functions of one connection share.
type connection struct {
	conn    *sqlite.Conn
	indexes *index.Registry
}

// The flags of a function, by what it does.
const (
	// Some SQLites enforce DirectOnly in a CHECK constraint only for a deterministic
	// function. The flag costs nothing: a repeat within one statement would be idle.
	writes = sqlite.DirectOnly | sqlite.Deterministic
	reads  = sqlite.Innocuous
	pure   = sqlite.Innocuous | sqlite.Deterministic
)

// Register adds the functions and virtual tables to a connection.
func Register(conn *sqlite.Conn) error {
	indexes, err := index.NewRegistry(conn)
	if err != nil {
		return err
	}
	c := connection{conn: conn, indexes: indexes}
	return errors.Join(
		conn.CreateFunction(index.Module, writes, c.fairIndex),
		conn.CreateFunction("fair_refresh", writes, c.fairRefresh),
		conn.CreateFunction("fair_policy", reads, c.once(c.fairPolicy)),
		conn.CreateFunction("fair_closest", reads, c.once(c.fairClosest)),
		conn.CreateFunction("fair_check", reads, c.once(c.fairCheck)),
		conn.CreateFunction("fair_chance", reads, c.once(c.fairChance)),
		conn.CreateFunction("fair_info", reads, c.fairInfo),
		conn.CreateFunction("fair_plot", reads, c.fairPlot),
		conn.CreateFunction("fair_report", reads, c.fairReport),
		conn.CreateFunction("fair_number", pure, fairNumber),
		conn.CreateFunction("fair_version", pure, fairVersion),

		conn.CreateModule(index.Module, c.indexModule()),
		conn.CreateModule("fair_answer", answerFunction.module(c.scanOnce(c.fairAnswer))),
		conn.CreateModule("fair_rank", rankTable.module(c.byKey(c.fairRank))),
		conn.CreateModule("fair_selection", selectionTable.module(c.byKey(c.fairSelection))),
		conn.CreateModule("fair_diff", diffTable.module(c.byKey(c.fairDiff))),
		conn.CreateModule("fair_tradeoff", tradeoffTable.module(c.scanOnce(c.fairTradeoff))),
		conn.CreateModule("fair_audit", auditTable.module(c.scanOnce(c.fairAudit))),
		conn.CreateModule("fair_impact", impactTable.module(c.scanOnce(c.fairImpact))),
		conn.CreateModule("fair_range", rangeTable.module(c.scanOnce(c.fairRange))),
		conn.CreateModule("fair_regions", regionsTable.module(c.scanOnce(c.fairRegions))),
	)
}

// indexModule returns the module of CREATE VIRTUAL TABLE ... USING fair_index.
func (c connection) indexModule() *sqlite.Module {
	m := answerTable.module(nil)
	m.Connect = func(create bool, db, name string, args []string, mo sqlite.Monitor) (sqlite.StoredTable, error) {
		ix, err := c.indexes.Connect(create, catalog.Object{Database: db, Name: name}, args, mo)
		return &storedIndex{Index: ix, conn: c.conn}, err
	}
	return m
}
