package store

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

func TestColouringFindsTheNearestFunction(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	meter := work.NewPool(t.Context(), true, func(m *work.Meter) *work.Meter { return m }).Lead()
	fill := func(w []float64) []float64 {
		for j := range w {
			w[j] = 1 - rng.Float64()
		}
		geom.Normalize(w)
		return w
	}
	for range 10 {
		columns := 2 + rng.IntN(6)
		d := newDirections(columns, 1+rng.IntN(2000))
		for _, i := range d.all {
			fill(d.matrix.Row(i))
		}
		all := newCluster(meter, &d, slices.Clone(d.all))
		for range 50 {
			q := fill(make([]float64, columns))
			var best rows.Scored
			all.improve(meter, &d, q, &best)
			for _, i := range d.all {
				if geom.Angle(q, d.matrix.Row(i)) < geom.Angle(q, d.matrix.Row(best.Item))-1e-9 {
					t.Fatalf("%v gets %v, but %v is nearer", q, d.matrix.Row(best.Item), d.matrix.Row(i))
				}
			}
		}
	}
}
