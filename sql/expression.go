package sql

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Expression is a group, or the query of a passes rule. The parser has made sure
// that it is one balanced piece of SQL with no parameters, that a group reads no
// other rows, and that neither plainly reads the clock through a date function. What
// it reads and calls only a database can tell for sure.
type Expression struct {
	// Text is as written. SQL is what to run: it has no comments, and no name in it
	// can be taken for a string.
	Text, SQL string
	// Names are the words that look like a column's name. Stored fingerprints cover these
	// columns in this order, so the list must never change.
	Names []string
	// AllColumns says that a query may read columns without naming them.
	AllColumns bool
	// Functions are those that it may call, by name or by operator, in lower case.
	Functions []string
	// Uses are the places where a bare column meets a literal or an operator.
	Uses []Use
}

// notFunctions are the common keywords that stand before a parenthesis.
var notFunctions = strings.Fields("AND OR NOT IN IS CAST CASE WHEN THEN ELSE BETWEEN SELECT FROM WHERE AS OVER FILTER EXISTS")

// OtherRows is the cure for a group that needs more than its own row.
const OtherRows = "a group is a deterministic expression over one row; compute it as a column of a view, and index that view as the source"

// ending is what ends an expression, outside its own parentheses. Each includes those before it.
type ending int

const (
	atParenthesis ending = iota
	atComma
	atAnd // as after PER
)

func (p *parser) group(end ending) Expression {
	first, start := p.peek(), p.at
	e := p.expression(end)
	if e.SQL == "" && end == atAnd {
		p.failAt(first, "expected what makes the lists, as in PER year")
	} else if e.SQL == "" {
		p.failAt(first, "expected a group, such as sex = 'F'")
	}
	for i := start; i < p.at && p.err == nil; i++ {
		if t := p.tokens[i]; t.Is("SELECT", "VALUES") || t.Is("IN") && !p.tokens[i+1].Is("(") || t.Is("OVER") && p.tokens[i-1].Is(")") {
			p.failAt(t, "this reads other rows or tables, but %s", OtherRows)
		}
	}
	return e
}

func (p *parser) query() *Expression {
	if !p.peek().Is("SELECT", "WITH", "VALUES") {
		p.expected("SELECT (a passes query may only read, never write)")
	}
	start := p.at
	e := p.expression(atParenthesis)
	for i := start; i < p.at && p.err == nil; i++ {
		if t := p.tokens[i]; t.Is("INSERT", "UPDATE", "DELETE", "INTO") {
			p.failAt(t, "expected SELECT (a passes query may only read, never write)")
		}
	}
	return &e
}

// expression takes tokens up to an ending.
func (p *parser) expression(end ending) (e Expression) {
	first, start := p.peek(), p.at
	var open []int
	redundant, cases := map[int]bool{}, 0
	ends := func(t token.Token) bool {
		return t.Is(")") || end >= atComma && t.Is(",") || end == atAnd && (t.Kind == token.End || cases == 0 && t.Is("AND"))
	}
	for t := first; len(open) > 0 || !ends(t); t = p.peek() {
		switch {
		case end == atAnd && len(open)+cases == 0 && t.Is("BETWEEN"):
			p.failAt(t, "PER runs only to the next AND; put this expression in parentheses")
		case end == atAnd && len(open) == 0 && (t.Is("WHERE") || t.Is("IN") && p.tokens[p.at+1].Is("TOP", "EVERY")):
			p.failAt(t, "expected AND or the end: PER comes last in its rule")
		case t.Kind == token.End:
			p.expected(")")
			return e
		case t.Is("("):
			open = append(open, p.at)
		case t.Is(")"):
			// Older SQLites overflow their stack just short of our limit, and can
			// spare the third and later of ((( ))).
			from := open[len(open)-1]
			if open = open[:len(open)-1]; len(open) > 1 && open[len(open)-2] == from-2 && p.tokens[p.at+1].Is(")") && p.tokens[p.at+2].Is(")") {
				redundant[from], redundant[p.at] = true, true
			}
		case t.Is("CASE"):
			cases++
		case t.Is("END"):
			cases = max(0, cases-1)
		}
		if len(open)+cases > maxNesting {
			p.failAt(t, "nested deeper than the limit of %d; flatten it", maxNesting)
		}
		p.next()
	}
	if p.err != nil {
		return e
	}
	var words []string
	for i := start; i < p.at; i++ {
		p.note(&e, i)
		if !redundant[i] {
			words = append(words, tokenSQL(p.tokens[i]))
		}
	}
	e.Text, e.SQL, e.Uses = p.since(first), strings.Join(words, " "), findUses(p.tokens[start:p.at])
	return e
}

func tokenSQL(t token.Token) string {
	if t.Kind == token.Quoted {
		return Quote(t.Value())
	}
	return t.Text
}

// note records what the i-th token names or calls.
func (p *parser) note(e *Expression, i int) {
	t := p.tokens[i]
	name := strings.ToLower(t.Value())
	switch {
	case t.Is("LIKE", "GLOB", "REGEXP", "MATCH", "->", "->>", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP"):
		e.Functions = append(e.Functions, name)
	case t.IsName() && p.tokens[i+1].Is("(") && !t.Is(notFunctions...):
		e.Functions = append(e.Functions, name)
		if readsClock(name, p.tokens[i+2:]) {
			p.failAt(t, "%s reads the clock or the time zone, so it is not deterministic; write the date in, or compute it in a view and index that as the source", name)
		}
	case t.IsName():
		e.Names = append(e.Names, t.Value())
	}
	e.AllColumns = e.AllColumns || t.Is("NATURAL") || t.Is("*") && p.tokens[i-1].Is("SELECT", "DISTINCT", "ALL", ",", ".")
}

// DateFunctions are SQLite's functions that can read the clock, though it calls
// them deterministic.
func DateFunctions() []string {
	return []string{"date", "time", "datetime", "julianday", "unixepoch", "strftime", "timediff"}
}

// readsClock reports whether a call, whose arguments start the tokens, depends on
// when or where it runs.
func readsClock(function string, tokens []token.Token) bool {
	if !slices.Contains(DateFunctions(), function) {
		return false
	}
	for tokens[0].Is("DISTINCT", "ALL", "*") {
		tokens = tokens[1:]
	}
	depth, commas := 0, 0
	for i, t := range tokens {
		switch {
		case t.Is(")") && depth == 0:
			return i == 0 || function == "strftime" && commas == 0 // no time value means now
		case t.Is(")"):
			depth--
		case t.Is("("):
			depth++
		case t.Is(",") && depth == 0:
			commas++
		case t.Kind == token.String && slices.Contains([]string{"now", "localtime", "utc"}, strings.ToLower(t.Value())):
			return true
		case t.Kind == token.String && depth == 0 && argumentReading(function, commas, commas+1) == AsTime &&
			slices.Contains([]string{"subsec", "subsecond"}, strings.ToLower(t.Value())):
			return true
		}
	}
	return false
}
