package compare

import (
	"math/big"
	"math/bits"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// A rule changes its verdicts only at a level that some counts reach exactly. These find the
// next such level from the sizes of the groups alone.

// snapShare is [scale.snap] for one group of a share. An upper bound on a group is taken as
// a lower bound on the list's other rows.
func (sc *scale) snapShare(list engine.List, size int64, t strictness) strictness {
	// The least share allowed is (base + slope × t / billion) / rows.
	rows := int64(list.Rows)
	base, slope := int64(0), rows
	switch sc.level.Kind {
	case engine.OffsetLevel:
		base = size
	case engine.FactorLevel:
		slope = size
	}
	if sc.level.Upper {
		base, size = rows-base, rows-size
	}
	if slope == 0 {
		return sc.strictest
	}
	// Any share is far short of 2, and holding t to that keeps the product in range.
	reach := 2 * billion * rows / slope
	bound := base*billion + slope*min(max(int64(t), -reach), reach)

	top, atMark := sc.rule.Selection.Places(list.Rows), sc.rule.Selection.AtMark()
	from, prefix := int64(top), sc.level.EveryPrefix
	if atMark || prefix {
		from = 1
	}
	count, total := int64(2), int64(1)
	for selected := from; selected <= int64(top) && bound <= billion*rows; selected++ {
		least, beyond := max(0, selected-(rows-size)), int64(0)
		if bound >= 0 {
			least = max(least, leastWhole(bound, selected, billion*rows, sc.level.Strict))
		}
		if prefix { // which rounds down, and so allows a count until the bound reaches the next
			least, beyond = max(0, selected-(rows-size), leastWhole(max(bound, 0), selected, billion*rows, true)-1), 1
		}
		if least <= min(size, selected) && (least+beyond)*total < count*selected {
			count, total = least+beyond, selected
		}
	}
	return sc.floor(big.NewRat(count*rows-base*total, slope*total), sc.level.Strict || prefix)
}

// leastRatio returns the least impact ratio that meets t, of all that a list's groups can
// have, or 1 if none does.
func (sc *scale) leastRatio(list engine.List, t strictness) *big.Rat {
	top, atMark := sc.rule.Selection.Places(list.Rows), sc.rule.Selection.AtMark()
	outside := int64(list.Rows)
	for _, size := range list.Sizes {
		outside -= int64(size)
	}
	over, under := int64(1), int64(1)
	least, most := make([]int64, len(list.Sizes)), make([]int64, len(list.Sizes))
	for leader, size := range list.Sizes {
		// The leader has the highest rate, and each other group's count lies in a range.
		leaders := int64(size)
		for count := int64(1); count <= min(leaders, int64(top)); count++ {
			fewest, room, possible := int64(0), outside, true
			for g, size := range list.Sizes {
				if least[g], most[g] = count, count; g != leader {
					least[g] = leastWhole(int64(t)*count, int64(size), sc.unit*leaders, sc.level.Strict)
					most[g] = count * int64(size) / leaders
				}
				fewest, room, possible = fewest+least[g], room+most[g], possible && least[g] <= most[g]
			}
			if !atMark && fewest > int64(top) {
				break
			} else if !possible || !atMark && room < int64(top) {
				continue
			}
			for g, size := range list.Sizes {
				own := least[g]
				if !atMark {
					own = max(own, int64(top)-(room-most[g]))
				}
				if a, b := own*leaders, count*int64(size); isLess(a, under, over, b) {
					over, under = a, b
				}
			}
		}
	}
	return big.NewRat(over, under)
}

// leastWhole returns the least whole number that is at least a × b / c, or with strict more.
// None of them is negative, and a is at most c.
func leastWhole(a, b, c int64, strict bool) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	whole, rest := bits.Div64(high, low, uint64(c))
	if strict || rest > 0 {
		whole++
	}
	return int64(whole)
}

// isLess reports whether a × b is less than c × d. None of them is negative.
func isLess(a, b, c, d int64) bool {
	high1, low1 := bits.Mul64(uint64(a), uint64(b))
	high2, low2 := bits.Mul64(uint64(c), uint64(d))
	return high1 < high2 || high1 == high2 && low1 < low2
}
