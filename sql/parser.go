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
		p.err = fmt.Errorf("%s is %d bytes long, over the limit of 64 KiB (%d bytes): shorten it", what, len(text), maxTextBytes)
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
	if e, err := strconv.Atoi("0" + strings.TrimLeft(exponent, "+-")); err != nil || e > maxNumberSize || len(t.Text) > maxNumberSize {
		p.failAt(t, "a number past the limit of %d digits", maxNumberSize)
		return new(big.Rat)
	}
	value, _ := new(big.Rat).SetString(t.Text)
	return value
}

// fraction takes a number, which a % after it divides by 100.
func (p *parser) fraction(what string) (value *big.Rat, percent bool) {
	if value = p.number(what); p.accept("%") {
		return value.Quo(value, big.NewRat(100, 1)), true
	}
	return value, false
}

// Quote returns a name as SQL that can only be a name. SQLite reads an unknown
// name in double quotes as a string, but never one in backticks.
func Quote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// ParseName reads a table's name as SQL writes it, perhaps quoted and after its
// database's. The database is "" if there is none.
func ParseName(text string) (database, name string, err error) {
	p := newParser("the name", text)
	if name = p.name("a name"); p.accept(".") {
		database, name = name, p.name("a name")
	}
	p.expectEnd("a dot")
	return database, name, p.err
}

// ModuleOf returns the module that a CREATE VIRTUAL TABLE statement uses, or "".
func ModuleOf(statement string) string {
	// Arguments may hold anything, so try only the text before each parenthesis.
	for end := range len(statement) + 1 {
		if end < len(statement) && statement[end] != '(' {
			continue
		}
		if tokens, err := token.Split("", statement[:end]); err == nil && len(tokens) > 3 && tokens[len(tokens)-3].Is("USING") {
			return strings.ToLower(tokens[len(tokens)-2].Value())
		} else if err == nil {
			break
		}
	}
	return ""
}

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
