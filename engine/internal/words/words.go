// Package words puts causes and bounds into sentences, for SQL, for pictures and for the page.
//
// It promises that every number in a sentence comes from the data that it is given, and that it
// diagnoses nothing itself. It assumes that the data is about the writer's own rules.
package words

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Writer writes the sentences about one oracle.
type Writer struct {
	columns []string
	rules   []*rule.Written
	naming  Naming
}

// Naming says what sentences call rules, groups, lists and scoring columns. A nil function
// leaves those their own names.
type Naming struct {
	// Rule names the rule at an index in the oracle.
	Rule func(rule int) string
	// Group and List name one of that rule's groups or lists. A Group of "" is left unnamed,
	// where the rule's name is enough.
	Group, List func(rule int, g *rows.Group) string
	// Column names the scoring column at an index.
	Column func(column int) string
}

// With returns a writer that uses other names.
func (w Writer) With(naming Naming) Writer {
	w.naming = naming
	return w
}

func (w Writer) ruleName(rule int) string {
	if w.naming.Rule != nil {
		return w.naming.Rule(rule)
	}
	return w.rules[rule].Name
}

func (w Writer) groupName(rule int, g *rows.Group) string {
	if w.naming.Group != nil {
		return cmp.Or(w.naming.Group(rule, g), label(g))
	}
	return label(g)
}

// groupBesideRule returns a group's name, or "" if it would add nothing to that of its rule.
func (w Writer) groupBesideRule(rule int, g *rows.Group) string {
	switch {
	case g == nil:
		return ""
	case w.naming.Group != nil:
		return w.naming.Group(rule, g)
	case namesGroup(w.ruleName(rule), g):
		return ""
	}
	return label(g)
}

func (w Writer) listName(rule int, list *rows.Group) string {
	if w.naming.List != nil {
		return w.naming.List(rule, list)
	}
	return label(list)
}

func (w Writer) columnName(column int) string {
	if w.naming.Column != nil {
		return w.naming.Column(column)
	}
	return w.columns[column]
}

// New returns the writer for some scoring columns and an oracle's rules.
func New(columns []string, rules []*rule.Written) Writer {
	return Writer{columns: columns, rules: rules}
}

// total returns what the weights add up to.
func (w Writer) total() rows.Total {
	if len(w.rules) == 0 {
		return 0
	}
	return w.rules[0].Total
}

// label returns the name of a group or list, in quotes if it would not show without them.
func label(g *rows.Group) string {
	if g.Name == "" || strings.TrimSpace(g.Name) != g.Name {
		return "'" + g.Name + "'"
	}
	return g.Name
}

// namesGroup reports whether a rule's name has its group in it, as count(sex = 'F') does.
func namesGroup(name string, g *rows.Group) bool {
	unspaced := strings.NewReplacer(" ", "", "\t", "", "\n", "", "\r", "").Replace
	name, group := unspaced(name), unspaced(g.Name)
	isArgument := strings.Contains(name, "("+group+")") || strings.Contains(name, "("+group+",")
	return group != "" && (name == group || isArgument)
}

func plural(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

// counted writes a number and its noun.
func counted(n int, one, several string) string {
	return strconv.Itoa(n) + " " + plural(n, one, several)
}

// decimal writes a number with up to so many significant digits.
func decimal(x float64, digits int) string { return strconv.FormatFloat(x+0, 'g', digits, 64) }
