package sql

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

const (
	// maxLimits is the most limits on the weights that one text may state.
	maxLimits = 256
	// maxLimitBits bounds the exact numbers in a limit, which each product makes longer.
	maxLimitBits = 8192
	// maxCoefficient is the largest multiple of a weight that a limit keeps as written.
	maxCoefficient = 1000
)

// ParseLimits reads limits on the weights of some columns, joined by AND. Blank text has none.
func ParseLimits(text string, columns []engine.Column) (limits []engine.Limit, err error) {
	return ParseLimitsInPoints(text, columns, 0)
}

// ParseLimitsInPoints is [ParseLimits] for weights that add up to a total, or 0 for none. A number is
// then in points, and a percentage is of the total, unless it multiplies a weight.
func ParseLimitsInPoints(text string, columns []engine.Column, total float64) (limits []engine.Limit, err error) {
	if total != 0 && !(total >= engine.MinTotal && total <= engine.MaxTotal) {
		return nil, fmt.Errorf("total is %g: give %s", total, totalRange)
	}
	p := newParser("limits", text)
	l := newLimitParser(p, columns, total)
	for more := p.peek().Kind != token.End; more; more = p.accept("AND") {
		if !startsLimit(p.peek()) {
			p.expected("a limit on the weights, such as weight(EACH) >= 5% (rules about the ranking go in the oracle)")
		}
		limits = append(limits, l.rule().Limits...)
	}
	p.expectEnd("AND")
	if p.err != nil {
		return nil, p.err
	}
	return limits, nil
}

func startsLimit(t token.Token) bool { return t.Kind == token.Number || t.Is("weight", "(", "+", "-") }

// limitParser reads the limits in one text.
type limitParser struct {
	*parser
	columns []engine.Column
	// total is what the weights sum to.
	total *big.Rat
	count int
	// named says that the limit under way has a weight, and each that it has weight(EACH).
	named, each bool
}

func newLimitParser(p *parser, columns []engine.Column, total float64) *limitParser {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(cmp.Or(total, 1), 'e', -1, 64))
	return &limitParser{parser: p, columns: columns, total: exact}
}

func (p *limitParser) rule() Rule {
	first := p.peek()
	p.count++
	if p.count > maxLimits {
		p.failAt(first, "more limits on the weights than the limit of %d; merge some, as weight(EACH) does", maxLimits)
	}
	p.named, p.each = false, false
	left := p.side()
	var lower, upper linear
	switch operator := p.peek(); {
	case p.accept(">="):
		lower = p.side()
	case p.accept("<="):
		upper = p.side()
	case p.accept("=", "=="):
		lower = p.side()
		upper = lower
	case p.accept("BETWEEN"):
		lower = p.side()
		p.expect("AND")
		upper = p.side()
		if gap := upper.minus(lower); gap.isConstant() && gap.at(constant).Sign() < 0 {
			p.failAt(operator, "expected the lower bound first")
		}
	case operator.Is("<", ">"):
		p.failAt(operator, "expected %s=: an answer may lie on a limit, so no limit is strict", operator.Text)
	default:
		p.expected("+, -, * or a comparison: >=, <=, = or BETWEEN")
	}
	if !p.named {
		p.failAt(first, "expected a rule: this limit names no scoring column, as weight(%s) would", p.example())
	}
	if at := p.peek(); at.Is("PER", "IN", "WHERE") {
		p.failAt(at, "expected AND or the end: a limit is about the weights, which are the same for every list and top")
	}
	r := Rule{Terms: engine.Terms{Measure: engine.MeasureWeights}, Text: p.since(first)}
	for j := 0; p.err == nil && j < len(p.columns) && (j == 0 || p.each); j++ {
		limits := p.limitsOf(r.Text, left.forColumn(j), lower.forColumn(j), upper.forColumn(j))
		r.Limits = append(r.Limits, limits...)
	}
	return r
}

func (p *limitParser) example() string {
	if len(p.columns) == 0 {
		return "EACH"
	}
	return p.columns[0].Name
}

// side takes one side of a comparison.
func (p *limitParser) side() linear { return p.sum(0).inPoints(p.total) }

func (p *limitParser) sum(depth int) linear {
	total := p.product(depth)
	for at := p.peek(); p.accept("+", "-"); at = p.peek() {
		if term := p.product(depth); at.Is("-") {
			total = total.minus(term)
		} else {
			total = total.plus(term)
		}
		p.checkSize(at, total)
	}
	return total
}

