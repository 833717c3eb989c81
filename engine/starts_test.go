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
		for range 3 {
			start := make([]float64, d)
			for j := range start {
				start[j] = 0.01 + rng.Float64()
			}
			query.Starts = append(query.Starts, start)
		}
		checkAnswer(t, pr, regions, query.Weights, ask(t, ix, query), d <= 3)

		// With no effort, the answer is the nearest satisfactory start.
		want := math.Inf(1)
		for _, w := range append(query.Starts, query.Weights) {
			if pr.satisfactory(w) {
				want = min(want, angleBetween(query.Weights, w))
			}
		}
		query.Effort = 0
		if a := ask(t, ix, query); (a.Weights == nil) != math.IsInf(want, 1) || a.Weights != nil && (math.Abs(a.Angle-want) > 1e-7 || math.Abs(Angle(query.Weights, a.Weights)-want) > 1e-7) {
			t.Fatalf("%+v: %+v, but the nearest start is at %v in %v", query, a, want, pr.rows)
		}
		query.Starts = [][]float64{make([]float64, d)}
		if _, err := ix.Closest(t.Context(), query); err == nil || !strings.Contains(err.Error(), "start 1: all weights are zero") {
			t.Errorf("a start of zeros gives %v", err)
		}
	})
}
