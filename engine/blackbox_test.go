package engine

import (
	"errors"
	"fmt"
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

func TestTheSweepAsksOnlyWhenTheTopChanges(t *testing.T) {
	t.Parallel()
	table, _ := skewed(t, 2000, 2)
	times := map[string]int{}
	judge := JudgeFunc(func(rows []int32) (bool, error) { times[fmt.Sprint(rows)]++; return rows[0]%2 == 0, nil })
	problem{table: table, oracle: Oracle{Rules: []Rule{BlackBox{"even", 10, judge}}}}.build(t, Options{})
	for rows, n := range times {
		if n > 1 {
			t.Errorf("asked %d times about %s", n, rows)
		}
	}
	for step := range 100 {
		ranking, _ := table.Rank(t.Context(), []float64{float64(step) + 0.5, float64(100 - step)})
		var top []int
		for _, r := range ranking[:10] {
			top = append(top, r.Row)
		}
		if times[fmt.Sprint(top)] == 0 {
			t.Errorf("never asked about %v", top)
		}
	}
}

func TestCountingRulesPruneBeforeABlackBoxIsAsked(t *testing.T) {
	t.Parallel()
	table, quota := skewed(t, 100, 3)
	asks := 0
	judge := JudgeFunc(func(rows []int32) (bool, error) {
		if asks++; countMembers(quota.Group, rows) < quota.Min {
			return false, errors.New("asked about a top that misses the quota")
		}
		return rows[0]%2 == 0, nil
	})
	ix := problem{table: table, oracle: Oracle{Rules: []Rule{BlackBox{"even", quota.K, judge}, quota}}}.build(t,
		Options{Cells: 200})
	if a := ask(t, ix, NewQuery(9, 1, 1)); a.Status != Adjusted || asks == 0 {
		t.Errorf("%+v after %d questions", a, asks)
	}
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
