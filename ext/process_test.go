package ext_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// Each test in testdata/process.py runs in a process of its own, on a database that has
// table c with its index, and a table t whose searches need not end.
func TestTheHostProcessIsUnharmed(t *testing.T) {
	t.Parallel()
	// Other Pythons are often built without extension loading.
	const python, script = "/usr/bin/python3", "testdata/process.py"
	err := exec.Command(python, "-c",
		"import os, sqlite3; sqlite3.Connection.load_extension; os.listdir('/proc/self/task')").Run()
	if err != nil {
		t.Skip("no Python on Linux that loads extensions:", err)
	}
	path, w := newFile(t), generated(2000, 8)
	db := link(t, path)
	withIndex(t, db)
	w.create(t, db)
	must(t, db, w.buildSQL("cells=8, sample=20"))
	extension, err := filepath.Abs(library(t))
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`(?m)^def (test_\w+)`).FindAllStringSubmatch(readFile(t, script), -1) {
		t.Run(match[1], func(t *testing.T) {
			output, err := exec.Command(python, "-B", script, match[1], copyOf(t, path), extension).CombinedOutput()
			if err != nil {
				t.Errorf("%v: %s", err, output)
			}
		})
	}
}
