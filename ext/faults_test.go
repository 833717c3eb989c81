package ext_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/mattn/go-sqlite3"
)

// The host builds two indexes in turn, over and over, and is killed at a random moment.
func TestKilledBuildsLeaveAWholeIndex(t *testing.T) {
	t.Parallel()
	path, w := newFile(t), generated(300, 3)
	w.create(t, link(t, path))
	builds := w.buildSQL("cells=3000") + ";\n" + w.buildSQL("cells=100") + ";\nDROP TABLE t_fair;\n"
	rng, seen := rand.New(rand.NewPCG(5, 6)), map[string]int{}
	for round := 0; round < 30 || len(seen) < 2 && round < 1000; round++ {
		t.Run(fmt.Sprint(round), func(t *testing.T) {
			victim := loaded(t, path).(*process)
			must(t, victim, "PRAGMA journal_mode = %s", []string{"DELETE", "WAL"}[round%2])
			_, _ = io.WriteString(victim.in, strings.Repeat(builds, 100))
			for range rng.IntN(3) {
				_, _ = victim.out.ReadString('\n')
			}
			time.Sleep(time.Duration(rng.IntN(30_000)) * time.Microsecond)
			_ = victim.Process.Kill()
			_, _ = io.Copy(io.Discard, victim.out)
			_ = victim.Wait()

			db := link(t, path)
			tables := must(t, db, "SELECT count(*) FROM sqlite_master WHERE name LIKE 't_fair%'")
			if verdict := must(t, db, "PRAGMA integrity_check"); verdict != "ok" || tables != "0" && tables != "4" {
				t.Fatalf("%s of the index's tables are left, and the file is %s", tables, verdict)
			}
			seen[tables]++
			if tables == "4" {
				a := w.ask(t, db, w.Queries[0].Weights, "NOT stale")
				if !w.satisfies(t, db, w.scoreFormat(t, db), a.Weights) {
					t.Fatalf("plain SQL refutes %+v", a)
				}
			}
		})
		if t.Failed() || seen["0"]+seen["4"] == 0 {
			return
		}
	}
	if len(seen) < 2 {
		t.Errorf("every kill left the same: %v", seen)
	}
}

func TestInterruptsLeaveTheDatabaseAsItWas(t *testing.T) {
	t.Parallel()
	db, w := link(t, newFile(t)), generated(2000, 8)
	withIndex(t, db)
	w.create(t, db)
	must(t, db, w.buildSQL("cells=8, sample=20"))
	endless := "passes(WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n) IN TOP 2"
	for _, statement := range []string{
		w.buildSQL("name=c_fair, cells=10000000"),
		"SELECT * FROM t_fair(9, 1, 1, 1, 1, 1, 1, 1) WHERE effort = 1e9 AND tolerance = 0",
		"SELECT fair_index('c', 'x, y', '" + endless + "')",
		"CREATE VIRTUAL TABLE other USING fair_index(c, (x, y), " + endless + ")",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		_, err := db.ExecContext(ctx, statement)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v, want an interrupt", statement, err)
		}
		expectAnswer(t, db, "adjusted|0.500|0")
	}
	if got := must(t, db, "SELECT count(*) FROM sqlite_master WHERE name LIKE 'other%'"); got != "0" {
		t.Errorf("an interrupted build left %s tables", got)
	}
}

func TestDamageNeverGivesAWrongAnswer(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	w := generated(100, 3)
	rng := rand.New(rand.NewPCG(7, 8))
	db := link(t, path)
	w.create(t, db)
	for range 60 {
		must(t, db, w.buildSQL("cells=50"))
		table, column := []string{"cells", "functions", "config"}[rng.IntN(3)], "data"
		condition := "1"
		if table == "config" {
			column = "value"
			condition = fmt.Sprintf("key = (SELECT key FROM t_fair_config LIMIT 1 OFFSET %d)", rng.IntN(12))
		}
		damage := []string{"substr(%[1]s, 2) || 'x'", "%[1]s || 'x'", "-1", "x'ff'"}[rng.IntN(4)]
		must(t, db, "UPDATE t_fair_%s SET %s = %s WHERE %s",
			table, column, strings.ReplaceAll(damage, "%[1]s", column), condition)
		output, err := link(t, path).run("SELECT fair_closest(3, 1, 1)")
		if err == nil || !strings.Contains(err.Error(), "rebuild") {
			t.Fatalf("%s set to %s where %s gives %s, %v", table, damage, condition, output, err)
		}
	}
}

