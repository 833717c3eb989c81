package engine

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// countsAt returns the fewest and the most of a group's rows that w can put in a top.
func (pr problem) countsAt(w []float64, g *Group, k int) (fewest, most int) {
	fewest = k
	pr.everyRanking(w, k, func(ranking []int32) bool {
		n := countMembers(g, ranking)
		fewest, most = min(fewest, n), max(most, n)
		return true
	})
	return fewest, most
}

func TestAuditAgreesWithEveryOrderOfNearTies(t *testing.T) {
	eachSeed(t, 200, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(3)
		pr := randomProblem(t, rng, 5+rng.IntN(4), d, everyKind...)
		ix := pr.build(t, Options{Cells: 1})
		for range 10 {
			w := randomWeights(rng, d)
			findings, err := ix.Audit(t.Context(), w)
			if err != nil {
				t.Fatal(err)
			}
			for i, rule := range pr.oracle.Rules {
				requirement, _ := rule.AsRequirement()
				alone := pr
				alone.oracle.Rules = []Rule{rule}
				own := slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return f.Rule != i })
				if len(own) != max(1, len(requirement.Groups)) ||
					slices.ContainsFunc(own, func(f Finding) bool {
						return !f.OK
					}) == alone.satisfactory(w) {
					t.Fatalf("%v: %+v, but satisfactory is %v", w, own, alone.satisfactory(w))
				}
				if r, ok := rule.(PrefixQuota); ok {
					k := 1
					for ; k < len(r.Min); k++ {
						if fewest, most := pr.countsAt(w, r.Group, k); fewest < r.Min[k-1] || most > r.Max[k-1] {
							break
						}
					}
					if own[0].K != k {
						t.Fatalf("%v: %+v, but the prefix to show is %d", w, own[0], k)
					}
				}
			}
			for _, f := range findings {
				if f.Group == nil {
					continue
				}
				fewest, most := pr.countsAt(w, f.Group, f.K)
				if f.Fewest != fewest || f.Most != most || f.Count < fewest || f.Count > most {
					t.Fatalf("%v: %+v, but the count is from %d to %d", w, f, fewest, most)
				}
			}
		}
	})
}
