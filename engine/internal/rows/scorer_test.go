package rows

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

func TestSelectionAgreesWithSortingEveryRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	meter := work.NewPool(t.Context(), true, func(m *work.Meter) *work.Meter { return m }).Lead()
	for range 100 {
		n := 1 + rng.IntN(4000)
		levels := []int{3, 1000}[rng.IntN(2)]
		ps := wholeTable(newTable(t, MinMax, randomColumns(rng, n, levels)...))
		s := &Scorer{Points: ps, Meter: meter}
		w := make([]float64, ps.Columns())
		for j := range w {
			w[j] = rng.Float64()
		}
		items := ps.Lists[0].Items()
		scores := slices.Clone(s.Scores(items, w))
		var byRow []float64
		for it, score := range scores {
			byRow = append(byRow, slices.Repeat([]float64{score}, int(ps.Items[it].Rows))...)
		}
		slices.Sort(byRow)
		k := 1 + rng.IntN(1+rng.IntN(n))
		cut := byRow[n-k]
		if got := s.PointAt(items, scores, int32(k)); got.Score != cut || scores[got.Item] != cut {
			t.Fatalf("row %d of %d is at %+v, want the score %v", k, n, got, cut)
		}
		const gap = 0.01
		want := slices.DeleteFunc(slices.Clone(items), func(it int32) bool { return scores[it] < cut-gap })
		if got := s.Leading(items, w, int32(k), gap); !slices.Equal(got, want) {
			t.Fatalf("the first %d of %d rows are in %v, want %v", k, n, got, want)
		}
	}
}
