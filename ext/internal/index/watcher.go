package index

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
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

// monitor is what a watcher needs of [sqlite.Monitor].
type monitor interface {
	Planned() bool
	Expired() bool
	WritingStep() int64
}

// watcher tells whether a source in one database may have changed since its rows were last read.
type watcher struct {
	conn    *sqlite.Conn
	db      sqlite.Database
	monitor monitor
	epoch   int
	// compared is the run in which the source's programs were last compared.
	compared int64
	// confirmed is the stamp of the last read.
	confirmed stamp
	// generation counts the calls of forget.
	generation int
	// step is the ID of the writing step in which the last read fell, if any, with what it can do.
	step        int64
	stepEffects effects
}

// confirmation is a run's own last read of a watcher's source.
type confirmation struct {
	stamp      stamp
	generation int
	// steps is what [sqlite.Conn.Steps] returned.
	steps int64
}

// confirmations is the state of a run.
type confirmations map[*watcher]confirmation

func newWatcher(conn *sqlite.Conn, database string, m monitor) watcher {
	return watcher{conn: conn, db: conn.Database(database), monitor: m}
}

// unchanged reports whether a source is sure to give a call the rows that were last confirmed.
//
// Within one statement the stamp can move for no good reason: a trigger logs each row of an UPDATE,
// or itself makes the call, or cursors take turns in a write transaction. Reading the rows again each
// time would be quadratic, so then the statement's writes are compared with what the source reads.
func (w *watcher) unchanged(run sqlite.Run, v sqlite.Version, src *source.Source) (bool, error) {
	now, err := w.stamp(run, v, src)
	if err != nil || !now.valid {
		return false, err
	}
	if now == w.confirmed {
		return true, nil
	}
	if w.sameStep(now) {
		return w.stepEffects.spare(w.conn, src, true)
	}
	before := (*sqlite.RunState[confirmations](run))[w]
	rowsWritten := before.stamp.changes != now.changes
	before.stamp.changes = now.changes
	if before.stamp != now || before.generation != w.generation || rowsWritten && before.steps != w.conn.Steps() {
		return false, nil
	}
	return sqlite.RunState[effects](run).spare(w.conn, src, rowsWritten)
}

// sawWrite reports whether a version shows a write since the rows were last confirmed.
func (w *watcher) sawWrite(v sqlite.Version) bool {
	return w.confirmed.valid && (v.Commits != w.confirmed.commits || v.Changes != w.confirmed.changes)
}

// sameStep reports whether a stamp and the last read are from one step of a writing statement. No
// rollback can come between them.
func (w *watcher) sameStep(now stamp) bool {
	now.changes = w.confirmed.changes
	now.run = w.confirmed.run
	return w.step != 0 && now == w.confirmed && w.step == w.monitor.WritingStep()
}

// confirm records that a call has just read a source's rows.
func (w *watcher) confirm(run sqlite.Run, v sqlite.Version, src *source.Source) (err error) {
	w.confirmed, err = w.stamp(run, v, src)
	if step := w.monitor.WritingStep(); step != w.step {
		w.step = step
		w.stepEffects = effects{}
	}
	if err != nil || run.FirstCall() {
		return err
	}
	own := sqlite.RunState[confirmations](run)
	if *own == nil {
		*own = confirmations{}
	}
	(*own)[w] = confirmation{stamp: w.confirmed, generation: w.generation, steps: w.conn.Steps()}
	return nil
}

// forget voids all that was confirmed.
func (w *watcher) forget() {
	w.confirmed = stamp{}
	w.generation++
}

// noticeExpiry starts a new epoch if the connection's statements have expired, or a source,
// if given, no longer compiles as it did.
func (w *watcher) noticeExpiry(src *source.Source) {
	if w.monitor.Expired() || src != nil && !src.CompilesAsBefore() {
		w.epoch++
	}
}

// noticePlans is noticeExpiry for a call. A statement that SQLite has not compiled anew still means
// what it meant, and the source's programs are compared only once for each new statement.
func (w *watcher) noticePlans(run sqlite.Run, src *source.Source) {
	if !w.monitor.Planned() {
		return
	}
	if w.compared == run.ID() || run.Repeated() {
		src = nil
	}
	w.noticeExpiry(src)
	w.compared = run.ID()
}

// stamp returns the stamp for a call, given the database's version and the source as it
// was last bound.
func (w *watcher) stamp(run sqlite.Run, v sqlite.Version, src *source.Source) (stamp, error) {
	w.noticePlans(run, src)
	now := stamp{commits: v.Commits, changes: v.Changes, epoch: w.epoch, valid: !readsUncommitted(w.conn, v)}
	// A rollback leaves no trace in the counters, and neither does whatever a volatile view reads.
	oneRunOnly := v.Writing || !v.Reading || src.Volatile
	if v.Writing {
		if err := run.NoticeRollback(w.db); err != nil {
			return stamp{}, err
		}
	}
	others, err := otherDatabases(w.conn, src)
	if err != nil {
		return stamp{}, err
	}
	for _, db := range others {
		if err := db.NoticeCommits(); err != nil {
			return stamp{}, err
		}
		other := db.Version()
		if other.Writing {
			if err := run.NoticeRollback(db); err != nil {
				return stamp{}, err
			}
		}
		now.commits = now.commits*1_000_003 + other.Commits
		oneRunOnly = oneRunOnly || other.Writing || other.Replaceable
	}
	if oneRunOnly {
		now.run = run.ID()
	}
	return now, nil
}

// otherDatabases returns the databases that a source can read besides its own. Only a TEMP view has any.
func otherDatabases(conn *sqlite.Conn, src *source.Source) (others []sqlite.Database, err error) {
	if entry := src.Entry(); entry.Database != "temp" || !entry.View {
		return nil, nil
	}
	names, err := catalog.Databases(conn)
	for _, name := range names {
		if name != "temp" {
			others = append(others, conn.Database(name))
		}
	}
	return others, err
}

// readsUncommitted reports whether the connection may see another's writes to a shared
// cache, of which nothing tells it.
func readsUncommitted(conn *sqlite.Conn, v sqlite.Version) bool {
	if !v.Shared {
		return false
	}
	rows, err := conn.Query("PRAGMA read_uncommitted")
	return err != nil || len(rows) == 0 || rows[0][0].Int != 0
}
