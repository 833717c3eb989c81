package rows

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

func TestTopsAreThoseOfAFullSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		values := make([]float64, 1+rng.IntN(3000))
		distinct := 1 + rng.IntN(400)
		for i := range values {
			values[i] = float64(rng.IntN(distinct))
			if trial%4 == 0 && i%32 == 0 { // which misleads the sample
				values[i] = float64(1000 * (trial%8 - 2))
			}
		}
		table, err := NewTable([]Column{{Values: values}}, Raw)
		if err != nil {
			t.Fatal(err)
		}
		want := work.Iota(len(values))
		slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(values[b], values[a]) })
		k := 1 + rng.IntN(len(values))
		scoring := NewScoring(t.Context(), table, []float64{3})
		got := scoring.Top(work.Iota(len(values)), k)
		scoring.Sort(got)
		if !slices.Equal(got, want[:k]) {
			t.Fatalf("the top %d of %v is %v", k, values, got)
		}
	}
}
