package sql

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Spec is the text that defines an index: the arguments of fair_index.
type Spec struct {
	Table, Columns, Oracle, Options string
}

// Definition is a [Spec] that has been parsed.
type Definition struct {
	Spec
	// Scoring are the scoring columns, with no values yet.
	Scoring []engine.Column
	Rules   []Rule

	// The options. Name and Key are "" by default, and Cells and Sample 0.
	Name, Key     string
	Normalize     engine.Normalization
	Missing       Missing
	AnyTies       bool
	Cells, Sample int
	Progress      bool
	// Where, if set, picks the candidates. It demands nothing, and its one group is the condition.
	Where *Rule
	// Eligible, if set, picks those of them that are ranked, in the same way.
	Eligible *Rule
	// MinGroup is that of every rule with EACH.
	MinGroup engine.MinGroup
	// NA are the texts that count as blank in scoring columns.
	NA      []string
	Numbers Numbers
	// Total is what the weights add up to, or 0. The rules' marks and limits are in its points.
	Total float64
	// Outcome is nil by default.
	Outcome *Outcome
}

// SpecOf returns the spec in the arguments of CREATE VIRTUAL TABLE.
func SpecOf(arguments []string) (Spec, error) {
	if len(arguments) < 3 {
		return Spec{}, errors.New("too few arguments: write fair_index(table, (columns), oracle [, option=value]...)")
	}
	// An argument may also be written as a string, as the function takes it.
	bare := func(text string) string {
		if tokens, err := token.Split("", text); err == nil && len(tokens) == 2 && tokens[0].Kind == token.String {
			return tokens[0].Value()
		}
		return text
	}
	// SQLite also splits the arguments at the commas of PER a, b.
	end := 3
	inPer := endsInPer(arguments[2], false)
	for inPer && end < len(arguments) && !isOption(arguments[end]) {
		inPer = endsInPer(arguments[end], true)
		end++
	}
	var options []string
	for _, option := range arguments[end:] {
		options = append(options, bare(option))
	}
	return Spec{
		Table:   bare(arguments[0]),
		Columns: bare(arguments[1]),
		Oracle:  bare(strings.Join(arguments[2:end], ", ")),
		Options: strings.Join(options, ", "),
	}, nil
}

// endsInPer reports whether part of an oracle ends among the expressions after a PER, given whether it starts there.
func endsInPer(text string, inPer bool) bool {
	tokens, _ := token.Split("", text)
	closers := token.Closers(tokens)
	for i := 0; i < len(tokens); i = closers[i] + 1 {
		inPer = tokens[i].Is("PER") || inPer && !tokens[i].Is("AND")
	}
	return inPer
}

// Parse reads the spec's columns, oracle and options, and enforces their limits.
func (s Spec) Parse() (*Definition, error) {
	d := &Definition{Spec: s}
	var err error
	if d.Scoring, err = parseColumns(s.Columns); err != nil {
		return nil, err
	}
	optionsErr := d.parseOptions() // first, since limits need the total
	d.Rules, err = parseOracle(d.Scoring, s.Oracle, d.Total)
	if err := cmp.Or(err, optionsErr); err != nil {
		return nil, err
	}
	if d.AnyTies && slices.ContainsFunc(d.Rules, func(r Rule) bool { return r.Query != nil }) {
		return nil, errors.New("ties=any cannot be used with a passes rule, " +
			"which would have to be tried on every order: use ties=key")
	}
	return d, nil
}

func parseColumns(text string) (columns []engine.Column, err error) {
	p := newParser("the list of columns", text)
	wrapped := p.accept("(")
	for more := true; more; more = p.accept(",") {
		if len(columns) == engine.MaxColumns {
			p.failAt(p.peek(), "more scoring columns than the limit of %d", engine.MaxColumns)
		}
		columns = append(columns, p.scoringColumn())
	}
	if wrapped {
		p.expect(")")
	}
	p.expectEnd("ASC, DESC, BETWEEN, a comma (quote a name with spaces; compute an expression in a view)")
	return columns, p.err
}

// scoringColumn takes a column's name, with its direction and its range in either order.
func (p *parser) scoringColumn() engine.Column {
	c := engine.Column{Name: p.name("a column's name")}
	c.Ascending = p.peek().Is("ASC")
	directed := p.accept("ASC", "DESC")
	at := p.peek()
	if !p.accept("BETWEEN") {
		return c
	}
	least := p.signed()
	p.expect("AND")
	greatest := p.signed()
	if least >= greatest {
		p.failAt(at, "expected the least value first, then a greater one (ASC makes lower values better)")
	}
	c.Range = &[2]float64{least, greatest}
	if !directed {
		c.Ascending = p.peek().Is("ASC")
		p.accept("ASC", "DESC")
	}
	return c
}
