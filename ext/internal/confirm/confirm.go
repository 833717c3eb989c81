// Package confirm writes an oracle as plain SQL, which checks weights with no extension.
//
// It promises that the SQL gives a row for each rule, set of weights, list and group, and that
// ok is 1 in all the rows of satisfactory weights. It ranks once, so where only the order of
// ties fails a rule it may give 1 too. It repeats the engine's work on purpose: bounds come from
// the rules as they are written, and only the scales and FA*IR's minimums from the engine. It
// assumes that the SQL runs on today's rows.
package confirm

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Source writes the pieces of SQL that only the database can know.
type Source interface {
	// KeyName returns the name of the column that orders exact ties.
	KeyName() string
	// Candidates returns the FROM and WHERE clauses of all the candidates, eligible or not.
	Candidates() string
	// Score returns a candidate's score under some weights, which is NULL if it is ineligible.
	Score(weights []float64) Score
	// Plain returns some SQL about the candidates, without the extension's functions if it can.
	Plain(text string) string
	// Number returns SQL for the number that an avg or a sum reads from an expression, or NULL where it is unknown.
	Number(e sql.Expression) string
	// Ranking returns the quoted columns that a passes rule may read, and the name of its rank.
	Ranking(rule sql.Rule) (columns []string, rank string)
	// NeedsExtension reports whether any piece so far has kept one of the extension's functions.
	NeedsExtension() bool
	// Err returns the first error. Pieces that were written after it are of no use.
	Err() error
}

// Score is the score under one set of weights.
type Score struct {
	SQL string
	// Factor is what the SQL multiplies the weights by: 1, unless scores would overflow or vanish.
	Factor float64
	// Greatest is the greatest possible value of the SQL.
	Greatest float64
}

// Weights are one set of weights to check.
type Weights struct {
	// Name is a bare word.
	Name string
	// Shares are the Values, scaled to sum to the total, or else to 1.
	Values, Shares []float64
}

// Query is one SELECT, or several for many rules.
type Query struct {
	SQL string
	// NeedsExtension says that a rule calls fair_number in a way that plain SQL cannot match.
	NeedsExtension bool
}

// mostRules keeps one SELECT well within SQLite's limits on its terms, tables and columns.
const mostRules = 25

// Write returns the query that checks some sets of weights against the rules of an index.
func Write(ctx context.Context, ix *engine.Index, rules []sql.Rule, source Source, sets []Weights) (Query, error) {
	scores := scoresOf(source, rules, sets)
	var statements []string
	for first := 0; first < len(rules); first += mostRules {
		s := &statement{ctx: ctx, index: ix, source: source, sets: sets, scores: scores}
		text, err := s.write(first, rules[first:min(first+mostRules, len(rules))])
		if err != nil {
			return Query{}, err
		}
		statements = append(statements, text)
	}
	return Query{SQL: strings.Join(statements, "\n\n"), NeedsExtension: source.NeedsExtension()}, source.Err()
}

// scoresOf returns the scores by the names of their weights. A pass mark is about their Shares.
func scoresOf(source Source, rules []sql.Rule, sets []Weights) map[string]Score {
	hasMark := slices.ContainsFunc(rules, func(r sql.Rule) bool { return r.Terms.Selection.AtMark() })
	scores := map[string]Score{}
	for _, weights := range sets {
		if hasMark {
			scores[weights.Name] = source.Score(weights.Shares)
		} else {
			scores[weights.Name] = source.Score(weights.Values)
		}
	}
	return scores
}

// statement is one SELECT under way. Its rules add the columns that they need to its tables.
type statement struct {
	ctx    context.Context
	index  *engine.Index
	source Source
	sets   []Weights
	scores map[string]Score

	candidates, ranked columns
}

// write returns the SELECT of some rules, of which the first has a given index in the oracle.
func (s *statement) write(first int, rules []sql.Rule) (string, error) {
	var selects []string
	for i, rule := range rules {
		found, err := s.check(first+i, rule)
		if err != nil {
			return "", err
		}
		selects = append(selects, found.sql(first+i+1))
	}
	var tables []string
	if slices.ContainsFunc(rules, func(r sql.Rule) bool { return r.Limits == nil }) {
		tables = s.rankingTables()
	}
	if slices.ContainsFunc(rules, func(r sql.Rule) bool { return r.Limits != nil }) {
		tables = append(tables, sharesTable(s.sets))
	}
	return "WITH " + strings.Join(tables, ",\n") + "\n" + strings.Join(selects, "\nUNION ALL\n") + ";", nil
}

