package sql

import (
	"slices"
	"strings"
)

// conversion is how SQLite silently converts the value of one node.
type conversion struct {
	reading Reading
	scope   scope
}

// scope is the largest expression over one row around a conversion. A misreading matters only if
// it changes that expression's outcome.
type scope struct {
	root *Node
	// outcome formats the expression as the part of its value that matters.
	outcome string
}

const (
	valueOutcome  = "(%s)"
	truthOutcome  = "((%s) IS TRUE)"
	maxOutcome    = "coalesce(%s, 0)"
	sumOutcome    = "CAST(coalesce(%s, 0) AS REAL)"
	numberOutcome = "CAST(%s AS REAL)"
)

// aggregateOutcomes has SQLite's own aggregates, with the part of their arguments that matters.
var aggregateOutcomes = map[string]string{
	"sum": sumOutcome, "total": sumOutcome, "avg": numberOutcome, "max": maxOutcome, "min": valueOutcome,
	"count": valueOutcome, "group_concat": valueOutcome, "string_agg": valueOutcome, "json_group_array": valueOutcome,
}

var numericFunctions = strings.Fields("sum total avg count abs round length instr fair_number")

// conversions has the nodes whose conversion can go wrong.
type conversions map[*Node]conversion

// find adds the conversions of a node, whose own value is read in some way, and of those within it.
func (found conversions) find(n *Node, reading Reading, around scope) {
	isBlob := n.is("") && len(n.Operands) == 0 // which a date function reads as text
	if reading != asIs && mayBeText(n) || reading >= AsTime && (isBlob || n.is("CAST")) {
		found[n] = conversion{reading: reading, scope: around}
	}
	for i, operand := range n.Operands {
		found.find(operand, operandReading(n, i), operandScope(n, operand, around))
	}
}

// operandReading says how a node reads its i-th operand.
func operandReading(n *Node, i int) Reading {
	operand := n.Operands[i]
	switch {
	case n.Kind == AndNode, n.Kind == OrNode, n.Kind == NotNode:
		return AsCondition
	case n.Kind == CallNode:
		return argumentReading(n.Name, i, len(n.Operands))
	case n.is(queryName) && operand.follows(conditionWords...):
		return AsCondition
	case n.is("CASE") && !n.isCaseOnValue() && operand.follows("WHEN"):
		return AsCondition
	// = TRUE is left to the uses, since a guard would take the column's affinity from the comparison.
	case n.Kind == ComparisonNode && strings.HasPrefix(n.Name, "IS") && i == 0 && n.Operands[1].is("TRUE", "FALSE"):
		return AsCondition
	case n.is("CAST") && i == 0 && castsToNumber(n):
		return AsNumber
	case n.isArithmetic() && operand.to-operand.from > 1: // a bare column is among the uses
		return AsNumber
	}
	return asIs
}

// operandScope returns the scope of an operand. Each expression of a query, and each argument of
// an aggregate, has its own.
func operandScope(n, operand *Node, around scope) scope {
	switch {
	case n.is(queryName) && operand.follows(conditionWords...):
		return scope{root: operand, outcome: truthOutcome}
	case n.is(queryName):
		return scope{root: operand, outcome: valueOutcome}
	case n.Kind != CallNode || aggregateOutcomes[n.Name] == "":
		return around
	case len(n.Operands) > 1 && (n.Name == "min" || n.Name == "max"): // these are not the aggregates
		return around
	}
	return scope{root: operand, outcome: aggregateOutcomes[n.Name]}
}

// argumentReading says how a function reads the i-th of so many arguments.
func argumentReading(function string, i, count int) Reading {
	switch function {
	case "iif", "if":
		if i%2 == 0 && i < count-1 {
			return AsCondition
		}
	case "sum", "total", "avg", "abs", "round":
		return AsNumber
	case "timediff":
		return AsTime
	case "strftime":
		i-- // the format comes first
	}
	switch {
	case i < 0 || !slices.Contains(DateFunctions(), function):
		return asIs
	case i == 0:
		return AsTime
	}
	return AsModifier
}

// mayBeText reports whether a node can give text that comes from the rows.
func mayBeText(n *Node) bool {
	switch {
	case n.Kind == CallNode:
		return !slices.Contains(numericFunctions, n.Name)
	case n.is("CAST"):
		return !castsToNumber(n)
	case n.is("COLLATE", windowName), n.is("+") && !n.isArithmetic():
		return mayBeText(n.Operands[0])
	}
	return n.Kind == ColumnNode || n.is("CASE", "||", "->", "->>")
}

// castsToNumber applies SQLite's rules for the affinity of a type's name to a CAST.
func castsToNumber(cast *Node) bool {
	var name strings.Builder
	for _, word := range cast.Operands[1:] {
		name.WriteString(strings.ToUpper(word.Text))
	}
	has := func(part string) bool { return strings.Contains(name.String(), part) }
	return has("INT") || !has("CHAR") && !has("CLOB") && !has("TEXT") && !has("BLOB")
}
