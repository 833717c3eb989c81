package ext_test

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"
)

// These tests change a connection under an index that is in use.

func raw(t *testing.T, db linked, use func(*sqlite3.SQLiteConn) error) error {
	conn, err := db.Conn(t.Context())
	if err != nil {
		return err
	}
	defer conn.Close()
	return conn.Raw(func(c any) error { return use(c.(*sqlite3.SQLiteConn)) })
}

func configure(t *testing.T, db linked, use func(*sqlite3.SQLiteConn) error) {
	t.Helper()
	if err := raw(t, db, use); err != nil {
		t.Fatal(err)
	}
}

// reused returns a function that runs one prepared statement again and again.
func reused(t *testing.T, db linked, query string) func() string {
	t.Helper()
	statement, err := db.Prepare(query)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = statement.Close() })
	return func() (result string) {
		if err := statement.QueryRow().Scan(&result); err != nil {
			return err.Error()
		}
		return result
	}
}

func expect(t *testing.T, what, got, want string) {
	t.Helper()
	if !matches(want, got, nil) {
		t.Errorf("%s: got %s, want %s", what, got, want)
	}
}

const askStatus = "SELECT status FROM c_fair(0.8, 0.2)"

func TestRulesFollowFunctionsAndCollations(t *testing.T) {
	t.Parallel()
	// Each makes the rule count the rows whose g is the one given.
	function := func(name string) func(*sqlite3.SQLiteConn, string) error {
		return func(c *sqlite3.SQLiteConn, member string) error {
			return c.RegisterFunc(name, func(g ...string) string {
				return map[bool]string{true: "F", false: "M"}[g[0] == member]
			}, true)
		}
	}
	collation := func(c *sqlite3.SQLiteConn, member string) error {
		return c.RegisterCollation("mine", func(a, b string) int {
			return strings.Compare(strings.ReplaceAll(a, "?", member), strings.ReplaceAll(b, "?", member))
		})
	}
	for group, define := range map[string]func(*sqlite3.SQLiteConn, string) error{
		"mine(g) = 'F'": function("mine"), "upper(g) = 'F'": function("upper"), "g COLLATE mine = '?'": collation,
	} {
		for _, rule := range []string{"count(%s) >= 1 IN TOP 2", "passes(SELECT max(%s) FROM ranking) IN TOP 2"} {
			path, rule := newFile(t), fmt.Sprintf(rule, group)
			db, later := link(t, path), link(t, path)
			withIndex(t, db)
			if !strings.HasPrefix(group, "upper") { // which overloads SQLite's own, and expires no statement
				configure(t, db, func(c *sqlite3.SQLiteConn) error { return define(c, "F") })
			}
			must(t, db, "SELECT fair_index('c', 'x, y', %s)", quote(rule))
			expect(t, rule, must(t, db, askStatus), "adjusted")
			for _, db := range []linked{db, later} {
				configure(t, db, func(c *sqlite3.SQLiteConn) error { return define(c, "M") })
				expect(t, rule+", redefined", must(t, db, askStatus), "unchanged")
			}
		}
	}
}

type coin struct{}

func (coin) Step(any)    {}
func (coin) Done() int64 { return 1 }

func TestFunctionsNamedLikeKeywordsAreVetted(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	withIndex(t, db)
	configure(t, db, func(c *sqlite3.SQLiteConn) error {
		if err := c.RegisterFunc("filter", func(any) int64 { return 1 }, false); err != nil {
			return err
		}
		return c.RegisterAggregator("over", func() *coin { return &coin{} }, false)
	})
	for _, rule := range []string{"count(filter(g)) >= 1 IN TOP 2", "passes(SELECT over(g) FROM ranking) IN TOP 2"} {
		expect(t, rule, reused(t, db, "SELECT fair_index('c', 'x, y', "+quote(rule)+")")(), "...not deterministic...")
	}
}

func TestTrustedSchemaReachesAnIndexInUse(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	withIndex(t, db)
	configure(t, db, func(c *sqlite3.SQLiteConn) error { return c.RegisterFunc("mine", strings.ToUpper, true) })
	must(t, db, "SELECT fair_index('c', 'x, y', 'count(mine(g) = ''F'') >= 1 IN TOP 2')")
	ask := reused(t, db, askStatus)
	expect(t, "trusted", ask(), "adjusted")
	must(t, db, "PRAGMA trusted_schema = OFF")
	expect(t, "not trusted", ask(), "...unsafe use of mine()...")
}

