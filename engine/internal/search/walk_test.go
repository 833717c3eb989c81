package search

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
)

func TestAnswersDoNotDependOnWhatWasAskedBefore(t *testing.T) {
	var fresh, later int64 // steps
	brute.EachSeed(60, func(rng *rand.Rand) {
		levels := []int{4, 30, 10_000}[rng.IntN(3)]
		table := brute.Random(rng, 20+rng.IntN(200), 2+rng.IntN(2), levels)
		quota := table.TightQuota(rng)
		used := unbuilt(t, table, quota)
		stored := built(t, table, Options{Cells: 50}, quota)
		for range 6 {
			q := table.Weights(rng)
			if used.Check(t.Context(), q) {
				continue
			}
			tolerance := []float64{0, Tolerance, Tolerance, 0.05}[rng.IntN(4)]
			first := unbuilt(t, table, quota)
			want := first.Closest(t.Context(), q, 1, tolerance)
			fresh += first.team.Steps()
			before := used.team.Steps()
			got := used.Closest(t.Context(), q, 1, tolerance)
			later += used.team.Steps() - before
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%v gets %+v after other queries, and %+v as the first", q, got, want)
			}
			other := stored.Closest(t.Context(), q, 1, Tolerance)
			apart := got.Weights != nil && (got.LowerBound > other.Angle || other.LowerBound > got.Angle)
			if got.Impossible != other.Impossible || apart {
				t.Fatalf("%v gets %+v, and %+v from an index", q, got, other)
			}
		}
	})
	if later > fresh*3/4 {
		t.Errorf("later queries took %d steps, and first ones %d", later, fresh)
	}
}
