package index

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// stamp is the same for two calls only if a source gives both the same rows. The zero
// stamp promises nothing.
type stamp struct {
	commits int64
	changes int
	// epoch counts the times that the meaning of SQL may have changed on the connection.
	epoch int
	// run is set where rows can be trusted for one run of a statement only.
	run   int64
	valid bool
}

// watcher makes the stamps of one index.
type watcher struct {
	conn   *sqlite.Conn
	db     sqlite.Database
	inTemp bool
	table  sqlite.Watch
	epoch  int
	// compared is the run in which the source's programs were last compared.
	compared int64
}

func newWatcher(conn *sqlite.Conn, database string, table sqlite.Watch) watcher {
	return watcher{conn: conn, db: conn.Database(database), inTemp: database == "temp", table: table}
}

func (w *watcher) version() sqlite.Version { return w.db.Version() }

// currentEpoch starts a new epoch if the connection's statements have expired, or a source,
// if given, no longer compiles as it did.
func (w *watcher) currentEpoch(src *source.Source) int {
	if w.table.Expired() || src != nil && !src.CompilesAsBefore() {
		w.epoch++
	}
	return w.epoch
}

// stamp returns the stamp for a call, given the database's version and the source as it
// was last bound, if it was.
func (w *watcher) stamp(run sqlite.Run, v sqlite.Version, src *source.Source) (stamp, error) {
	// A statement that SQLite has not compiled anew still means what it meant.
	if w.table.Planned() {
		w.table.Rest()
		compare := src
		if w.compared == run.ID() || run.Repeated() {
			compare = nil
		}
		w.currentEpoch(compare)
		w.compared = run.ID()
	}
	now := stamp{commits: v.Commits, changes: v.Changes, epoch: w.epoch, valid: !v.Shared || !w.readsUncommitted()}
	// A rollback leaves no trace in the counters, and neither does whatever a volatile view reads.
	doubt := v.Writing || !v.Reading || src != nil && src.Volatile
	if v.Writing {
		if err := run.NoticeRollback(w.db); err != nil {
			return stamp{}, err
		}
	}
	if w.inTemp && src != nil && src.Entry().View { // which can read any database
		commits, unsure, err := w.otherDatabases(run)
		if err != nil {
			return stamp{}, err
		}
		now.commits, doubt = now.commits*1_000_003+commits, doubt || unsure
	}
	if doubt {
		now.run = run.ID()
	}
	return now, nil
}

// otherDatabases folds together the commits of all databases but temp.
func (w *watcher) otherDatabases(run sqlite.Run) (commits int64, doubt bool, err error) {
	databases, err := catalog.Databases(w.conn)
	for _, name := range databases {
		if name == "temp" {
			continue
		}
		// Reading the schema's version brings the database's own up to date.
		if _, err := w.conn.Query("PRAGMA " + sql.Quote(name) + ".schema_version"); err != nil {
			return 0, true, err
		}
		db := w.conn.Database(name)
		v := db.Version()
		if v.Writing {
			if err := run.NoticeRollback(db); err != nil {
				return 0, true, err
			}
		}
		commits, doubt = commits*1_000_003+v.Commits, doubt || v.Writing || v.Replaceable
	}
	return commits, doubt, err
}

// readsUncommitted reports whether the connection may see another's writes to a shared
// cache, of which nothing tells it.
func (w *watcher) readsUncommitted() bool {
	rows, err := w.conn.Query("PRAGMA read_uncommitted")
	return err != nil || len(rows) == 0 || rows[0][0].Int != 0
}
