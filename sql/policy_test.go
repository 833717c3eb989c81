package sql_test

import (
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Users store this text, so it must read the same in every release.
func TestAStoredPolicyStillReads(t *testing.T) {
	const stored = `fair_policy('"my table"', 'a, b ASC', 'count(g = ''F'') >= 1 IN TOP 2', '')`
	want := sql.Spec{Table: `"my table"`, Columns: "a, b ASC", Oracle: "count(g = 'F') >= 1 IN TOP 2"}
	if got, err := sql.SpecOfPolicy(stored); err != nil || got != want || want.Policy() != stored {
		t.Errorf("it reads as %+v, %v, and is written as %s", got, err, want.Policy())
	}
}

func FuzzPolicy(f *testing.F) {
	f.Add("t", "a', 'b", "'') --", "/* ')")
	f.Fuzz(func(t *testing.T, table, columns, oracle, options string) {
		spec := sql.Spec{Table: table, Columns: columns, Oracle: oracle, Options: options}
		got, err := sql.SpecOfPolicy(spec.Policy())
		if got != spec && (err == nil || !strings.Contains(spec.Policy(), "\x00")) {
			t.Errorf("%+v reads back as %+v, %v", spec, got, err)
		}
	})
}

func TestOtherTextIsNoPolicy(t *testing.T) {
	for _, text := range []string{
		"t_fair", "fair_policy(", "fair_policy('t', 'a', 'r')", "fair_policy('t', 'a', 'r', x)",
		"fair_policy('t') 'a', 'r', '')", "fair_policy('t', 'a', 'r', '',", "fair_policy('t', 'a', 'r', '') 1",
	} {
		if spec, err := sql.SpecOfPolicy(text); err == nil {
			t.Errorf("%s reads as %+v", text, spec)
		}
	}
}
