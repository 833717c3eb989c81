package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
)

func TestRegionsCoverAllWeightsWithTrueStates(t *testing.T) {
	eachSeed(t, 150, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(4)
		pr, limit := randomProblem(t, rng, 5+rng.IntN(4), d, everyKind...), 1+rng.IntN(100)
		ix := pr.build(t, Options{Cells: limit})
		regions, err := ix.Regions(t.Context())
		if err != nil || len(regions) != ix.Cells() || len(regions) > limit {
			t.Fatalf("%d regions, %v; %d cells of at most %d", len(regions), err, ix.Cells(), limit)
		}
		for _, r := range regions {
			if (r.Weights == nil) != (ix.solver.Index.Functions.Len() == 0) ||
				r.Weights != nil && !pr.satisfactory(r.Weights) {
				t.Fatalf("%+v has no satisfactory function", r)
			}
		}
		for range 50 {
			w := geom.Shares(guess.RandomDirection(rng, d))
			state, _ := ix.StateAt(w)
			holds := func(r Region) bool {
				inside := r.State == state
				for j, b := range r.Bounds {
					inside = inside && b[0]-1e-12 <= w[j] && w[j] <= b[1]+1e-12
				}
				return inside
			}
			if !slices.ContainsFunc(regions, holds) || state != Mixed && (state == Satisfactory) != pr.satisfactory(w) {
				t.Fatalf("%v is %v, which is untrue, or in no such region", w, state)
			}
		}
	})
}
