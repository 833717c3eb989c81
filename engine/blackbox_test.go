package engine

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
)

// asBlackBox hides a quota behind a yes or no.
func asBlackBox(q Quota) BlackBox {
	member := map[int32]bool{}
	for _, row := range q.Group.Rows {
		member[row] = true
	}
	return BlackBox{q.Name, q.K, JudgeFunc(func(rows []int32) (bool, error) {
		n := 0
		for _, row := range rows {
			if member[row] {
				n++
			}
		}
		return q.Min <= n && n <= q.Max, nil
	})}
}

func TestABlackBoxAgreesWithCountingTheSameRule(t *testing.T) {
	eachSeed(t, 16, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(2)
		table, quota := skewed(t, []int{300, 30}[d-2]+rng.IntN(20), d)
		reaches, err := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t,
			Options{Cells: 1}).Reaches(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		quota.Min = reaches[0].Highest.Count + rng.IntN(4)/3 // barely possible, or now and then barely not
		counted := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{Cells: 100})
		asked := problem{table: table, oracle: Oracle{Rules: []Rule{asBlackBox(quota)}}}.build(t, Options{Cells: 100})
		for range 5 {
			query := NewQuery(guess.RandomDirection(rng, d)...)
			want, got := ask(t, counted, query), ask(t, asked, query)
			if got.Status != want.Status || math.Abs(got.Angle-want.Angle) > 2e-6 ||
				math.Abs(got.LowerBound-want.LowerBound) > 2e-6 {
				t.Fatalf("%v: %+v, but counting gives %+v", query.Weights, got, want)
			}
		}
	})
}

func TestALookupIsAtMostTwoDiametersPastTheOptimum(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, rng *rand.Rand) {
		pr := randomProblem(t, rng, 6+rng.IntN(4), 3, blackBoxRule)
		regions, ix := pr.satisfactoryRegions(), pr.build(t, Options{Cells: 1500})
		stored, err := ix.Regions(t.Context())
		if err != nil || (stored[0].Weights != nil) != (len(regions) > 0) {
			t.Fatalf("%v, with %+v for %d regions", err, stored[0], len(regions))
		}
		// 500 cells a face are each at most a sixteenth of it wide.
		const diameter = math.Sqrt2 / 16
		for range min(len(regions), 1) * 30 {
			q := guess.RandomDirection(rng, 3)
			if got, want := ask(t, ix, Query{Weights: q}).Angle, nearestAngle(regions, q); got > want+2*diameter {
				t.Fatalf("%v: a lookup gives %v, and the optimum is %v", q, got, want)
			}
		}
	})
}
