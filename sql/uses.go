package sql

import "strings"

// Use is a place where an untidy column would silently change a result.
type Use struct {
	Column string
	Kind   UseKind
	// Literals are what the column is compared with, as SQL: numbers, or strings in
	// single quotes. There are none where it meets another column, or is computed with.
	Literals []string
}

// UseKind is what is done with a column.
type UseKind int

// The kinds of use.
const (
	Equality   UseKind = iota // =, <>, IS, IN, or a CASE on the column
	Order                     // <, <=, >, >= or BETWEEN
	Arithmetic                // +, -, *, / or %
)

// appendUses appends the uses of bare columns within a node, in the order of the text.
// A column inside a function or a CAST is left to [Rule.Guarded].
func appendUses(uses []Use, n *Node) []Use {
	for i, operand := range n.Operands {
		if operand.Kind != ColumnNode {
			uses = appendUses(uses, operand)
		} else if use, found := useOf(n, i); found {
			uses = append(uses, use)
		}
	}
	return uses
}

// useOf returns what a node does with the column that is its i-th operand.
func useOf(n *Node, i int) (use Use, found bool) {
	column := n.Operands[i]
	switch {
	case n.isArithmetic():
		return Use{Column: column.Name, Kind: Arithmetic}, true
	case n.isOrdering() || n.Kind == BetweenNode:
		others := n.Operands[:1]
		if i == 0 {
			others = n.Operands[1:]
		}
		return Use{Column: column.Name, Kind: Order, Literals: literalsOf(others, false)}, true
	case i > 1:
		return Use{}, false
	}
	subject, values := n.Equality()
	// IS TRUE tests a condition, while = TRUE compares with 1.
	literals := literalsOf(values, !strings.HasPrefix(n.Name, "IS"))
	return Use{Column: column.Name, Kind: Equality, Literals: literals}, subject == column && literals != nil
}

// literalsOf returns the SQL of those nodes that are literals. With truths, TRUE and FALSE are 1 and 0.
func literalsOf(nodes []*Node, truths bool) (literals []string) {
	for _, n := range nodes {
		switch {
		case n.Kind == NumberNode:
			literals = append(literals, n.Name)
		case n.Kind == TextNode:
			literals = append(literals, "'"+strings.ReplaceAll(n.Name, "'", "''")+"'")
		case truths && n.is("TRUE"):
			literals = append(literals, "1")
		case truths && n.is("FALSE"):
			literals = append(literals, "0")
		}
	}
	return literals
}
