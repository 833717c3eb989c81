package engine

import (
	"math/rand/v2"
	"slices"
	"testing"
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
			if (r.Weights == nil) != (ix.functions.len() == 0) || r.Weights != nil && !pr.satisfactory(r.Weights) {
				t.Fatalf("%+v has no satisfactory function", r)
			}
		}
		for range 50 {
			w := shares(randomDirection(rng, d))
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

func TestColouringFindsTheNearestFunction(t *testing.T) {
	eachSeed(t, 10, func(t *testing.T, rng *rand.Rand) {
		d, weights := 2+rng.IntN(6), make([][]float64, 1+rng.IntN(2000))
		for i := range weights {
			weights[i] = randomDirection(rng, d)
		}
		f, p := newFunctions(d, weights), newTeam(t.Context(), nil).lead()
		all := p.newCluster(&f, slices.Clone(f.all))
		for range 50 {
			q, best := randomDirection(rng, d), scored{}
			all.improve(p, &f, q, &best)
			for _, w := range weights {
				if angleBetween(q, w) < angleBetween(q, weights[best.item])-1e-9 {
					t.Fatalf("%v gets %v, but %v is nearer", q, weights[best.item], w)
				}
			}
		}
	})
}
