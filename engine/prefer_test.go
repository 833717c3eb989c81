package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
)

// triedWeights returns a fine grid of weights. Under a pass mark it has zeros and borders. Otherwise it is
// shifted off them, since ties in a top may fall either way.
func (e smallExam) triedWeights() [][]float64 {
	columns := len(e.marks[0])
	grid := brute.Grid(columns, map[int]int{2: 420, 3: 36}[columns])
	if e.rule.Selection.AtMark() {
		return grid
	}
	for _, w := range grid {
		for j := range w {
			w[j] += []float64{math.Sqrt2, math.Pi, math.E}[j] / 100
		}
	}
	return grid
}

// passes reports whether weights with no near-ties meet the exam's rule.
func (e smallExam) passes(weights []float64) bool {
	level, _ := e.rule.Level()
	wanted, _ := level.Value.Float64()
	if level.Upper {
		wanted = -wanted
	}
	return e.strictness(weights) >= wanted-1e-12
}

// checkPreferred holds an answer to all tried weights that are allowed. More merit is better.
func (e smallExam) checkPreferred(
	t *testing.T, a PreferredAnswer, achieved float64, merit func([]float64) float64, isAllowed func([]float64) bool,
) {
	t.Helper()
	if a.Weights != nil && (math.Abs(merit(a.Weights)-achieved) > 1e-9 || !isAllowed(a.Weights)) {
		t.Fatalf("%+v: its weights have %v, in %+v", a, merit(a.Weights), e)
	}
	if a.Weights != nil && a.Achieved != a.Achievable && !math.IsNaN(a.Achieved) {
		t.Fatalf("%+v is not proved the best, in %+v", a, e)
	}
	for _, w := range e.triedWeights() {
		if !isAllowed(w) {
			continue
		}
		m := merit(w)
		switch {
		case a.Weights == nil || m > achieved+1e-9:
			t.Fatalf("%+v, but %v has %v, in %+v", a, w, m, e)
		case m >= achieved-1e-12 && Angle(w, a.query.Weights) < max(a.LowerBound, a.Angle-2e-6):
			t.Fatalf("%+v, but %v is as good and nearer, in %+v", a, w, e)
		}
	}
}

func askPreferred(t *testing.T, ix *Index, query Query, preference Preference) PreferredAnswer {
	t.Helper()
	a, err := ix.Preferred(t.Context(), query, preference)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// plainQuery returns a query under which no two different rows of a small exam tie.
func plainQuery(columns int) Query { return NewQuery([]float64{math.Pi, 1, math.Sqrt2}[:columns]...) }

func TestBestRatioIsTheBestOfAllWeights(t *testing.T) {
	eachSeed(t, 80, func(t *testing.T, rng *rand.Rand) {
		columns := 2 + rng.IntN(2)
		e := randomSmallExam(rng, columns)
		for e.rule.Measure != MeasureImpactRatio {
			e = randomSmallExam(rng, columns)
		}
		e.rule.Lower = &Bound{Share: big.NewRat(int64(3+rng.IntN(8)), 10)}
		a := askPreferred(t, e.index(t), plainQuery(columns), Preference{Goal: BestRatio})
		selectsSomebody := func(w []float64) bool { return !math.IsInf(e.strictness(w), -1) }
		e.checkPreferred(t, a, a.Achieved, e.strictness, selectsSomebody)
		if a.Weights == nil {
			return
		}
		isQuery := slices.Equal(a.Weights, a.query.Weights)
		if (a.Status == Short) == e.passes(a.Weights) || a.Status != Short && (a.Status == Unchanged) != isQuery {
			t.Fatalf("%+v has the wrong status, in %+v", a, e)
		}
	})
}

// With tied rows, the ratio of given weights is that of the worst order of the ties.
func TestARatioIsTheWorstThatTiesAllow(t *testing.T) {
	eachSeed(t, 150, func(t *testing.T, rng *rand.Rand) {
		const k = 4
		table := brute.Random(rng, 9, 2, 3)
		groups := dealRows(9, 3, 1)
		e := smallExam{marks: table.Values, rule: Requirement{Name: "rule", Groups: groups}}
		e.rule.Terms = Terms{
			Measure: MeasureImpactRatio, Selection: Selection{Kind: SelectTop, Top: k}, Lower: &Bound{Share: new(big.Rat)},
		}
		query := Query{Weights: []float64{1, 1}}
		want := 1.0
		for _, top := range table.Tops(query.Weights, k) {
			counts := []float64{countAmong(top, groups[0]), countAmong(top, groups[1]), countAmong(top, groups[2])}
			want = min(want, slices.Min(counts)/slices.Max(counts))
		}
		a := askPreferred(t, e.index(t), query, Preference{Goal: BestRatio})
		if a.Status != Unchanged || a.Achieved != want {
			t.Fatalf("%+v, want %v, in %+v", a, want, e)
		}
	})
}
