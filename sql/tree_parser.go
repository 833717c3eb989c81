package sql

import (
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// ParseTree returns the syntax of a SQL expression or query. It never fails, since only SQLite
// can say what is valid: what it does not understand becomes an [OtherNode], and keeps its text.
func ParseTree(text string) *Node {
	tokens, err := token.Split("", text)
	if err != nil {
		return &Node{Text: text}
	}
	p := &treeParser{text: text, tokens: tokens}
	parts := p.contents()
	for p.accept(")") { // one that closes nothing
		parts = append(parts, p.contents()...)
	}
	if len(parts) == 1 && parts[0].from == 0 && parts[0].to == p.at {
		return parts[0]
	}
	return p.finish(0, &Node{Operands: parts})
}

// SQLite's levels of precedence, from the loosest.
const (
	noLevel = iota
	orLevel
	andLevel
	notLevel
	equalityLevel
	orderLevel
	bitLevel
	sumLevel
	productLevel
	concatenationLevel
	collateLevel
	signLevel
)

// The names of the nodes that have no operator or keyword of their own.
const (
	queryName  = "SELECT" // a query, or what FILTER or OVER encloses
	windowName = "OVER"   // a call, with its FILTER and OVER
	rowName    = ","      // several values in parentheses
)

var (
	// clauseWords part the expressions of a query.
	clauseWords = strings.Fields(`, SELECT DISTINCT ALL VALUES WITH AS FROM WHERE GROUP ORDER PARTITION BY HAVING
		WINDOW LIMIT OFFSET ASC DESC ON USING JOIN LEFT RIGHT FULL INNER CROSS NATURAL UNION INTERSECT EXCEPT`)
	// conditionWords are those after which a query has a condition.
	conditionWords  = []string{"WHERE", "HAVING", "ON"}
	patternWords    = []string{"LIKE", "GLOB", "REGEXP", "MATCH"}
	constantWords   = []string{"NULL", "TRUE", "FALSE", "CURRENT_DATE", "CURRENT_TIME", "CURRENT_TIMESTAMP"}
	usualComparison = map[string]string{"==": "=", "!=": "<>"}
)

// treeParser builds nodes by precedence climbing.
type treeParser struct {
	text   string
	tokens []token.Token
	at     int
}

// ahead returns the token so many after the next one, or the end.
func (p *treeParser) ahead(n int) token.Token { return p.tokens[min(p.at+n, len(p.tokens)-1)] }

func (p *treeParser) accept(texts ...string) bool {
	found := p.ahead(0).Is(texts...)
	if found {
		p.at++
	}
	return found
}

func (p *treeParser) atCloser() bool { return p.ahead(0).Kind == token.End || p.ahead(0).Is(")") }

// finish gives a node the tokens from an index up to the last one taken.
func (p *treeParser) finish(from int, n *Node) *Node {
	n.tokens = p.tokens
	n.from, n.to = from, p.at
	if from < p.at {
		last := p.tokens[p.at-1]
		n.Text = p.text[p.tokens[from].Offset : last.Offset+len(last.Text)]
	}
	return n
}

// contents takes all up to a closing parenthesis: one query, or expressions with commas between them.
func (p *treeParser) contents() (parts []*Node) {
	if p.ahead(0).Is("SELECT", "VALUES") || p.ahead(0).Is("WITH") && p.ahead(1).IsName() && !p.isColumnAhead() {
		return []*Node{p.query()}
	}
	for !p.atCloser() {
		if !p.accept(",", "DISTINCT", "ALL") {
			parts = append(parts, p.expression(orLevel))
		}
	}
	return parts
}

// enclosed takes the contents of a parenthesis that is open, and closes it.
func (p *treeParser) enclosed() []*Node {
	parts := p.contents()
	p.accept(")")
	return parts
}

// query takes clauses up to a closing parenthesis. Names of tables and aliases pass for columns.
func (p *treeParser) query() *Node {
	from := p.at
	n := &Node{Name: queryName}
	for !p.atCloser() {
		isCondition := p.accept(conditionWords...)
		if isCondition || p.isColumnAhead() || !p.accept(clauseWords...) {
			n.Operands = append(n.Operands, p.expression(orLevel))
		}
	}
	return p.finish(from, n)
}

// isColumnAhead reports whether the next word is compared, and so is a column even if it is a keyword.
func (p *treeParser) isColumnAhead() bool {
	return p.ahead(0).IsName() && p.ahead(1).Is("=", "==", "<>", "!=", "<", "<=", ">", ">=", "IS", "IN", "BETWEEN")
}

// expression takes a term, and the operators after it that bind at least as tightly as a level.
func (p *treeParser) expression(least int) *Node {
	from := p.at
	n := p.term()
	for level := p.operatorLevel(); level >= least; level = p.operatorLevel() {
		n = p.finish(from, p.operation(n, level))
	}
	return n
}

// operatorLevel returns the level of the operator that comes next, or noLevel.
func (p *treeParser) operatorLevel() int {
	switch t := p.ahead(0); {
	case t.Is("OR"):
		return orLevel
	case t.Is("AND"):
		return andLevel
	case t.Is("=", "==", "<>", "!=", "IS", "IN", "BETWEEN", "ISNULL", "NOTNULL"), t.Is(patternWords...):
		return equalityLevel
	case t.Is("NOT") && (p.ahead(1).Is("IN", "BETWEEN", "NULL") || p.ahead(1).Is(patternWords...)):
		return equalityLevel
	case t.Is("<", "<=", ">", ">="):
		return orderLevel
	case t.Is("&", "|", "<<", ">>"):
		return bitLevel
	case t.Is("+", "-"):
		return sumLevel
	case t.Is("*", "/", "%"):
		return productLevel
	case t.Is("||", "->", "->>"):
		return concatenationLevel
	case t.Is("COLLATE") && !p.ahead(1).Is(")") && p.ahead(1).Kind != token.End:
		return collateLevel
	}
	return noLevel
}

// operation takes an operator of some level, and what follows it.
func (p *treeParser) operation(left *Node, level int) *Node {
	n := &Node{Negated: p.accept("NOT"), Operands: []*Node{left}}
	n.Name = strings.ToUpper(p.ahead(0).Text)
	p.at++
	take := func(least int) { n.Operands = append(n.Operands, p.expression(least)) }
	switch n.Name {
	case "OR", "AND":
		n.Kind = AndNode
		if level == orLevel {
			n.Kind = OrNode
		}
		take(level + 1)
		for p.accept(n.Name) {
			take(level + 1)
		}
	case "=", "==", "<>", "!=", "<", "<=", ">", ">=":
		n.Kind = ComparisonNode
		if usual, found := usualComparison[n.Name]; found {
			n.Name = usual
		}
		take(level + 1)
	case "IS":
		n.Kind = ComparisonNode
		n.Name = p.restOfIs()
		take(level + 1)
	case "BETWEEN":
		take(notLevel)
		if p.accept("AND") {
			n.Kind = BetweenNode
			take(level + 1)
		}
	case "IN":
		if !p.accept("(") {
			take(signLevel) // a table
			break
		}
		n.Operands = append(n.Operands, p.enclosed()...)
		if len(n.Operands) != 2 || !n.Operands[1].is(queryName) {
			n.Kind = InNode
		}
	case "ISNULL", "NOTNULL":
	case "NULL":
		n.Name = "NOTNULL"
		n.Negated = false
	case "COLLATE":
		p.at++
	default:
		take(level + 1)
		if level == equalityLevel && p.accept("ESCAPE") {
			take(level + 1)
		}
	}
	return n
}

// restOfIs takes the words after IS, and returns what they come to: IS or IS NOT.
func (p *treeParser) restOfIs() string {
	negated := p.accept("NOT")
	if p.accept("DISTINCT") {
		p.accept("FROM")
		negated = !negated
	}
	if negated {
		return "IS NOT"
	}
	return "IS"
}

// term takes an operand, with any NOT or sign before it. It takes nothing only at a closer.
func (p *treeParser) term() *Node {
	from := p.at
	if p.atCloser() {
		return p.finish(from, &Node{})
	}
	t, next := p.ahead(0), p.ahead(1)
	p.at++
	n := &Node{}
	switch {
	case t.Is("NOT"):
		n = &Node{Kind: NotNode, Name: "NOT", Operands: []*Node{p.expression(notLevel)}}
	case t.Is("+", "-") && next.Kind == token.Number:
		p.at++
		n = &Node{Kind: NumberNode, Name: strings.TrimPrefix(t.Text, "+") + next.Text}
	case t.Is("+", "-", "~"):
		n = &Node{Name: t.Text, Operands: []*Node{p.expression(signLevel)}}
	case t.Is("("):
		n = &Node{Name: rowName, Operands: p.enclosed()}
		if len(n.Operands) == 1 && !n.Operands[0].is(queryName) {
			n = n.Operands[0]
		}
	case t.Is("CASE"):
		n = p.restOfCase()
	case t.Is("CAST") && p.accept("("):
		n = p.restOfCast()
	case t.Is("EXISTS") && p.accept("("):
		n = &Node{Name: "EXISTS", Operands: p.enclosed()}
	case t.IsName() && p.accept("("):
		n = p.restOfCall(from)
	case t.Kind == token.Number:
		n = &Node{Kind: NumberNode, Name: t.Text}
	case t.Kind == token.String && !next.Is("."):
		n = &Node{Kind: TextNode, Name: t.Value()}
	case t.Is(constantWords...):
		n.Name = strings.ToUpper(t.Text)
	case t.IsName() || t.Kind == token.String:
		n = p.restOfColumn(t)
	}
	return p.finish(from, n)
}

func (p *treeParser) restOfColumn(name token.Token) *Node {
	for p.accept(".") {
		name = p.ahead(0)
		if !name.IsName() && name.Kind != token.String {
			p.accept("*")
			return &Node{}
		}
		p.at++
	}
	return &Node{Kind: ColumnNode, Name: name.Value()}
}

func (p *treeParser) restOfCase() *Node {
	n := &Node{Name: "CASE"}
	if !p.ahead(0).Is("WHEN") {
		n.Operands = append(n.Operands, p.expression(orLevel))
	}
	for p.accept("WHEN", "THEN", "ELSE") {
		n.Operands = append(n.Operands, p.expression(orLevel))
	}
	p.accept("END")
	return n
}

// restOfCast returns a node whose operands are the value, and then the words of the type.
func (p *treeParser) restOfCast() *Node {
	n := &Node{Name: "CAST", Operands: []*Node{p.expression(orLevel)}}
	p.accept("AS")
	n.Operands = append(n.Operands, p.enclosed()...)
	return n
}

// restOfCall takes the arguments of the function whose name is at an index, and any FILTER and OVER.
func (p *treeParser) restOfCall(from int) *Node {
	call := &Node{Kind: CallNode, Name: strings.ToLower(p.tokens[from].Value()), Operands: p.enclosed()}
	if p.ahead(0).Is("AS") && p.ahead(1).Is("(", "NOT", "MATERIALIZED") {
		return &Node{Operands: call.Operands} // a common table and its columns
	}
	window := &Node{Name: windowName, Operands: []*Node{p.finish(from, call)}}
	for p.ahead(0).Is("FILTER", "OVER") && (p.ahead(1).Is("(") || p.ahead(1).IsName() && !p.ahead(1).Is("FROM")) {
		p.at += 2
		if p.tokens[p.at-1].Is("(") {
			window.Operands = append(window.Operands, p.query())
			p.accept(")")
		}
	}
	if p.at == call.to {
		return call
	}
	return window
}
