package forecast_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

func inEveryPrefix(list []candidate, holds func(prefix, count int) bool) bool {
	count := 0
	for i := range list {
		count += members(list[i:i+1], 0)
		if !holds(i+1, count) {
			return false
		}
	}
	return true
}

// fairStar is the test in a share of each list. Its judge works out the exact table for every top.
func fairStar(t testing.TB, proportion, significance, topShare int) testRule {
	tables := map[int][]int{}
	return testRule{
		terms: engine.Terms{
			Measure: engine.MeasureFairStar, Selection: inTopPercent(topShare),
			Proportion: percent(proportion), Significance: percent(significance),
		},
		perList: true,
		holds: func(list []candidate) bool {
			selected := topPercent(list, topShare)
			k := len(selected)
			if tables[k] == nil {
				p, alpha := float64(proportion)/100, float64(significance)/100
				tables[k] = succeed(engine.FairStar(t.Context(), k, p, alpha))(t)
			}
			return inEveryPrefix(selected, func(prefix, count int) bool { return count >= tables[k][prefix-1] })
		},
	}
}

// chanceOracles returns one of each kind and each way to round, with a top of k.
func chanceOracles(t *testing.T, k int) map[string]testOracle {
	const count, share = engine.MeasureCount, engine.MeasureShare
	hasAThird := func(l []candidate) bool { return 3*members(top(l, k), 0) >= len(top(l, k)) }
	aThird := testRule{
		terms: engine.Terms{Measure: share, Selection: inTop(k), Lower: decimalBound("0.3333333")},
		holds: hasAThird,
	}
	prefixes := inTop(k)
	prefixes.EveryPrefix = true
	// Its minimum leaps at the last prefix but one, and falls again, as only a table of counts can.
	leaping := make([]int, k)
	leaping[k-2] = k / 3
	return map[string]testOracle{
		"a strict count": {{
			terms: engine.Terms{Measure: count, Selection: inTop(k), Lower: rowsBound(k / 3), StrictLower: true},
			holds: func(l []candidate) bool { return members(top(l, k), 0) > k/3 },
		}},
		"a count in half": {{
			terms: engine.Terms{Measure: count, Selection: inTopPercent(50), Upper: rowsBound(k / 2)},
			holds: func(l []candidate) bool { return members(topPercent(l, 50), 0) <= k/2 },
		}},
		"a share that floats take for a third": {{
			terms: engine.Terms{
				Measure: share, Selection: inTop(k), Upper: decimalBound("0.33333333333333333333"), StrictUpper: true,
			},
			holds: func(l []candidate) bool { return !hasAThird(l) },
		}},
		"the table and each list": {aThird, aThird.inEachList()},
		"each group beside its population": {{
			terms: engine.Terms{
				Measure: share, Selection: inTopPercent(50), Lower: &engine.Bound{Population: percent(75)},
			},
			each: true, perList: true,
			holds: func(l []candidate) bool {
				selected := topPercent(l, 50)
				return forEachGroup(l, func(g int) bool {
					return 4*members(selected, g)*len(l) >= 3*members(l, g)*len(selected)
				})
			},
		}},
		"one of each group": {{
			terms: engine.Terms{Measure: count, Selection: inTopPercent(50), Lower: rowsBound(1)},
			each:  true,
			holds: func(l []candidate) bool {
				return forEachGroup(l, func(g int) bool { return members(topPercent(l, 50), g) > 0 })
			},
		}},
		"a strict ratio": {{
			terms: engine.Terms{
				Measure: engine.MeasureImpactRatio, Selection: inTopPercent(60),
				Lower: percentBound(50), StrictLower: true,
			},
			each:  true,
			holds: func(l []candidate) bool { return impactRatio(l, topPercent(l, 60)) > 0.5+1e-12 },
		}},
		"a ratio at a mark": {ratioAtMark(50, 0).inEachList()},
		"a share at a mark": {{
			terms: engine.Terms{Measure: share, Selection: atMark(0.5), Upper: &engine.Bound{Population: percent(100)}},
			holds: func(l []candidate) bool { return shareOf(reaching(l, 0.5), 0) <= shareOf(l, 0) },
		}},
		"a count at a mark": {{
			terms: engine.Terms{Measure: count, Selection: atMark(0.5), Lower: rowsBound(k / 3)},
			holds: func(l []candidate) bool { return members(reaching(l, 0.5), 0) >= k/3 },
		}},
		"a share in every prefix": {{
			terms: engine.Terms{Measure: share, Selection: prefixes, Lower: percentBound(20), Upper: percentBound(70)},
			holds: func(l []candidate) bool {
				return inEveryPrefix(top(l, k), func(i, n int) bool { return n >= i/5 && n <= (7*i+9)/10 })
			},
		}},
		"a table of counts": {{
			terms: engine.Terms{Measure: count, Selection: prefixes, Minimums: leaping},
			holds: func(l []candidate) bool {
				return inEveryPrefix(top(l, k), func(i, n int) bool { return n >= leaping[i-1] })
			},
		}},
		"FA*IR": {fairStar(t, 50, 30, 40)},
	}
}

