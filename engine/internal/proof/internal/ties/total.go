package ties

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// LeastTotal returns the least that the ranking's first k rows gain, over every order of near-ties,
// and under AnyTies of exact ties too. It does not count the rows above the ranking.
//
// It tries the same levels as [Ranking.Count] does.
func (r *Ranking) LeastTotal(k int32, form *check.Form) (least rows.Sum) {
	first, at, end := r.Around(k)
	r.Spend(int(r.Blocks[first].Start))
	forced := form.Sum(r.Rows[:r.Blocks[first].Start])
	free := first // the blocks before it must be in the top
	found := false
	for last := at; last < end; last++ {
		for ; r.Blocks[free].Position-r.Blocks[last].Position > r.Tie; free++ {
			forced = forced.Plus(form.Sum(r.Rows[r.Blocks[free].Start:r.Blocks[free].End]))
		}
		if last+1 < end && r.Blocks[free].Position-r.Blocks[last+1].Position <= r.Tie {
			continue
		}
		total := forced.Plus(r.leastHeads(r.Blocks[free:last+1], int(k-r.Blocks[free].Start), form))
		if !found || total.Less(least) {
			least = total
			found = true
		}
	}
	return least
}

// leastHeads returns the least gain of need rows, if each block gives its rows in order.
func (r *Ranking) leastHeads(blocks []Block, need int, form *check.Form) rows.Sum {
	if len(blocks) == 1 && !r.AnyTies {
		r.Spend(need)
		return form.Sum(r.Rows[blocks[0].Start:][:need])
	}
	var rising []float64 // order is no constraint within a block whose gains never fall
	var others [][]float64
	left := 0
	for _, b := range blocks {
		tied := r.Rows[b.Start:b.End]
		if !r.AnyTies {
			tied = tied[:min(len(tied), need)]
		}
		r.Spend(8 + 4*len(tied))
		before := len(rising)
		rising = form.Gains(rising, tied, false)
		if gains := rising[before:]; !r.AnyTies && !slices.IsSortedFunc(gains, check.ByGain) {
			others = append(others, slices.Clone(gains))
			left += len(gains)
			rising = rising[:before]
		}
	}
	slices.SortStableFunc(rising, check.ByGain)
	// least[t] is the least gain of t rows from the blocks so far.
	least := runningSums(rising[:min(len(rising), need)])
	for _, gains := range others {
		left -= len(gains)
		head := runningSums(gains)
		next := make([]rows.Sum, min(len(least)+len(gains), need+1))
		for t := max(0, need-left); t < len(next); t++ {
			from, to := max(0, t-len(least)+1), min(t, len(gains))
			r.Spend(1 + (to-from)/2)
			next[t] = least[t-from].Plus(head[from])
			for taken := from + 1; taken <= to; taken++ {
				if total := least[t-taken].Plus(head[taken]); total.Less(next[t]) {
					next[t] = total
				}
			}
		}
		least = next
	}
	return least[need]
}

func runningSums(gains []float64) []rows.Sum {
	sums := make([]rows.Sum, len(gains)+1)
	for i, gain := range gains {
		sums[i+1] = sums[i]
		sums[i+1].Add(gain)
	}
	return sums
}