func TestTheAuthorizerIsObeyed(t *testing.T) {
	t.Parallel()
	const deny, ignore, box = sqlite3.SQLITE_DENY, sqlite3.SQLITE_IGNORE, "SELECT status FROM box(0.8, 0.2)"
	build := shorthand.Replace("SELECT fair_index('c', 'x, y', $RULE, 'name=%s')")
	for _, c := range []struct {
		answer, action  int
		subject         string
		statement, want string
	}{
		{deny, sqlite3.SQLITE_READ, "c.g", askStatus, "...c.g is prohibited..."},
		{deny, sqlite3.SQLITE_READ, "c.x", "SELECT fair_check('c_fair', 1, 1)", "...c.x is prohibited..."},
		{deny, sqlite3.SQLITE_READ, "c_fair_cells.data", "SELECT fair_refresh('c_fair')", "...prohibited..."},
		{deny, sqlite3.SQLITE_FUNCTION, ".max", box, "...not authorized to use function: max..."},
		{ignore, sqlite3.SQLITE_READ, "c.g", askStatus, "...c.g can only read as NULL: if the authorizer..."},
		{
			ignore, sqlite3.SQLITE_READ, "c.y", "SELECT score FROM fair_rank('c_fair', '[0, 1]')",
			"...c.y can only read as NULL...",
		},
		{ignore, sqlite3.SQLITE_READ, "c_fair_config.value", askStatus, "...authorizer..."},
		{ignore, sqlite3.SQLITE_READ, "sqlite_master.type", "SELECT fair_check('c_fair', 1, 1)", "...authorizer..."},
		{ignore, sqlite3.SQLITE_READ, "fair_window.key", box, "...authorizer hides fair_window..."},
		{ignore, sqlite3.SQLITE_FUNCTION, ".trim", askStatus, "...authorizer ignores a function..."},
		{ignore, sqlite3.SQLITE_FUNCTION, ".max", box, "...the query returned..."},
		{ignore, sqlite3.SQLITE_PRAGMA, "table_xinfo.c", askStatus, "...PRAGMA...authorizer..."},
		{ignore, sqlite3.SQLITE_INSERT, "c_fair.", fmt.Sprintf(build, "c_fair"), "...authorizer ignores..."},
		{ignore, sqlite3.SQLITE_INSERT, "i_cells.", fmt.Sprintf(build, "i"), "...authorizer..."},
		{deny, sqlite3.SQLITE_CREATE_VTABLE, "i.fair_index", fmt.Sprintf(build, "i"), "...not authorized..."},
		{deny, sqlite3.SQLITE_READ, "other.a", askStatus, "adjusted"},
	} {
		db := link(t, newFile(t))
		withIndex(t, db)
		must(t, db, "CREATE VIRTUAL TABLE box USING fair_index(c, (x, y), passes(SELECT max(g = 'F') "+
			"FROM ranking) IN TOP 2)")
		must(t, db, askStatus+" UNION "+box)
		configure(t, db, func(conn *sqlite3.SQLiteConn) error {
			conn.RegisterAuthorizer(func(action int, first, second, _ string) int {
				if action == c.action && first+"."+second == c.subject {
					return c.answer
				}
				return sqlite3.SQLITE_OK
			})
			return nil
		})
		expect(t, fmt.Sprint(c), reused(t, db, c.statement)(), c.want)
	}
}

func TestAnAuthorizerMayChangeItsMind(t *testing.T) {
	t.Parallel()
	db, answer := link(t, newFile(t)), sqlite3.SQLITE_OK
	configure(t, db, func(c *sqlite3.SQLiteConn) error {
		c.RegisterAuthorizer(func(action int, table, column, _ string) int {
			if action == sqlite3.SQLITE_READ && table == "c" && column == "x" {
				return answer
			}
			return sqlite3.SQLITE_OK
		})
		return nil
	})
	withIndex(t, db)
	for forbidden, want := range map[int]string{
		sqlite3.SQLITE_DENY: "...prohibited...", sqlite3.SQLITE_IGNORE: "...authorizer...",
	} {
		for _, statement := range []string{askStatus, "SELECT fair_check(1, 1)"} {
			answer = sqlite3.SQLITE_OK
			expectAnswer(t, db, "adjusted|0.500|0")
			answer = forbidden
			expect(t, statement, reused(t, db, statement)(), want)
		}
	}
}

func TestStatementsFollowDeserialize(t *testing.T) {
	t.Parallel()
	from, to := link(t, ":memory:"), link(t, ":memory:")
	withIndex(t, from)
	var asks []func() string
	for i, want := range []string{"0", "1", "0", "1"} {
		must(t, from, "UPDATE c SET x = %d WHERE id = 3", i%2*6)
		var image []byte
		configure(t, from, func(c *sqlite3.SQLiteConn) (err error) { image, err = c.Serialize("main"); return err })
		configure(t, to, func(c *sqlite3.SQLiteConn) error { return c.Deserialize(image, "main") })
		if asks == nil {
			asks = append(asks, reused(t, to, "SELECT status = 'unchanged' FROM c_fair(0.7, 0.3)"),
				reused(t, to, "SELECT fair_check(0.7, 0.3)"))
		}
		for _, ask := range asks {
			expect(t, fmt.Sprint("image ", i), ask(), want)
		}
	}
}

