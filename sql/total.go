package sql

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Outcome is the option outcome: a number about each row that is known later.
type Outcome struct {
	// Rule demands nothing, and its one group gives the number.
	Rule
	// Ascending says that lower values are better.
	Ascending bool
}

// Values returns a rule that demands nothing, and whose group is this one's Value, if it has one.
func (r Rule) Values() Rule {
	values := Rule{Text: r.Text, Each: true, role: givesNumbers}
	if r.Value != nil {
		values.Group = []Expression{*r.Value}
	}
	return values
}

// IsValues reports whether the rule came from [Rule.Values], or is an [Outcome]. Its group is then a number.
func (r Rule) IsValues() bool { return r.role == givesNumbers }

// value takes what an avg or a sum adds up.
func (p *parser) value(r *Rule) {
	if p.peek().Is(")", ",", "*", "EACH", "DISTINCT", "ALL") {
		p.expected("a number that each row has, as in " + r.Terms.Measure.String() + "(income)")
	}
	value := p.group(atComma)
	r.Value = &value
}

// amount takes a number with any sign, which a % after it divides by 100.
func (p *parser) amount(what string) *big.Rat {
	sign := p.peek()
	p.accept("+", "-")
	value, _ := p.fraction(what)
	if sign.Is("-") {
		value.Neg(value)
	}
	return value
}

func (p *parser) sumBound() *engine.Bound {
	const what = "a number (avg takes population)"
	value := p.amount(what)
	if at := p.peek(); at.Is("*") {
		p.failAt(at, "expected one number: sum takes no population, but avg does")
	} else if p.err == nil && p.tokens[p.at-1].Is("%") {
		p.failAt(p.tokens[p.at-1], "expected a plain number: a sum is bounded by an amount, and not by a percentage")
	}
	return &engine.Bound{Value: value}
}

// meanBound takes a number, or population with perhaps a factor and a margin.
func (p *parser) meanBound() *engine.Bound {
	bound := &engine.Bound{Population: one}
	if !p.accept("population") {
		bound.Population = p.amount("a number, or a bound such as 0.9 * population")
		if !p.accept("*") {
			return &engine.Bound{Value: bound.Population}
		}
		p.expect("population")
	} else if p.accept("*") {
		bound.Population = p.amount("a number")
	}
	if p.peek().Is("+", "-") {
		bound.Value = p.amount("a margin, as in population - 0.1")
	}
	return bound
}

// outcome takes a column, or an expression in parentheses, and its direction.
func (p *parser) outcome() *Outcome {
	const what = "a column, or an expression in parentheses, as in outcome=gpa or outcome=(repaid - lent)"
	first := p.peek()
	var value Expression
	if p.accept("(") {
		if p.peek().Is(")") {
			p.expected(what)
		}
		value = p.group(atParenthesis)
		p.expect(")")
	} else {
		name := p.name(what)
		value = newParser(p.what, Quote(name)+")").group(atParenthesis)
		value.Text = name
	}
	o := &Outcome{Rule: Rule{Text: "outcome=" + p.since(first), Value: &value}.Values(), Ascending: p.peek().Is("ASC")}
	p.accept("ASC", "DESC")
	if next := p.peek(); next.Kind != token.End && !next.Is(",") {
		p.failAt(next, "expected ASC, DESC, a comma or the end: outcome takes %s", what)
	}
	return o
}

// isOutcome reports whether the tokens of outcome = ... are the option, and no comparison of a column.
func isOutcome(tokens []token.Token) bool {
	last := 2
	if tokens[last].Is("(") {
		last = token.Closers(tokens)[last]
	} else if !tokens[last].IsName() || tokens[last].Is("TRUE", "FALSE", "NULL") {
		return false
	}
	rest := tokens[min(last+1, len(tokens)-1):]
	return len(rest) == 1 || len(rest) == 2 && rest[0].Is("ASC", "DESC")
}
