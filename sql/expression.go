package sql

import (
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
var notFunctions = strings.Fields(
	"AND OR NOT IN IS CAST CASE WHEN THEN ELSE BETWEEN SELECT FROM WHERE AS OVER FILTER EXISTS")

// OtherRows is the cure for a group that needs more than its own row.
const OtherRows = "a group is a deterministic expression over one row; " +
	"compute it as a column of a view, and index that view as the source"

// ending is what ends an expression, outside its own parentheses. Each includes those before it.
type ending int

const (
	atParenthesis ending = iota
	atComma
	atAnd // as after PER
)

// group takes an expression over one row.
func (p *parser) group(end ending) Expression {
	first := p.peek()
	start := p.at
	e := p.expression(end)
	if e.SQL == "" && end == atAnd {
		p.failAt(first, "expected what makes the lists, as in PER year")
	} else if e.SQL == "" {
		p.failAt(first, "expected a group, such as sex = 'F'")
	}
	for i := start; i < p.at && p.err == nil; i++ {
		t := p.tokens[i]
		readsTable := t.Is("SELECT", "VALUES") || t.Is("IN") && !p.tokens[i+1].Is("(")
		if readsTable || t.Is("OVER") && p.tokens[i-1].Is(")") {
			p.failAt(t, "this reads other rows or tables, but %s", OtherRows)
		}
	}
	return e
}

// query takes the query of a passes rule.
func (p *parser) query() *Expression {
	const what = "SELECT (a passes query may only read, never write)"
	if !p.peek().Is("SELECT", "WITH", "VALUES") {
		p.expected(what)
	}
	start := p.at
	e := p.expression(atParenthesis)
	for i := start; i < p.at && p.err == nil; i++ {
		if t := p.tokens[i]; t.Is("INSERT", "UPDATE", "DELETE", "INTO") {
			p.failAt(t, "expected %s", what)
		}
	}
	return &e
}

// expression takes the tokens up to an ending, and describes them.
func (p *parser) expression(end ending) (e Expression) {
	first := p.peek()
	start := p.at
	redundant := p.skipTo(end)
	if p.err != nil {
		return e
	}
	var words []string
	for i := start; i < p.at; i++ {
		e.listWord(p.tokens, i)
		if !redundant[i] {
			words = append(words, tokenSQL(p.tokens[i]))
		}
	}
	e.Text = p.since(first)
	e.SQL = strings.Join(words, " ")
	tree := e.Tree()
	e.Uses = appendUses(nil, tree)
	if call := findClock(tree); call != nil {
		p.failAt(p.tokens[start+call.from], "%s reads the clock or the time zone, so it is not deterministic; "+
			"write the date in, or compute it in a view and index that as the source", call.Name)
	}
	return e
}

// skipTo takes the tokens up to an ending. It returns the places of the parentheses that can be left
// out, which are the third and later of ((( ))): older SQLites overflow their stack just short of our limit.
func (p *parser) skipTo(end ending) (redundant map[int]bool) {
	redundant = map[int]bool{}
	var open []int // the places of the parentheses
	cases := 0
	ends := func(t token.Token) bool {
		endsList := t.Kind == token.End || cases == 0 && t.Is("AND")
		return t.Is(")") || end >= atComma && t.Is(",") || end == atAnd && endsList
	}
	for t := p.peek(); len(open) > 0 || !ends(t); t = p.peek() {
		inPer := end == atAnd && len(open) == 0
		switch {
		case inPer && cases == 0 && t.Is("BETWEEN"):
			p.failAt(t, "PER runs only to the next AND; put this expression in parentheses")
		case inPer && (t.Is("WHERE") || t.Is("IN") && p.tokens[p.at+1].Is("TOP", "EVERY")):
			p.failAt(t, "expected AND or the end: PER comes last in its rule")
		case t.Kind == token.End:
			p.expected(")")
			return redundant
		case t.Is("("):
			open = append(open, p.at)
		case t.Is(")"):
			opener := open[len(open)-1]
			open = open[:len(open)-1]
			followsTwo := len(open) > 1 && open[len(open)-2] == opener-2
			if followsTwo && p.tokens[p.at+1].Is(")") && p.tokens[p.at+2].Is(")") {
				redundant[opener] = true
				redundant[p.at] = true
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
	return redundant
}

func tokenSQL(t token.Token) string {
	if t.Kind == token.Quoted {
		return Quote(t.Value())
	}
	return t.Text
}

// listWord adds the i-th token to Names or Functions. Stored fingerprints depend on those lists, so
// they go by the tokens alone, keywords included, and not by a tree that a later release may refine.
func (e *Expression) listWord(tokens []token.Token, i int) {
	t := tokens[i]
	isOperator := t.Is(patternWords...) || t.Is("->", "->>", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP")
	if isOperator || t.IsName() && tokens[i+1].Is("(") && !t.Is(notFunctions...) {
		e.Functions = append(e.Functions, strings.ToLower(t.Value()))
	} else if t.IsName() {
		e.Names = append(e.Names, t.Value())
	}
	if t.Is("NATURAL") || t.Is("*") && tokens[i-1].Is("SELECT", "DISTINCT", "ALL", ",", ".") {
		e.AllColumns = true
	}
}
