package ext_test

import (
	"encoding/json"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/mattn/go-sqlite3"
)

// policySQL returns the call of fair_policy for a workload.
func (w workload) policySQL() string {
	return fmt.Sprintf("fair_policy('%s', %s, %s)", w.Table, quote(w.Cols), quote(w.Oracle))
}

// askPolicy is [workload.ask] with nothing stored.
func (w workload) askPolicy(t testing.TB, c connection, weights []float64, condition string) (a answer) {
	t.Helper()
	text := must(t, c, "SELECT json_object('status', status, 'weights', json(weights), 'angle', angle, "+
		"'lower', lower_bound) FROM fair_answer(%s, %s) WHERE %s", w.policySQL(), weightsSQL(weights), condition)
	if err := json.Unmarshal([]byte(text), &a); err != nil {
		t.Fatal(text, err)
	}
	return a
}

func TestAPolicyAnswersAsAnIndexDoes(t *testing.T) {
	t.Parallel()
	for _, w := range []workload{generated(3000, 2), generated(3000, 3)} {
		db := link(t, newFile(t))
		w.create(t, db)
		must(t, db, w.buildSQL(""))
		score := w.scoreFormat(t, db)
		for _, q := range w.Queries {
			for _, condition := range []string{"1", "digits = 2", "max_change = 0.2", "effort = 0"} {
				got := w.askPolicy(t, db, q.Weights, condition)
				want := w.ask(t, db, q.Weights, strings.Replace(condition, "effort = 0", "1", 1))
				if got.Status != want.Status || math.Abs(got.Angle-want.Angle) > 2e-6 {
					t.Errorf("%s, %v, %s: got %+v, want %+v", w.Title, q.Weights, condition, got, want)
				}
				if got.Weights != nil && (got.Angle-got.Lower > 2e-6 || !w.satisfies(t, db, score, got.Weights)) {
					t.Errorf("%s, %v, %s: %+v is not proved, or fails", w.Title, q.Weights, condition, got)
				}
			}
		}
	}
}

func TestAPolicyIsRefusedAsAnIndexIs(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	withIndex(t, db)
	for _, arguments := range []string{
		`'none', 'x, y', 'count(x) >= 1 IN TOP 2'`,
		`'c', 'x, z', 'count(x) >= 1 IN TOP 2'`,
		`'c', 'x, g', 'count(x) >= 1 IN TOP 2'`,
		`'c', 'x, note', 'count(x) >= 1 IN TOP 2'`,
		`'c', 'x, y', 'count(x) >= 1 IN TOPP 2'`,
		`'c', 'x, y', 'count(x) >= 1 IN TOP 9'`,
		`'c', 'x, y', 'count(g = ''f'') >= 1 IN TOP 2'`,
		`'c', 'x, y', 'count(random()) >= 1 IN TOP 2'`,
		`'c', 'x, y', 'passes(SELECT count(*) FROM c) IN TOP 2'`,
		`'c', 'x, y', 'weight(z) >= 10%'`,
		`'c', 'x, y', 'count(x) >= 1 IN TOP 2', 'key=g'`,
		`'c', 'x, y', 'count(x) >= 1 IN TOP 2', 'where=(id > 9)'`,
		`'c', 'x, y', 'count(x) >= 1 IN TOP 2', 'colour=red'`,
	} {
		_, want := db.run("SELECT fair_index(" + arguments + ")")
		_, got := db.run("SELECT fair_policy(" + arguments + ")")
		if want == nil || got == nil || got.Error() != want.Error() {
			t.Errorf("%s:\n got %v\nwant %v", arguments, got, want)
		}
	}
}

var askPolicyStatus = shorthand.Replace("SELECT status FROM fair_answer(fair_policy('c', 'x, y', $RULE), '[0.8, 0.2]')")

func TestAPolicyInUseObeysTheAuthorizer(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		answer        int
		subject, want string
	}{
		{answer: sqlite3.SQLITE_DENY, subject: "c.g", want: "...c.g is prohibited..."},
		{answer: sqlite3.SQLITE_IGNORE, subject: "c.x", want: "...c.x can only read as NULL..."},
		{answer: sqlite3.SQLITE_DENY, subject: "fair_expiry.", want: "adjusted"},
	} {
		for _, setLater := range []bool{false, true} {
			db := link(t, newFile(t))
			withIndex(t, db)
			answer := sqlite3.SQLITE_OK
			authorize := func(conn *sqlite3.SQLiteConn) error {
				conn.RegisterAuthorizer(func(action int, table, column, _ string) int {
					if action == sqlite3.SQLITE_READ && strings.HasPrefix(table+"."+column, c.subject) {
						return answer
					}
					return sqlite3.SQLITE_OK
				})
				return nil
			}
			configure(t, db, authorize)
			ask := reused(t, db, askPolicyStatus)
			expect(t, "allowed", ask(), "adjusted")
			answer = c.answer
			if setLater {
				configure(t, db, authorize)
			} else {
				ask = reused(t, db, askPolicyStatus)
			}
			expect(t, fmt.Sprint(c, setLater), ask(), c.want)
		}
	}
}

// A function in a rule counts the rows that are read.
func TestAPolicyReadsItsRowsOnlyWhenItMust(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	withIndex(t, db)
	reads := 0
	define := func(member string) {
		configure(t, db, func(c *sqlite3.SQLiteConn) error {
			return c.RegisterFunc("mine", func(g string) bool {
				reads++
				return g == member
			}, true)
		})
	}
	ask := func(weights string) string {
		return must(t, db, "SELECT status FROM fair_answer("+
			"fair_policy('c', 'x, y', 'count(mine(g)) >= 1 IN TOP 2'), '%s')", weights)
	}
	define("F")
	expect(t, "first", ask("[0.8, 0.2]"), "adjusted")
	before := reads
	must(t, db, askPolicyStatus)
	expect(t, "other weights", ask("[0.2, 0.8]"), "unchanged")
	if before == 0 || reads != before {
		t.Errorf("the first call read %d rows, and the second %d", before, reads-before)
	}
	define("M")
	expect(t, "redefined", ask("[0.8, 0.2]"), "unchanged")
}

// It is not parallel, since it weighs the heap of the whole process.
func TestManyPoliciesDoNotGrowTheProcess(t *testing.T) {
	db := link(t, newFile(t))
	w := generated(2000, 2)
	w.create(t, db)
	heapAfter := func(from, to int) uint64 {
		for k := from; k < to; k++ {
			w.Oracle = fmt.Sprintf("share(g = 0) >= 30%% IN TOP %d", k)
			w.askPolicy(t, db, w.Queries[0].Weights, "1")
		}
		runtime.GC()
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	// To keep them all would take over 30 MiB.
	if early, late := heapAfter(100, 120), heapAfter(120, 400); late > early+4<<20 {
		t.Errorf("the heap grew from %d to %d bytes", early, late)
	}
}
