package forecast

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

func TestTheRounderAgreesWithExactTerms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	table := newDrawnTable(&Model{}, newMeter(t.Context()))
	hair, _ := new(big.Rat).SetString("1e-25")
	bound := func() *rule.Bound {
		b := &rule.Bound{Share: big.NewRat(random.Int64N(25)-2, 20)}
		switch random.IntN(4) {
		case 0:
			return &rule.Bound{Rows: big.NewRat(random.Int64N(40), 2)}
		case 1:
			b.Population = big.NewRat(random.Int64N(6), 5)
		case 2:
			b.Share.Add(b.Share, hair)
		}
		return b
	}
	for range 500 {
		terms := &rule.Terms{Lower: bound(), Upper: bound()}
		terms.Selection.EveryPrefix = random.IntN(3) == 0
		terms.StrictLower = !terms.IsPrefix() && random.IntN(2) == 0
		terms.StrictUpper = !terms.IsPrefix() && random.IntN(2) == 0
		c := &cut{rounder: newRounder(terms)}
		for range 50 {
			s := sizes{list: 1 + random.IntN([]int{20, 2_000_000_000}[random.IntN(2)])}
			s.selected = random.IntN(s.list + 1)
			s.group = random.IntN(s.list + 1)
			got := [sides]int{table.bound(c, lower, s), table.bound(c, upper, s)}
			want := [sides]int{terms.Fewest(s.selected, s.group, s.list), terms.Most(s.selected, s.group, s.list)}
			if got != want {
				t.Fatalf("%v to %v at %+v: %v; want %v", terms.Lower, terms.Upper, s, got, want)
			}
		}
	}
}
