package sql

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// span is the tokens from one index up to another.
type span struct{ from, to int }

// setting is the largest expression over one row around an operand.
type setting struct {
	span
	// outcome formats the expression as what matters of its value.
	outcome string
}

const (
	valueOutcome  = "(%s)"
	truthOutcome  = "((%s) IS TRUE)"
	maxOutcome    = "coalesce(%s, 0)"
	sumOutcome    = "CAST(coalesce(%s, 0) AS REAL)"
	numberOutcome = "CAST(%s AS REAL)"
)

// operand is a place where SQLite converts a value without a word.
type operand struct {
	span
	reading Reading
	setting setting
}

// operandFinder walks an expression's tokens. It knows only as much grammar as it needs,
// and SQL that it misjudges merely fails to compile once it is guarded.
type operandFinder struct {
	tokens  []token.Token
	closers []int
	found   map[int]operand // by first token
}

func newOperandFinder(tokens []token.Token) *operandFinder {
	return &operandFinder{tokens, token.Closers(tokens), map[int]operand{}}
}

func (f *operandFinder) at(i int) token.Token {
	if i < 0 || i >= len(f.tokens) {
		return token.Token{}
	}
	return f.tokens[i]
}

// split cuts a span at some keywords or symbols, outside any nesting.
func (f *operandFinder) split(s span, at ...string) (parts []span) {
	for i := s.from; i < s.to; i = f.closers[i] + 1 {
		isDistinct := f.at(i).Is("DISTINCT", "FROM") && (f.at(i-1).Is("IS", "NOT", "DISTINCT"))
		if f.at(i).Is(at...) && !isDistinct {
			parts, s.from = append(parts, span{s.from, i}), i+1
		}
	}
	return append(parts, s)
}

var clauseWords = strings.Fields(", SELECT DISTINCT ALL VALUES WITH AS FROM WHERE GROUP ORDER PARTITION BY HAVING WINDOW LIMIT OFFSET " +
	"ASC DESC ON USING JOIN LEFT RIGHT FULL INNER CROSS NATURAL UNION INTERSECT EXCEPT")

// clauses walks a query, or what FILTER and OVER enclose.
func (f *operandFinder) clauses(s span) {
	for _, part := range f.split(s, clauseWords...) {
		if last := f.at(part.to - 2); part.to-part.from > 1 && f.at(part.to-1).IsName() && !f.at(part.to-1).Is("END", "ISNULL", "NOTNULL") && last.Is(")", "END") {
			part.to-- // an alias
		}
		if f.at(part.from-1).Is("WHERE", "HAVING", "ON") {
			f.expression(part, AsCondition, setting{part, truthOutcome})
		} else {
			f.expression(part, asIs, setting{part, valueOutcome})
		}
	}
}

// expression walks an expression whose value is read in some way, and reports whether
// that value may be text.
func (f *operandFinder) expression(s span, whole Reading, c setting) (mayBeText bool) {
	// before is how the operator before an operand reads it, and loose whether that
	// operator leaves it to the one after it.
	before, loose, signed := asIs, true, false
	betweens := 0 // that await their AND
	for i := s.from; i < s.to; {
		if t := f.at(i); t.Is("NOT", "DISTINCT", "FROM") || t.Kind == token.Symbol && !t.Is("(") {
			signed = t.Kind == token.Symbol
			if loose = loose && t.Is("NOT"); loose {
				before = AsCondition
			} else {
				before = asIs
			}
			i++
			continue
		}
		end, text := f.term(i, s.to, c)
		o, next := operand{span{i, end}, asIs, c}, f.at(end)
		switch bare := end == i+1; {
		case signed: // which binds tighter than the rest of the term
		case o.span == s:
			o.reading, mayBeText = whole, text
		case loose && (end == s.to && before == AsCondition || next.Is("AND", "OR") || f.testsTruth(span{end, s.to})):
			o.reading = AsCondition
		case !bare && (before == AsNumber || end < s.to && next.Is(arithmetic...)): // findUses has bare columns
			o.reading = AsNumber
		}
		if o.reading != asIs && (text || o.reading >= AsTime && (end > i+1 || !isLiteral(f.at(i)))) {
			f.found[i] = o
		}
		for i = end; i < s.to && f.at(i).Is("NOT", "NULL", "ISNULL", "NOTNULL"); {
			i++
		}
		before, loose, signed = asIs, false, false
		switch operator := f.at(i); {
		case operator.Is("BETWEEN"):
			betweens++
		case operator.Is("AND") && betweens > 0:
			betweens--
		case operator.Is("AND", "OR") && betweens == 0:
			before, loose = AsCondition, true
		case operator.Is(arithmetic...):
			before = AsNumber
		}
		i++
	}
	return mayBeText
}

