package ext_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// Built with STAT4, SQLite calls a deterministic function of constants while it prepares a statement.
func TestFunctionsDuringAPrepare(t *testing.T) {
	t.Parallel()
	if must(t, loaded(t, ":memory:"), "SELECT sqlite_compileoption_used('ENABLE_STAT4')") != "1" {
		t.Skip("the host is not built with STAT4: run make test")
	}
	runScript(t, loaded, shorthand.Replace(`
$TABLE;
CREATE INDEX by_x ON c(x);
ANALYZE;
SELECT count(*) > 0 FROM sqlite_stat4;
-- 1
SELECT count(*) FROM c WHERE x > fair_number('3.5');
-- 2
SELECT count(*) FROM c WHERE x BETWEEN fair_number('0,5', 'comma') AND fair_number('9') AND x <> fair_version();
-- 2

-- A call that is never reached neither fails nor writes.
SELECT id FROM c WHERE x > fair_number('3.5', 'roman') LIMIT 0;
SELECT id FROM c WHERE x = fair_index('c', 'x, y', $RULE) LIMIT 0;
SELECT id FROM c WHERE x = fair_index('nowhere', 'x, y', $RULE) LIMIT 0;
SELECT count(*) FROM sqlite_master WHERE name LIKE 'c_fair%';
-- 0
SELECT id FROM c WHERE x > fair_number('3.5', 'roman');
-- error: the style of fair_number is 'roman'
$BUILD;
$CHANGE;
SELECT id FROM c WHERE x = fair_refresh('c_fair') LIMIT 0;
SELECT stale FROM c_fair(1, 1);
-- 1
SELECT id FROM c WHERE x = fair_refresh('c_fair');
-- 4
SELECT stale FROM c_fair(1, 1);
-- 0
`))
}

func TestIntegrityCheckReadsTheShadowTables(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		if must(t, open(t, ":memory:"), "SELECT sqlite_version()") < "3.44" {
			t.Skip("this SQLite has no xIntegrity")
		}
		const rebuild = "SELECT fair_index('c', 'x, y', $RULE);\n-- c_fair\nPRAGMA integrity_check;\n-- ok\n"
		runScript(t, open, shorthand.Replace(`
$TABLE;
$BUILD;
$CHANGE;
PRAGMA integrity_check;
-- ok
UPDATE c_fair_cells SET data = data || x'00';
PRAGMA integrity_check;
-- fair: main.c_fair: ...do not match their checksum...rebuild it with fair_refresh or fair_index
`+rebuild+`
UPDATE c_fair_config SET value = 'y, x' WHERE key = 'columns';
PRAGMA quick_check(c_fair);
-- fair: main.c_fair: ...its definition does not match its checksum...rebuild it with fair_index
`+rebuild+`
DROP TABLE c_fair_functions;
PRAGMA integrity_check;
-- ...no table c_fair_functions...
`+rebuild+`
-- Neither a newer format nor a missing source is damage.
UPDATE c_fair_config SET value = 2 WHERE key = 'format';
DROP TABLE c;
PRAGMA integrity_check;
-- ok
`))
	})
}

// Each test in testdata/memory.py runs its cases in processes of their own.
func TestLimitsOnMemory(t *testing.T) {
	t.Parallel()
	const python, script = "/usr/bin/python3", "testdata/memory.py"
	const canLoad = "import os, sqlite3; sqlite3.Connection.load_extension; os.stat('/proc/self/statm')"
	if err := exec.Command(python, "-c", canLoad).Run(); err != nil {
		t.Skip("no Python on Linux that loads extensions:", err)
	}
	extension, err := filepath.Abs(library(t))
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(extension, "asan") {
		t.Skip("AddressSanitizer maps terabytes, and keeps freed memory")
	}
	path := newFile(t)
	run := func(t *testing.T, name string) {
		if output, err := exec.Command(python, "-B", script, name, path, extension).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
	}
	run(t, "set_up")
	for _, match := range regexp.MustCompile(`(?m)^def (test_\w+)`).FindAllStringSubmatch(readFile(t, script), -1) {
		t.Run(match[1], func(t *testing.T) { run(t, match[1]) })
	}
}
