package level

import (
	"math/big"
	"math/bits"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// A rule changes its verdicts only at a level that some counts reach exactly. These find the
// next such level from the sizes of the groups alone.

// snapShare is [Scale.snap] for one group of a share. An upper bound on a group is taken as
// a lower bound on the list's other rows.
func (sc *Scale) snapShare(list rule.List, group int, t Strictness) Strictness {
	// The least share allowed is (base + slope × t / billion) / rows.
	rows := int64(list.Rows)
	size, eligible := int64(list.Sizes[group]), int64(list.RankedSize(group))
	base, slope := int64(0), rows
	switch sc.Level.Kind {
	case rule.OffsetLevel:
		base = size
	case rule.FactorLevel:
		slope = size
	case rule.ShareLevel, rule.CountLevel, rule.RatioLevel:
	}
	if sc.Level.Upper {
		base = rows - base
		eligible = int64(list.Ranked()) - eligible
	}
	if slope == 0 {
		return sc.Strictest
	}
	// Any share is far short of 2, and holding t to that keeps the product in range.
	reach := 2 * billion * rows / slope
	bound := base*billion + slope*min(max(int64(t), -reach), reach)
	count, total := sc.leastShare(list, eligible, bound)
	return sc.floor(big.NewRat(count*rows-base*total, slope*total), sc.Level.Strict || sc.Level.EveryPrefix)
}

// leastShare returns the least share, count of total, that a group with so many eligible rows can have
// and that meets a bound, or 2 if none does. The bound is a share times a billion times the list's rows.
func (sc *Scale) leastShare(list rule.List, eligible, bound int64) (count, total int64) {
	rows := int64(list.Rows)
	top := int64(list.Places(sc.rule.Selection))
	fewestSelected := top
	if sc.rule.Selection.AtMark() || sc.Level.EveryPrefix {
		fewestSelected = 1
	}
	count, total = 2, 1
	for selected := fewestSelected; selected <= top && bound <= billion*rows; selected++ {
		least := max(0, selected-(int64(list.Ranked())-eligible))
		changesAt := least
		switch {
		case sc.Level.EveryPrefix: // which rounds down, and so allows a count until the bound reaches the next
			least = max(least, leastWhole(max(bound, 0), selected, billion*rows, true)-1)
			changesAt = least + 1
		case bound >= 0:
			least = max(least, leastWhole(bound, selected, billion*rows, sc.Level.Strict))
			changesAt = least
		}
		if least <= min(eligible, selected) && changesAt*total < count*selected {
			count, total = changesAt, selected
		}
	}
	return count, total
}

// leastRatio returns the least impact ratio that meets t, of all that a list's groups can
// have, or 1 if none does.
func (sc *Scale) leastRatio(list rule.List, t Strictness) *big.Rat {
	top := int64(list.Places(sc.rule.Selection))
	inTop := !sc.rule.Selection.AtMark()
	ungrouped := int64(list.Ranked())
	for g := range list.Sizes {
		ungrouped -= int64(list.RankedSize(g))
	}
	over, under := int64(1), int64(1)
	least, most := make([]int64, len(list.Sizes)), make([]int64, len(list.Sizes))
	for leader, size := range list.Sizes {
		// The leader has the highest rate, and each other group's count lies in a range.
		leaders := int64(size)
		for count := int64(1); count <= min(int64(list.RankedSize(leader)), top); count++ {
			fewest, room := int64(0), ungrouped
			possible := true
			for g, size := range list.Sizes {
				least[g], most[g] = count, count
				if g != leader {
					least[g] = leastWhole(int64(t)*count, int64(size), sc.unit*leaders, sc.Level.Strict)
					most[g] = min(count*int64(size)/leaders, int64(list.RankedSize(g)))
				}
				fewest += least[g]
				room += most[g]
				possible = possible && least[g] <= most[g]
			}
			if inTop && fewest > top {
				break
			}
			if !possible || inTop && room < top {
				continue
			}
			for g, size := range list.Sizes {
				own := least[g]
				if inTop {
					own = max(own, top-(room-most[g]))
				}
				if isLess(own*leaders, under, over, count*int64(size)) {
					over, under = own*leaders, count*int64(size)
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
