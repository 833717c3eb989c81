package sql

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// MaxLists is the most lists that an oracle may have.
const MaxLists = 1024

// Rule is one rule of an oracle, as written: the engine's terms, with SQL in place of the rows
// that only a table can give.
type Rule struct {
	// Text is the rule's own part of the oracle.
	Text  string
	Terms engine.Terms
	// Group has the one expression that says who is in the group. With Each, it has
	// those whose combinations of values make the groups.
	Group []Expression
	Each  bool
	// Query is set in place of Group for a passes rule.
	Query *Expression
	// Value is set in place of Group for an avg or a sum. It gives the numbers that are added up.
	Value *Expression
	// Per has the expressions whose combinations of values make the lists, if there are any.
	Per []Expression
	// Top is the expression of TOP (expression), which gives each list its number of places.
	Top *Expression
	// Limits is set, in place of groups and lists, for a limit on the weights.
	Limits []engine.Limit

	role role
}

// role says what a [Rule] is for. All roles but the first demand nothing, and only read rows.
type role uint8

const (
	demands role = iota
	makesLists
	picksCandidates
	givesNumbers
)

// Requirement returns the engine's form of the rule. The caller adds its groups, lists, tops, values and judge.
func (r Rule) Requirement() engine.Requirement {
	return engine.Requirement{Name: r.Text, Terms: r.Terms, Each: r.Each, Limits: r.Limits}
}

// Expressions returns the rule's SQL: its group, its value or its query, then what makes its lists and their tops.
func (r Rule) Expressions() []Expression {
	if r.Query != nil {
		return slices.Concat([]Expression{*r.Query}, r.Per, r.Tops().Group)
	}
	return slices.Concat(r.Group, r.Values().Group, r.Per, r.Tops().Group)
}

// Tops returns a rule that demands nothing, and whose group is this one's Top, if it has one.
func (r Rule) Tops() Rule {
	tops := Rule{Text: r.Text, Each: true, role: makesLists}
	if r.Top != nil {
		tops.Group = []Expression{*r.Top}
	}
	return tops
}

// Lists returns a rule that has a group for each of this one's lists, and demands nothing.
func (r Rule) Lists() Rule { return Rule{Text: r.Text, Group: r.Per, Each: true, role: makesLists} }

// IsLists reports whether the rule came from [Rule.Lists]. Then NULL is a value like any other.
func (r Rule) IsLists() bool { return r.role == makesLists }

// IsFairStar reports whether the rule is a FA*IR test.
func (r Rule) IsFairStar() bool { return r.Terms.Measure == engine.MeasureFairStar }
