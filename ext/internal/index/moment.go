package index

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Moment is when a run of a statement used an index. It tells, far more quickly than using
// the index again would, that the run would still get the same snapshot. The zero Moment
// never lasts.
type Moment struct {
	conn *sqlite.Conn
	run  int64
	// read has each database that the index's source can read.
	read []databaseAt
}

type databaseAt struct {
	name string
	sqlite.Database
	version sqlite.Version
}

// DatabaseOf returns the database of the index that [Keeper.Use] takes for an argument.
func (k *Keeper) DatabaseOf(name sqlite.Value, run sqlite.Run) (string, error) {
	o, err := k.find(name, run)
	return o.Database, err
}

// Moment returns the moment of the [Keeper.Use] that a run has just made, of an index in a database.
func (k *Keeper) Moment(database string, run sqlite.Run) (m Moment, err error) {
	names := []string{database}
	if database == "temp" { // where a view can read any database
		if names, err = catalog.Databases(k.conn); err != nil {
			return Moment{}, err
		}
	}
	for _, name := range names {
		db := k.conn.Database(name)
		v := db.Version()
		if m.read = append(m.read, databaseAt{name, db, v}); v.Shared && (&watcher{conn: k.conn}).readsUncommitted() {
			return Moment{}, nil
		}
	}
	m.conn, m.run = k.conn, run.ID()
	return m, nil
}

// Lasts reports whether the connection has neither written nor rolled back since the moment,
// nor seen another's commit. It sees none in a database that the statement does not read.
func (m *Moment) Lasts(run sqlite.Run) (bool, error) {
	for i := range m.read {
		db := &m.read[i]
		if db.Version() != db.version {
			return false, nil
		} else if !db.version.Writing {
			continue
		}
		if err := run.NoticeRollback(db.Database); err != nil {
			return false, err
		}
	}
	return m.run == run.ID(), nil
}

// IsCurrent is [Moment.Lasts], but sees every commit.
func (m *Moment) IsCurrent(run sqlite.Run) (bool, error) {
	for i := range m.read {
		// Reading the schema's version brings the database's own up to date.
		if db := &m.read[i]; !db.version.Reading && db.name != "temp" {
			if _, err := m.conn.Query("PRAGMA " + sql.Quote(db.name) + ".schema_version"); err != nil {
				return false, err
			}
		}
	}
	return m.Lasts(run)
}
