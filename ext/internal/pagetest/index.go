package pagetest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Row is a candidate. Rules call its group g, its list l, and its values x0, x1 and so on.
type Row struct {
	Group, List string
	Values      []float64
}

// Rows returns so many candidates who are all alike.
func Rows(n int, group string, values ...float64) []Row {
	return slices.Repeat([]Row{{Group: group, Values: values}}, n)
}

// RandomRows returns the same candidates each time, in the groups a, b and c and the lists p and q.
// Values are from 0 to 1. Group a is behind in the first column, and ahead in the second.
func RandomRows(n, columns int) (rows []Row) {
	const gap = 0.3
	rng := rand.New(rand.NewPCG(uint64(n), uint64(columns)))
	for i := range n {
		row := Row{Group: string("abc"[i%3]), List: string("pq"[i%2])}
		for j := range columns {
			value := rng.Float64()
			if j == 0 && row.Group == "a" || j == 1 && row.Group != "a" {
				value *= 1 - gap
			}
			row.Values = append(row.Values, value)
		}
		rows = append(rows, row)
	}
	return rows
}

// Ranked returns some candidates as a plain sort of their unscaled scores orders them.
func Ranked(rows []Row, weights []float64) []Row {
	return slices.SortedStableFunc(slices.Values(rows), func(a, b Row) int {
		return cmp.Compare(floats.Dot(b.Values, weights), floats.Dot(a.Values, weights))
	})
}

// Count returns how many of some candidates are in a group.
func Count(rows []Row, group string) (n int) {
	for _, row := range rows {
		if row.Group == group {
			n++
		}
	}
	return n
}

// Index is an index of some candidates.
type Index struct {
	*engine.Index
	Table      *engine.Table
	Definition *sql.Definition
	Columns    []string
}

// Build indexes some candidates, with their values unscaled. A group is g = 'text' or EACH g, and
// lists are PER l. A passes rule holds if the first candidate is in group a.
func Build(t testing.TB, rows []Row, oracle string, options engine.Options) Index {
	t.Helper()
	var ix Index
	var columns []engine.Column
	for j := range rows[0].Values {
		c := engine.Column{Name: fmt.Sprint("x", j)}
		for _, row := range rows {
			c.Values = append(c.Values, row.Values[j])
		}
		columns = append(columns, c)
		ix.Columns = append(ix.Columns, c.Name)
	}
	spec := sql.Spec{Table: "t", Columns: strings.Join(ix.Columns, ", "), Oracle: oracle, Options: "normalize=raw"}
	var err error
	ix.Definition, err = spec.Parse()
	if err != nil {
		t.Fatal(err)
	}
	ix.Table, err = engine.NewTable(columns, engine.Raw)
	if err != nil {
		t.Fatal(err)
	}
	ix.Index, err = engine.Build(t.Context(), ix.Table, oracleOf(rows, ix.Definition.Rules), options)
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

func oracleOf(rows []Row, rules []sql.Rule) (oracle engine.Oracle) {
	groups := partition(rows, func(row Row) string { return row.Group })
	lists := partition(rows, func(row Row) string { return row.List })
	for _, rule := range rules {
		r := rule.Requirement()
		switch {
		case rule.Query != nil:
			r.Judge = engine.JudgeFunc(func(top []int32) (bool, error) { return rows[top[0]].Group == "a", nil })
		case rule.Each:
			r.Groups = groups
		case rule.Group != nil:
			_, values := rule.Group[0].Tree().Equality()
			own := groups[slices.IndexFunc(groups, func(g *engine.Group) bool { return g.Name == values[0].Name })]
			r.Groups = []*engine.Group{{Name: rule.Group[0].Text, Rows: own.Rows}}
		}
		if rule.Per != nil {
			r.Lists = lists
		}
		oracle.Rules = append(oracle.Rules, r)
	}
	return oracle
}

// partition returns a group for each label, in the order in which those first appear.
func partition(rows []Row, label func(Row) string) (groups []*engine.Group) {
	byLabel := map[string]*engine.Group{}
	for i, row := range rows {
		g := byLabel[label(row)]
		if g == nil {
			g = &engine.Group{Name: label(row)}
			byLabel[g.Name] = g
			groups = append(groups, g)
		}
		g.Rows = append(g.Rows, int32(i))
	}
	return groups
}

// Source is the [confirm.Source] of a table t of [Row] values, whose scores are at most 100.
type Source struct {
	// Failure is what Err returns.
	Failure error
}

func (Source) KeyName() string { return "id" }

func (Source) Candidates() string { return "FROM t" }

func (Source) Plain(text string) string { return text }

// Number returns the expression as it is.
func (Source) Number(e sql.Expression) string { return "(" + e.SQL + ")" }

func (Source) Ranking(sql.Rule) (columns []string, rank string) { return []string{"g"}, "rank" }

func (Source) NeedsExtension() bool { return false }

func (s Source) Err() error { return s.Failure }

func (Source) Score(weights []float64) confirm.Score {
	var terms []string
	for j, w := range weights {
		terms = append(terms, fmt.Sprintf("%v * x%d", w, j))
	}
	return confirm.Score{SQL: strings.Join(terms, " + "), Factor: 1, Greatest: 100}
}