// testsTruth reports whether a span starts with a whole IS [NOT] TRUE or FALSE. An = is left to
// findUses, since a guard would take the column's affinity from it.
func (f *operandFinder) testsTruth(s span) bool {
	word := s.from + 1
	if f.at(word).Is("NOT") {
		word++
	}
	return f.at(s.from).Is("IS") && f.at(word).Is("TRUE", "FALSE") && (word+1 == s.to || f.at(word+1).Is("AND", "OR"))
}

// term walks the operand that starts at i, with the operators that bind tighter than
// arithmetic. It returns the operand's end, and whether it may be text.
func (f *operandFinder) term(i, limit int, c setting) (end int, mayBeText bool) {
	end, mayBeText = f.primary(i, c)
	for end+1 < limit {
		switch {
		case f.at(end).Is("COLLATE", "."):
			end, mayBeText = end+2, mayBeText || f.at(end).Is(".")
		case f.at(end).Is("||", "->", "->>"):
			end, _ = f.primary(end+1, c)
			mayBeText = true
		default:
			return end, mayBeText
		}
	}
	return min(end, limit), mayBeText
}

func (f *operandFinder) primary(i int, c setting) (end int, mayBeText bool) {
	t, inside := f.at(i), span{i + 1, f.closers[i]}
	switch {
	case t.Is("(") && f.at(i+1).Is("SELECT", "WITH", "VALUES"):
		f.clauses(inside)
	case t.Is("("):
		parts := f.split(inside, ",")
		for _, part := range parts {
			mayBeText = f.expression(part, asIs, c) && len(parts) == 1
		}
	case t.Is("CASE"):
		for _, part := range f.split(inside, "WHEN", "THEN", "ELSE") {
			reading := asIs
			if f.at(i+1).Is("WHEN") && f.at(part.from-1).Is("WHEN") {
				reading = AsCondition
			}
			f.expression(part, reading, c)
		}
		mayBeText = true
	case t.IsName() && f.at(i+1).Is("("):
		return f.call(i, c)
	default:
		mayBeText = t.IsName() && !t.Is("NULL", "TRUE", "FALSE")
	}
	return f.closers[i] + 1, mayBeText
}

// aggregates has SQLite's own aggregates, with what matters of their arguments.
var aggregates = map[string]string{
	"sum": sumOutcome, "total": sumOutcome, "avg": numberOutcome, "max": maxOutcome, "min": valueOutcome, "count": valueOutcome,
	"group_concat": valueOutcome, "string_agg": valueOutcome, "json_group_array": valueOutcome,
}

var numericFunctions = strings.Fields("sum total avg count abs round length instr exists fair_number")

func (f *operandFinder) call(i int, c setting) (end int, mayBeText bool) {
	name := strings.ToLower(f.at(i).Value())
	inside := span{i + 2, f.closers[i+1]}
	end, mayBeText = inside.to+1, !slices.Contains(numericFunctions, name)
	if f.at(inside.from).Is("DISTINCT", "ALL") {
		inside.from++
	}
	arguments := f.split(inside, ",")
	switch {
	case f.at(i).Is("EXISTS") || f.at(inside.from).Is("SELECT", "WITH", "VALUES"):
		f.clauses(inside)
		arguments = nil
	case f.at(i).Is("CAST"):
		parts, reading := f.split(inside, "AS"), asIs
		if mayBeText = !isNumericType(f.tokens[parts[len(parts)-1].from:max(inside.to, parts[len(parts)-1].from)]); !mayBeText {
			reading = AsNumber
		}
		f.expression(parts[0], reading, c)
		arguments = nil
	case f.at(end).Is("AS") && f.at(end+1).Is("(", "NOT", "MATERIALIZED"): // a common table's columns
		arguments = nil
	}
	for n, argument := range arguments {
		if outcome := aggregates[name]; outcome != "" && (len(arguments) == 1 || name != "min" && name != "max") {
			c = setting{argument, outcome}
		}
		f.expression(argument, argumentReading(name, n, len(arguments)), c)
	}
	for f.at(end).Is("FILTER", "OVER") && end+1 < len(f.tokens) {
		f.clauses(span{end + 2, f.closers[end+1]})
		end = f.closers[end+1] + 1
	}
	return end, mayBeText
}

// argumentReading says how a function reads the n-th of its arguments.
func argumentReading(function string, n, count int) Reading {
	switch function {
	case "iif", "if":
		if n%2 == 0 && n < count-1 {
			return AsCondition
		}
	case "sum", "total", "avg", "abs", "round":
		return AsNumber
	case "timediff":
		return AsTime
	case "strftime":
		n--
	}
	switch {
	case n < 0 || !slices.Contains(DateFunctions(), function):
		return asIs
	case n == 0:
		return AsTime
	}
	return AsModifier
}

// isNumericType applies SQLite's rules for the affinity of a type's name.
func isNumericType(words []token.Token) bool {
	name := ""
	for _, t := range words {
		name += strings.ToUpper(t.Text)
	}
	has := func(part string) bool { return strings.Contains(name, part) }
	return has("INT") || !has("CHAR") && !has("CLOB") && !has("TEXT") && !has("BLOB")
}
