// Package confirm writes an oracle as plain SQL, which checks weights with no extension.
//
// It promises that the SQL gives a row for each rule, set of weights, list and group, and that
// ok is 1 in all the rows of satisfactory weights. It ranks once, so where only the order of
// ties fails a rule it may give 1 too. Bounds come from the rules as they are written, and only
// the scales and FA*IR's minimums from the engine. It assumes that it runs on today's rows.
package confirm

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Weights are one set of weights to check.
type Weights struct {
	// Name is a bare word.
	Name string
	// Shares are the Values, scaled to sum to 1.
	Values, Shares []float64
}

// Query is one SELECT, or several for many rules.
type Query struct {
	SQL string
	// NeedsExtension says that a rule calls fair_number in a way that plain SQL cannot match.
	NeedsExtension bool
}

// writer gathers the columns that the rules need of the tables candidates and ranked.
type writer struct {
	ctx     context.Context
	ix      *engine.Index
	src     *source.Source
	rows    *source.Rows
	plain   *source.Plain
	weights []Weights

	candidates, ranked columns
}

// columns are the different expressions of a SELECT, and their names.
type columns struct{ expressions, names []string }

// name returns the name of an expression's column, which it adds if it is new.
func (c *columns) name(prefix, expression string) string {
	if i := slices.Index(c.expressions, expression); i >= 0 {
		return c.names[i]
	}
	name := prefix
	for n := 2; slices.Contains(c.names, name); n++ {
		name = fmt.Sprint(prefix, n)
	}
	c.expressions, c.names = append(c.expressions, expression), append(c.names, name)
	return name
}

func (c *columns) list() (text string) {
	for i, name := range c.names {
		text += ",\n    " + c.expressions[i] + " AS " + name
	}
	return text
}

// mostRules keeps one SELECT well within SQLite's limits on its terms, tables and columns.
const mostRules = 25

// Write returns the query for some sets of weights.
func Write(ctx context.Context, ix *engine.Index, src *source.Source, rows *source.Rows, weights ...Weights) (Query, error) {
	plain, statements := source.NewPlain(src), []string(nil)
	for rules := range slices.Chunk(src.Rules, mostRules) {
		w := &writer{ctx: ctx, ix: ix, src: src, rows: rows, plain: plain, weights: weights}
		statements = append(statements, w.statement(mostRules*len(statements), rules))
	}
	return Query{strings.Join(statements, "\n\n"), plain.NeedsExtension}, plain.Err
}

// statement returns the SELECT of some rules, of which the first has a given index.
func (w *writer) statement(first int, rules []sql.Rule) string {
	var parts, tables []string
	for i, rule := range rules {
		parts = append(parts, w.rule(first+i, rule))
	}
	if slices.ContainsFunc(rules, func(r sql.Rule) bool { return r.Limits == nil }) {
		tables = w.rankingTables()
	}
	if slices.ContainsFunc(rules, func(r sql.Rule) bool { return r.Limits != nil }) {
		tables = append(tables, w.sharesTable())
	}
	return "WITH " + strings.Join(tables, ",\n") + "\n" + strings.Join(parts, "\nUNION ALL\n") + ";"
}

// scoring returns the weights to score with. A pass mark is about those that sum to 1.
func (w *writer) scoring(weights Weights) []float64 {
	if slices.ContainsFunc(w.src.Rules, func(r sql.Rule) bool { return sql.TermsOf(r).Mark != nil }) {
		return weights.Shares
	}
	return weights.Values
}

// rankingTables returns the tables that rules read. Their names have a prefix, since SQLite 3.34
// lets them hide the tables that a view reads.
func (w *writer) rankingTables() []string {
	var scores, copies []string
	for _, weights := range w.weights {
		values := w.scoring(weights)
		scores = append(scores, w.rows.Score.SQL(values, string(number.AppendArray(nil, values)))+" AS "+weights.Name+"_score")
		copies = append(copies, fmt.Sprintf("SELECT '%[1]s' AS weights, %[1]s_score AS score, * FROM fair_candidates", weights.Name))
	}
	return []string{
		"fair_candidates AS (\n  SELECT " + sql.Quote(w.src.KeyName()) + " AS key" + w.candidates.list() + ",\n    " + strings.Join(scores, ",\n    ") +
			"\n  " + w.plain.Candidates(w.rows.Table.Rows()) + ")",
		"fair_scored AS (\n  " + strings.Join(copies, " UNION ALL\n  ") + ")",
		"fair_ranked AS (\n  SELECT *" + w.ranked.list() + "\n  FROM fair_scored)",
	}
}

func (w *writer) sharesTable() string {
	names, rows := "weights", []string(nil)
	for j := range w.src.Scoring {
		names += fmt.Sprint(", w", j+1)
	}
	for _, weights := range w.weights {
		row := "('" + weights.Name + "'"
		for _, share := range weights.Shares {
			row += ", " + strconv.FormatFloat(share, 'g', 15, 64) // so that 0.73 does not show as 0.7299999999999999
		}
		rows = append(rows, row+")")
	}
	return "fair_shares(" + names + ") AS (VALUES\n  " + strings.Join(rows, ",\n  ") + ")"
}

func literal(x float64) string { return string(number.Append(nil, x+0)) }
