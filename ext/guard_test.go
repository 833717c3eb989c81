package ext_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/sql"
)

var expressionForms = strings.Split("_ AND _;_ OR _;NOT _;(_);-_;~_;_ + _;_ * _;_ || _;"+
	"_ = _;_ < _;_ IS _;_ IS NOT _;_ = TRUE;_ IS TRUE;_ IS NOT FALSE;"+
	"_ ISNULL;_ NOT NULL;_ BETWEEN _ AND _;_ NOT BETWEEN _ AND _;_ IN (_, _);_ NOT LIKE _;"+
	"_ COLLATE NOCASE;CAST(_ AS REAL);CAST(_ AS TEXT);"+
	"CASE WHEN _ THEN _ END;CASE _ WHEN _ THEN _ ELSE _ END;iif(_, _, _);abs(_);upper(_);max(_, _);date(_)", ";")

func randomExpression(rng *rand.Rand, depth int) string {
	if depth == 0 || rng.IntN(5) == 0 {
		return []string{"a", "b", "t.c", "a", "b", "1", "'1'", "NULL"}[rng.IntN(8)]
	}
	parts := strings.Split(expressionForms[rng.IntN(len(expressionForms))], "_")
	for i := range parts[1:] {
		parts[i] += " " + randomExpression(rng, depth-1) + " "
	}
	return strings.Join(parts, "")
}

// Verdicts come from guarded SQL, so where that raises no error it must give what plain SQL gives.
func TestGuardsChangeNoValue(t *testing.T) {
	t.Parallel()
	db, rng, compared := link(t, ":memory:"), rand.New(rand.NewPCG(3, 4)), 0
	must(t, db, "CREATE TABLE t(a TEXT COLLATE NOCASE, b, c INTEGER)")
	must(t, db, "WITH v(x) AS (VALUES (0), (1), ('1'), (2.5), (NULL), ('yes'), ('NO'), ('')) "+
		"INSERT INTO t SELECT * FROM v, v AS w, (VALUES (0), (3))")
	for range 5000 {
		rules, err := sql.ParseOracle("count(" + randomExpression(rng, 3) + ") >= 1 IN TOP 1")
		if err != nil {
			t.Fatal(err)
		}
		e := rules[0].Group[0]
		guarded := rules[0].Guarded(e, func(m sql.Misreading) string { return m.SQL })
		// Some of the expressions are no SQL, and some of the guards are dropped for that.
		got, err := db.run("SELECT count(*) FROM t WHERE quote((" + guarded + ")) <> quote((" + e.SQL + "))")
		if err == nil {
			if compared++; got != "0" {
				t.Fatalf("%s differs in %s rows from %s", e.SQL, got, guarded)
			}
		}
	}
	if compared < 1000 {
		t.Errorf("only %d expressions had guards that compile", compared)
	}
}
