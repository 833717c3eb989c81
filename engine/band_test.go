package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// banded returns a table whose best rows differ by about a near-tie, and a rule on them.
// They are squeezed by a huge column beside tiny ones, or by a placeholder in each column.
func banded(t *testing.T, rng *rand.Rand, d int, kinds ...ruleKind) problem {
	const n = 6
	columns, unscaled := make([]Column, d), rng.IntN(2) == 0
	for j := range columns {
		values, step := make([]float64, n+2), []float64{3e-4, 1e-3, 1e-2, 30}[rng.IntN(4)]
		// Even steps would make exchanges coincide but for rounding, and leave regions too thin to print.
		levels := []float64{0, step * rng.Float64(), 2 * step * rng.Float64(), 4 * step * rng.Float64()}
		for i := range n {
			values[i] = 5e8 + levels[rng.IntN(len(levels))]
		}
		if unscaled && j > 0 {
			for i := range n {
				values[i] -= 5e8
			}
		} else {
			values[n] = 0
			if j == d-1 || rng.IntN(2) == 0 {
				values[n+1] = 999999999
			}
		}
		columns[j].Values = values
	}
	table, err := NewTable(columns, map[bool]Normalization{true: Unscaled}[unscaled])
	if err != nil {
		t.Fatal(err)
	}
	return problem{
		columns: columns, table: table, oracle: Oracle{
			Rules: []Rule{randomRule(rng, "rule", n+2, kinds[rng.IntN(len(kinds))])},
		},
	}
}

// exactly is satisfactory in rational numbers, from the table's own values.
func (pr problem) exactly(w []float64) bool {
	rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	scores, tie := make([]big.Rat, pr.table.Rows()), new(big.Rat)
	for j, s := range pr.table.Scales() {
		part := func(v float64) *big.Rat {
			x := new(big.Rat).Sub(rat(v), rat(s.Worst))
			return x.Quo(x.Mul(x, rat(w[j])), rat(max(s.Divisor, 1e-300)))
		}
		tie.Add(tie, part(s.Best))
		for i, v := range pr.columns[j].Values {
			scores[i].Add(&scores[i], part(v))
		}
	}
	tie.Quo(tie, big.NewRat(1e12, 1))
	precedes := func(a, b int32) bool {
		same := a < b
		for j, c := range pr.columns {
			same = same && (w[j] == 0 || c.Values[a] == c.Values[b])
		}
		return same || new(big.Rat).Sub(&scores[a], &scores[b]).Cmp(tie) > 0
	}
	var holds func(ranking, rest []int32) bool
	holds = func(ranking, rest []int32) bool {
		if len(ranking) == pr.depth() {
			return pr.holds(ranking)
		}
		for i, row := range rest {
			if !slices.ContainsFunc(rest, func(other int32) bool { return precedes(other, row) }) &&
				!holds(append(ranking, row), slices.Delete(slices.Clone(rest), i, i+1)) {
				return false
			}
		}
		return true
	}
	return holds(nil, work.Iota(len(scores)))
}

func TestWideBandsOfNearTiesHideNothing(t *testing.T) {
	// A region under 1e-10 rad wide may hold no weights that survive printing, and is rare.
	asked, unproved := 0, 0
	t.Cleanup(func() {
		if unproved*500 > asked {
			t.Errorf("%d of %d answers are not proved nearest", unproved, asked)
		}
	})
	eachSeed(t, 150, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(2)
		pr := banded(t, rng, d, everyKind...)
		ix := pr.build(t, Options{Cells: []int{0, 40}[d-2]})
		var good [][]float64
		for range 40 {
			w := guess.RandomDirection(rng, d)
			want := pr.exactly(w)
			got, _ := ix.Check(t.Context(), w)
			if state, _ := ix.StateAt(w); got != want || state != Mixed && (state == Satisfactory) != want {
				t.Fatalf("%v gets %v in a %v cell, not %v", w, got, state, want)
			}
			if want {
				good = append(good, w)
			}
		}
		for range 4 {
			q := guess.RandomDirection(rng, d)
			a := ask(t, ix, NewQuery(q...))
			if a.Status == Unknown || a.Weights != nil && !pr.exactly(a.Weights) {
				t.Fatalf("%v: %+v is not satisfactory, on %v with %+v", q, a, pr.columns, pr.oracle)
			}
			asked++
			if a.Angle-a.LowerBound > 1.1e-6 {
				unproved++
			}
			for _, w := range good {
				if angleBetween(q, w) < max(a.LowerBound, a.Angle-1.1e-6) {
					t.Fatalf("%v: %+v, but %v is satisfactory and nearer", q, a, w)
				}
			}
		}
	})
}

func TestAnAnswerLiesAtTheEdgeOfAWideBand(t *testing.T) {
	table, _ := NewTable([]Column{{Values: []float64{2e9, 2e9, 0}}, {Values: []float64{0.001, 0.002, 0}}}, Unscaled)
	ix := problem{
		table: table, oracle: Oracle{Rules: []Rule{Quota{"second", &Group{Rows: []int32{1}}, 1, 1, 1}}},
	}.build(t, Options{})
	// The second row is clearly ahead once 0.001 w2 exceeds 1e-12 of 2e9 w1.
	if a := ask(t, ix, NewQuery(1, 0)); math.Abs(a.Angle-math.Atan(2)) > 1e-6 || a.Angle-a.LowerBound > 1e-6 {
		t.Errorf("%+v, want a slope of 2", a)
	}
	reaches, err := ix.Reaches(t.Context())
	if err != nil || reaches[0].Highest.Count != 1 || reaches[0].Lowest.Count != 1 || !reaches[0].Lowest.Proved {
		t.Errorf("%+v, %v", reaches, err)
	}
}
