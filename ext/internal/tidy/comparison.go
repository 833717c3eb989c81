package tidy

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// comparison is all the constants that one expression tests one operand against. They count
// together, so that sex = 'F' OR sex = 'f' leaves nobody out.
type comparison struct {
	operand
	rule      string
	constants []*constant
	// patterns are the texts of LIKE.
	patterns []value.Value
	// isWholeGroup says that a rule's group is this one test against one constant.
	isWholeGroup bool

	// sample has some of the operand's values.
	sample  []value.Value
	hasNull bool
}

// constant is a value in a rule, with the rows' values that look like it.
type constant struct {
	value value.Value
	// sql is "" for a value that is not written, but matches a pattern.
	sql string
	// isLiteral says that it is a plain number or text.
	isLiteral bool
	alike     []value.Value
}

// gatherComparisons returns the comparisons in some rules. Unless all are wanted, it returns
// only those of bare columns, without patterns.
func gatherComparisons(t *table.Table, rules []sql.Rule, all bool) (comparisons []*comparison, err error) {
	for _, rule := range rules {
		for i, e := range rule.Expressions() {
			tree := e.Tree()
			g := gatherer{table: t, rule: rule.Text, all: all, byOperand: map[string]*comparison{}}
			for n := range tree.All() {
				if err := g.add(n); err != nil {
					return nil, err
				}
			}
			_, values := tree.Equality()
			isGroup := !isCondition(t, rule) && !rule.IsValues() && i == 0 && len(rule.Group) == 1
			if isGroup && len(values) == 1 && tree.Kind != sql.OtherNode && len(g.found) == 1 {
				g.found[0].isWholeGroup = true
			}
			comparisons = append(comparisons, g.found...)
		}
	}
	return comparisons, nil
}

// gatherer finds the comparisons in one expression.
type gatherer struct {
	table     *table.Table
	rule      string
	all       bool
	found     []*comparison
	byOperand map[string]*comparison
}

// add takes a node, if it tests an operand against constants.
func (g *gatherer) add(n *sql.Node) error {
	if g.all && isKeyword(n, "LIKE") && len(n.Operands) == 2 && n.Operands[1].Kind == sql.TextNode {
		if c := g.comparisonOf(n.Operands[0]); c != nil {
			c.patterns = append(c.patterns, value.OfText(n.Operands[1].Name))
		}
		return nil
	}
	subject, values := n.Equality()
	if subject != nil && isConstant(subject) && n.Kind == sql.ComparisonNode {
		subject, values = values[0], []*sql.Node{subject}
	}
	// IS TRUE tests a condition, while = TRUE compares with 1.
	values = slices.DeleteFunc(slices.Clone(values), func(v *sql.Node) bool {
		return !isConstant(v) || strings.HasPrefix(n.Name, "IS") && isKeyword(v, "TRUE", "FALSE")
	})
	if len(values) == 0 {
		return nil
	}
	c := g.comparisonOf(subject)
	for i := 0; c != nil && i < len(values); i++ {
		k, err := constantOf(g.table, values[i])
		if err != nil {
			return table.UnlessBadSQL(err)
		}
		c.constants = append(c.constants, k)
	}
	return nil
}

// comparisonOf returns the comparison of a node, which it starts if need be, or nil if none is wanted.
func (g *gatherer) comparisonOf(subject *sql.Node) *comparison {
	if !g.all && columnOf(g.table, subject) == "" {
		return nil
	}
	o, found := operandOf(g.table, subject)
	if found && g.byOperand[o.sql] == nil {
		g.byOperand[o.sql] = &comparison{operand: o, rule: g.rule}
		g.found = append(g.found, g.byOperand[o.sql])
	}
	return g.byOperand[o.sql]
}

// isConstant reports whether a node is a literal, or is put together from some, as 'F' || char(160) is.
func isConstant(n *sql.Node) bool {
	switch {
	case n.Kind == sql.TextNode, n.Kind == sql.NumberNode, isBlobLiteral(n), isKeyword(n, "TRUE", "FALSE"):
		return true
	case isKeyword(n, "CAST"):
		return isConstant(n.Operands[0])
	case isKeyword(n, "||", "COLLATE"), n.Kind == sql.CallNode && n.Name == "char":
		return !slices.ContainsFunc(n.Operands, func(part *sql.Node) bool { return !isConstant(part) })
	}
	return false
}

