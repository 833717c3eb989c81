package sql

import (
	"iter"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// NodeKind says what a [Node] is.
type NodeKind int

// The kinds of node.
const (
	OtherNode      NodeKind = iota // arithmetic, CASE, CAST, LIKE, NULL, a query, or what was not understood
	ColumnNode                     // sex, or t."sex"
	TextNode                       // 'F'
	NumberNode                     // 40, or -1.5
	ComparisonNode                 // two operands
	BetweenNode                    // the subject, the least value and the greatest
	InNode                         // the subject, and then the values of its list
	AndNode                        // two or more operands
	OrNode                         // two or more operands
	NotNode                        // one operand
	CallNode                       // a function's arguments
)

// Node is a part of a SQL expression or query. Parentheses have no node of their own.
type Node struct {
	Kind NodeKind
	// Name depends on the kind:
	//   - a column's name, without its table or quotes
	//   - a text's value, or a number as written, with its sign
	//   - a comparison's operator: =, <>, <, <=, >, >=, IS or IS NOT
	//   - a function's name, in lower case
	//   - for the others, the operator or first keyword in upper case, such as ||, CASE or NULL
	Name string
	// Negated marks NOT BETWEEN, NOT IN and NOT LIKE.
	Negated bool
	// Operands are in the order of the text.
	Operands []*Node
	// Text is as written, with any parentheses around it.
	Text string

	// The node is tokens[from:to].
	tokens   []token.Token
	from, to int
}

// Tree returns the expression's syntax.
func (e Expression) Tree() *Node {
	if e.Text == "" {
		return ParseTree(e.SQL)
	}
	return ParseTree(e.Text)
}

// All yields the node and all those within it, each before its operands.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, operand := range n.Operands {
		if !operand.walk(yield) {
			return false
		}
	}
	return true
}

// SQL returns the node as [Expression.SQL] writes it.
func (n *Node) SQL() string { return n.Rewrite(func(*Node) string { return "" }) }

// Rewrite is [Node.SQL] with replacements. It shows replace each node before its operands, which
// are skipped if it returns SQL for the node. That SQL must be one term, as a call or a CASE is.
func (n *Node) Rewrite(replace func(*Node) string) string {
	return strings.Join(n.appendWords(nil, replace), " ")
}

func (n *Node) appendWords(words []string, replace func(*Node) string) []string {
	if replacement := replace(n); replacement != "" {
		return append(words, replacement)
	}
	at := n.from
	for _, operand := range n.Operands {
		words = appendTokens(words, n.tokens[at:operand.from])
		words = operand.appendWords(words, replace)
		at = operand.to
	}
	return appendTokens(words, n.tokens[at:n.to])
}

func appendTokens(words []string, tokens []token.Token) []string {
	for _, t := range tokens {
		words = append(words, tokenSQL(t))
	}
	return words
}

// Equality returns what a node tests for equality, and the values that it tests it against.
// That covers =, <>, IS, IN, and a CASE on a value. For any other node the subject is nil.
func (n *Node) Equality() (subject *Node, values []*Node) {
	switch {
	case n.Kind == InNode:
		return n.Operands[0], n.Operands[1:]
	case n.Kind == ComparisonNode && !n.isOrdering():
		if left := n.Operands[0]; left.isLiteral() || left.is("TRUE", "FALSE") {
			return n.Operands[1], n.Operands[:1]
		}
		return n.Operands[0], n.Operands[1:]
	case n.isCaseOnValue():
		for _, operand := range n.Operands {
			if operand.follows("WHEN") {
				values = append(values, operand)
			}
		}
		return n.Operands[0], values
	}
	return nil, nil
}

// GroupedBy returns the expressions by whose values a query or a call tells rows apart: those
// after GROUP BY, PARTITION BY or DISTINCT.
func (n *Node) GroupedBy() (keys []*Node) {
	if n.Kind != CallNode && !n.is(queryName) {
		return nil
	}
	inList := false
	for _, operand := range n.Operands {
		startsList := operand.follows("BY") && operand.from > 1 && n.tokens[operand.from-2].Is("GROUP", "PARTITION")
		inList = startsList || operand.follows("DISTINCT") || inList && operand.follows(",")
		if inList {
			keys = append(keys, operand)
		}
	}
	return keys
}

// is reports whether the node is an [OtherNode] with one of some names.
func (n *Node) is(names ...string) bool {
	for _, name := range names {
		if n.Kind == OtherNode && n.Name == name {
			return true
		}
	}
	return false
}

// follows reports whether one of some keywords stands just before the node.
func (n *Node) follows(keywords ...string) bool {
	return n.from > 0 && n.tokens[n.from-1].Is(keywords...)
}

func (n *Node) isLiteral() bool { return n.Kind == TextNode || n.Kind == NumberNode }

func (n *Node) isOrdering() bool {
	return n.Kind == ComparisonNode && n.Name != "<>" && strings.ContainsAny(n.Name, "<>")
}

// isArithmetic reports whether the node reads its operands as numbers. A plus sign alone does not.
func (n *Node) isArithmetic() bool {
	return n.is("-", "*", "/", "%") || n.is("+") && len(n.Operands) == 2
}

func (n *Node) isCaseOnValue() bool {
	return n.is("CASE") && len(n.Operands) > 0 && n.Operands[0].follows("CASE")
}
