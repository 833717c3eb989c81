package forecast

import (
	"math"
	"math/big"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// chanceToMeet returns the chance that a ranking meets some minimums, if each place goes to the group by lot.
func chanceToMeet(minimums []int, share float64) (total float64) {
	chances := make([]float64, len(minimums)+1)
	chances[0] = 1
	for i, least := range minimums {
		for count := i + 1; count > 0; count-- {
			chances[count] = chances[count]*(1-share) + chances[count-1]*share
		}
		chances[0] *= 1 - share
		clear(chances[:least])
	}
	for _, chance := range chances {
		total += chance
	}
	return total
}

func TestTheLadderOfFairStarTablesGivesNearlyTheSameChance(t *testing.T) {
	meter := newMeter(t.Context())
	for _, percent := range []int64{3, 30, 50, 90} {
		written := &rule.Written{}
		written.Proportion = big.NewRat(percent, 100)
		written.Significance = big.NewRat(1, 10)
		p := float64(percent) / 100
		var tables fairStarTables
		for k := 100; k < 700; k += 51 {
			own := rule.FairStarMinimums(k, p, 0.1, func() {})
			nearest := tables.minimums(written, k, meter)[:k]
			for _, deviations := range []float64{0, 1, 2, 3} {
				share := p - deviations*math.Sqrt(p*(1-p)/float64(k))
				got, want := chanceToMeet(nearest, max(share, 0)), chanceToMeet(own, max(share, 0))
				if math.Abs(got-want) > 0.003 {
					t.Errorf("p %g, k %d, share %.3f: a chance of %.4f; want %.4f", p, k, share, got, want)
				}
			}
		}
	}
}

func TestLongTopsShareAFewFairStarTables(t *testing.T) {
	written := &rule.Written{}
	written.Proportion = big.NewRat(3, 10)
	written.Significance = big.NewRat(1, 10)
	meter := newMeter(t.Context())
	var tables fairStarTables
	for k := 1930; k <= 2070; k++ {
		if got := len(tables.minimums(written, k, meter)); got < k {
			t.Fatalf("%d minimums for a top of %d", got, k)
		}
	}
	worked := 0
	for range tables.ladder.Range {
		worked++
	}
	if worked > 40 {
		t.Errorf("%d tables were worked out for 141 tops", worked)
	}
}
