package index

import (
	"errors"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// expiryTable is an internal table with no rows. To notice that a connection's statements have
// expired takes an idle statement, which only a virtual table can keep: it alone is told in time
// that the connection is closing. A stored index is such a table, and policies share this one.
const expiryTable = "fair_expiry"

// expiries counts the times that the meaning of SQL may have changed on a connection.
type expiries struct {
	conn  *sqlite.Conn
	count int
	// asking is set until the table has answered, and monitor is the table's if it has.
	asking  bool
	monitor *sqlite.Monitor
}

func (e *expiries) register() error {
	return e.conn.CreateModule(expiryTable, &sqlite.Module{
		Columns: []string{"unused"}, Arguments: 1, DirectOnly: true, Function: e,
	})
}

// Filter implements [sqlite.Table].
func (e *expiries) Filter(call sqlite.Call) (sqlite.Rows, error) {
	if !e.asking {
		return sqlite.Rows{}, errors.New(expiryTable + " is internal")
	}
	e.asking = false
	e.monitor = &call.Monitor
	if e.monitor.Expired() {
		e.count++
	}
	return sqlite.Rows{}, nil
}

// update brings the count up to date. If the table cannot be asked, because the authorizer or a
// table of the user's hides it, then every call counts: that is slower, and as right.
func (e *expiries) update() error {
	e.asking = true
	e.monitor = nil
	err := e.conn.Exec("SELECT 1 FROM " + expiryTable + "(0)")
	if e.asking {
		e.asking = false
		e.count++
	}
	if sqlite.IsBadSQL(err) || sqlite.IsDenied(err) {
		return nil
	}
	return err
}

// follower returns the monitor of one watcher.
func (e *expiries) follower() monitor { return &expiryFollower{expiries: e, seen: e.count} }

type expiryFollower struct {
	*expiries
	seen int
}

// Planned is always true, since SQLite compiles no statement on a policy as it does on a table.
func (*expiryFollower) Planned() bool { return true }

func (f *expiryFollower) Expired() bool {
	expired := f.seen != f.count
	f.seen = f.count
	return expired
}

func (f *expiryFollower) WritingStep() int64 {
	if f.monitor == nil {
		return 0
	}
	return f.monitor.WritingStep()
}
