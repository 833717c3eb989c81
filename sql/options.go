package sql

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Missing says what a NULL or blank scoring cell does.
type Missing int

// The values of the missing option.
const (
	MissingError Missing = iota // it is refused
	MissingSkip                 // its row is left out
	MissingWorst                // it counts as the column's worst value
)

// Numbers says how scoring columns write the numbers that they keep as text.
type Numbers int

// The values of the numbers option.
const (
	NumbersPlain Numbers = iota // 1200.5
	NumbersPoint                // 1,200.5, 12% and $31.50
	NumbersComma                // 1.200,5, 12 % and 31,50 €
)

// String returns the option's value.
func (n Numbers) String() string { return numbersNames[n] }

// MaxNA is the most texts that the na option takes.
const MaxNA = 256

var (
	optionNames = strings.Fields("name key normalize where na numbers missing ties eligible min_group total " +
		"outcome cells sample progress")
	numbersNames = []string{"plain", "point", "comma"}
)

// isOption reports whether an argument that follows PER is an option, and no further expression.
func isOption(argument string) bool {
	tokens, err := token.Split("", argument)
	switch {
	case err != nil || tokens[0].Kind == token.String && len(tokens) == 2:
		return true
	case !tokens[0].Is(optionNames...) || !tokens[1].Is("="):
		return false
	// A table may have columns of these names, and stored lists may compare them.
	case tokens[0].Is("na"):
		return tokens[2].Is("(")
	case tokens[0].Is("total"):
		value := slices.DeleteFunc(tokens[2:], func(t token.Token) bool { return t.Is("+", "-") })
		return value[0].Kind == token.Number && value[1].Kind == token.End
	case tokens[0].Is("eligible"):
		return tokens[2].Is("(") && token.Closers(tokens)[2] == len(tokens)-2
	case tokens[0].Is("outcome"):
		return isOutcome(tokens)
	case tokens[0].Is("min_group"):
		return tokens[2].Kind == token.Number && (len(tokens) == 4 || len(tokens) == 5 && tokens[3].Is("%"))
	case tokens[0].Is("numbers"):
		return slices.Contains(numbersNames, strings.ToLower(tokens[2].Value()))
	}
	return true
}

// OptionsWith returns the spec's options, which must be valid, with some more. Each of
// those is written as name=value, and replaces any option of its name.
func (s Spec) OptionsWith(changes ...string) string {
	tokens, _ := token.Split("", s.Options)
	var options []string
	closers := token.Closers(tokens)
	from := 0
	for i := 0; i < len(tokens); i++ {
		if tokens[i].Is("(") {
			i = closers[i]
		}
		if i == from || tokens[i].Kind != token.End && !tokens[i].Is(",") {
			continue
		}
		first, last := tokens[from], tokens[i-1]
		replaces := func(change string) bool { return strings.HasPrefix(change, strings.ToLower(first.Text)+"=") }
		if !slices.ContainsFunc(changes, replaces) {
			options = append(options, s.Options[first.Offset:last.Offset+len(last.Text)])
		}
		from = i + 1
	}
	return strings.Join(append(options, changes...), ", ")
}

