package engine

import (
	"math"
	"slices"
	"testing"
)

// The expected tables are those of the FA*IR authors' library.
func TestFairStarGivesThePublishedTables(t *testing.T) {
	for _, c := range []struct {
		k        int
		p, alpha float64
		runs     []int // how many prefixes need 0, 1, 2, ...
	}{{20, 0.25, 0.1, []int{8, 7, 5}}, {30, 0.3, 0.05, []int{10, 6, 5, 4, 5}}} {
		var want []int
		for minimum, prefixes := range c.runs {
			want = append(want, slices.Repeat([]int{minimum}, prefixes)...)
		}
		if got, err := FairStar(t.Context(), c.k, c.p, c.alpha); err != nil || !slices.Equal(got, want) {
			t.Errorf("%+v: %v, %v; want %v", c, got, err, want)
		}
	}
}

func TestRejectionChanceAgreesWithListingEveryRanking(t *testing.T) {
	const p = 0.4
	minimums, want := []int{0, 0, 1, 1, 1, 2, 3, 3, 3, 4}, 0.0
	for ranking := range 1 << len(minimums) {
		chance, members, rejected := 1.0, 0, false
		for i, least := range minimums {
			member := ranking >> i & 1
			chance, members = chance*[]float64{1 - p, p}[member], members+member
			rejected = rejected || members < least
		}
		if rejected {
			want += chance
		}
	}
	if got, err := rejectionChance(t.Context(), minimums, p); err != nil || math.Abs(got-want) > 1e-12 {
		t.Errorf("%v, %v; want %v", got, err, want)
	}
}