func (p *limitParser) product(depth int) linear {
	product := p.factor(depth)
	for at := p.peek(); p.accept("*", "/"); at = p.peek() {
		switch factor := p.factor(depth); {
		case !factor.isConstant() && (at.Is("/") || !product.isConstant()):
			p.failAt(at, "this is not linear; multiply or divide a weight only by a number, "+
				"as in weight(a) >= 2 * weight(b)")
		case at.Is("/") && factor.number().Sign() == 0:
			p.failAt(at, "a division by zero; divide by another number")
		case at.Is("/"):
			product = product.times(new(big.Rat).Inv(factor.number()))
		case factor.isConstant() && product.isConstant():
			product = product.timesConstant(factor)
		case factor.isConstant():
			product = product.times(factor.number())
		default:
			product = factor.times(product.number())
		}
		p.checkSize(at, product)
	}
	return product
}

func (p *limitParser) checkSize(at token.Token, l linear) {
	for _, x := range l {
		if x.Num().BitLen()+x.Denom().BitLen() > maxLimitBits {
			p.failAt(at, "a number past the limit of %d digits", maxNumberSize)
		}
	}
}

func (p *limitParser) factor(depth int) linear {
	at := p.peek()
	switch {
	case depth > maxNesting:
		p.failAt(at, "nested deeper than the limit of %d; flatten it", maxNesting)
		return linear{}
	case p.accept("+"):
		return p.factor(depth + 1)
	case p.accept("-"):
		return linear{}.minus(p.factor(depth + 1))
	case p.accept("("):
		inner := p.sum(depth + 1)
		p.expect(")")
		return inner
	case p.accept("weight"):
		p.expect("(")
		column := p.column()
		p.expect(")")
		return linear{column: one}
	}
	value, isPercentage := p.fraction("a number or weight(" + p.example() + "), since a limit is a linear sum of those")
	if isPercentage {
		return linear{percentage: value}
	}
	return linear{constant: value}
}

// column takes EACH or the name of a scoring column, whatever its letter case or the spaces around it.
func (p *limitParser) column() int {
	p.named = true
	if p.accept("EACH") {
		p.each = true
		return eachColumn
	}
	at := p.peek()
	name := p.name("a scoring column, or EACH")
	var names []string
	for _, c := range p.columns {
		names = append(names, c.Name)
	}
	j := slices.Index(names, name)
	if j < 0 {
		j = slices.IndexFunc(names, func(n string) bool {
			return strings.EqualFold(strings.TrimSpace(n), strings.TrimSpace(name))
		})
	}
	if j < 0 {
		p.failAt(at, "%.60s is not a scoring column; expected EACH or one of %s", name, strings.Join(names, ", "))
	}
	return max(j, 0)
}

// limitsOf holds a sum between two others, of which either may be nil.
func (p *limitParser) limitsOf(name string, sum, lower, upper linear) []engine.Limit {
	columns := len(p.columns)
	if lower != nil && upper != nil && !upper.minus(lower).isConstant() {
		return append(p.limitsOf(name, sum, lower, nil), p.limitsOf(name, sum, nil, upper)...)
	}
	side := lower
	if side == nil {
		side = upper
	}
	weights := sum.minus(side)
	largest := new(big.Rat)
	for j := range columns {
		if size := new(big.Rat).Abs(weights.at(j)); size.Cmp(largest) > 0 {
			largest = size
		}
	}
	// The engine's tolerance is never below that of 1, and grows with the numbers that it is given.
	scale := one
	if largest.Sign() > 0 && (largest.Cmp(one) < 0 || largest.Cmp(big.NewRat(maxCoefficient, 1)) > 0) {
		scale = new(big.Rat).Inv(largest)
	}
	total, _ := p.total.Float64()
	largestBound := 1e100 * max(total, 1)
	float := func(x *big.Rat) float64 {
		f, _ := new(big.Rat).Mul(x, scale).Float64()
		return max(-largestBound, min(f, largestBound))
	}
	limit := engine.Limit{Name: name, Coefficients: make([]float64, columns), Min: math.Inf(-1), Max: math.Inf(1)}
	for j := range columns {
		limit.Coefficients[j] = float(weights.at(j))
	}
	// A bound that all weights meet is left open, so that its size does not loosen the tolerance.
	reach := float(new(big.Rat).Mul(largest, p.total))
	if least := float(lower.minus(sum).at(constant)); lower != nil && least >= -reach {
		limit.Min = least
	}
	if most := float(upper.minus(sum).at(constant)); upper != nil && most <= reach {
		limit.Max = most
	}
	return []engine.Limit{limit}
}
