package tidy_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest"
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

// operands has values of every sort, under three affinities.
const operands = `CREATE TABLE t(a TEXT COLLATE NOCASE, b, c INTEGER);
	WITH v(x) AS (VALUES (0), (1), ('1'), (2.5), (NULL), ('yes'), ('NO'), (''))
	INSERT INTO t SELECT * FROM v, v AS w, (VALUES (0), (3))`

// compareRewrites holds SQL that is rewritten from random expressions to the original's values.
func compareRewrites(t *testing.T, rewrite func(sql.Rule) string) {
	db := sqlitetest.Open(t, operands)
	rng := rand.New(rand.NewPCG(3, 4))
	compared := 0
	for range 5000 {
		rules, err := sql.ParseOracle("count(" + randomExpression(rng, 3) + ") >= 1 IN TOP 1")
		if err != nil {
			t.Fatal(err)
		}
		original, rewritten := rules[0].Group[0].SQL, rewrite(rules[0])
		// Some of the expressions are no SQL, and some have nothing to rewrite.
		got, err := db.Try("SELECT count(*) FROM t WHERE quote((" + rewritten + ")) <> quote((" + original + "))")
		if err != nil {
			continue
		}
		compared++
		if got != "0" {
			t.Fatalf("%s differs in %s rows from %s", original, got, rewritten)
		}
	}
	if compared < 1000 {
		t.Errorf("only %d rewritten expressions compile", compared)
	}
}

// Verdicts come from guarded SQL, so where that raises no error it must give what plain SQL gives.
func TestGuardsChangeNoValue(t *testing.T) {
	t.Parallel()
	compareRewrites(t, func(rule sql.Rule) string {
		return rule.Guarded(rule.Group[0], func(m sql.Misreading) string { return m.SQL })
	})
}

// Parentheses around every node change no value only if the tree binds operators as SQLite does.
func TestTreesHaveSQLitesPrecedence(t *testing.T) {
	t.Parallel()
	var enclose func(n *sql.Node) string
	enclose = func(n *sql.Node) string {
		return n.Rewrite(func(part *sql.Node) string {
			if part == n || len(part.Operands) == 0 {
				return ""
			}
			return "(" + enclose(part) + ")"
		})
	}
	compareRewrites(t, func(rule sql.Rule) string { return enclose(rule.Group[0].Tree()) })
}
