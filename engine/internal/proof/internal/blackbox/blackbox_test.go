package blackbox

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// newAsker returns an asker, and a function that has it consult a black box about some weights.
func newAsker(table *brute.Table, box rule.Rule) (*Asker, func(w []float64) Reply) {
	points := table.Points()
	meter := brute.Meter()
	a := &Asker{
		Scorer:  &rows.Scorer{Points: points, Meter: meter},
		Ranking: &ties.Ranking{Points: points, Meter: meter},
	}
	win := NewWindow(points, box)
	return a, func(w []float64) Reply { return a.Consult(win.Panel, a.Rank(&win, w, 0)) }
}

func TestARankingPassesOnlyIfEveryOrderDoes(t *testing.T) {
	seen := map[Reply]int{}
	brute.EachSeed(500, func(rng *rand.Rand) {
		table := brute.Random(rng, 9, 2, 4)
		quota := table.Quota(1+rng.IntN(3), 0, 1, 2)
		_, consult := newAsker(table, table.AsBlackBox(quota))
		w := table.Weights(rng)
		reply := consult(w)
		seen[reply]++
		if (reply == Passed) != table.Meets(quota, w) {
			t.Fatalf("the top %d of %v under %v gets %v", quota.K, table.Values, w, reply)
		}
	})
	if len(seen) != 3 {
		t.Errorf("only the replies %v came up", seen)
	}
}

func TestTooManyOrdersDoNotPass(t *testing.T) {
	for n, want := range map[int]Reply{6: Passed, 7: FailedOnTie} {
		table := brute.Random(rand.New(rand.NewPCG(1, 1)), n, 2, 1)
		for row := range table.Values {
			table.Values[row] = []float64{float64(row), float64(n - row)}
		}
		_, consult := newAsker(table, table.AsBlackBox(table.Quota(n, 0, 0, n)))
		if got := consult(brute.Unit([]float64{1, 1})); got != want {
			t.Errorf("%d near-tied rows get %v, want %v", n, got, want)
		}
	}
}

func TestATopIsAskedAboutOnceUntilItIsForgotten(t *testing.T) {
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 20, 2, 1000)
	w := []float64{0.6, 0.8}
	box := table.AsBlackBox(table.Quota(3, 0, 0, 3))
	asked := 0
	box.Passes = func(top []int32) (bool, error) {
		asked++
		return slices.Equal(top, table.Tops(w, 3)[0]), nil
	}
	asker, consult := newAsker(table, box)
	replies := []Reply{consult(w), consult(w)}
	asker.Forget()
	replies = append(replies, consult(w))
	if asked != 2 || slices.Max(replies) != Passed {
		t.Errorf("asked %d times, with the replies %v", asked, replies)
	}
}

func TestAnErrorNamesItsRule(t *testing.T) {
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 5, 2, 1000)
	box := table.AsBlackBox(table.Quota(3, 0, 0, 3))
	broken := errors.New("broken")
	box.Passes = func([]int32) (bool, error) { return false, broken }
	_, consult := newAsker(table, box)
	err := work.Guard(func() { consult([]float64{0.6, 0.8}) })
	if !errors.Is(err, broken) || !strings.HasPrefix(err.Error(), "quota: ") {
		t.Error(err)
	}
}