// The checksums are no secret, so a file's author can store any rule.
func TestAForgedRuleCannotWriteAFile(t *testing.T) {
	t.Parallel()
	path := newFile(t)
	target := filepath.Join(filepath.Dir(path), "written")
	db, c := link(t, path), shell(t, path)
	withIndex(t, db)
	for _, oracle := range []string{
		"count(writefile(%s, g)) >= 1 IN TOP 2", "passes(SELECT `writefile`(%s, 1)) IN TOP 2",
	} {
		oracle = fmt.Sprintf(oracle, quote(target))
		var spec []byte
		for _, part := range []string{"c", "(x, y)", oracle, ""} {
			spec = fmt.Appendf(spec, "%d:%s", len(part), part)
		}
		must(t, db, "REPLACE INTO c_fair_config VALUES ('oracle', %s), ('spec_checksum', '%x')",
			quote(oracle), sha256.Sum256(spec))
		for _, statement := range []string{"SELECT fair_closest(1, 1);", "SELECT fair_refresh('c_fair');"} {
			if _, err := c.run(statement); err == nil || !strings.Contains(err.Error(), "unsafe use of writefile") {
				t.Errorf("%s with %s: %v", statement, oracle, err)
			}
		}
	}
	if _, err := os.Stat(target); err == nil {
		t.Error("the rule wrote a file")
	}
}

func TestDumpAndRestore(t *testing.T) {
	t.Parallel()
	from, to := newFile(t), newFile(t)
	c := shell(t, from)
	withIndex(t, c)
	must(t, c, "SELECT fair_index('c', 'x, y', 'count(g = ''F'') >= 2 IN TOP 2')")
	dump, err := c.run(".dump")
	restore := exec.Command("sqlite3", "-bail", to)
	restore.Stdin = strings.NewReader(dump)
	if output, failure := restore.CombinedOutput(); err != nil || failure != nil {
		t.Fatalf("%v, %v: %s", err, failure, output)
	}
	// Row 4 passes row 1 when x + 8y > 10x, and row 2 when x + 8y > 9x + y.
	expectAnswer(t, link(t, to), "adjusted|0.467|0")
}

// The destination has the index open while the backup replaces its content.
func TestBackup(t *testing.T) {
	t.Parallel()
	from, to := link(t, newFile(t)), link(t, newFile(t))
	withIndex(t, from)
	withIndex(t, to)
	expectAnswer(t, to, "adjusted|0.500|0")
	must(t, from, shorthand.Replace("$CHANGE"))
	if err := raw(t, from, func(source *sqlite3.SQLiteConn) error {
		return raw(t, to, func(destination *sqlite3.SQLiteConn) error {
			backup, err := destination.Backup("main", source, "main")
			if err != nil {
				return err
			}
			_, err = backup.Step(-1)
			return errors.Join(err, backup.Finish())
		})
	}); err != nil {
		t.Fatal(err)
	}
	expectAnswer(t, to, "adjusted|0.750|1")
}

func TestProgressBar(t *testing.T) {
	t.Parallel()
	c := loaded(t, newFile(t))
	withIndex(t, c)
	got := must(t, c, shorthand.Replace("SELECT fair_index('c', 'x, y', $RULE, 'progress=on')"))
	if !matches(`...indexing "c" [###...] 100%, 0s left...c_fair`, got, nil) {
		t.Errorf("the build printed %q", got)
	}
}
