package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// gridPoints returns all weights that are whole numbers over total, and sum to 1.
func gridPoints(d, total int) (all [][]float64) {
	var extend func(w []float64, left int)
	extend = func(w []float64, left int) {
		if len(w) == d-1 {
			all = append(all, append(slices.Clone(w), float64(left)/float64(total)))
			return
		}
		for n := 0; n <= left; n++ {
			extend(append(w, float64(n)/float64(total)), left-n)
		}
	}
	extend(nil, total)
	return all
}

func TestRoundAnswersAgreeWithTryingTheWholeGrid(t *testing.T) {
	eachSeed(t, 200, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(4)
		digits := rng.IntN([]int{4, 4, 3, 2}[d-1])
		pr := randomProblem(t, rng, 5+rng.IntN(3), d, everyKind...)
		good := slices.DeleteFunc(gridPoints(d, int(math.Pow10(digits))), func(w []float64) bool {
			return !pr.satisfactory(w)
		})
		ix, finer := pr.build(t, Options{Cells: []int{0, 9}[rng.IntN(2)]}), len(pr.satisfactoryRegions()) > 0
		for range 4 {
			query, want := NewQuery(randomWeights(rng, d)...), math.Inf(1)
			query.Round, query.Digits = true, digits
			for _, w := range good {
				want = min(want, angleBetween(query.Weights, w))
			}
			switch a := ask(t, ix, query); {
			case a.Status == Unsatisfiable && !finer: // whatever weights of zero can do
			case len(good) == 0:
				// Weights of zero that the query itself has are finer weights too.
				if a.Status != TooCoarse || !finer && !pr.satisfactory(query.Weights) {
					t.Fatalf("%+v: %+v, but nothing round is satisfactory in %v", query, a, pr.rows)
				}
			case !slices.ContainsFunc(good, func(w []float64) bool { return slices.Equal(w, a.Weights) }),
				math.Abs(a.Angle-want) > 1.1e-6, a.LowerBound > want+1e-9, a.Angle-a.LowerBound > 1.1e-6,
				(a.Status == Unchanged) != (want < 1e-15):
				t.Fatalf("%+v: %+v, but the nearest is at %v in %v", query, a, want, pr.rows)
			}
		}
	})
}

func TestRoundAnswersPrintWithTheirDigits(t *testing.T) {
	t.Parallel()
	table, quota := skewed(t, 600, 3)
	ix := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{Cells: 300})
	for digits := 1; digits <= maxDigits; digits++ {
		a := ask(t, ix, Query{
			Weights: []float64{7, 1, 2}, Tolerance: DefaultTolerance, Effort: 1, Round: true, Digits: digits,
		})
		var total int64
		for _, w := range a.Weights {
			if printed := strconv.FormatFloat(w, 'f', -1, 64); len(printed) > len("0.")+digits {
				t.Errorf("with %d digits, a weight prints as %s", digits, printed)
			}
			total += int64(math.Round(w * math.Pow10(digits)))
		}
		if total != int64(math.Pow10(digits)) || a.Angle-a.LowerBound > 1.1e-6 {
			t.Errorf("with %d digits, %+v does not sum to 1, or is not proved", digits, a)
		}
	}
}

func TestMoreEffortNeverLowersTheBoundOfRoundAnswers(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(3)
		pr := randomProblem(t, rng, 5+rng.IntN(3), d, quotaRule)
		ix := pr.build(t, Options{Cells: []int{0, 9}[rng.IntN(2)]})
		query := Query{Weights: randomWeights(rng, d), Round: true, Digits: []int{1, 1, 2, 7}[rng.IntN(4)]}
		last := Answer{}
		for _, query.Effort = range []float64{0, 1e-9, 1e-6, 1e-5, 1e-4} {
			a := ask(t, ix, query)
			if a.LowerBound < last.LowerBound-1e-11 ||
				last.Weights != nil && (a.Weights == nil || a.Angle > last.Angle) {
				t.Fatalf("%+v gives %+v after %+v", query, a, last)
			}
			last = a
		}
	})
}
