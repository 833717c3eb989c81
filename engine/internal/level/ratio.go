package level

import (
	"context"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Rate is a group's Size, and how many of it may be selected: from Fewest to Most.
type Rate struct{ Fewest, Most, Size int }

// Rates are the groups that an impact ratio compares in one list.
type Rates []Rate

// LowestRatio returns the lowest of one group's rate at its fewest over another's at its most, in any list.
// It is 1 if that is less, or if there is none.
func LowestRatio(lists []Rates) *big.Rat {
	over, under := int64(1), int64(1)
	for _, rates := range lists {
		for i, low := range rates {
			for j, high := range rates {
				a, b := int64(low.Fewest)*int64(high.Size), int64(high.Most)*int64(low.Size)
				if i != j && isLess(a, under, over, b) {
					over, under = a, b
				}
			}
		}
	}
	return big.NewRat(over, under)
}

// RatioBelow returns a number that no impact ratio under a limit exceeds. That is the greatest that two of a
// list's groups can have, unless they have too many counts to try. The limit is above 0, with at most 9 decimals.
func RatioBelow(ctx context.Context, lists []Rates, limit *big.Rat) *big.Rat {
	const mostCounts = 50_000_000
	if one := big.NewRat(1, 1); limit.Cmp(one) > 0 {
		return one
	}
	counts := 0
	for _, rates := range lists {
		for _, r := range rates {
			counts += (r.Most - r.Fewest + 1) * (len(rates) - 1)
		}
	}
	if counts > mostCounts {
		return limit
	}
	num, den := limit.Num().Int64(), limit.Denom().Int64()
	over, under := int64(0), int64(1)
	for _, rates := range lists {
		for j, high := range rates {
			work.Poll(ctx)
			for i, low := range rates {
				if i == j || high.Size == 0 || low.Size == 0 {
					continue
				}
				for count := int64(max(high.Fewest, 1)); count <= int64(high.Most); count++ {
					own := min(leastWhole(num*count, int64(low.Size), den*int64(high.Size), false)-1, int64(low.Most))
					a, b := own*int64(high.Size), count*int64(low.Size)
					if own >= int64(low.Fewest) && isLess(over, b, a, under) {
						over, under = a, b
					}
				}
			}
		}
	}
	return big.NewRat(over, under)
}
