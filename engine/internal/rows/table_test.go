package rows

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func newTable(t *testing.T, normalization Normalization, columns ...Column) *Table {
	t.Helper()
	table, err := NewTable(columns, normalization)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// randomColumns returns whole numbers below levels. Few levels give many ties.
func randomColumns(rng *rand.Rand, rows, levels int) []Column {
	columns := make([]Column, 1+rng.IntN(4))
	for j := range columns {
		columns[j].Ascending = rng.IntN(3) == 0
		for range rows {
			columns[j].Values = append(columns[j].Values, float64(rng.IntN(levels)))
		}
	}
	return columns
}

func TestScalesAreThoseOnPaper(t *testing.T) {
	values := []float64{2, 4, 4, 4, 5, 5, 7, 9} // their standard deviation is 2
	for _, c := range []struct {
		name          string
		column        Column
		normalization Normalization
		want          []float64 // the first rows' scores
	}{
		{name: "minmax", column: Column{Values: values}, normalization: MinMax, want: []float64{0, 2.0 / 7}},
		{name: "zscore", column: Column{Values: values}, normalization: ZScore, want: []float64{0, 1}},
		{name: "unscaled", column: Column{Values: values}, normalization: Unscaled, want: []float64{0, 2}},
		{name: "raw", column: Column{Values: values}, normalization: Raw, want: []float64{2, 4}},
		{name: "ascending", column: Column{Values: values, Ascending: true}, want: []float64{1, 5.0 / 7}},
		{name: "range", column: Column{Values: values, Range: &[2]float64{0, 10}}, want: []float64{0.2, 0.4}},
		{name: "constant", column: Column{Values: []float64{3, 3}}, want: []float64{0, 0}},
		{name: "missing", column: Column{Values: []float64{math.NaN(), 1, 3}, Ascending: true}, want: []float64{0, 1}},
	} {
		got := Scores(newTable(t, c.normalization, c.column), []float64{1}, nil)
		if !floats.EqualApprox(got[:len(c.want)], c.want, 1e-15) {
			t.Errorf("%s: the scores are %v, want %v first", c.name, got, c.want)
		}
	}
}

func TestBadColumnsAreRefused(t *testing.T) {
	good := Column{Values: []float64{1, 2}}
	for want, columns := range map[string][]Column{
		"0 scoring columns":  nil,
		"17 scoring columns": slices.Repeat([]Column{good}, 17),
		"0 rows":             {{}},
		"differs in length":  {good, {Values: []float64{1}}},
		"no value at all":    {{Values: []float64{math.NaN()}}},
		"empty range":        {{Values: good.Values, Range: &[2]float64{2, 2}}},
		"overflows":          {{Values: []float64{-1e308, 1e308}}},
		"times smaller":      {good, {Values: []float64{0, 1e-200}}},
	} {
		_, err := NewTable(columns, Unscaled)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBadWeightsAreRefused(t *testing.T) {
	table := newTable(t, MinMax, Column{Name: "a", Values: []float64{1}}, Column{Name: "b", Values: []float64{1}})
	for want, weights := range map[string][]float64{
		"1 weights for 2":      {1},
		"b is negative":        {1, -1},
		"not a number (NaN)":   {math.NaN(), 1},
		"not a number (+Inf)":  {math.Inf(1), 1},
		"all weights are zero": {0, 0},
	} {
		err := table.CheckWeights(weights)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRankAgreesWithAStableSortAtAnyScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		n := 1 + rng.IntN(60)
		columns := randomColumns(rng, n, 5)
		var weights []float64
		want := make([]Ranked, n)
		for _, c := range columns {
			weight := float64(1 + rng.IntN(3))
			weights = append(weights, weight)
			if c.Ascending {
				weight = -weight
			}
			for row, v := range c.Values {
				want[row] = Ranked{Row: row, Score: want[row].Score + weight*v}
			}
		}
		slices.SortStableFunc(want, func(a, b Ranked) int { return int(b.Score - a.Score) })
		table := newTable(t, Raw, columns...)
		if got := Rank[Ranked](t.Context(), table, weights); !slices.Equal(got, want) {
			t.Fatalf("the ranking is %v, want %v", got, want)
		}
		for _, scale := range []float64{0x1p-1073, 0x1p1022} {
			got := Rank[Ranked](t.Context(), table, floats.ScaleTo(slices.Clone(weights), scale, weights))
			if !slices.EqualFunc(got, want, func(a, b Ranked) bool { return a.Row == b.Row }) {
				t.Fatalf("weights times %g rank %v, want %v", scale, got, want)
			}
		}
	}
}
