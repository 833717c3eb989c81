package sql

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// The limits on text.
const (
	maxTextBytes = 64 << 10
	maxNesting   = 100
	// maxNumberSize bounds a number's length and exponent: 1e999999999 is short to
	// write, but not to compute.
	maxNumberSize = 400
)

// parser walks the tokens of one text. It keeps its first error, and after that
// sees only the end, so that callers need not check each step.
type parser struct {
	what, text string
	tokens     []token.Token
	at         int
	err        error
}

func newParser(what, text string) *parser {
	p := &parser{what: what, text: text}
	if len(text) > maxTextBytes {
		p.err = fmt.Errorf("%s is %d bytes long, over the limit of 64 KiB (%d bytes): shorten it",
			what, len(text), maxTextBytes)
	} else {
		p.tokens, p.err = token.Split(what, text)
	}
	return p
}

func (p *parser) peek() token.Token {
	if p.err != nil {
		return token.Token{}
	}
	return p.tokens[p.at]
}

func (p *parser) next() token.Token {
	t := p.peek()
	if t.Kind != token.End {
		p.at++
	}
	return t
}

// accept takes the next token if it is one of the given keywords or symbols.
func (p *parser) accept(texts ...string) bool {
	if !p.peek().Is(texts...) {
		return false
	}
	p.at++
	return true
}

// expect takes the given keywords or symbols, one after another.
func (p *parser) expect(texts ...string) {
	for i, text := range texts {
		if !p.accept(text) {
			p.expected(strings.Join(texts[i:], " "))
		}
	}
}

func (p *parser) expectEnd(or string) {
	if p.peek().Kind != token.End {
		p.expected(or + " or the end")
	}
}

func (p *parser) expected(what string) {
	found := "the end"
	if t := p.peek(); t.Kind != token.End {
		found = fmt.Sprintf("%.40s", t.Text)
	}
	p.failAt(p.peek(), "expected %s, found %s", what, found)
}

func (p *parser) failAt(t token.Token, format string, args ...any) {
	if p.err == nil {
		p.err = &token.Error{What: p.what, Text: p.text, Offset: t.Offset, Problem: fmt.Sprintf(format, args...)}
	}
}

// since returns the text from a token to the last one taken.
func (p *parser) since(first token.Token) string {
	if p.err != nil || p.at == 0 {
		return ""
	}
	last := p.tokens[p.at-1]
	return p.text[first.Offset:max(first.Offset, last.Offset+len(last.Text))]
}

// name takes a name, bare or in any quotes.
func (p *parser) name(what string) string {
	if t := p.peek(); !t.IsName() && t.Kind != token.String {
		p.expected(what)
	}
	return p.next().Value()
}

// number takes a decimal number, exactly.
func (p *parser) number(what string) *big.Rat {
	t := p.peek()
	if t.Kind != token.Number || strings.ContainsAny(t.Text, "xX") {
		p.expected(what)
		return new(big.Rat)
	}
	_, exponent, _ := strings.Cut(strings.ToLower(p.next().Text), "e")
	size, err := strconv.Atoi("0" + strings.TrimLeft(exponent, "+-"))
	if err != nil || size > maxNumberSize || len(t.Text) > maxNumberSize {
		p.failAt(t, "a number past the limit of %d digits", maxNumberSize)
		return new(big.Rat)
	}
	value, _ := new(big.Rat).SetString(t.Text)
	return value
}

// fraction takes a number, which a % after it divides by 100.
func (p *parser) fraction(what string) (value *big.Rat, percent bool) {
	value = p.number(what)
	if p.accept("%") {
		return value.Quo(value, big.NewRat(100, 1)), true
	}
	return value, false
}

// signed takes a finite number, with any sign.
func (p *parser) signed() float64 {
	at := p.peek()
	p.accept("+", "-")
	value, _ := p.number("a number").Float64()
	if math.IsInf(value, 0) {
		p.failAt(at, "expected a finite number")
	}
	if at.Is("-") {
		return -value
	}
	return value
}