func (d *Definition) parseOptions() error {
	p := newParser("the options", d.Options)
	seen := map[string]bool{}
	for more := p.peek().Kind != token.End; more; more = p.accept(",") {
		at := p.peek()
		if !p.accept(optionNames...) {
			p.expected("an option: " + oneOf(optionNames))
		}
		option := strings.ToLower(at.Text)
		if seen[option] {
			p.failAt(at, "%s is given twice; keep one", option)
		}
		seen[option] = true
		p.expect("=")
		switch option {
		case "name":
			d.Name = p.name("the index's name")
			if d.Name == "" {
				p.failAt(at, "expected a name that is not empty")
			}
		case "key":
			d.Key = p.name("a unique column")
		case "normalize":
			d.Normalize = engine.Normalization(p.choice("minmax", "zscore", "none", "raw"))
		case "where":
			d.Where = p.condition(option, "year = 2016")
		case "eligible":
			d.Eligible = p.condition(option, "age >= 18")
		case "min_group":
			d.MinGroup = p.minGroup()
		case "na":
			d.NA = p.texts()
		case "numbers":
			d.Numbers = Numbers(p.choice(numbersNames...))
		case "missing":
			d.Missing = Missing(p.choice("error", "skip", "worst"))
		case "ties":
			d.AnyTies = p.choice("key", "any") == 1
		case "total":
			d.Total = p.total()
		case "outcome":
			d.Outcome = p.outcome()
		case "cells":
			d.Cells = p.whole(engine.MaxCells)
		case "sample":
			d.Sample = p.whole(math.MaxInt32)
		case "progress":
			d.Progress = p.choice("off", "on") == 1
		}
	}
	p.expectEnd("a comma")
	return p.err
}

// condition takes an option's condition in parentheses.
func (p *parser) condition(option, example string) *Rule {
	if !p.accept("(") || p.peek().Is(")") {
		p.expected("a condition in parentheses, as in " + option + "=(" + example + ")")
	}
	condition := p.group(atParenthesis)
	p.expect(")")
	return &Rule{Text: option + "=(" + condition.Text + ")", Group: []Expression{condition}, role: picksCandidates}
}

// minGroup takes a number of rows, or a percentage.
func (p *parser) minGroup() engine.MinGroup {
	const what = "a whole number of rows, or a percentage up to 100%, as in min_group=30 or min_group=2%"
	at := p.peek()
	size, isShare := p.fraction(what)
	switch {
	case size.Sign() == 0:
	case isShare && size.Cmp(one) <= 0:
		return engine.MinGroup{Share: size}
	case isShare || !size.IsInt():
		p.failAt(at, "expected %s", what)
	}
	return engine.MinGroup{Rows: rowCount(size)}
}

// totalRange is what a total may be.
var totalRange = fmt.Sprintf("a number above 0, from %g to the limit of %g", engine.MinTotal, engine.MaxTotal)

// total takes what the weights add up to. It returns 0 if that is refused.
func (p *parser) total() float64 {
	what := totalRange + ", as in total=100"
	at := p.peek()
	total, _ := p.number(what).Float64()
	if total < engine.MinTotal || total > engine.MaxTotal {
		p.failAt(at, "expected %s", what)
		return 0
	}
	return total
}

// texts takes a list in parentheses, where a number stands for its text.
func (p *parser) texts() (texts []string) {
	const what = "texts in parentheses, as in na=('-', 'N/A'), with each quote doubled inside a string"
	if !p.accept("(") {
		p.expected(what)
	}
	for more := true; more; more = p.accept(",") {
		at := p.peek()
		if len(texts) == MaxNA {
			p.failAt(at, "more texts than the limit of %d", MaxNA)
		}
		signed := p.accept("-", "+")
		switch {
		case p.peek().Kind == token.Number && signed:
			texts = append(texts, at.Text+p.next().Text)
		case p.peek().Kind == token.Number:
			texts = append(texts, p.next().Text)
		case signed:
			p.expected(what)
		default:
			texts = append(texts, p.name(what))
		}
	}
	if !p.accept(")") {
		p.expected(what)
	}
	return texts
}

func oneOf(words []string) string {
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}

// choice takes one of some words, and returns its index.
func (p *parser) choice(words ...string) int {
	i := slices.Index(words, strings.ToLower(p.peek().Value()))
	if i < 0 {
		p.expected(oneOf(words))
	}
	p.next()
	return max(i, 0)
}

func (p *parser) whole(limit int64) int {
	what := fmt.Sprintf("a whole number from 1 to the limit of %d", limit)
	at := p.peek()
	value := p.number(what)
	if !value.IsInt() || value.Sign() == 0 || value.Cmp(big.NewRat(limit, 1)) > 0 {
		p.failAt(at, "expected %s", what)
	}
	return rowCount(value)
}
