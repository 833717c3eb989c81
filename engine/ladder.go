package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// ladder is a ranking with its ties made explicit. Rows that tie exactly form a
// chain, in key order. Rows of different chains whose scores are within tie of
// each other may fall in either order; no others may.
type ladder struct {
	p      *prover
	chains []chain // by falling score
	rows   []int32
	tie    float64
	// above and aboveIn count rows that precede all of these.
	above   int32
	aboveIn []int32
}

type chain struct {
	score      float64
	start, end int32 // in rows
	item       int32
}

// climb ranks the items under w. Rows count as near-tied if they would be after the
// weights had moved by a margin. The ladder lasts until the next call.
func (p *prover) climb(items []int32, w []float64, m margin) *ladder {
	l := &p.ladder
	*l = ladder{p: p, chains: l.chains[:0], rows: l.rows[:0], tie: nearTie * p.greatest(w)}
	for _, it := range items {
		if p.lead[it] == it {
			// One formula for all, so that equal rows get equal scores.
			l.chains = append(l.chains, chain{score: geom.Dot(p.gains.Row(it), w), item: it})
		}
	}
	merge := !p.anyTies && slices.Contains(w, 0)
	p.sortChains(l.chains, w)
	p.sharpen(l.chains, w, m)
	n := 0
	for _, c := range l.chains {
		c.start, l.rows = int32(len(l.rows)), append(l.rows, p.rowsAt(c.item)...)
		if merge && n > 0 && p.compareWeighted(l.chains[n-1].item, c.item, w) == 0 {
			n, c.start = n-1, l.chains[n-1].start
		}
		c.end = int32(len(l.rows))
		l.chains[n], n = c, n+1
	}
	l.chains = l.chains[:n]
	if merge {
		for _, c := range l.chains {
			slices.Sort(l.rows[c.start:c.end])
		}
	}
	p.spend(len(l.rows) / 4)
	return l
}

func (p *prover) sortChains(chains []chain, w []float64) {
	slices.SortFunc(chains, func(a, b chain) int {
		p.spend(2)
		if a.score != b.score {
			return cmp.Compare(b.score, a.score)
		}
		return cmp.Or(p.compareWeighted(a.item, b.item, w), cmp.Compare(a.item, b.item))
	})
}

// sharpen replaces the scores of sorted chains by positions, whose differences tell
// near-ties exactly. Rounding moves a score by a ten-thousandth of a near-tie, and
// so moves the edge of a wide band by as much of its width. Within each run of close
// scores the differences are therefore worked out again; between runs they are only kept clear.
func (p *prover) sharpen(chains []chain, w []float64, m margin) {
	greatest, position := p.greatest(w), 0.0
	for len(chains) > 0 {
		n := 1
		for n < len(chains) && chains[n-1].score-chains[n].score <= clearGap*greatest {
			n++
		}
		run := chains[:n]
		if chains, run[0].score = chains[n:], 0; n > 1 && greatest > 0 {
			p.spend(4 * n * len(w))
			first, shrink := p.preciseScore(run[0].item, w), 1+float64(m)*drift*(p.spread(run, w)/greatest/nearTie+4)
			for i := range run {
				run[i].score = p.preciseScore(run[i].item, w).minus(first) / shrink
			}
			p.sortChains(run, w)
		}
		shift := position - run[0].score
		for i := range run {
			run[i].score += shift
		}
		position = run[n-1].score - 2*clearGap*greatest
	}
}

// spread bounds the sum, over the columns, of how much two of the chains' scores differ.
func (ps *points) spread(run []chain, w []float64) (total float64) {
	for j, weight := range w {
		least, greatest := math.Inf(1), math.Inf(-1)
		for _, c := range run {
			x := ps.gains.Row(c.item)[j]
			least, greatest = min(least, x), max(greatest, x)
		}
		total += weight * (greatest - least)
	}
	return total
}

// compareWeighted orders two points by their values in the columns whose weight
// is above zero. It reads the table, because scaling can merge different values.
func (ps *points) compareWeighted(a, b int32, w []float64) int {
	rowA, rowB := ps.rowsAt(a)[0], ps.rowsAt(b)[0]
	for j := range w {
		if order := ps.table.columns[j].compare(rowA, rowB); w[j] > 0 && order != 0 {
			return order
		}
	}
	return 0
}

// around returns the index of the chain that holds the k-th row, and the range
// of chains that are near-tied with it.
func (l *ladder) around(k int32) (first, at, end int) {
	at = sort.Search(len(l.chains), func(i int) bool { return l.chains[i].end >= k })
	level := l.chains[at].score
	first = sort.Search(at, func(i int) bool { return l.chains[i].score-level <= l.tie })
	end = sort.Search(len(l.chains), func(i int) bool { return level-l.chains[i].score > l.tie })
	return first, at, end
}

// settled returns how many of the first k rows are there however near-ties fall,
// and come before any that is in doubt.
func (l *ladder) settled(k int32) int32 {
	if first, _, end := l.around(k); end-first > 1 && l.chains[end-1].end > k {
		return l.chains[first].start
	}
	return k
}

