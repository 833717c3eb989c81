//go:build !fair_loadable

package index_test

import (
	"context"
	"database/sql"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"

	_ "github.com/sqlite-fair/sqlite-fair/ext"
)

// fixture is a connection with a table t and its index, whose group counts the rows that are read.
type fixture struct {
	*testing.T
	conn     *sql.Conn
	rows     int
	rowsRead int
}

const (
	plainTable = "CREATE TABLE t(id INTEGER PRIMARY KEY, note, g, a, b)"
	auditLog   = `CREATE TABLE log(id);
		CREATE TRIGGER audit AFTER UPDATE ON t BEGIN INSERT INTO log VALUES (new.id); END`
	// lookUp and plainRank are the rank of a row of t, by its column a.
	lookUp    = "(SELECT rank FROM fair_rank('t_fair', '[1, 0]') WHERE key = t.id)"
	plainRank = "(SELECT count(*) FROM t u WHERE (u.a, -u.id) >= (t.a, -t.id))"
)

// newFixture runs a schema, fills its table t, and indexes source.
func newFixture(t *testing.T, rows int, schema, source string) *fixture {
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	f := &fixture{T: t, rows: rows}
	f.conn, err = db.Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.conn.Close() })
	err = f.conn.Raw(func(raw any) error {
		c := raw.(*sqlite3.SQLiteConn)
		execute := func(statement string) error {
			_, err := c.Exec(statement, nil)
			return err
		}
		if err := c.RegisterFunc("execute", func(s string) (int, error) { return 0, execute(s) }, false); err != nil {
			return err
		}
		return c.RegisterFunc("counted", func(g int64) int64 {
			f.rowsRead++
			return g
		}, true)
	})
	if err != nil {
		t.Fatal(err)
	}
	f.run(schema)
	f.run(fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d)
		INSERT INTO t(id, g, a, b) SELECT i, i %% 2, i * 7919 %% 10007, i * 3571 %% 9973 FROM n`, rows))
	f.run("SELECT fair_index('" + source + "', 'a, b', 'count(counted(g)) >= 2 IN TOP 6', 'name=t_fair, key=id')")
	return f
}

func (f *fixture) run(statements string) {
	f.Helper()
	if _, err := f.conn.ExecContext(context.Background(), statements); err != nil {
		f.Fatalf("%s: %v", statements, err)
	}
}

func (f *fixture) value(query string) (value string) {
	f.Helper()
	if err := f.conn.QueryRowContext(context.Background(), query).Scan(&value); err != nil {
		f.Fatalf("%s: %v", query, err)
	}
	return value
}

// scans returns how many times some work reads the whole table.
func (f *fixture) scans(work func()) int {
	before := f.rowsRead
	work()
	return (f.rowsRead - before) / f.rows
}

func TestRowsAreReadOnlyAfterAWrite(t *testing.T) {
	f := newFixture(t, 20, plainTable, "t")
	const ask = "SELECT stale FROM t_fair(1, 1)"
	f.value(ask)
	if scans := f.scans(func() { f.value(ask) }); scans != 0 {
		t.Errorf("with no write, a query reads the table %d times", scans)
	}
	for _, step := range []struct{ write, stale string }{
		{write: "UPDATE t SET note = 1", stale: "0"},
		{write: "BEGIN; UPDATE t SET a = a + 1", stale: "1"},
		{write: "ROLLBACK", stale: "0"},
		{write: "DELETE FROM t WHERE id = 1", stale: "1"},
		{write: "SELECT fair_refresh('t_fair')", stale: "0"},
	} {
		f.run(step.write)
		if got := f.value(ask); got != step.stale {
			t.Errorf("after %s, stale is %s", step.write, got)
		}
	}
}

func TestAWriteCostsNoMoreThanAFirstRead(t *testing.T) {
	f := newFixture(t, 20, plainTable, "t")
	const ask = "SELECT stale FROM t_fair(1, 1)"
	const policy = "fair_policy('t', 'a, b', 'count(counted(g)) >= 2 IN TOP 6')"
	first := f.scans(func() { f.value("SELECT stale FROM fair_answer(" + policy + ", '[1, 1]')") })
	f.value(ask)
	for _, write := range []string{
		"UPDATE t SET a = a + 1", "UPDATE t SET note = 1", "UPDATE t SET b = b + 1", "UPDATE t SET b = b + 1",
	} {
		f.run(write)
		if scans := f.scans(func() { f.value(ask) }); scans < 1 || scans > first {
			t.Errorf("after %s, a query reads the table %d times, and a first one %d", write, scans, first)
		}
	}
}

func TestWritesThatSpareTheSourceCostNoRead(t *testing.T) {
	const stamp = `CREATE TRIGGER stamp AFTER UPDATE OF note ON t
		BEGIN UPDATE t SET changed = datetime() || ', a = 1' /* , a = 1 */ WHERE id = new.id AND a = new.a; END`
	const stamped = "CREATE TABLE t(note, changed, g, a, b, id INTEGER PRIMARY KEY)"
	schemas := []struct{ name, schema, source string }{
		{name: "no trigger", schema: plainTable, source: "t"},
		{name: "a log", schema: plainTable + ";" + auditLog, source: "t"},
		{name: "a view", schema: plainTable + "; CREATE VIEW v AS SELECT * FROM t;" + auditLog, source: "v"},
		{name: "a timestamp", schema: stamped + ";" + stamp, source: "t"},
		{name: "no rowid", schema: stamped + " WITHOUT ROWID;" + stamp, source: "t"},
	}
	values := []string{
		lookUp,
		lookUp + " + (SELECT rank FROM fair_rank('t_fair', fair_closest(id % 3, 1)) WHERE key = t.id)",
		"(SELECT count(*) FROM fair_diff('t_fair', '[1, 0]', '[0, 1]') WHERE key = t.id)",
		"fair_check(id, 1) || (SELECT status FROM t_fair(t.id, 1))",
	}
	for _, s := range schemas {
		f := newFixture(t, 100, s.schema, s.source)
		for _, value := range values {
			if scans := f.scans(func() { f.run("UPDATE t SET note = " + value) }); scans > 8 {
				t.Errorf("%s: SET note = %s reads the table %d times", s.name, value, scans)
			}
		}
	}
}

func TestATriggerMayAskForEachRow(t *testing.T) {
	const log = `CREATE TABLE log(id, got, want); CREATE TRIGGER audit AFTER UPDATE ON t BEGIN
		INSERT INTO log SELECT id, ` + lookUp + ", " + plainRank + ` FROM t WHERE id = new.id;
		SELECT fair_check(new.id, 1); END`
	f := newFixture(t, 100, plainTable+";"+log, "t")
	f.run("BEGIN")
	// Statements of one text often have one address too, and each must see the write before it.
	for range 3 {
		if scans := f.scans(func() { f.run("UPDATE t SET note = 1") }); scans > 8 {
			t.Errorf("the triggers read the table %d times", scans)
		}
		f.run("DELETE FROM t WHERE a = (SELECT max(a) FROM t)")
		f.run("UPDATE t SET note = 1 WHERE id < 4")
		f.run("DELETE FROM t WHERE a = (SELECT max(a) FROM t)")
	}
	reused, err := f.conn.PrepareContext(t.Context(), "UPDATE t SET note = 2 WHERE id < 9")
	if err != nil {
		t.Fatal(err)
	}
	defer reused.Close()
	for range 3 {
		if _, err := reused.ExecContext(t.Context()); err != nil {
			t.Fatal(err)
		}
		f.run("DELETE FROM t WHERE a = (SELECT max(a) FROM t)")
	}
	f.run("UPDATE t SET a = 20000 + id WHERE id < 9")
	if got := f.value("SELECT (count(*) > 300) || sum(got IS NOT want) FROM log"); got != "10" {
		t.Errorf("the log is short, or has wrong ranks: %s", got)
	}
}

// Each of these changes the ranking for every row, as plain SQL sees.
func TestWritesThatReachTheSourceAreSeen(t *testing.T) {
	trigger := func(body string) string {
		return "; CREATE TRIGGER r AFTER UPDATE OF note ON t WHEN new.id <= 12 BEGIN " + body + "; END"
	}
	const parents = `PRAGMA foreign_keys = ON; CREATE TABLE p(id INTEGER PRIMARY KEY);
		WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 10007) INSERT INTO p SELECT i FROM n;
		CREATE TABLE t(id INTEGER PRIMARY KEY, note, g, a REFERENCES p ON UPDATE CASCADE, b)`
	const lastFirst = "CREATE TABLE t(note, g, a, b, id INTEGER PRIMARY KEY)"
	tests := []struct{ schema, also string }{
		{schema: plainTable + trigger("UPDATE t SET a = 20000 + id WHERE id = new.id")},
		{schema: plainTable + trigger(`UPDATE "T" SET g = g, /* */ [A] = 20000 + id WHERE id = new.id`)},
		{schema: plainTable + trigger("UPDATE t SET ('a', note) = (20000 + id, note) WHERE id = new.id + 12")},
		{schema: plainTable + trigger("INSERT INTO t VALUES (new.id + 100, 0, 0, 20000, 0)")},
		{schema: plainTable + trigger("DELETE FROM t WHERE id = new.id + 12")},
		{schema: plainTable + "; CREATE UNIQUE INDEX u ON t(note) WHERE id > 12" +
			trigger("UPDATE OR REPLACE t SET note = 0 WHERE id = new.id + 12")},
		{schema: lastFirst + " WITHOUT ROWID" + trigger("UPDATE t SET a = 20000 + id WHERE id = new.id")},
		{schema: parents + trigger("UPDATE p SET id = id + 20000 WHERE id = new.a")},
		{schema: plainTable + trigger("SELECT execute('UPDATE t SET a = 20000 + id WHERE id = ' || new.id)")},
		{schema: plainTable + ";" + auditLog, also: ", a = 20000 + id"},
	}
	for _, test := range tests {
		var notes []string
		for _, rank := range []string{lookUp, plainRank} {
			f := newFixture(t, 24, test.schema, "t")
			f.run("UPDATE t SET note = " + rank + test.also + " WHERE id <= 12")
			notes = append(notes, f.value("SELECT group_concat(note) FROM t WHERE id <= 12"))
		}
		if notes[0] != notes[1] {
			t.Errorf("%s\nthe ranks are %s, but plain SQL gives %s", test.schema, notes[0], notes[1])
		}
	}
}

func allocated() int {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.TotalAlloc)
}

// Each statement must give what it does on copies of the rankings, and allocate far less than a
// ranking for each of its rows.
func TestJoinsRankOnce(t *testing.T) {
	const rows, weights = 1500, 20
	f := newFixture(t, rows, plainTable, "t")
	f.run(fmt.Sprintf(`CREATE TABLE q AS SELECT id, json_array(id, 7) w FROM t WHERE id <= %d;
		CREATE TABLE ranks(w, rank INTEGER, key, score REAL);
		INSERT INTO ranks SELECT w, rank, key, score FROM q, fair_rank('t_fair', w);
		CREATE INDEX by_rank ON ranks(w, rank); CREATE INDEX by_key ON ranks(w, key);
		CREATE INDEX by_score ON ranks(w, score);`, weights))
	const first, second = "«'[1,7]'»", "«'[9,7]'»"
	for _, query := range []string{
		"SELECT sum(score > m) FROM " + first + ", (SELECT score AS m FROM " + first + " WHERE rank = 700)",
		"SELECT sum(a.key * b.key) FROM " + first + " a JOIN " + second + " b ON a.rank = b.rank",
		"SELECT sum(b.key) FROM " + first + " a JOIN " + second + " b ON b.rank BETWEEN a.rank - 1 AND a.rank + 1.5",
		"SELECT sum(b.key) FROM t LEFT JOIN " + first + " b ON b.rank IN (t.id, NULL, CAST(t.id + 2 AS TEXT))",
		"SELECT sum(b.key) FROM " + first + " a LEFT JOIN " + first + " b ON b.score = a.score AND b.rank <> 3",
		"SELECT sum((SELECT sum(key) FROM " + first + " WHERE rank > t.id AND rank < t.id + 3)) FROM t",
		"SELECT count(*) FROM t JOIN " + first + " b ON b.rank = t.id OR b.key = t.id",
		"SELECT sum(id * (SELECT rank FROM «(SELECT w FROM q WHERE id = 3)» WHERE key = t.id)) FROM t",
		"SELECT sum((SELECT rank FROM «q.w» WHERE key = t.id)) FROM t JOIN q ON q.id = t.id % 20 + 1",
	} {
		copied := strings.NewReplacer("«", "(SELECT * FROM ranks WHERE w = ", "»", ")").Replace(query)
		query = strings.NewReplacer("«", "fair_rank('t_fair', ", "»", ")").Replace(query)
		before := allocated()
		got := f.value(query)
		if perRow := (allocated() - before) / rows; perRow > 4*rows {
			t.Errorf("%s allocates %d bytes for each row", query, perRow)
		}
		if want := f.value(copied); got != want {
			t.Errorf("%s gives %s, want %s", query, got, want)
		}
	}
}
