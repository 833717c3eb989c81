package sql

import (
	"cmp"
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

var one = big.NewRat(1, 1)

// ParseOracle is [ParseOracleFor] with no scoring columns, which only limits on the weights need.
func ParseOracle(text string) ([]Rule, error) { return ParseOracleFor(nil, text) }

// ParseOracleFor reads rules joined by AND, for some scoring columns. Its errors point at
// the place, and say what was expected there.
func ParseOracleFor(columns []engine.Column, text string) ([]Rule, error) {
	return parseOracle(columns, text, 0)
}

// parseOracle is [ParseOracleFor] for weights that add up to a total, or 0 for none.
func parseOracle(columns []engine.Column, text string, total float64) ([]Rule, error) {
	p := newParser("the oracle", text)
	limits := newLimitParser(p, columns, total)
	groups, lists := map[string]bool{}, map[string]bool{}
	values := map[string]bool{}
	var rules []Rule
	for more := true; more; more = p.accept("AND") {
		first := p.peek()
		if startsLimit(first) {
			rules = append(rules, limits.rule())
			continue
		}
		rule := p.rule()
		p.noteDistinct(first, lists, rule.Per, "lists", MaxLists)
		p.noteDistinct(first, values, rule.Values().Group, "numbers to add up", engine.MaxGroups)
		p.noteDistinct(first, groups, rule.Group, "groups", engine.MaxGroups)
		rules = append(rules, rule)
	}
	p.expectEnd("AND")
	if p.err != nil {
		return nil, p.err
	}
	return rules, nil
}

// noteDistinct adds expressions to those seen, and fails at a token if they pass a limit.
func (p *parser) noteDistinct(at token.Token, seen map[string]bool, expressions []Expression, what string, limit int) {
	for _, e := range expressions {
		seen[e.SQL] = true
	}
	if len(seen) > limit {
		p.failAt(at, "more %s than the limit of %d; merge some", what, limit)
	}
}

// grammar is how the rules of one measure are written.
type grammar struct {
	measure engine.Measure
	// arguments reads what stands in the parentheses after the measure's keyword.
	arguments func(*parser, *Rule)
	// bound reads a bound. It is nil for a measure that is not compared with any.
	bound func(*parser) *engine.Bound
	// onlyLower refuses an upper bound.
	onlyLower bool
	// onlyInclusive refuses a strict bound, and =.
	onlyInclusive bool
	// Each of these allows a selection besides IN TOP.
	atMark, everyPrefix, wholeList bool
}

// grammars has the measures of the ranking. Limits on the weights have a parser of their own.
var grammars = []grammar{
	{
		measure: engine.MeasureShare, arguments: (*parser).groups, bound: (*parser).shareBound,
		atMark: true, everyPrefix: true,
	},
	{measure: engine.MeasureCount, arguments: (*parser).groups, bound: (*parser).countBound, atMark: true},
	{
		measure: engine.MeasureImpactRatio, arguments: (*parser).comparedGroups, bound: (*parser).ratioBound,
		onlyLower: true, atMark: true,
	},
	{measure: engine.MeasureFairStar, arguments: (*parser).fairStarArguments},
	{
		measure: engine.MeasureMean, arguments: (*parser).value, bound: (*parser).meanBound,
		onlyInclusive: true, atMark: true,
	},
	{
		measure: engine.MeasureSum, arguments: (*parser).value, bound: (*parser).sumBound,
		onlyInclusive: true, atMark: true,
	},
	{measure: engine.MeasurePasses, arguments: (*parser).passesQuery, wholeList: true},
}

// measure takes a measure's keyword, and returns its grammar.
func (p *parser) measure() grammar {
	keywords := ""
	for _, g := range grammars {
		if p.accept(g.measure.String()) {
			return g
		}
		keywords += g.measure.String() + ", "
	}
	p.expected("a rule: " + keywords + "or a limit such as weight(EACH) >= 5%")
	return grammars[0]
}

func (p *parser) rule() Rule {
	first := p.peek()
	g := p.measure()
	r := Rule{Terms: engine.Terms{Measure: g.measure}}
	p.expect("(")
	g.arguments(p, &r)
	p.expect(")")
	if g.bound != nil {
		p.comparison(g, &r.Terms)
	}
	switch {
	case p.peek().Is("WHERE"):
		r.Terms.Selection = p.passMark(g)
	case p.peek().Is("IN") || !g.wholeList:
		r.Terms.Selection = p.top(g, &r)
	}
	for more := p.accept("PER"); more; more = p.accept(",") {
		r.Per = append(r.Per, p.group(atAnd))
	}
	r.Text = p.since(first)
	return r
}

// groups takes one group, or EACH and the expressions whose values make several.
func (p *parser) groups(r *Rule) {
	r.Each = p.accept("EACH")
	for more := true; more; more = r.Each && p.accept(",") {
		r.Group = append(r.Group, p.group(atComma))
	}
}

func (p *parser) comparedGroups(r *Rule) {
	if !p.peek().Is("EACH") {
		p.expected("EACH, as in impact_ratio(EACH sex)")
	}
	p.groups(r)
}

func (p *parser) fairStarArguments(r *Rule) {
	r.Each = p.accept("EACH")
	r.Group = []Expression{p.group(atComma)}
	r.Terms.Proportion = p.probability("a proportion")
	r.Terms.Significance = p.probability("a significance")
}

func (p *parser) passesQuery(r *Rule) { r.Query = p.query() }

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

func (p *parser) comparison(g grammar, t *engine.Terms) {
	operator := p.peek()
	switch {
	case g.onlyInclusive && !operator.Is(">=", "<=", "BETWEEN"):
		p.expected(">=, <= or BETWEEN, since a bound on " + g.measure.String() + " is met to within rounding")
	case p.accept(">=", ">"):
		t.Lower = g.bound(p)
		t.StrictLower = operator.Is(">")
	case g.onlyLower:
		p.expected(">= or >")
	case p.accept("<=", "<"):
		t.Upper = g.bound(p)
		t.StrictUpper = operator.Is("<")
	case p.accept("=", "=="):
		t.Lower = g.bound(p)
		t.Upper = t.Lower
	case p.accept("BETWEEN"):
		t.Lower = g.bound(p)
		p.expect("AND")
		t.Upper = g.bound(p)
		if isAlwaysAbove(t.Lower, t.Upper) {
			p.failAt(operator, "expected the lower bound first")
		}
	default:
		p.expected("a comparison: >=, <=, >, <, = or BETWEEN")
	}
}

// isAlwaysAbove reports whether one bound is above another by the same amount for every group.
func isAlwaysAbove(a, b *engine.Bound) bool {
	compare := func(x, y *big.Rat) int {
		zero := new(big.Rat)
		return cmp.Or(x, zero).Cmp(cmp.Or(y, zero))
	}
	isAbove := compare(a.Share, b.Share) > 0 || compare(a.Rows, b.Rows) > 0 || compare(a.Value, b.Value) > 0
	return isAbove && compare(a.Population, b.Population) == 0
}

func (p *parser) countBound() *engine.Bound {
	rows := p.number("a number of rows (share takes population)")
	if p.peek().Is("%") {
		p.expected("a number of rows (share takes percentages)")
	}
	return &engine.Bound{Rows: rows}
}

func (p *parser) ratioBound() *engine.Bound {
	at := p.peek()
	value, _ := p.fraction("a bound such as 40% or 0.4")
	return p.plainShare(at, value)
}

// plainShare returns the bound of a share that was read at a token.
func (p *parser) plainShare(at token.Token, share *big.Rat) *engine.Bound {
	if share.Cmp(one) > 0 {
		p.failAt(at, "expected a fraction from 0 to 1, or a percentage up to 100%%, such as 0.4 or 40%%")
	}
	return &engine.Bound{Share: share}
}

// shareBound takes a share, or population with perhaps a factor and a margin.
func (p *parser) shareBound() *engine.Bound {
	at := p.peek()
	var factor *big.Rat
	if !p.accept("population") {
		factor, _ = p.fraction("a bound such as 40% or 0.4")
		if !p.accept("*") {
			return p.plainShare(at, factor)
		}
		p.expect("population")
	} else if p.accept("*") {
		factor, _ = p.fraction("a number")
	}
	margin := p.margin()
	// The part that is left nil tells a trade-off which number to vary.
	switch {
	case factor == nil:
		return &engine.Bound{Population: one, Share: margin}
	case margin.Sign() == 0:
		return &engine.Bound{Population: factor}
	}
	return &engine.Bound{Population: factor, Share: margin}
}

// margin takes what is added to population, or taken from it. It returns 0 if nothing is.
func (p *parser) margin() *big.Rat {
	sign := p.peek()
	if !p.accept("+", "-") {
		return new(big.Rat)
	}
	at := p.peek()
	margin, _ := p.fraction("a margin such as 5% or 0.05")
	if margin.Cmp(one) > 0 {
		p.failAt(at, "expected a margin up to 1 or 100%%, such as 0.05 or 5%%")
	}
	if sign.Is("-") {
		margin.Neg(margin)
	}
	return margin
}

func (p *parser) passMark(g grammar) engine.Selection {
	if !g.atMark {
		p.failAt(p.peek(), "expected IN TOP: a pass mark goes only with share, count, impact_ratio, avg and sum")
	}
	p.expect("WHERE")
	if !p.accept("score") || !p.accept(">=") {
		p.expected("a pass mark, written as in WHERE score >= 70")
	}
	mark := p.signed()
	switch next := p.peek(); {
	case next.Is("%"):
		p.failAt(next, "expected a plain number: a pass mark is a score, "+
			"such as 70 with normalize=raw, or 0.7 by default")
	case next.Is("IN"):
		p.failAt(next, "expected PER, AND or the end: a pass mark takes the place of IN TOP")
	}
	return engine.Selection{Kind: engine.SelectMark, Mark: mark}
}

// top takes IN TOP k, or IN EVERY PREFIX OF TOP k, for a rule whose bounds have been read.
func (p *parser) top(g grammar, r *Rule) (s engine.Selection) {
	t := &r.Terms
	if !p.accept("IN") {
		p.expected("IN TOP and a number of rows, or WHERE score >= and a pass mark")
	}
	if at := p.peek(); p.accept("EVERY") {
		p.expect("PREFIX", "OF")
		s.EveryPrefix = true
		if !g.everyPrefix || t.StrictLower || t.StrictUpper || t.Lower == t.Upper {
			p.failAt(at, "expected TOP: EVERY PREFIX goes only with share and >=, <= or BETWEEN")
		}
	}
	p.expect("TOP")
	if p.accept("(") {
		r.Top = p.places()
		s.Kind = engine.SelectListTop
		return s
	}
	at := p.peek()
	size, isShare := p.fraction("a number of rows, or a percentage of them")
	switch {
	case size.Sign() == 0:
		p.failAt(at, "k is 0; expected a top of at least 1 row")
	case isShare && size.Cmp(one) > 0:
		p.failAt(at, "expected a top of at most 100%% of the rows")
	case isShare:
		s.Kind, s.Share = engine.SelectTopShare, size
	case !size.IsInt():
		p.failAt(at, "expected a whole number of rows, or a percentage such as 10%%")
	default:
		s.Kind, s.Top = engine.SelectTop, rowCount(size)
	}
	return s
}

// places takes the rest of TOP (expression).
func (p *parser) places() *Expression {
	if p.peek().Is(")") {
		p.expected("a list's number of places, as in TOP (seats) PER dept")
	}
	places := p.group(atParenthesis)
	p.expect(")")
	if at := p.peek(); at.Is("%") {
		p.failAt(at, "expected PER, AND or the end: an expression gives a number of rows, and not a percentage")
	}
	return &places
}

// rowCount returns a whole number that is not negative, held to the most rows that a table can have.
func rowCount(whole *big.Rat) int {
	if whole.Cmp(big.NewRat(math.MaxInt32, 1)) > 0 {
		return math.MaxInt32
	}
	return int(whole.Num().Int64())
}