// check returns the rows that check the rule at an index in the oracle.
func (s *statement) check(index int, rule sql.Rule) (result, error) {
	switch rule.Terms.Measure {
	case engine.MeasureCount, engine.MeasureShare:
		if rule.Terms.IsPrefix() {
			return s.rank(index, rule).boundsOnPrefixes(), nil
		}
		return s.rank(index, rule).quota(), nil
	case engine.MeasureImpactRatio:
		return s.rank(index, rule).impactRatio(), nil
	case engine.MeasureFairStar:
		return s.rank(index, rule).fairStar()
	case engine.MeasureMean, engine.MeasureSum:
		return s.rank(index, rule).total(), nil
	case engine.MeasurePasses:
		return s.rank(index, rule).passes(), nil
	case engine.MeasureWeights:
		return limits(rule.Limits, cmp.Or(s.index.Total(), 1)), nil
	}
	return result{}, fmt.Errorf("%s has a measure that plain SQL cannot check", rule.Text)
}

// rankingTables returns the tables that rules about the ranking read. Their names have a prefix,
// since SQLite 3.34 lets them hide the tables that a view reads.
func (s *statement) rankingTables() []string {
	var scores, copies []string
	for _, weights := range s.sets {
		scores = append(scores, s.scores[weights.Name].SQL+" AS "+weights.Name+"_score")
		copies = append(copies,
			fmt.Sprintf("SELECT '%[1]s' AS weights, %[1]s_score AS score, * FROM fair_candidates", weights.Name))
	}
	candidates := fmt.Sprintf("SELECT %s AS key%s,\n    %s\n  %s",
		sql.Quote(s.source.KeyName()), s.candidates.sql(), strings.Join(scores, ",\n    "), s.source.Candidates())
	return []string{
		"fair_candidates AS (\n  " + candidates + ")",
		"fair_scored AS (\n  " + strings.Join(copies, " UNION ALL\n  ") + ")",
		"fair_ranked AS (\n  SELECT *" + s.ranked.sql() + "\n  FROM fair_scored)",
	}
}

// result is the SELECT of one rule: an expression for each column, and all that follows FROM.
// An empty expression is NULL.
type result struct{ list, group, k, count, ok, from string }

func (r result) sql(ruleNumber int) string {
	text := fmt.Sprintf("-- Rule %d\nSELECT %[1]d AS rule, weights", ruleNumber)
	for _, c := range []column{
		{expression: r.list, name: "list"},
		{expression: r.group, name: "grp"},
		{expression: r.k, name: "k"},
		{expression: r.count, name: "count"},
	} {
		text += ", " + c.sql()
	}
	return text + ",\n  " + r.ok + " AS ok\nFROM " + r.from
}

// column is one column of a SELECT.
type column struct{ expression, name string }

func (c column) sql() string {
	switch c.expression {
	case "":
		return "NULL AS " + c.name
	case c.name:
		return c.name
	}
	return c.expression + " AS " + c.name
}

// columns are the different expressions that rules add to a table.
type columns []column

// add returns the name of an expression's column. If that is new, its name starts with a prefix.
func (cs *columns) add(prefix, expression string) string {
	if i := slices.IndexFunc(*cs, func(c column) bool { return c.expression == expression }); i >= 0 {
		return (*cs)[i].name
	}
	name := prefix
	for n := 2; slices.ContainsFunc(*cs, func(c column) bool { return c.name == name }); n++ {
		name = fmt.Sprint(prefix, n)
	}
	*cs = append(*cs, column{expression: expression, name: name})
	return name
}

// sql returns the columns, each after a comma.
func (cs columns) sql() (text string) {
	for _, c := range cs {
		text += ",\n    " + c.sql()
	}
	return text
}

// literal writes a number that SQL reads back exactly, and never divides as an integer.
func literal(x float64) string { return string(number.Append(nil, x+0)) }