func TestChanceAgreesWithTryingEveryDraw(t *testing.T) {
	weights := []float64{0.5, 0.5}
	cohort := []candidate{
		{group: 0, list: 0, values: []float64{1, 1}},
		{group: 1, list: 0, values: []float64{1, 1}},
		{group: 2, list: 1, values: []float64{2, 0}},
		{group: 0, list: 1, values: []float64{0.5, 0.5}},
		{group: 1, list: 0, values: []float64{-1, 0}},
	}
	for name, oracle := range chanceOracles(t, 3) {
		f := oracle.forecast(t, cohort)
		for _, rows := range []int{1, 2, 5} {
			tables := int(math.Pow(float64(len(cohort)), float64(rows)))
			drawn := make([]candidate, rows)
			passed := 0
			for table := range tables {
				for i := range drawn {
					drawn[i] = cohort[table%len(cohort)]
					table /= len(cohort)
				}
				if oracle.passes(drawn, weights) {
					passed++
				}
			}
			got := succeed(f.Chance(t.Context(), weights, rows))(t)
			want := float64(passed) / float64(tables)
			if math.Abs(got-want) > 0.02 {
				t.Errorf("%s on %d rows: a chance of %g, but %.3f of all draws pass", name, rows, got, want)
			}
		}
	}
}

// compareWithRedrawing holds a chance against sorting redrawn tables, and reports whether it is far
// enough from 0 and 1 to show a fault.
func compareWithRedrawing(t *testing.T, oracle testOracle, cohort []candidate, weights []float64, rows int) bool {
	t.Helper()
	const draws = 700
	random := seeded(3)
	drawn := make([]candidate, rows)
	passed := 0
	for range draws {
		for i := range drawn {
			drawn[i] = cohort[random.IntN(len(cohort))]
		}
		if oracle.passes(drawn, weights) {
			passed++
		}
	}
	got := succeed(oracle.forecast(t, cohort).Chance(t.Context(), weights, rows))(t)
	want := float64(passed) / draws
	if math.Abs(got-want) > 0.01+3.5*math.Sqrt(got*(1-got)/draws) {
		t.Errorf("a chance of %g, but %.3f of redrawn tables pass", got, want)
	}
	return want > 0.03 && want < 0.97
}

func TestChanceAgreesWithSortingRedrawnTables(t *testing.T) {
	for _, c := range []struct {
		shape       shape
		today, rows int
		weights     []float64
	}{
		{shape: normal, today: 400, rows: 300, weights: []float64{0.625, 0.375}},
		{shape: tied, today: 400, rows: 400, weights: []float64{1, 0}},
		{shape: tied, today: 20, rows: 900, weights: []float64{1, 0}},
	} {
		t.Run(fmt.Sprint(c.shape, "-", c.today, "-", c.rows), func(t *testing.T) {
			t.Parallel()
			p := population{rows: c.today, columns: 2, lists: 3, shape: c.shape, shares: []float64{0.4, 0.3, 0.3}}
			cohort := p.draw(seeded(1))
			telling := 0
			for name, oracle := range chanceOracles(t, min(c.today, c.rows/8)) {
				t.Run(name, func(t *testing.T) {
					if compareWithRedrawing(t, oracle, cohort, c.weights, c.rows) {
						telling++
					}
				})
			}
			if telling < 2 {
				t.Errorf("only %d rules have a chance that could show a fault", telling)
			}
		})
	}
}

func TestChanceOfFairStarInLongTopsOfManyLengths(t *testing.T) {
	p := population{rows: 1200, columns: 2, lists: 2, shape: normal, shares: []float64{0.4, 0.6}}
	oracle := testOracle{fairStar(t, 42, 10, 50)}
	if !compareWithRedrawing(t, oracle, p.draw(seeded(1)), []float64{0.5, 0.5}, p.rows) {
		t.Error("the chance could show no fault")
	}
}
