package report

import (
	"cmp"
	"slices"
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
	labels  labels
}

func (v vocabulary) Column(column int) string { return v.columns[column].name }

// columnName returns what the page calls any column of the table.
func (v vocabulary) columnName(column string) string {
	return cmp.Or(v.labels.ofSQL(column), name(column))
}

func (v vocabulary) GroupedBy(rule int) string {
	if value := v.rules[rule].Value; value != nil {
		return v.valueName(*value)
	}
	return v.keysInWords(v.rules[rule].Group)
}

func (v vocabulary) ListedBy(rule int) string { return v.keysInWords(v.rules[rule].Per) }

func (v vocabulary) List(rule int, list *engine.Group) string {
	return v.valueInWords(v.rules[rule].Per, list.Name)
}

func (v vocabulary) Members(rule int, group *engine.Group) string {
	if r := v.rules[rule]; !r.Each {
		return v.whose(r.Group[0])
	}
	if label := v.groupLabel(v.rules[rule], group); label != "" {
		return countedAs(label)
	}
	return "whose " + v.group(rule, group)
}

// group names one of a rule's groups, as in: sex is “F”.
func (v vocabulary) group(rule int, group *engine.Group) string {
	r := v.rules[rule]
	if label := v.groupLabel(r, group); label != "" {
		return label
	}
	if r.Each {
		return v.valueInWords(r.Group, group.Name)
	}
	if words, ok := v.conditionInWords(r.Group[0].Tree()); ok {
		return words
	}
	return prose.Visible(r.Group[0].Text, longestCondition)
}

func countedAs(label string) string { return "counted as “" + label + "”" }

// groupLabel returns the user's words for a group, or "". One of EACH is found under a condition
// such as sex = 'F', or under its value. The two groups of a condition take that condition's label.
func (v vocabulary) groupLabel(r sql.Rule, group *engine.Group) string {
	text := r.Group[0].Text
	if !r.Each {
		return v.labels.ofSQL(text)
	}
	if len(r.Group) > 1 {
		return v.labels.ofValue(group.Name)
	}
	literal := "'" + strings.ReplaceAll(group.Name, "'", "''") + "'"
	label := cmp.Or(v.labels.ofSQL(text+" = "+literal), v.labels.ofValue(text+" = "+group.Name))
	if isNumber(group.Name) {
		label = cmp.Or(label, v.labels.ofSQL(text+" = "+group.Name))
	}
	label = cmp.Or(label, v.labels.ofValue(group.Name))
	own := v.labels.ofSQL(text)
	switch {
	case label != "" || own == "" || !isCondition(r.Group[0].Tree()):
		return label
	case group.Name == "0":
		return "not " + own
	}
	return own
}

// isCondition reports whether an expression is always 1, 0 or NULL.
func isCondition(n *sql.Node) bool {
	kinds := []sql.NodeKind{sql.ComparisonNode, sql.BetweenNode, sql.InNode, sql.AndNode, sql.OrNode, sql.NotNode}
	return slices.Contains(kinds, n.Kind)
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// line names a finding's group and list.
func (v vocabulary) line(f engine.Finding) string {
	switch {
	case v.rules[f.Rule].Terms.Measure == engine.MeasureMean:
		return "the average " + v.GroupedBy(f.Rule) + v.inList(f)
	case v.rules[f.Rule].Terms.Measure == engine.MeasureSum:
		return "the total " + v.GroupedBy(f.Rule) + v.inList(f)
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
func (v vocabulary) whose(e sql.Expression) string {
	if label := v.labels.ofSQL(e.Text); label != "" {
		return countedAs(label)
	}
	if words, ok := v.conditionInWords(e.Tree()); ok {
		return "whose " + words
	}
	return "who meet the condition " + prose.Visible(e.Text, longestCondition)
}

// keysInWords names the expressions of EACH or PER.
func (v vocabulary) keysInWords(expressions []sql.Expression) string {
	var names []string
	for _, e := range expressions {
		tree := e.Tree()
		label := v.labels.ofSQL(e.Text)
		switch words, hasWords := v.conditionInWords(tree); {
		case label != "" && isCondition(tree):
			names = append(names, "whether they are "+countedAs(label))
		case label != "":
			names = append(names, label)
		case tree.Kind == sql.ColumnNode:
			names = append(names, v.columnName(tree.Name))
		case hasWords:
			names = append(names, "whether "+words)
		case tree.Kind == sql.OtherNode && tree.Name == "CASE":
			names = append(names, "category")
		case len(expressions) > 1:
			names = append(names, "("+name(e.Text)+")")
		default:
			names = append(names, name(e.Text))
		}
	}
	return prose.Series(names, "and")
}

// valueInWords says that the expressions of EACH or PER have the value with a label.
func (v vocabulary) valueInWords(expressions []sql.Expression, label string) string {
	tree := expressions[0].Tree()
	if words, hasWords := v.conditionInWords(tree); hasWords && len(expressions) == 1 {
		switch label {
		case "1":
			return words
		case "0":
			return v.denialInWords(tree, words)
		}
	}
	value := v.quoted(label)
	if isNumber(label) && v.labels.ofValue(label) == "" {
		value = name(label)
	}
	return v.keysInWords(expressions) + prose.Plural(len(expressions), " is ", " are ") + value
}

// quoted returns a value, or its label, in quotation marks.
func (v vocabulary) quoted(value string) string {
	return "“" + cmp.Or(v.labels.ofValue(value), name(value)) + "”"
}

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
func (v vocabulary) denialInWords(n *sql.Node, words string) string {
	if n.Kind != sql.ComparisonNode {
		return "(" + words + ") is false"
	}
	column, values, _ := v.columnAndConstants(n)
	return column + " " + comparisons[n.Name].fails + " " + values[0]
}

// conditionInWords restates comparisons of columns with constants, all joined by AND or all by OR.
// It is not ok for anything else.
func (v vocabulary) conditionInWords(n *sql.Node) (words string, ok bool) {
	if n.Kind != sql.AndNode && n.Kind != sql.OrNode {
		return v.comparisonInWords(n)
	}
	var parts []string
	for _, operand := range n.Operands {
		part, ok := v.comparisonInWords(operand)
		if !ok || len(parts) == mostComparisons {
			return "", false
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " "+strings.ToLower(n.Name)+" "), true
}

// comparisonInWords restates a comparison of a column with constants. It is not ok for anything else.
func (v vocabulary) comparisonInWords(n *sql.Node) (words string, ok bool) {
	column, values, ok := v.columnAndConstants(n)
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
func (v vocabulary) columnAndConstants(n *sql.Node) (column string, values []string, ok bool) {
	if len(n.Operands) < 2 || len(n.Operands) > 1+mostValues || n.Operands[0].Kind != sql.ColumnNode {
		return "", nil, false
	}
	for _, operand := range n.Operands[1:] {
		if operand.Kind != sql.TextNode && operand.Kind != sql.NumberNode {
			return "", nil, false
		}
		value := name(operand.Name)
		if operand.Kind == sql.TextNode {
			value = v.quoted(operand.Name)
		}
		values = append(values, value)
	}
	return v.columnName(n.Operands[0].Name), values, true
}
