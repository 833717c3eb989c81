package engine

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestStartsNeverMakeAnAnswerUntrue(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(3)
		pr := randomProblem(t, rng, 5+rng.IntN(2), d, everyKind...)
		ix, err := pr.build(t, Options{Cells: 9}).Under(pr.oracle)
		if err != nil {
			t.Fatal(err)
		}
		regions, query := pr.satisfactoryRegions(), NewQuery(randomWeights(rng, d)...)
		var starts [][]float64
		for range 3 {
			start := make([]float64, d)
			for j := range start {
				start[j] = 0.01 + rng.Float64()
			}
			starts = append(starts, start)
		}
		answer := func() Answer {
			a, err := ix.ClosestFrom(t.Context(), query, starts)
			if err != nil {
				t.Fatal(err)
			}
			return a
		}
		checkAnswer(t, pr, regions, query.Weights, answer(), d <= 3)

		// With no effort, the answer is the nearest satisfactory start.
		want := math.Inf(1)
		for _, w := range append(starts, query.Weights) {
			if pr.satisfactory(w) {
				want = min(want, angleBetween(query.Weights, w))
			}
		}
		query.Effort = 0
		a := answer()
		if (a.Weights == nil) != math.IsInf(want, 1) || a.Weights != nil &&
			(math.Abs(a.Angle-want) > 1e-7 || math.Abs(Angle(query.Weights, a.Weights)-want) > 1e-7) {
			t.Fatalf("%+v: %+v, but the nearest start is at %v in %v", query, a, want, pr.rows)
		}
		_, err = ix.ClosestFrom(t.Context(), query, [][]float64{make([]float64, d)})
		if err == nil || !strings.Contains(err.Error(), "start 1: all weights are zero") {
			t.Errorf("a start of zeros gives %v", err)
		}
	})
}
