package forecast_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// Forecasts are tested on made-up populations, against the plain sort and the plain counts below.

// population has groups from 0 up. Group 0 trails in the first column, and leads in the last.
type population struct {
	rows, columns, lists int
	shape                shape
	shares               []float64 // of the groups
	// lead, if set, replaces the lead of group 0 in the last column, in standard deviations.
	lead float64
}

type shape string

const (
	normal     shape = "normal"
	longTailed shape = "long-tailed"
	tied       shape = "tied"
)

type candidate struct {
	group, list int
	values      []float64
	score       float64
}

func (p population) draw(random *rand.Rand) []candidate {
	const lag = 0.8
	rise := lag + cmp.Or(p.lead, lag)
	cohort := make([]candidate, p.rows)
	values := make([]float64, p.rows*p.columns)
	for i := range cohort {
		c := &cohort[i]
		ability := random.NormFloat64()
		for u := random.Float64(); c.group < len(p.shares)-1 && u > p.shares[c.group]; c.group++ {
			u -= p.shares[c.group]
		}
		c.list = random.IntN(max(p.lists, 1))
		c.values = values[i*p.columns:][:p.columns]
		for j := range c.values {
			x := 0.5*ability + 0.85*random.NormFloat64()
			if c.group == 0 {
				x += rise*float64(j)/float64(p.columns-1) - lag
			}
			c.values[j] = p.shape.of(x)
		}
	}
	return cohort
}

func (s shape) of(x float64) float64 {
	switch s {
	case longTailed:
		return math.Exp(0.7*x) - 1
	case tied:
		return min(max(math.Round(x), -3), 3)
	case normal:
	}
	return x
}

// testRule is a rule both as the engine takes it, and as a plain judge of a ranked list.
type testRule struct {
	terms engine.Terms
	// each makes it about every group, and not group 0 alone.
	each, perList bool
	holds         func(list []candidate) bool
}

type testOracle []testRule

// passes ranks a cohort, whose order is already random, and judges it.
func (o testOracle) passes(cohort []candidate, weights []float64) bool {
	sum := 0.0
	for _, w := range weights {
		sum += w
	}
	scores := make([]float64, len(cohort))
	order := make([]int, len(cohort))
	for i, c := range cohort {
		order[i] = i
		for j, w := range weights {
			scores[i] += w / sum * c.values[j]
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), a-b) })
	for _, r := range o {
		var lists [][]candidate
		for _, i := range order {
			c := cohort[i]
			c.score = scores[i]
			if !r.perList {
				c.list = 0
			}
			for len(lists) <= c.list {
				lists = append(lists, nil)
			}
			lists[c.list] = append(lists[c.list], c)
		}
		if slices.ContainsFunc(lists, func(list []candidate) bool { return list != nil && !r.holds(list) }) {
			return false
		}
	}
	return true
}

// divide returns the rows of each value that occurs.
func divide(cohort []candidate, value func(candidate) int) []*engine.Group {
	var groups []*engine.Group
	for row, c := range cohort {
		for len(groups) <= value(c) {
			groups = append(groups, &engine.Group{Name: fmt.Sprint(len(groups))})
		}
		g := groups[value(c)]
		g.Rows = append(g.Rows, int32(row))
	}
	return slices.DeleteFunc(groups, func(g *engine.Group) bool { return g.Rows == nil })
}

// index returns one of a cohort, with nothing stored.
func (o testOracle) index(t testing.TB, cohort []candidate, limits ...engine.Rule) *engine.Index {
	columns := make([]engine.Column, len(cohort[0].values))
	for j := range columns {
		columns[j].Name = fmt.Sprint("x", j)
		for _, c := range cohort {
			columns[j].Values = append(columns[j].Values, c.values[j])
		}
	}
	groups := divide(cohort, func(c candidate) int { return c.group })
	lists := divide(cohort, func(c candidate) int { return c.list })
	oracle := engine.Oracle{Rules: limits}
	for _, r := range o {
		requirement := engine.Requirement{Name: "the rule", Terms: r.terms, Groups: groups, Each: r.each}
		if !r.each {
			requirement.Groups = groups[:1]
		}
		if r.perList {
			requirement.Lists = lists
		}
		oracle.Rules = append(oracle.Rules, requirement)
	}
	return succeed(engine.DecodeHints(succeed(engine.NewTable(columns, engine.Raw))(t), oracle, nil))(t)
}

