package check

import (
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// someTopMeets reports whether any k of n rows meet an impact ratio.
func someTopMeets(r rule.Rule, n int) bool {
	for chosen := range 1 << n {
		var rates []*big.Rat
		for _, g := range r.Groups {
			count := int64(0)
			for _, row := range g.Rows {
				count += int64(chosen >> row & 1)
			}
			rates = append(rates, big.NewRat(count, int64(len(g.Rows)+r.Ineligible[g])))
		}
		lowest, highest := slices.MinFunc(rates, (*big.Rat).Cmp), slices.MaxFunc(rates, (*big.Rat).Cmp)
		needed := rule.Fraction{Value: new(big.Rat).Mul(highest, r.Lower.Value), Strict: r.Lower.Strict}
		if bits.OnesCount(uint(chosen)) == r.K && meets(lowest, needed, 1) {
			return true
		}
	}
	return false
}

func TestArithmeticRefutesOnlyRatiosThatNoTopMeets(t *testing.T) {
	const n = 9
	impossible, refuted := 0, 0
	brute.EachSeed(300, func(rng *rand.Rand) {
		r := rule.Rule{Kind: rule.Ratio, From: &rule.Written{}, K: 1 + rng.IntN(n), Lower: randomBound(rng)}
		for first := range int32(2 + rng.IntN(2)) {
			r.Groups = append(r.Groups, &rows.Group{Rows: []int32{first}})
		}
		for row := int32(len(r.Groups)); row < n; row++ {
			// Most rows are in one group, and a few in none or two.
			for _, g := range rng.Perm(len(r.Groups))[:min(rng.IntN(30), 1)+rng.IntN(30)/29] {
				r.Groups[g].Rows = append(r.Groups[g].Rows, row)
			}
		}
		r.Ineligible = map[*rows.Group]int{r.Groups[0]: rng.IntN(3)}
		layout := rows.Layout{Groups: r.Groups, Lists: []*rows.Group{nil}}
		points := rows.NewPoints(brute.Random(rng, n, 2, 10).Scaled(), layout, func() {})
		isRefuted := Contradiction(points, []rule.Rule{r}, brute.Meter()).Kind == cause.RuleOutOfReach
		switch isMet := someTopMeets(r, n); {
		case isMet && isRefuted:
			t.Fatalf("some top meets %+v of %v, %v", r, r.Groups[0], r.Groups[1:])
		case isRefuted:
			refuted++
			impossible++
		case !isMet:
			impossible++
		}
	})
	if 2*refuted < impossible || refuted < 50 {
		t.Errorf("%d of %d impossible ratios are refuted", refuted, impossible)
	}
}