func TestUncommittedRowsOfASharedCache(t *testing.T) {
	t.Parallel()
	path := "file:" + newFile(t) + "?cache=shared"
	writer, reader := link(t, path), link(t, path)
	withIndex(t, writer)
	must(t, reader, "PRAGMA read_uncommitted = ON")
	ask := reused(t, reader, "SELECT stale FROM c_fair(0.8, 0.2)")
	for _, step := range [][2]string{
		{"SAVEPOINT s", "0"}, {"$CHANGE", "1"}, {"ROLLBACK TO s", "0"}, {"$CHANGE", "1"}, {"ROLLBACK", "0"},
	} {
		must(t, writer, shorthand.Replace(step[0]))
		expect(t, "after "+step[0], ask(), step[1])
	}
}

func TestAnOpenSelectFollowsARollback(t *testing.T) {
	t.Parallel()
	for _, query := range []string{
		"SELECT fair_check(0.7, 0.3) FROM c", "SELECT status = 'unchanged' FROM c, c_fair(0.7, 0.3 + 0 * id)",
	} {
		for _, rollback := range []string{"ROLLBACK TO s", "ROLLBACK"} {
			for before := 1; before < 5; before++ {
				db := link(t, newFile(t))
				withIndex(t, db)
				conn, err := db.Conn(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				expect(t, query+"; "+rollback, verdictsAround(t, conn, query, rollback, before),
					strings.Repeat("1", before)+strings.Repeat("0", 5-before))
				_ = conn.Close()
			}
		}
	}
}

// verdictsAround changes the table in a savepoint, and rolls back after some of a query's rows.
func verdictsAround(t *testing.T, conn *sql.Conn, query, rollback string, before int) (verdicts string) {
	check := func(_ any, err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	check(conn.ExecContext(t.Context(), shorthand.Replace("SAVEPOINT s; $CHANGE")))
	rows, err := conn.QueryContext(t.Context(), query)
	check(nil, err)
	defer rows.Close()
	for rows.Next() {
		var verdict string
		check(nil, rows.Scan(&verdict))
		verdicts += verdict
		if len(verdicts) == before {
			check(conn.ExecContext(t.Context(), rollback))
		}
	}
	check(nil, rows.Err())
	return verdicts
}

func TestWhereFollowsTheConnection(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	withIndex(t, db)
	// The query passes once row 2 is left out.
	leaveOut := func(name string, id int64, pure bool) {
		configure(t, db, func(c *sqlite3.SQLiteConn) error {
			return c.RegisterFunc(name, func(x ...int64) bool { return x[0] != id }, pure)
		})
	}
	build := shorthand.Replace("SELECT fair_index('c', 'x, y', $RULE, 'where=(%s)')")
	must(t, db, build, "abs(id)")
	expect(t, "SQLite's function", must(t, db, askStatus), "adjusted")
	leaveOut("abs", 2, true)
	expect(t, "overloaded", must(t, db, askStatus), "unchanged")

	leaveOut("filter", 0, true)
	must(t, db, build, "filter(id)")
	ask := reused(t, db, askStatus)
	expect(t, "defined", ask(), "adjusted")
	leaveOut("filter", 2, true)
	expect(t, "redefined", ask(), "unchanged")
	must(t, db, "PRAGMA trusted_schema = OFF")
	expect(t, "not trusted", ask(), "...where=(filter(id)): unsafe use of filter()...")
	must(t, db, "PRAGMA trusted_schema = ON")
	leaveOut("filter", 2, false)
	expect(t, "not deterministic", ask(), "...where=(filter(id)): filter() is not deterministic...")

	must(t, db, "UPDATE c SET note = 1")
	must(t, db, build, "note = 1")
	for answer, want := range map[int]string{
		sqlite3.SQLITE_DENY: "...c.note is prohibited...", sqlite3.SQLITE_IGNORE: "...c.note can only read as NULL...",
	} {
		configure(t, db, func(c *sqlite3.SQLiteConn) error {
			c.RegisterAuthorizer(func(action int, _, column, _ string) int {
				if action == sqlite3.SQLITE_READ && column == "note" {
					return answer
				}
				return sqlite3.SQLITE_OK
			})
			return nil
		})
		expect(t, "hidden", reused(t, db, askStatus)(), want)
	}
}
