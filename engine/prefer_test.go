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
			Measure: MeasureImpactRatio, Selection: Selection{Kind: SelectTop, Top: k},
			Lower: &Bound{Share: new(big.Rat)},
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

// selected returns the rows that weights with no near-ties select, in all lists.
func (e smallExam) selected(weights []float64) (all []int32) {
	for _, list := range e.lists() {
		order, selected := e.ranked(list, weights)
		all = append(all, order[:selected]...)
	}
	return all
}

// randomFeasibleExam returns an exam whose rule is at a level that some weights meet, if there is one.
func randomFeasibleExam(rng *rand.Rand) (smallExam, Query) {
	columns := 2 + rng.IntN(2)
	e := randomSmallExam(rng, columns)
	tried := e.triedWeights()
	level, _ := e.rule.Level()
	if reached := e.strictness(tried[rng.IntN(len(tried))]); !math.IsInf(reached, 0) && !math.IsNaN(reached) {
		level.Value = big.NewRat(int64(math.Floor(100*reached)), 100)
		if level.Upper {
			level.Value.Neg(level.Value)
		}
		e.rule.Terms = e.rule.AtLevel(level)
	}
	return e, plainQuery(columns)
}

func TestFewestMovesIsTheBestOfAllWeights(t *testing.T) {
	eachSeed(t, 80, func(t *testing.T, rng *rand.Rand) {
		e, query := randomFeasibleExam(rng)
		own := &Group{Rows: e.selected(query.Weights)}
		merit := func(w []float64) float64 {
			selected := e.selected(w)
			return 2*countAmong(selected, own) - float64(len(selected)+len(own.Rows))
		}
		a := askPreferred(t, e.index(t), query, Preference{Goal: FewestMoves})
		e.checkPreferred(t, a, -a.Achieved, merit, e.passes)
	})
}

func TestBestOutcomeIsTheBestOfAllWeights(t *testing.T) {
	eachSeed(t, 80, func(t *testing.T, rng *rand.Rand) {
		e, query := randomFeasibleExam(rng)
		outcome := &Outcome{Values: make([]float64, len(e.marks)), Ascending: rng.IntN(2) == 0}
		for row := range outcome.Values {
			outcome.Values[row] = float64(rng.IntN(30)-10) / 10
			if row > 0 && rng.IntN(3) == 0 {
				outcome.Values[row] = math.NaN()
			}
		}
		const worstOfAll = -100
		meritOf := func(mean float64) float64 {
			if math.IsNaN(mean) {
				return worstOfAll
			}
			return outcome.sign() * mean
		}
		merit := func(w []float64) float64 {
			var sum, known float64
			for _, row := range e.selected(w) {
				if v := outcome.Values[row]; !math.IsNaN(v) {
					sum += v
					known++
				}
			}
			return meritOf(sum / known)
		}
		a := askPreferred(t, e.index(t), query, Preference{Goal: BestOutcome, Outcome: outcome})
		e.checkPreferred(t, a, meritOf(a.Achieved), merit, e.passes)
	})
}

// The outcome is noise plus some of the second column, so its expected mean in any selection is known.
func TestTheHeldOutGainIsWhatHoldsOnOtherRows(t *testing.T) {
	const rowCount, top, tables = 150, 30, 40
	for _, signal := range []float64{0, 2} {
		var fitted, estimated, held float64
		brute.EachSeed(tables, func(rng *rand.Rand) {
			e := smallExam{rule: Requirement{Name: "any", Groups: dealRows(rowCount, 1, 1)}}
			e.rule.Terms = Terms{Measure: MeasureCount, Selection: Selection{Kind: SelectTop, Top: top}}
			outcome := &Outcome{}
			expected := &Outcome{}
			for range rowCount {
				marks := []float64{rng.Float64(), rng.Float64()}
				e.marks = append(e.marks, marks)
				expected.Values = append(expected.Values, signal*marks[1])
				outcome.Values = append(outcome.Values, signal*marks[1]+rng.NormFloat64())
			}
			a := askPreferred(t, e.index(t), NewQuery(2, 1), Preference{Goal: BestOutcome, Outcome: outcome})
			gain, err := a.HeldOutGain(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			own := e.selected(a.query.Weights)
			fitted += (a.Achieved - outcome.meanOf(own)) / tables
			estimated += gain / tables
			held += (expected.meanOf(e.selected(a.Weights)) - expected.meanOf(own)) / tables
		})
		t.Logf("signal %v: %.3f fitted, %.3f estimated, %.3f held", signal, fitted, estimated, held)
		if math.Abs(estimated-held) > 0.07 || estimated > fitted-0.03 {
			t.Errorf("signal %v: of a gain of %v, %v holds, but the estimate is %v", signal, fitted, held, estimated)
		}
	}
}
