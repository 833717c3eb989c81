//go:build !fair_loadable

// Package sqlitetest gives the tests of other packages a database in memory. Only tests may import it.
package sqlitetest

import (
	"database/sql"
	"strings"
	"sync"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// DB is one connection, which closes with its test. It has the extension if the test imports package ext.
type DB struct {
	t  testing.TB
	db *sql.DB
}

// Open returns a new database in which some statements have run.
func Open(t testing.TB, statements string) *DB {
	t.Helper()
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	opened := &DB{t: t, db: db}
	opened.Exec(statements)
	return opened
}

// Exec runs statements that have to work.
func (d *DB) Exec(statements string, parameters ...any) {
	d.t.Helper()
	if _, err := d.db.Exec(statements, parameters...); err != nil {
		d.t.Fatalf("%.300s: %v", statements, err)
	}
}

// Try returns the values of a query with one column, a line for each. NULL is an empty line.
func (d *DB) Try(query string, parameters ...any) (string, error) {
	rows, err := d.db.Query(query, parameters...)
	if err != nil {
		return "", err
	}
	defer rows.Close()
	var lines []string
	for rows.Next() {
		var line sql.NullString
		if err := rows.Scan(&line); err != nil {
			return "", err
		}
		lines = append(lines, line.String)
	}
	return strings.Join(lines, "\n"), rows.Err()
}

// Ask is [DB.Try] for a query that has to work.
func (d *DB) Ask(query string, parameters ...any) string {
	d.t.Helper()
	answer, err := d.Try(query, parameters...)
	if err != nil {
		d.t.Fatalf("%.300s: %v", query, err)
	}
	return answer
}

var (
	// serving lets one call of Within run at a time, and work is what that call runs.
	serving sync.Mutex
	work    func(*sqlite.Conn) error

	serve = sync.OnceFunc(func() {
		sqlite.Serve(func(conn *sqlite.Conn) error {
			return conn.CreateFunction("run_test", 0, func(sqlite.Call) (sqlite.Value, error) {
				return sqlite.IntValue(1), work(conn)
			})
		})
	})
)

// Within calls test inside a call from SQLite, on a new database in which some statements have run.
// The test must return its failure, and not call t.Fatal. Within takes the place of the extension,
// so a package whose tests use it cannot import package ext.
func Within(t testing.TB, statements string, test func(*sqlite.Conn) error) {
	t.Helper()
	serving.Lock()
	defer serving.Unlock()
	serve()
	work = test
	if _, err := Open(t, statements).Try("SELECT run_test()"); err != nil {
		t.Error(err)
	}
}