func (o testOracle) forecast(t testing.TB, cohort []candidate, limits ...engine.Rule) *engine.Forecast {
	return succeed(engine.NewForecast(t.Context(), o.index(t, cohort, limits...), nil))(t)
}

func succeed[T any](value T, err error) func(t testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, seed+1)) }

// The parts of terms.

func rowsBound(n int) *engine.Bound { return &engine.Bound{Rows: big.NewRat(int64(n), 1)} }

func percent(n int) *big.Rat { return big.NewRat(int64(n), 100) }

func percentBound(n int) *engine.Bound { return &engine.Bound{Share: percent(n)} }

func decimalBound(text string) *engine.Bound {
	share, _ := new(big.Rat).SetString(text)
	return &engine.Bound{Share: share}
}

func inTop(k int) engine.Selection { return engine.Selection{Kind: engine.SelectTop, Top: k} }

func inTopPercent(n int) engine.Selection {
	return engine.Selection{Kind: engine.SelectTopShare, Share: percent(n)}
}

func atMark(mark float64) engine.Selection {
	return engine.Selection{Kind: engine.SelectMark, Mark: mark}
}

// The parts of plain judges.

func top(list []candidate, k int) []candidate { return list[:min(k, len(list))] }

func topPercent(list []candidate, percent int) []candidate { return list[:(len(list)*percent+99)/100] }

func reaching(list []candidate, mark float64) []candidate {
	return slices.DeleteFunc(slices.Clone(list), func(c candidate) bool { return c.score < mark })
}

func members(rows []candidate, group int) (n int) {
	for _, c := range rows {
		if c.group == group {
			n++
		}
	}
	return n
}

// shareOf is NaN for no rows, and so meets no bound.
func shareOf(rows []candidate, group int) float64 {
	return float64(members(rows, group)) / float64(len(rows))
}

// forEachGroup reports whether all the groups that occur in a list pass a test.
func forEachGroup(list []candidate, holds func(group int) bool) bool {
	for group := range 3 {
		if members(list, group) > 0 && !holds(group) {
			return false
		}
	}
	return true
}

func impactRatio(list, selected []candidate) float64 {
	var rates []float64
	forEachGroup(list, func(group int) bool {
		rates = append(rates, float64(members(selected, group))/float64(members(list, group)))
		return true
	})
	return slices.Min(rates) / slices.Max(rates)
}

// Rules that several tests use.

func countBetween(least, most, k int) testRule {
	return testRule{
		terms: engine.Terms{
			Measure: engine.MeasureCount, Selection: inTop(k), Lower: rowsBound(least), Upper: rowsBound(most),
		},
		holds: func(list []candidate) bool {
			count := members(top(list, k), 0)
			return count >= least && count <= most
		},
	}
}

func shareAtMark(leastPercent int, mark float64) testRule {
	return testRule{
		terms: engine.Terms{Measure: engine.MeasureShare, Selection: atMark(mark), Lower: percentBound(leastPercent)},
		holds: func(list []candidate) bool { return shareOf(reaching(list, mark), 0) >= float64(leastPercent)/100 },
	}
}

func ratioAtMark(leastPercent int, mark float64) testRule {
	return testRule{
		terms: engine.Terms{
			Measure: engine.MeasureImpactRatio, Selection: atMark(mark), Lower: percentBound(leastPercent),
		},
		each: true,
		holds: func(list []candidate) bool {
			return impactRatio(list, reaching(list, mark)) >= float64(leastPercent)/100-1e-12
		},
	}
}

func (r testRule) inEachList() testRule {
	r.perList = true
	return r
}
