package sql

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// outline writes a tree with each node's operands in brackets.
func outline(n *Node) string {
	text := n.Name
	if n.Negated {
		text = "NOT " + text
	}
	if n.Kind == TextNode {
		text = "'" + text + "'"
	}
	if len(n.Operands) == 0 {
		return text
	}
	var operands []string
	for _, operand := range n.Operands {
		operands = append(operands, outline(operand))
	}
	return text + "[" + strings.Join(operands, " ") + "]"
}

func TestTrees(t *testing.T) {
	for _, c := range []struct {
		text    string
		kind    NodeKind
		outline string
	}{
		{`((t."a b"))`, ColumnNode, "a b"},
		{"ranking.'g'", ColumnNode, "g"},
		{"'it''s'", TextNode, "'it's'"},
		{"- 1.5", NumberNode, "-1.5"},
		{"a != +2", ComparisonNode, "<>[a 2]"},
		{"a is not distinct from NULL", ComparisonNode, "IS[a NULL]"},
		{"a NOT BETWEEN 1 AND b + 2", BetweenNode, "NOT BETWEEN[a 1 +[b 2]]"},
		{"a not in ('x', 2)", InNode, "NOT IN[a 'x' 2]"},
		{"a IN (SELECT 1)", OtherNode, "IN[a SELECT[1]]"},
		{"a AND b BETWEEN 1 AND 2 AND c", AndNode, "AND[a BETWEEN[b 1 2] c]"},
		{"a OR b AND c OR d", OrNode, "OR[a AND[b c] d]"},
		{"NOT a = 1", NotNode, "NOT[=[a 1]]"},
		{`"Upper"(trim(like))`, CallNode, "upper[trim[like]]"},
		{"CASE end WHEN 1 THEN end END", OtherNode, "CASE[end 1 end]"},
		{"SELECT sum(a) FILTER (WHERE b) x FROM r WHERE left > 1", OtherNode,
			"SELECT[OVER[sum[a] SELECT[b]] x r >[left 1]]"},
	} {
		if n := ParseTree(c.text); n.Kind != c.kind || outline(n) != c.outline || n.Text != c.text {
			t.Errorf("%s is of kind %d: %s, want kind %d: %s", c.text, n.Kind, outline(n), c.kind, c.outline)
		}
	}
}

func TestATreeKeepsEveryTokenOfAnyText(t *testing.T) {
	words := strings.Fields(`( ( ) ) , . * - = < || a "b" 'c' 1 x'00' NOT AND OR IS IN BETWEEN CASE WHEN THEN END
		CAST AS NULL LIKE ESCAPE COLLATE SELECT WITH FROM WHERE DISTINCT EXISTS FILTER OVER date`)
	rng := rand.New(rand.NewPCG(1, 2))
	for range 30_000 {
		var text string
		for range rng.IntN(12) {
			text += words[rng.IntN(len(words))] + " "
		}
		tree := ParseTree(text)
		if got, want := tree.SQL(), strings.Join(Tokens(text), " "); got != want {
			t.Fatalf("%s comes back as %s", want, got)
		}
		// None of the tree's readers may panic.
		appendUses(nil, tree)
		findClock(tree)
		Rule{}.Guarded(Expression{Text: text}, func(Misreading) string { return "NULL" })
	}
}

func TestUses(t *testing.T) {
	for text, want := range map[string]string{
		"'F' = t.a AND (b) <> -1 AND c IS NOT 'it''s'":  "[{a 0 ['F']} {b 0 [-1]} {c 0 ['it''s']}]",
		"a NOT IN ('x', b, 2) OR TRUE = c OR d IS TRUE": "[{a 0 ['x' 2]} {c 0 [1]}]",
		"CASE a WHEN 'x' THEN b WHEN 'y' THEN 2 END":    "[{a 0 ['x' 'y']}]",
		"a BETWEEN 1 AND b AND 3 < c":                   "[{a 1 [1]} {b 1 []} {c 1 [3]}]",
		"-a + b = 1 OR c = 1 + 2":                       "[{a 2 []} {b 2 []}]",
		"upper(a) = 'F' OR b || c = 'x' OR d = e":       "[]",
		"a = 'F' COLLATE NOCASE":                        "[]",
	} {
		if got := fmt.Sprint(appendUses(nil, ParseTree(text))); got != want {
			t.Errorf("%s has the uses %s, want %s", text, got, want)
		}
	}
}

// Stored fingerprints cover the columns among Names, in their order.
func TestTheListsOfAnExpressionNeverChange(t *testing.T) {
	rules, err := ParseOracle(`passes(SELECT max(r."a b") LIKE 'x' AND NOT (c ->> 1), r.* FROM ranking r)`)
	if err != nil {
		t.Fatal(err)
	}
	e := rules[0].Query
	const want = `["SELECT" "r" "a b" "AND" "NOT" "c" "r" "FROM" "ranking" "r"] ["max" "like" "->>"] true`
	if got := fmt.Sprintf("%q %q %v", e.Names, e.Functions, e.AllColumns); got != want {
		t.Errorf("the lists are %s, want %s", got, want)
	}
}
