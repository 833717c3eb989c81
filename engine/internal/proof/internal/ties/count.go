package ties

import (
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Around returns the index of the block that holds the k-th row, and the range
// of blocks that are near-tied with it.
func (r *Ranking) Around(k int32) (first, at, end int) {
	at = sort.Search(len(r.Blocks), func(i int) bool { return r.Blocks[i].End >= k })
	level := r.Blocks[at].Position
	first = sort.Search(at, func(i int) bool { return r.Blocks[i].Position-level <= r.Tie })
	end = sort.Search(len(r.Blocks), func(i int) bool { return level-r.Blocks[i].Position > r.Tie })
	return first, at, end
}

// Settled returns how many of the first k rows are there however near-ties fall,
// and come before any that is in doubt.
func (r *Ranking) Settled(k int32) int32 {
	if first, _, end := r.Around(k); end-first > 1 && r.Blocks[end-1].End > k {
		return r.Blocks[first].Start
	}
	return k
}

// Count returns the least and greatest count that some order of near-ties gives.
func (r *Ranking) Count(group, k int32) (least, most int32) {
	k -= r.Above
	settled := r.Settled(k)
	r.Spend(int(settled))
	sure := r.AboveIn[group] + r.CountIn(r.Rows[:settled], group)
	least, most = r.Doubtful(group, k)
	return sure + least, sure + most
}

// Doubtful is Count for the rows after the settled ones.
func (r *Ranking) Doubtful(group, k int32) (least, most int32) {
	if r.Settled(k) == k {
		return 0, 0
	}
	extreme := func(sign int64) int32 {
		return int32(sign * r.cheapest(k, func(class int32) int64 {
			if r.InGroup(class, group) {
				return sign
			}
			return 0
		}))
	}
	return extreme(1), extreme(-1)
}

// cheapest returns the least total cost of the first k rows, leaving out the
// settled ones, over every order of near-ties.
//
// A set of rows can be the top exactly when, for some level, it holds every row
// more than a tie above that level, and no row below it.
func (r *Ranking) cheapest(k int32, cost func(class int32) int64) int64 {
	first, at, end := r.Around(k)
	best := int64(math.MaxInt64)
	free := first    // the blocks before it must be in the top
	var forced int64 // their cost
	for last := at; last < end; last++ {
		level := r.Blocks[last].Position
		for ; r.Blocks[free].Position-level > r.Tie; free++ {
			for _, row := range r.Rows[r.Blocks[free].Start:r.Blocks[free].End] {
				forced += cost(r.ClassOf[row])
			}
		}
		// A lower level that forces no more rows in offers all the same choices.
		if last+1 == end || r.Blocks[free].Position-r.Blocks[last+1].Position > r.Tie {
			best = min(best, forced+r.cheapestHeads(r.Blocks[free:last+1], int(k-r.Blocks[free].Start), cost))
		}
	}
	return best
}

// cheapestHeads returns the least cost of need rows, if each block gives its rows in order.
func (r *Ranking) cheapestHeads(blocks []Block, need int, cost func(class int32) int64) int64 {
	var uniform []int64 // order is no constraint within a block of one cost
	var mixed [][]int64
	left := 0
	for _, c := range blocks {
		costs := make([]int64, min(int(c.End-c.Start), need))
		for i := range costs {
			costs[i] = cost(r.ClassOf[r.Rows[int(c.Start)+i]])
		}
		r.Spend(8 + len(costs))
		if len(costs) > 0 && slices.Min(costs) != slices.Max(costs) {
			mixed = append(mixed, costs)
			left += len(costs)
		} else {
			uniform = append(uniform, costs...)
		}
	}
	slices.Sort(uniform)
	// least[t] is the least cost of t rows from the blocks so far.
	least := runningTotals(uniform[:min(len(uniform), need)])
	for _, costs := range mixed {
		left -= len(costs)
		head := runningTotals(costs)
		next := make([]int64, min(len(least)+len(costs), need+1))
		for t := max(0, need-left); t < len(next); t++ {
			from, to := max(0, t-len(least)+1), min(t, len(costs))
			r.Spend(1 + (to-from)/4)
			best := int64(math.MaxInt64)
			for taken := from; taken <= to; taken++ {
				best = min(best, least[t-taken]+head[taken])
			}
			next[t] = best
		}
		least = next
	}
	return least[need]
}

func runningTotals(costs []int64) []int64 {
	totals := make([]int64, len(costs)+1)
	for i, c := range costs {
		totals[i+1] = totals[i] + c
	}
	return totals
}

// Shortfall returns 0 if the check holds however near-ties fall, and otherwise
// about how many rows it misses by.
func (r *Ranking) Shortfall(c *check.Check) int32 {
	if c.Ratio == nil {
		least, most := r.Count(c.Group, c.K)
		return max(0, c.Min-least) + max(0, most-c.Max)
	}
	ratio := c.Ratio
	lowest, highest := ratio.Extremes(r, c.K)
	if ratio.Allows(lowest[0], highest[1]) {
		return 0
	}
	lags := func(i int32) bool { return !r.KeepsUp(c, int(i)) }
	if ratio.Allows(lowest[1], highest[0]) && !slices.ContainsFunc(work.Iota(len(ratio.Groups)), lags) {
		return 0
	}
	wanted := float64(ratio.Num) / float64(ratio.Den) * float64(highest[1].Count) / float64(highest[1].Size)
	return max(1, int32(wanted*float64(lowest[0].Size))-int32(lowest[0].Count))
}

var errTooPrecise = errors.New(
	"an impact ratio is too precise to judge exactly on so many rows: give it fewer decimals")

// KeepsUp reports whether the i-th group of a ratio has a high enough rate beside
// every group's, however near-ties fall. One group's worst order and another's
// best need not be the same order, so each close pair is tried on its own.
func (r *Ranking) KeepsUp(c *check.Check, i int) bool {
	ratio := c.Ratio
	k := c.K - r.Above
	least, _ := r.Count(ratio.Groups[i], c.K)
	settled := r.Settled(k)
	sure := func(g int) int64 {
		return int64(r.AboveIn[ratio.Groups[g]] + r.CountIn(r.Rows[:settled], ratio.Groups[g]))
	}
	for j, other := range ratio.Groups {
		_, most := r.Count(other, c.K)
		if ratio.Allows(ratio.Rate(i, least), ratio.Rate(j, most)) {
			continue
		}
		if settled == k {
			return false
		}
		gain, loss := int64(ratio.Den)*int64(ratio.Sizes[j]), int64(ratio.Num)*int64(ratio.Sizes[i])
		if float64(max(gain, loss))*float64(c.K) > 1<<62 {
			work.Abort(errTooPrecise)
		}
		balance := gain*sure(i) - loss*sure(j) + r.cheapest(k, func(class int32) (cost int64) {
			if r.InGroup(class, ratio.Groups[i]) {
				cost += gain
			}
			if r.InGroup(class, other) {
				cost -= loss
			}
			return cost
		})
		if balance < 0 || balance == 0 && ratio.Strict {
			return false
		}
	}
	return true
}
