package sql

import (
	"math/big"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// Rule is one rule of an oracle, as written.
type Rule struct {
	// Text is the rule's own part of the oracle.
	Text string
	// Group has the one expression that says who is in the group. With Each, it has
	// those whose combinations of values make the groups.
	Group []Expression
	Each  bool
	// Query is set in place of Group for a passes rule.
	Query *Expression
	// Per has the expressions whose combinations of values make the lists, if there are any.
	Per []Expression
	// Limits is set, in place of all the above, for a limit on the weights.
	Limits []engine.Limit

	kind         string
	lower, upper *bound
	strict       bool
	top          *big.Rat // nil for all rows
	topIsShare   bool
	everyPrefix  bool
	mark         *float64 // set in place of top
	// proportion and significance are those of fair_star.
	proportion, significance *big.Rat
}

// Expressions returns the rule's SQL: its group or its query, then what makes its lists.
func (r Rule) Expressions() []Expression {
	if r.Query != nil {
		return append([]Expression{*r.Query}, r.Per...)
	}
	return slices.Concat(r.Group, r.Per)
}

// Lists returns a rule that has a group for each of this one's lists, and demands nothing.
func (r Rule) Lists() Rule { return Rule{Text: r.Text, Group: r.Per, Each: true, kind: "per"} }

// IsLists reports whether the rule came from [Rule.Lists]. Then NULL is a value like any other.
func (r Rule) IsLists() bool { return r.kind == "per" }

// IsFairStar reports whether the rule is a FA*IR test.
func (r Rule) IsFairStar() bool { return r.kind == "fair_star" }

// bound is factor times the group's share of all rows, plus offset.
type bound struct{ factor, offset *big.Rat }

var one = big.NewRat(1, 1)

// ParseOracle is [ParseOracleFor] with no scoring columns, which only limits on the weights need.
func ParseOracle(text string) ([]Rule, error) { return ParseOracleFor(nil, text) }

// ParseOracleFor reads rules joined by AND, for some scoring columns. Its errors point at
// the place, and say what was expected there.
func ParseOracleFor(columns []engine.Column, text string) ([]Rule, error) {
	p := newParser("the oracle", text)
	var rules []Rule
	groups, lists, limits := map[string]bool{}, map[string]bool{}, &limitParser{parser: p, columns: columns}
	for more := true; more; more = p.accept("AND") {
		first := p.peek()
		if startsLimit(first) {
			rules = append(rules, limits.rule())
			continue
		}
		rule := p.rule()
		for _, e := range rule.Per {
			if lists[e.SQL] = true; len(lists) > MaxLists {
				p.failAt(first, "more lists than the limit of %d; merge some", MaxLists)
			}
		}
		for _, e := range rule.Group {
			if groups[e.SQL] = true; len(groups) > engine.MaxGroups {
				p.failAt(first, "more groups than the limit of %d; merge some", engine.MaxGroups)
			}
		}
		rules = append(rules, rule)
	}
	if p.expectEnd("AND"); p.err != nil {
		return nil, p.err
	}
	return rules, nil
}

func (p *parser) rule() Rule {
	first := p.peek()
	r := Rule{kind: strings.ToLower(first.Text)}
	if !p.accept("share", "count", "impact_ratio", "fair_star", "passes") {
		p.expected("a rule: share, count, impact_ratio, fair_star, passes, or a limit such as weight(EACH) >= 5%")
	}
	p.expect("(")
	switch r.kind {
	case "passes":
		r.Query = p.query()
		p.expect(")")
	case "fair_star":
		r.Each = p.accept("EACH")
		r.Group = []Expression{p.group(atComma)}
		r.proportion, r.significance = p.probability("a proportion"), p.probability("a significance")
		p.expect(")")
	default:
		if r.Each = p.accept("EACH"); r.kind == "impact_ratio" && !r.Each {
			p.expected("EACH, as in impact_ratio(EACH sex)")
		}
		for more := true; more; more = r.Each && p.accept(",") {
			r.Group = append(r.Group, p.group(atComma))
		}
		p.expect(")")
		p.comparison(&r)
	}
	if p.peek().Is("WHERE") {
		p.mark(&r)
	} else if r.kind != "passes" || p.peek().Is("IN") {
		p.scope(&r)
	}
	for more := p.accept("PER"); more; more = p.accept(",") {
		r.Per = append(r.Per, p.group(atAnd))
	}
	r.Text = p.since(first)
	return r
}

func (p *parser) probability(what string) *big.Rat {
	if !p.accept(",") {
		p.expected("a comma and " + what + ", as in fair_star(sex = 'F', 0.4, 0.1)")
	}
	at := p.peek()
	value, _ := p.fraction(what)
	if value.Sign() == 0 || value.Cmp(one) >= 0 {
		p.failAt(at, "expected %s above 0 and below 1", what)
	}
	return value
}

func (p *parser) comparison(r *Rule) {
	operator := p.peek()
	r.strict = operator.Is("<", ">")
	switch {
	case p.accept(">=", ">"):
		r.lower = p.bound(r)
	case r.kind == "impact_ratio":
		p.expected(">= or >")
	case p.accept("<=", "<"):
		r.upper = p.bound(r)
	case p.accept("=", "=="):
		r.lower = p.bound(r)
		r.upper = r.lower
	case p.accept("BETWEEN"):
		r.lower = p.bound(r)
		p.expect("AND")
		if r.upper = p.bound(r); r.lower.factor.Cmp(r.upper.factor) == 0 && r.lower.offset.Cmp(r.upper.offset) > 0 {
			p.failAt(operator, "expected the lower bound first")
		}
	default:
		p.expected("a comparison: >=, <=, >, <, = or BETWEEN")
	}
}

func (p *parser) bound(r *Rule) *bound {
	at, b := p.peek(), &bound{new(big.Rat), new(big.Rat)}
	if r.kind == "count" {
		if b.offset = p.number("a number of rows (share takes population)"); p.peek().Is("%") {
			p.expected("a number of rows (share takes percentages)")
		}
		return b
	}
	if r.kind == "share" && p.accept("population") {
		if b.factor = one; p.accept("*") {
			b.factor, _ = p.fraction("a number")
		}
	} else if value, _ := p.fraction("a bound such as 40% or 0.4"); r.kind == "share" && p.accept("*") {
		p.expect("population")
		b.factor = value
	} else {
		if b.offset = value; value.Cmp(one) > 0 {
			p.failAt(at, "expected a fraction from 0 to 1, or a percentage up to 100%%, such as 0.4 or 40%%")
		}
		return b
	}
	if sign := p.peek(); p.accept("+", "-") {
		at = p.peek()
		if b.offset, _ = p.fraction("a margin such as 5% or 0.05"); b.offset.Cmp(one) > 0 {
			p.failAt(at, "expected a margin up to 1 or 100%%, such as 0.05 or 5%%")
		}
		if sign.Is("-") {
			b.offset.Neg(b.offset)
		}
	}
	return b
}

func (p *parser) mark(r *Rule) {
	if r.kind == "passes" || r.kind == "fair_star" {
		p.failAt(p.peek(), "expected IN TOP: a pass mark goes only with share, count and impact_ratio")
	}
	if p.expect("WHERE"); !p.accept("score") || !p.accept(">=") {
		p.expected("a pass mark, written as in WHERE score >= 70")
	}
	mark := p.signed()
	switch r.mark = &mark; {
	case p.peek().Is("%"):
		p.failAt(p.peek(), "expected a plain number: a pass mark is a score, such as 70 with normalize=raw, or 0.7 by default")
	case p.peek().Is("IN"):
		p.failAt(p.peek(), "expected PER, AND or the end: a pass mark takes the place of IN TOP")
	}
}

func (p *parser) scope(r *Rule) {
	if !p.accept("IN") {
		p.expected("IN TOP and a number of rows, or WHERE score >= and a pass mark")
	}
	if at := p.peek(); p.accept("EVERY") {
		p.expect("PREFIX", "OF")
		if r.everyPrefix = true; r.kind != "share" || r.strict || r.lower == r.upper {
			p.failAt(at, "expected TOP: EVERY PREFIX goes only with share and >=, <= or BETWEEN")
		}
	}
	p.expect("TOP")
	at := p.peek()
	switch r.top, r.topIsShare = p.fraction("a number of rows, or a percentage of them"); {
	case r.top.Sign() == 0:
		p.failAt(at, "k is 0; expected a top of at least 1 row")
	case r.topIsShare && r.top.Cmp(one) > 0:
		p.failAt(at, "expected a top of at most 100%% of the rows")
	case !r.topIsShare && !r.top.IsInt():
		p.failAt(at, "expected a whole number of rows, or a percentage such as 10%%")
	}
}