// count returns the least and greatest count that some order of near-ties gives.
func (l *ladder) count(group, k int32) (least, most int32) {
	k -= l.above
	settled := l.settled(k)
	l.p.spend(int(settled))
	sure := l.aboveIn[group] + l.p.countIn(l.rows[:settled], group)
	least, most = l.doubtful(group, k)
	return sure + least, sure + most
}

// doubtful is count for the rows after the settled ones.
func (l *ladder) doubtful(group, k int32) (least, most int32) {
	if l.settled(k) == k {
		return 0, 0
	}
	extreme := func(sign int64) int32 {
		return int32(sign * l.cheapest(k, func(class int32) int64 {
			if l.p.inGroup(class, group) {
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
func (l *ladder) cheapest(k int32, cost func(class int32) int64) int64 {
	first, at, end := l.around(k)
	best, forced := int64(math.MaxInt64), int64(0)
	for free, last := first, at; last < end; last++ {
		level := l.chains[last].score
		for ; l.chains[free].score-level > l.tie; free++ {
			for _, row := range l.rows[l.chains[free].start:l.chains[free].end] {
				forced += cost(l.p.classOf[row])
			}
		}
		// A lower level that forces no more rows in offers all the same choices.
		if last+1 == end || l.chains[free].score-l.chains[last+1].score > l.tie {
			best = min(best, forced+l.cheapestHeads(l.chains[free:last+1], int(k-l.chains[free].start), cost))
		}
	}
	return best
}

// cheapestHeads returns the least cost of need rows taken from the heads of chains.
func (l *ladder) cheapestHeads(chains []chain, need int, cost func(class int32) int64) int64 {
	var uniform []int64 // order is no constraint within a chain of one cost
	var mixed [][]int64
	left := 0
	for _, c := range chains {
		costs := make([]int64, min(int(c.end-c.start), need))
		for i := range costs {
			costs[i] = cost(l.p.classOf[l.rows[int(c.start)+i]])
		}
		l.p.spend(8 + len(costs))
		if len(costs) > 0 && slices.Min(costs) != slices.Max(costs) {
			mixed, left = append(mixed, costs), left+len(costs)
		} else {
			uniform = append(uniform, costs...)
		}
	}
	slices.Sort(uniform)
	// least[t] is the least cost of t rows from the chains so far.
	least := runningTotals(uniform[:min(len(uniform), need)])
	for _, costs := range mixed {
		left -= len(costs)
		head, next := runningTotals(costs), make([]int64, min(len(least)+len(costs), need+1))
		for t := max(0, need-left); t < len(next); t++ {
			from, to := max(0, t-len(least)+1), min(t, len(costs))
			l.p.spend(1 + (to-from)/4)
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

// shortfall returns 0 if the check holds however near-ties fall, and otherwise
// about how many rows it misses by.
func (l *ladder) shortfall(c *check) int32 {
	if c.ratio == nil {
		least, most := l.count(c.group, c.k)
		return max(0, c.min-least) + max(0, most-c.max)
	}
	r := c.ratio
	lowest, highest := r.extremes(l, c.k)
	if r.allows(lowest[0], highest[1]) {
		return 0
	}
	if r.allows(lowest[1], highest[0]) && !slices.ContainsFunc(count32(len(r.groups)), func(i int32) bool { return !l.keepsUp(c, int(i)) }) {
		return 0
	}
	wanted := float64(r.num) / float64(r.den) * float64(highest[1].count) / float64(highest[1].size)
	return max(1, int32(wanted*float64(lowest[0].size))-int32(lowest[0].count))
}

// keepsUp reports whether the i-th group of a ratio has a high enough rate beside
// every group's, however near-ties fall. One group's worst order and another's
// best need not be the same order, so each close pair is tried on its own.
func (l *ladder) keepsUp(c *check, i int) bool {
	r, k := c.ratio, c.k-l.above
	least, _ := l.count(r.groups[i], c.k)
	settled := l.settled(k)
	sure := func(g int) int64 { return int64(l.aboveIn[r.groups[g]] + l.p.countIn(l.rows[:settled], r.groups[g])) }
	for j, other := range r.groups {
		_, most := l.count(other, c.k)
		if r.allows(rate{uint64(least), uint64(r.sizes[i])}, rate{uint64(most), uint64(r.sizes[j])}) {
			continue
		}
		if settled == k {
			return false
		}
		gain, loss := int64(r.den)*int64(r.sizes[j]), int64(r.num)*int64(r.sizes[i])
		if float64(max(gain, loss))*float64(c.k) > 1<<62 {
			panic(abort{errors.New("an impact ratio is too precise to judge exactly on so many rows: give it fewer decimals")})
		}
		balance := gain*sure(i) - loss*sure(j) + l.cheapest(k, func(class int32) (cost int64) {
			if l.p.inGroup(class, r.groups[i]) {
				cost += gain
			}
			if l.p.inGroup(class, other) {
				cost -= loss
			}
			return cost
		})
		if balance < 0 || balance == 0 && r.strict {
			return false
		}
	}
	return true
}
