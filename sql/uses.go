package sql

import (
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Use is a place where an untidy column would silently change a result.
type Use struct {
	Column string
	Kind   UseKind
	// Literals are what the column is compared with, as SQL: numbers, or strings in
	// single quotes. There are none where it meets another column, or is computed with.
	Literals []string
}

// UseKind is what is done with a column.
type UseKind int

// The kinds of use.
const (
	Equality   UseKind = iota // =, <>, IS, IN, or a CASE on the column
	Order                     // <, <=, >, >= or BETWEEN
	Arithmetic                // +, -, *, / or %
)

var (
	equalSigns = []string{"=", "==", "<>", "!="}
	equalities = append([]string{"IS"}, equalSigns...)
	orders     = []string{"<", "<=", ">", ">="}
	arithmetic = []string{"+", "-", "*", "/", "%"}
	tighter    = []string{"||", "->", "->>", "COLLATE", "&", "|", "<<", ">>", "~"}
)

// findUses finds the uses of bare columns. A column inside a function or a CAST is
// left to [Rule.Guarded].
func findUses(tokens []token.Token) (uses []Use) {
	terms := simplify(tokens)
	at := func(i int) token.Token {
		if i < 0 || i >= len(terms) {
			return token.Token{}
		}
		return terms[i]
	}
	for i, t := range terms {
		if !t.IsName() || at(i+1).Is("(") || at(i-1).Is(tighter...) || at(i+1).Is(tighter...) {
			continue
		}
		use := func(kind UseKind, others ...token.Token) {
			u := Use{Column: t.Value(), Kind: kind}
			for _, other := range others {
				if isLiteral(other) {
					u.Literals = append(u.Literals, other.Text)
				}
			}
			if kind != Equality || u.Literals != nil {
				uses = append(uses, u)
			}
		}
		if at(i-1).Is(arithmetic...) || at(i+1).Is(arithmetic...) {
			use(Arithmetic)
			continue
		}
		for _, side := range []int{-1, 1} {
			if at(i + side).Is(orders...) {
				use(Order, at(i+2*side))
			} else if at(i+side).Is(equalities...) && !at(i+3*side).Is(tighter...) {
				use(Equality, at(i+2*side))
			}
		}
		switch {
		case at(i + 1).Is("BETWEEN"):
			use(Order, at(i+2), at(i+4))
		case at(i - 1).Is("BETWEEN"):
			use(Order, at(i-2))
		case at(i-1).Is("AND") && at(i-3).Is("BETWEEN"):
			use(Order, at(i-4))
		case at(i+1).Is("IN") && at(i+2).Is("("):
			var list []token.Token
			for j := i + 3; isLiteral(at(j)) && at(j+1).Is(",", ")") && !at(j-1).Is(")"); j += 2 {
				list = append(list, at(j))
			}
			use(Equality, list...)
		case at(i - 1).Is("CASE"):
			var list []token.Token
			for j := i + 1; j < len(terms) && !at(j).Is("END", "CASE"); j++ {
				if at(j).Is("WHEN") && at(j+2).Is("THEN") {
					list = append(list, at(j+1))
				}
			}
			use(Equality, list...)
		}
	}
	return uses
}

func isLiteral(t token.Token) bool { return t.Kind == token.Number || t.Kind == token.String }

// simplify drops what does not change a use: qualifiers, negation, and parentheses
// around one term. It also joins each sign to its number, and makes numbers of TRUE and FALSE.
func simplify(tokens []token.Token) (terms []token.Token) {
	back := func(n int) token.Token {
		if n > len(terms) {
			return token.Token{}
		}
		return terms[len(terms)-n]
	}
	// startsTerm reports whether a term, rather than an operator or arguments, follows t.
	startsTerm := func(t token.Token) bool {
		return t.Kind == token.End || t.Kind == token.Symbol && !t.Is(")") || t.Is(notFunctions...) && !t.Is("IN", "CAST")
	}
	for i, t := range tokens {
		switch {
		case t.Kind == token.String && i > 0 && tokens[i-1].Is("."):
			t.Kind = token.Quoted
		case t.Is("TRUE", "FALSE") && (back(1).Is(equalSigns...) || i+1 < len(tokens) && tokens[i+1].Is(equalSigns...)):
			if t.Kind = token.Number; strings.EqualFold(t.Text, "TRUE") {
				t.Text = "1"
			} else {
				t.Text = "0"
			}
		case t.Is("."), t.Is("IN", "BETWEEN") && back(1).Is("NOT"):
			if terms = terms[:max(0, len(terms)-1)]; t.Is(".") {
				continue
			}
		case t.Is("NOT", "DISTINCT", "FROM") && back(1).Is("IS"):
			continue
		case t.Is(")") && back(2).Is("(") && startsTerm(back(3)):
			t, terms = back(1), terms[:len(terms)-2]
		case t.Kind == token.Number && back(1).Is("+", "-") && startsTerm(back(2)):
			t.Text, terms = strings.TrimPrefix(back(1).Text, "+")+t.Text, terms[:len(terms)-1]
		}
		terms = append(terms, t)
	}
	return terms
}