func constantOf(t *table.Table, n *sql.Node) (k *constant, err error) {
	k = &constant{sql: n.SQL(), isLiteral: true}
	switch {
	case n.Kind == sql.TextNode:
		k.value = value.OfText(n.Name)
	case n.Kind == sql.NumberNode && number.IsPlain(n.Name):
		k.value = number.Plain.Read(value.OfText(n.Name))
	default:
		k.isLiteral = isKeyword(n, "TRUE", "FALSE")
		k.value, err = t.Evaluate(k.sql)
	}
	return k, err
}

// matchSQL returns the condition that the operand matches a constant or a pattern, as SQLite sees it.
// The column's affinity or collation can make different values equal.
func (c *comparison) matchSQL() string {
	var listed, tests []string
	for _, k := range c.constants {
		if strings.Contains(strings.ToUpper(k.sql), " COLLATE ") { // which IN would ignore
			tests = append(tests, c.sql+" = "+k.sql)
		} else if k.sql != "" {
			listed = append(listed, k.sql)
		}
	}
	for _, pattern := range c.patterns {
		tests = append(tests, c.sql+" LIKE "+pattern.Literal())
	}
	tests = append(tests, c.sql+" IN ("+strings.Join(listed, ", ")+")")
	return "(" + strings.Join(tests, " OR ") + ")"
}

// mostKept bounds the values of each sort that a comparison keeps.
const mostKept = 1000

// readValues finds the rows' values that look like each constant. It reads each operand once, and
// returns the comparisons whose operand the table can give.
func readValues(t *table.Table, comparisons []*comparison) (read []*comparison, err error) {
	byOperand := map[string][]*comparison{}
	for _, c := range comparisons {
		byOperand[c.sql] = append(byOperand[c.sql], c)
	}
	for _, c := range comparisons {
		same := byOperand[c.sql]
		if same[0] != c {
			continue
		}
		if err := readOperand(t, same); err == nil {
			read = append(read, same...)
		} else if table.UnlessBadSQL(err) != nil {
			return nil, err
		}
	}
	return read, nil
}

// readOperand is [readValues] for the comparisons of one operand.
func readOperand(t *table.Table, comparisons []*comparison) error {
	byLikeness := map[string][]*constant{}
	for _, c := range comparisons {
		for _, k := range c.constants {
			likeness := label.Likeness(k.value)
			byLikeness[likeness] = append(byLikeness[likeness], k)
		}
	}
	var sample []value.Value
	hasNull := comparisons[0].column == "" // for all that is known
	err := comparisons[0].eachValue(t, func(v value.Value) error {
		if v.Type == value.Null {
			hasNull = true
			return nil
		}
		for _, k := range byLikeness[label.Likeness(v)] {
			if len(k.alike) < mostKept {
				k.alike = append(k.alike, v.Keep())
			}
		}
		// One value that is no number shows that fair_number is no cure.
		if len(sample) < mostKept || len(sample) == mostKept && number.Point.Read(v).Type == value.Null {
			sample = append(sample, v.Keep())
		}
		return nil
	})
	for _, c := range comparisons {
		c.sample = sample
		c.hasNull = hasNull
	}
	return err
}

// variant is a value that looks like a constant, but that the comparison does not match.
type variant struct {
	value, key value.Value
	of         *constant
}

// findVariant returns the first variant among those that a function picks, or nil.
func (c *comparison) findVariant(t *table.Table, picks func(*constant, value.Value) bool) (*variant, error) {
	for _, k := range c.constants {
		for _, v := range k.alike {
			if k.value.Equals(v) || !picks(k, v) || c.lists(v) {
				continue
			}
			key, err := findRow(t, c.sql, v, "NOT "+c.matchSQL())
			if err != nil {
				return nil, table.UnlessBadSQL(err)
			}
			if key.Type != value.Absent {
				return &variant{value: v, key: key, of: k}, nil
			}
		}
	}
	return nil, nil
}

// lists reports whether a value is one of the constants.
func (c *comparison) lists(v value.Value) bool {
	return slices.ContainsFunc(c.constants, func(k *constant) bool { return k.value.Equals(v) })
}

// unify returns SQL for the operand that turns each spelling into the constant that it looks like, or "".
func (c *comparison) unify() string {
	var labels []label.Spellings
	taken := map[value.Value]bool{}
	for _, k := range c.constants {
		spellings := label.Spellings{Meant: k.value}
		for _, v := range k.alike {
			if !taken[v] && (v.Equals(k.value) || !c.lists(v)) {
				taken[v] = true
				spellings.Values = append(spellings.Values, v)
			}
		}
		if spellings.Values != nil {
			labels = append(labels, spellings)
		}
	}
	for _, v := range c.sample {
		if !taken[v] {
			labels = append(labels, label.Spellings{Values: []value.Value{v}})
		}
	}
	return label.Unify(c.term, labels)
}
