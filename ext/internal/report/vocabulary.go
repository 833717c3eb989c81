package report

import (
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// How much of a user's text the page shows.
const (
	longestName      = 80
	longestCondition = 300
	// A condition with more comparisons, or a list with more values, stays in SQL.
	mostComparisons = 4
	mostValues      = 12
)

// name returns a name or a value as the page shows it.
func name(text string) string { return prose.Visible(text, longestName) }

// vocabulary puts the SQL of some rules into words. All that the page calls a column, a group or a
// list comes from here.
type vocabulary struct {
	columns []column
	rules   []sql.Rule
}

func (v vocabulary) Column(column int) string { return v.columns[column].name }

func (v vocabulary) GroupedBy(rule int) string {
	if value := v.rules[rule].Value; value != nil {
		return valueName(*value)
	}
	return keysInWords(v.rules[rule].Group)
}

func (v vocabulary) ListedBy(rule int) string { return keysInWords(v.rules[rule].Per) }

func (v vocabulary) List(rule int, list *engine.Group) string {
	return valueInWords(v.rules[rule].Per, list.Name)
}

func (v vocabulary) Members(rule int, group *engine.Group) string {
	if r := v.rules[rule]; !r.Each {
		return whose(r.Group[0])
	}
	return "whose " + v.group(rule, group)
}

// group names one of a rule's groups, as in: sex is “F”.
func (v vocabulary) group(rule int, group *engine.Group) string {
	r := v.rules[rule]
	if r.Each {
		return valueInWords(r.Group, group.Name)
	}
	if words, ok := conditionInWords(r.Group[0].Tree()); ok {
		return words
	}
	return prose.Visible(r.Group[0].Text, longestCondition)
}

// line names a finding's group and list.
func (v vocabulary) line(f engine.Finding) string {
	switch {
	case f.Group == nil && f.List == nil:
		return "the custom test"
	case f.Group == nil:
		return v.List(f.Rule, f.List)
	}
	return v.group(f.Rule, f.Group) + v.inList(f)
}

// inList names a finding's list after a comma, if it has one.
func (v vocabulary) inList(f engine.Finding) string {
	if f.List == nil {
		return ""
	}
	return ", in the list where " + v.List(f.Rule, f.List)
}

// whose says which candidates meet a condition.
func whose(e sql.Expression) string {
	if words, ok := conditionInWords(e.Tree()); ok {
		return "whose " + words
	}
	return "who meet the condition " + prose.Visible(e.Text, longestCondition)
}

// keysInWords names the expressions of EACH or PER.
func keysInWords(expressions []sql.Expression) string {
	var names []string
	for _, e := range expressions {
		tree := e.Tree()
		switch words, isCondition := conditionInWords(tree); {
		case tree.Kind == sql.ColumnNode:
			names = append(names, name(tree.Name))
		case isCondition:
			names = append(names, "whether "+words)
		case len(expressions) > 1:
			names = append(names, "("+name(e.Text)+")")
		default:
			names = append(names, name(e.Text))
		}
	}
	return prose.Series(names, "and")
}

// valueInWords says that the expressions of EACH or PER have the value with a label.
func valueInWords(expressions []sql.Expression, label string) string {
	tree := expressions[0].Tree()
	if words, isCondition := conditionInWords(tree); isCondition && len(expressions) == 1 {
		switch label {
		case "1":
			return words
		case "0":
			return denialInWords(tree, words)
		}
	}
	value := quoted(label)
	if _, err := strconv.ParseFloat(label, 64); err == nil {
		value = name(label)
	}
	return keysInWords(expressions) + prose.Plural(len(expressions), " is ", " are ") + value
}

func quoted(text string) string { return "“" + name(text) + "”" }

// comparisons have the words for each operator, and for its opposite.
var comparisons = map[string]struct{ holds, fails string }{
	"=":      {holds: "is", fails: "is not"},
	"IS":     {holds: "is", fails: "is not"},
	"<>":     {holds: "is not", fails: "is"},
	"IS NOT": {holds: "is not", fails: "is"},
	"<":      {holds: "is under", fails: "is at least"},
	"<=":     {holds: "is at most", fails: "is over"},
	">":      {holds: "is over", fails: "is at most"},
	">=":     {holds: "is at least", fails: "is under"},
}

// denialInWords states the opposite of a condition that has some words.
func denialInWords(n *sql.Node, words string) string {
	if n.Kind != sql.ComparisonNode {
		return "(" + words + ") is false"
	}
	column, values, _ := columnAndConstants(n)
	return column + " " + comparisons[n.Name].fails + " " + values[0]
}

// conditionInWords restates comparisons of columns with constants, all joined by AND or all by OR.
// It is not ok for anything else.
func conditionInWords(n *sql.Node) (words string, ok bool) {
	if n.Kind != sql.AndNode && n.Kind != sql.OrNode {
		return comparisonInWords(n)
	}
	var parts []string
	for _, operand := range n.Operands {
		part, ok := comparisonInWords(operand)
		if !ok || len(parts) == mostComparisons {
			return "", false
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " "+strings.ToLower(n.Name)+" "), true
}

// comparisonInWords restates a comparison of a column with constants. It is not ok for anything else.
func comparisonInWords(n *sql.Node) (words string, ok bool) {
	column, values, ok := columnAndConstants(n)
	if !ok {
		return "", false
	}
	switch n.Kind {
	case sql.ComparisonNode:
		return column + " " + comparisons[n.Name].holds + " " + values[0], true
	case sql.BetweenNode:
		if n.Negated {
			return column + " is not from " + values[0] + " to " + values[1], true
		}
		return column + " is from " + values[0] + " to " + values[1], true
	case sql.InNode:
		if n.Negated {
			return column + " is not " + prose.Series(values, "or"), true
		}
		return column + " is " + prose.Series(values, "or"), true
	case sql.OtherNode, sql.ColumnNode, sql.TextNode, sql.NumberNode,
		sql.AndNode, sql.OrNode, sql.NotNode, sql.CallNode:
	}
	return "", false
}

// columnAndConstants words a node's operands. It is ok only if they are a column, and then a few constants.
func columnAndConstants(n *sql.Node) (column string, values []string, ok bool) {
	if len(n.Operands) < 2 || len(n.Operands) > 1+mostValues || n.Operands[0].Kind != sql.ColumnNode {
		return "", nil, false
	}
	for _, operand := range n.Operands[1:] {
		if operand.Kind != sql.TextNode && operand.Kind != sql.NumberNode {
			return "", nil, false
		}
		value := name(operand.Name)
		if operand.Kind == sql.TextNode {
			value = quoted(operand.Name)
		}
		values = append(values, value)
	}
	return name(n.Operands[0].Name), values, true
}
