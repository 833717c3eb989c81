package search

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// unbuilt returns a solver with nothing stored.
func unbuilt(t *testing.T, table *brute.Table, rules ...rule.Rule) *Solver {
	t.Helper()
	s, err := NewSolver(table.Scaled(), rule.Oracle{Rules: rules})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func built(t *testing.T, table *brute.Table, options Options, rules ...rule.Rule) *Solver {
	t.Helper()
	s := unbuilt(t, table, rules...)
	Build(t.Context(), s, options)
	return s
}

// nearestOnGrid returns the least angle from q to whole weights with a total that meet a quota.
// Under a top it leaves out those with a zero, unless withZeros.
func nearestOnGrid(table *brute.Table, quota rule.Rule, q []float64, total int, withZeros bool) float64 {
	nearest := math.Inf(1)
	for _, w := range brute.Grid(len(q), total) {
		covered := withZeros || quota.AtMark() || !slices.Contains(w, 0)
		if angle := brute.Angle(q, w); covered && angle < nearest && table.Meets(quota, w) {
			nearest = angle
		}
	}
	return nearest
}

func TestEveryWayOfSearchingProvesTheSameAnswer(t *testing.T) {
	brute.EachSeed(200, func(rng *rand.Rand) {
		table := brute.Random(rng, 8, 2+rng.IntN(2), 5)
		quota := table.TightQuota(rng)
		q := table.Weights(rng)
		solvers := map[string]*Solver{
			"built":       built(t, table, Options{}, quota),
			"few cells":   built(t, table, Options{Cells: 7}, quota),
			"sampled":     built(t, table, Options{Cells: 30, Sample: 6}, quota),
			"unbuilt":     unbuilt(t, table, quota),
			"decoded":     unbuilt(t, table, quota),
			"depth first": unbuilt(t, table, quota),
		}
		cells, functions := solvers["built"].Encode(solvers["built"].Index)
		solvers["decoded"].Decode(t.Context(), cells, functions)
		solvers["depth first"].MemoryLimit = 1
		if !quota.AtMark() {
			solvers["black box"] = unbuilt(t, table, table.AsBlackBox(quota))
		}
		nearest := nearestOnGrid(table, quota, q, 24, false)
		for name, s := range solvers {
			passes := s.Check(t.Context(), q)
			if passes != table.Meets(quota, q) {
				t.Fatalf("%s: %v gets %v under %+v in %v", name, q, passes, quota, table.Values)
			}
			if passes {
				continue
			}
			r := s.Closest(t.Context(), q, 1, Tolerance)
			right := r.Impossible && math.IsInf(nearest, 1)
			if r.Weights != nil {
				right = table.Meets(quota, r.Weights) && r.LowerBound <= nearest && r.Angle <= r.LowerBound+1.1e-6
			}
			if !right {
				t.Fatalf("%s: %v gets %+v, the grid %v, under %+v in %v", name, q, r, nearest, quota, table.Values)
			}
		}
	})
}

func TestRoundAnswersAreTheNearestOfTheGrid(t *testing.T) {
	brute.EachSeed(200, func(rng *rand.Rand) {
		table := brute.Random(rng, 7, 2+rng.IntN(3), 5)
		quota := table.TightQuota(rng)
		q := table.Weights(rng)
		r := unbuilt(t, table, quota).ClosestRound(t.Context(), q, 10, 1, Tolerance)
		nearest := nearestOnGrid(table, quota, q, 10, !r.NoFiner)
		right := r.Impossible && math.IsInf(nearest, 1)
		if r.Weights != nil {
			right = table.Meets(quota, r.Weights) && math.Abs(r.Angle-nearest) < 1.1e-6
		}
		if !right {
			t.Fatalf("%v gets %+v, the grid %v, under %+v in %v", q, r, nearest, quota, table.Values)
		}
	})
}

func TestCellsOfPassMarksAreTrustedOnlyWithTheirTag(t *testing.T) {
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 20, 3, 5)
	quota := table.Quota(0, 2, 3, 20)
	s := built(t, table, Options{}, quota)
	cells, functions := s.Encode(s.Index)
	tagged, untagged := unbuilt(t, table, quota), unbuilt(t, table, quota)
	tagged.Decode(t.Context(), cells, functions)
	untagged.Decode(t.Context(), cells[1:], functions)
	if again, _ := tagged.Encode(tagged.Index); !bytes.Equal(again, cells) {
		t.Errorf("%v is read back as %v", cells, again)
	}
	if ix := untagged.Index; ix.HasCells() || ix.Functions.Len() > 0 || ix.Hints.Len() == 0 {
		t.Errorf("without the tag it reads %+v", ix)
	}
}

func TestProgressRisesToOne(t *testing.T) {
	for _, columns := range []int{2, 3, 4} {
		table := brute.Random(rand.New(rand.NewPCG(1, 1)), 60, columns, 1000)
		quota := table.Quota(6, 0, 3, 6)
		for _, r := range []rule.Rule{quota, table.AsBlackBox(quota)} {
			var reports []float64
			built(t, table, Options{Cells: 400, Progress: func(done float64) { reports = append(reports, done) }}, r)
			if reports[0] != 0 || reports[len(reports)-1] != 1 || !slices.IsSorted(reports) {
				t.Errorf("%d columns and a rule of kind %v: %v", columns, r.Kind, reports)
			}
		}
	}
}

func TestTheSweepAsksOnlyWhenTheTopChanges(t *testing.T) {
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 2000, 2, 1<<30)
	times := map[string]int{}
	box := table.AsBlackBox(table.Quota(10, 0, 0, 10))
	box.Passes = func(top []int32) (bool, error) {
		times[fmt.Sprint(top)]++
		return top[0]%2 == 0, nil
	}
	built(t, table, Options{}, box)
	for top, n := range times {
		if n > 1 {
			t.Errorf("asked %d times about %s", n, top)
		}
	}
	for step := range 100 {
		top := table.Tops([]float64{float64(step) + 0.5, float64(100 - step)}, 10)[0]
		if times[fmt.Sprint(top)] == 0 {
			t.Errorf("never asked about %v", top)
		}
	}
}

func TestCountingRulesPruneBeforeABlackBoxIsAsked(t *testing.T) {
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 100, 3, 1<<30)
	q := brute.Unit([]float64{9, 1, 1})
	quota := table.Quota(10, 0, 0, 10)
	quota.Min = table.Members(table.Tops(q, 10)[0]) + 1
	box := table.AsBlackBox(quota)
	asks := 0
	box.Passes = func(top []int32) (bool, error) {
		asks++
		if table.Members(top) < quota.Min {
			return false, errors.New("asked about a top that misses the quota")
		}
		return top[0]%2 == 0, nil
	}
	r := built(t, table, Options{Cells: 200}, box, quota).Closest(t.Context(), q, 1, Tolerance)
	if r.Weights == nil || asks == 0 {
		t.Errorf("%+v after %d questions", r, asks)
	}
}
