package ties

import (
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// ranked returns a table, some weights and their ranking. The table has exact ties, or else chains
// of near-ties, in which each row is near-tied with only a few neighbours.
func ranked(rng *rand.Rand) (*brute.Table, []float64, *Ranking) {
	table := brute.Random(rng, 7, 2, 3)
	w := table.Weights(rng)
	switch rng.IntN(3) {
	case 0:
		w = []float64{1, 0}
	case 1:
		for _, values := range table.Values {
			values[0] = 1 + float64(rng.IntN(7))*0.41e-12
			values[1] = values[0]
		}
	}
	points := table.Points()
	r := &Ranking{Points: points, Meter: brute.Meter()}
	r.Rank(work.Iota(len(points.Items)), w, 0)
	r.AboveIn = make([]int32, len(points.Groups))
	return table, w, r
}

func TestEachOrderListsAllThatNearTiesAllow(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		table, w, r := ranked(rng)
		k := 1 + rng.IntN(4)
		var got [][]int32
		r.EachOrder(k, func(top []int32) bool {
			got = append(got, slices.Clone(top))
			return true
		})
		slices.SortFunc(got, slices.Compare)
		if want := table.Tops(w, k); !reflect.DeepEqual(got, want) {
			t.Fatalf("%v under %v gives %v, want %v", table.Values, w, got, want)
		}
	})
}

func TestCountsAreTheExtremesOverAllOrders(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		table, w, r := ranked(rng)
		k := 1 + rng.IntN(5)
		var counts []int32
		for _, top := range table.Tops(w, k) {
			counts = append(counts, int32(table.Members(top)))
		}
		if least, most := r.Count(0, int32(k)); least != slices.Min(counts) || most != slices.Max(counts) {
			t.Fatalf("the top %d of %v under %v has %d to %d, want %v", k, table.Values, w, least, most, counts)
		}
	})
}

func TestARatioHoldsOnlyIfItDoesInEveryOrder(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		table, w, r := ranked(rng)
		k := 2 + rng.IntN(4)
		tenths := 1 + rng.IntN(9)
		broken := slices.ContainsFunc(table.Tops(w, k), func(top []int32) bool {
			// Both rates are times the product of the groups' sizes.
			members := table.Members(top) * len(table.Groups[1].Rows)
			others := (k - table.Members(top)) * len(table.Groups[0].Rows)
			return 10*min(members, others) < tenths*max(members, others)
		})
		bound := rule.Fraction{Value: big.NewRat(int64(tenths), 10)}
		c := check.OfRatio(r.Points, &rule.Rule{Kind: rule.Ratio, Groups: table.Groups[:], K: k, Lower: bound})
		if short := r.Shortfall(c); (short > 0) != broken {
			t.Fatalf("the top %d of %v under %v misses %v by %d", k, table.Values, w, bound.Value, short)
		}
	})
}

func TestALongRankingIsInOrder(t *testing.T) {
	brute.EachSeed(10, func(rng *rand.Rand) {
		table := brute.Random(rng, 100, 3, 1_000_000)
		w := table.Weights(rng)
		points := table.Points()
		r := &Ranking{Points: points, Meter: brute.Meter()}
		r.Rank(work.Iota(len(points.Items)), w, 0)
		if want := table.Tops(w, 100)[0]; !slices.Equal(r.Rows, want) {
			t.Fatalf("%v, want %v", r.Rows, want)
		}
	})
}

func TestANearTieReachesTheMark(t *testing.T) {
	// With a greatest score of 100, a near-tie is 1e-10.
	for _, c := range []struct {
		score            float64
		exact, printable Side
	}{
		{score: 70.001, exact: Reaches, printable: Reaches},
		{score: 70, exact: Reaches, printable: Reaches},
		{score: 70 - 0.9e-10, exact: Reaches, printable: Reaches},
		{score: 70 - 0.9995e-10, exact: Reaches, printable: InDoubt},
		{score: 70 - 1.0005e-10, exact: FallsShort, printable: InDoubt},
		{score: 70 - 1.1e-10, exact: FallsShort, printable: FallsShort},
	} {
		table := brute.Random(rand.New(rand.NewPCG(1, 1)), 2, 1, 1)
		table.Values = [][]float64{{c.score}, {100}}
		points := table.Points(70)
		side := func(margin Margin) Side { return SideOfMark(points, 0, points.MarkItem(70), []float64{1}, margin) }
		if side(0) != c.exact || side(1) != c.printable {
			t.Errorf("%+v gets %v, and %v with a margin", c, side(0), side(1))
		}
	}
}
