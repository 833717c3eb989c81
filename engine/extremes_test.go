package engine

import (
	"math/rand/v2"
	"testing"
)

func TestReachesAgreeWithTryingEveryRegion(t *testing.T) {
	eachSeed(t, 120, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(4)
		pr := randomProblem(t, rng, 5+rng.IntN(4), d, quotaRule, prefixRule, ratioRule)
		reaches, err := pr.build(t, Options{Cells: 1}).Reaches(t.Context())
		if err != nil || len(reaches) < len(pr.oracle.Rules) {
			t.Fatal(reaches, err)
		}
		for _, r := range reaches {
			lowest := r.K
			highest := 0
			for _, c := range pr.regions(r.K) {
				fewest, most := pr.countsAt(c.interior(d), r.Group, r.K)
				lowest = min(lowest, most)
				highest = max(highest, fewest)
			}
			_, low := pr.countsAt(r.Lowest.Weights, r.Group, r.K)
			high, _ := pr.countsAt(r.Highest.Weights, r.Group, r.K)
			if lowest > highest { // ties leave the count in doubt under all weights
				if r.Lowest.Count != highest || r.Highest.Count != lowest {
					t.Fatalf("%+v, but ties take the count from %d to %d", r, highest, lowest)
				}
			} else if r.Lowest.Count != lowest || low != lowest || r.Highest.Count != highest || high != highest ||
				!r.Lowest.Proved || !r.Highest.Proved {
				t.Fatalf("%+v, whose weights give %d and %d, but counts run from %d to %d in %v", r,
					low, high, lowest, highest, pr.rows)
			}
		}
	})
}
