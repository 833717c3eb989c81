package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

func TestClippedIntervalsAgreeWithASearchUnderTheSameLimits(t *testing.T) {
	asked, searched := 0, 0
	brute.EachSeed(300, func(rng *rand.Rand) {
		table := brute.Random(rng, 10+rng.IntN(300), 2, []int{4, 30, 10_000}[rng.IntN(3)])
		quota := table.TightQuota(rng)
		stored := built(t, table, Options{}, quota)
		for range 5 {
			least := float64(1+rng.IntN(15)) / 20 // where rows of few levels often tie
			limit := rule.Limit{Coefficients: []float64{1, 0}, Min: least, Max: least + float64(rng.IntN(5))/20}
			clipped, err := stored.With([]rule.Limit{limit})
			if err != nil {
				t.Fatal(err)
			}
			plain, err := NewSolver(table.Scaled(), clipped.Oracle())
			if err != nil {
				t.Fatal(err)
			}
			q := table.Weights(rng)
			if plain.Check(t.Context(), q) {
				continue
			}
			got := clipped.Closest(t.Context(), q, 1, Tolerance)
			want := plain.Closest(t.Context(), q, 1, Tolerance)
			right := got.Impossible == want.Impossible && math.Abs(got.Angle-want.Angle) <= 1.1e-6
			if !right || got.Weights != nil && !(table.Meets(quota, got.Weights) && got.LowerBound <= want.Angle) {
				t.Fatalf("%v gets %+v, and %+v from a search, under %+v and %+v", q, got, want, limit, quota)
			}
			asked++
			if clipped.team != nil {
				searched++
			}
		}
	})
	if searched > asked/2 {
		t.Errorf("%d of %d queries took a search", searched, asked)
	}
}
