package cause

import "testing"

// eachFinding visits all findings about a top of 5 whose ties allow the counts from Fewest to Most.
func eachFinding(visit func(Finding)) {
	const k = 5
	for needed := range k + 1 {
		for atMost := needed; atMost <= k; atMost++ {
			for fewest := range k + 1 {
				for most := fewest; most <= k; most++ {
					for count := fewest; count <= most; count++ {
						visit(Finding{K: k, Needed: needed, AtMost: atMost, Fewest: fewest, Most: most, Count: count})
					}
				}
			}
		}
	}
}

func TestMissIsTheDistanceToTheNearestCountThatPasses(t *testing.T) {
	eachFinding(func(f Finding) {
		nearest := f.K
		for passing := f.Needed; passing <= f.AtMost; passing++ {
			nearest = min(nearest, max(passing-f.Count, f.Count-passing))
		}
		if max(f.Miss(), 0) != nearest {
			t.Errorf("%+v misses by %d, want %d", f, f.Miss(), nearest)
		}
	})
}

func TestAFindingFailsInEveryOrderOnlyIfNoCountOfItsTiesPasses(t *testing.T) {
	eachFinding(func(f Finding) {
		switch {
		case f.Count < f.Needed:
			f.Cause = TooFew
		case f.Count > f.AtMost:
			f.Cause = TooMany
		}
		somePasses := false
		for count := f.Fewest; count <= f.Most; count++ {
			somePasses = somePasses || f.Needed <= count && count <= f.AtMost
		}
		if f.FailsInEveryOrder() == somePasses {
			t.Errorf("%+v: FailsInEveryOrder is %t", f, f.FailsInEveryOrder())
		}
	})
}
