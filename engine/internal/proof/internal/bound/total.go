package bound

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// A total has cutoffs of its own, one for each list that it runs over. Together they are its pool.
// They hold only lead items, and have the same open forms in the same order.

// totalLevels is the number of levels at which a top's total is bounded.
const totalLevels = 16

// IsTotal reports whether the cutoff's checks are about a total.
func (b *Cutoff) IsTotal() bool { return len(b.Open) > 0 && b.Open[0].Total != nil }

// ForTotal returns a copy of a cutoff of all a list's rows, for some checks about one total.
func (b Cutoff) ForTotal(ps *rows.Points, checks []*check.Check) Cutoff {
	isFollower := func(item int32) bool { return ps.Lead[item] != item }
	if slices.ContainsFunc(b.Items, isFollower) {
		b.Items = slices.DeleteFunc(slices.Clone(b.Items), isFollower)
	}
	b.Open = checks
	b.Sums = make([]rows.Sum, len(checks))
	b.AboveIn = make([]int32, max(1, len(ps.Groups))) // for the quota that each check also is
	return b
}

// PoolAt returns the pool that starts at the i-th of some cutoffs. It returns nil for a later part of one.
func PoolAt(cutoffs []Cutoff, i int) []Cutoff {
	if i > 0 && cutoffs[i-1].Joined {
		return nil
	}
	end := i + 1
	for cutoffs[end-1].Joined {
		end++
	}
	return cutoffs[i:end]
}

// Totals bounds totals over a frame, on one goroutine.
//
// Pick any price for a place. If the top ends at some level, it has every row that is surely above
// that level, and none that is surely below. So its total is at most the price of all places, plus
// what the former gain over that price, plus the same for those undecided rows that gain more.
// Each level takes its best price, and the greatest result over all levels is a bound.
type Totals struct {
	sure, free      []int32
	lowest, highest []int32 // by item: the levels of its interval's ends
	starts, ends    []int32 // by bucket: rows
	spans           []span  // by open check
	// starting and ending have, by level, the points whose intervals do so there.
	starting, ending [totalLevels]tier
}

// span is the range of a total.
type span struct{ least, most rows.Sum }

func (s *span) add(sum rows.Sum) {
	s.least = s.least.Plus(sum)
	s.most = s.most.Plus(sum)
}

// Division is a cutoff's items, divided over a frame. It lasts until the next is made.
type Division struct {
	// Sure items are selected all over the frame, and Free ones may be. The rest are not.
	Sure, Free []int32
	// SureRows counts the rows at the former.
	SureRows int32

	freeRows int32
	lo, hi   []float64 // the intervals of the free items
	from, to float64   // the scores between which a top ends
}

// Divide sorts a cutoff's lead items by whether they are in the top k, or reach the cutoff's mark.
func (s *Intervals) Divide(b *Cutoff, k int32, f *Frame) Division {
	t := &s.totals
	if b.Mark != 0 {
		f = f.forMark()
	}
	t.free = append(t.free[:0], b.Items...)
	d := Division{Sure: t.sure[:0], Free: t.free, freeRows: b.rows}
	d.lo, d.hi = s.Of(f, b.Items, &b.Ref)
	gap := f.ClearGap()
	if b.Mark != 0 {
		s.keepBetween(&d, -gap, gap)
	} else {
		d.from, _ = kernel.Extent(d.lo)
		_, d.to = kernel.Extent(d.hi)
		for pass := 0; pass < 8 && d.to-d.from > max(gap, 1e-290); pass++ {
			before := d.to - d.from
			s.locateCut(&d, k-b.Above-d.SureRows)
			s.keepBetween(&d, d.from-gap, d.to+gap)
			if d.to-d.from > before/8 || len(d.Free) <= FewItems/2 {
				break
			}
		}
	}
	t.sure = d.Sure
	return d
}

// locateCut narrows the range of scores in which the last of so many places lies.
func (s *Intervals) locateCut(d *Division, places int32) {
	t := &s.totals
	buckets := min(max(1<<bits.Len(uint(len(d.Free)/4)), 32), 1024)
	s.Spend(len(d.Free)/2 + buckets/2)
	t.quantize(d, buckets, 0)
	t.starts, t.ends = work.Sized(t.starts, buckets), work.Sized(t.ends, buckets)
	clear(t.starts)
	clear(t.ends)
	hasCrowds := int(d.freeRows) > len(d.Free)
	for i, item := range d.Free {
		n := int32(1)
		if hasCrowds {
			n = int32(len(s.RowsAt(item)))
		}
		t.starts[t.lowest[i]] += n
		t.ends[t.highest[i]] += n
	}
	reaching := func(counts []int32) (bucket int) {
		bucket = buckets - 1
		for above := counts[bucket]; above < places && bucket > 0; above += counts[bucket] {
			bucket--
		}
		return bucket
	}
	width := (d.to - d.from) / float64(buckets)
	d.from, d.to = d.from+float64(reaching(t.starts))*width, d.from+float64(reaching(t.ends)+1)*width
}

// quantize finds the levels of the ends of the free items' intervals, each widened by a gap in all.
func (t *Totals) quantize(d *Division, levels int, gap float64) {
	t.lowest, t.highest = work.Sized(t.lowest, len(d.Free)), work.Sized(t.highest, len(d.Free))
	scale := float64(levels) / max(d.to-d.from, gap, 1e-290)
	kernel.Quantize(t.lowest, d.lo, d.from+gap/2, scale, int32(levels-1))
	kernel.Quantize(t.highest, d.hi, d.from-gap/2, scale, int32(levels-1))
}

// keepBetween leaves free only the items whose intervals meet a range. Those above it are sure.
func (s *Intervals) keepBetween(d *Division, floor, ceiling float64) {
	s.Spend(len(d.Free) / 2)
	first := len(d.Sure)
	sure := slices.Grow(d.Sure, len(d.Free))[:first+len(d.Free)]
	free := d.Free
	lo, hi := d.lo[:len(free)], d.hi[:len(free)]
	n, end := 0, first
	for i, item := range free { // each is written to both lists, since branches would mispredict
		low, high := lo[i], hi[i]
		isSure := oneIf(low > ceiling)
		sure[end] = item
		end += isSure
		free[n] = item
		lo[n], hi[n] = low, high
		n += oneIf(high >= floor) - isSure
	}
	d.Sure = sure[:end]
	if int(d.freeRows) == len(free) { // every point is one row
		d.SureRows += int32(end - first)
		d.freeRows = int32(n)
	} else {
		d.SureRows += s.rowsAt(sure[first:end])
		d.freeRows = s.rowsAt(free[:n])
	}
	d.Free = d.Free[:n]
	d.lo, d.hi = d.lo[:n], d.hi[:n]
}

func (s *Intervals) rowsAt(items []int32) (total int32) {
	for _, item := range items {
		total += int32(len(s.RowsAt(item)))
	}
	return total
}

// narrowPool appends what is left of a pool over a frame, if any of its checks stays open. It
// returns false if one fails all over the frame.
func (s *Intervals) narrowPool(narrowed, pool []Cutoff, f *Frame) ([]Cutoff, bool) {
	if pool == nil {
		return narrowed, true
	}
	first := len(narrowed)
	spans := s.totals.newSpans(len(pool[0].Open))
	for i := range pool {
		narrowed = append(narrowed, s.narrowPart(&pool[i], f, spans))
	}
	outcomes := make([]check.Outcome, len(spans))
	for i, c := range pool[0].Open {
		outcomes[i] = c.Total.Within(spans[i].least, spans[i].most)
	}
	if slices.Contains(outcomes, check.Fails) {
		return nil, false
	}
	return narrowed[:first+len(keepOpen(narrowed[first:], outcomes))], true
}

func (t *Totals) newSpans(n int) []span {
	t.spans = work.Sized(t.spans, n)
	clear(t.spans)
	return t.spans
}

// keepOpen drops from a pool, in place, the checks that hold. With none left, it returns no cutoffs.
func keepOpen(pool []Cutoff, outcomes []check.Outcome) []Cutoff {
	if !slices.Contains(outcomes, check.Open) {
		return nil
	}
	if !slices.Contains(outcomes, check.Holds) {
		return pool
	}
	for i, old := range pool {
		b := &pool[i]
		b.Open, b.Sums = nil, nil
		for at, outcome := range outcomes {
			if outcome == check.Open {
				b.Open = append(b.Open, old.Open[at])
				b.Sums = append(b.Sums, old.Sums[at])
			}
		}
	}
	return pool
}

// narrowPart returns a lasting copy of what is left of one list, and adds its part of each total to the spans.
func (s *Intervals) narrowPart(b *Cutoff, f *Frame, spans []span) Cutoff {
	d := s.Divide(b, b.Open[0].K, f)
	left := *b
	if len(d.Free) < len(b.Items) {
		left.Items = slices.Clone(d.Free)
		left.rows = d.freeRows
		left.Above += d.SureRows
		left.Sums = make([]rows.Sum, len(b.Sums))
		for i, c := range b.Open {
			left.Sums[i] = c.Total.AddPoints(b.Sums[i], d.Sure)
		}
		if b.Mark == 0 {
			left.Ref = s.Typical(left.Items)
		}
	}
	if b.Mark == 0 {
		s.totals.quantize(&d, totalLevels, f.ClearGap())
	}
	for i, c := range b.Open {
		s.Spend(48 + len(d.Free) + len(d.Sure)/2)
		spans[i].add(left.Sums[i])
		switch places := c.K - left.Above; {
		case b.Mark != 0:
			spans[i].addAny(c.Total, d.Free)
		case places == d.freeRows:
			spans[i].add(c.Total.AddPoints(rows.Sum{}, d.Free))
		default:
			s.totals.addTop(&spans[i], c.Total, d.Free, places, totalLevels)
		}
	}
	return left
}

// addAny widens a span by some points, each of which may be selected as a whole, or not at all.
func (s *span) addAny(t *check.Total, items []int32) {
	for i, item := range items {
		if t.At(item).Mean < 0 {
			s.least = t.AddPoints(s.least, items[i:i+1])
		} else {
			s.most = t.AddPoints(s.most, items[i:i+1])
		}
	}
}

// totalPrices is the number of prices that are tried at each level.
const totalPrices = 5

// tier is some points, in bands by how many of the prices their mean gain exceeds.
type tier struct {
	// gains are measured from the middle price.
	gains, rows [totalPrices + 1]float64
	// over and under add up those of the points that have several rows.
	over, under float64
}

func (a *tier) add(b *tier) {
	for band := range a.gains {
		a.gains[band] += b.gains[band]
		a.rows[band] += b.rows[band]
	}
	a.over += b.over
	a.under += b.under
}

// addTop widens a span by what some items gain in so many places. Their levels are in lowest and highest.
func (t *Totals) addTop(s *span, total *check.Total, items []int32, places int32, levels int) {
	prices := pricesOf(total, items)
	middle := prices[totalPrices/2]
	starting, ending := t.starting[:levels], t.ending[:levels]
	clear(starting)
	clear(ending)
	size, allRows := 0.0, 0.0
	for i, item := range items {
		p := total.At(item)
		band := 0
		for _, price := range &prices {
			band += oneIf(p.Mean > price)
		}
		n := float64(p.Rows)
		gain := (p.Mean - middle) * n
		size += math.Abs(gain)
		allRows += n
		start, end := &starting[t.lowest[i]], &ending[t.highest[i]]
		start.gains[band] += gain
		start.rows[band] += n
		end.gains[band] += gain
		end.rows[band] += n
		if p.Rows > 1 {
			crowd := total.CrowdAt(p)
			start.over += crowd.Over
			start.under += crowd.Under
			end.over += crowd.Over
			end.under += crowd.Under
			size += crowd.Over + crowd.Under
		}
	}
	size += (math.Abs(middle) + prices[totalPrices-1] - prices[0]) * allRows
	for i := range prices {
		prices[i] -= middle
	}
	least, most := math.Inf(1), math.Inf(-1)
	var sure, possible tier // those above the level, and those that reach it
	for level := levels - 1; level >= 0; level-- {
		possible.add(&ending[level])
		if low, high, canEnd := boundAtLevel(&sure, &possible, &prices, float64(places)); canEnd {
			least, most = min(least, low), max(most, high)
		}
		sure.add(&starting[level])
	}
	// Each of a few sums rounds once for each item and level, by at most 2^-53 of the size.
	rounding := float64(len(items)+4*totalLevels) * 0x1p-50 * size
	s.least.Add(middle*float64(places) + least - rounding)
	s.most.Add(middle*float64(places) + most + rounding)
}

// boundAtLevel bounds the gain of so many places that hold all the sure points, and only possible
// ones. It takes the best of the prices for each bound. It returns false if no top is like that.
func boundAtLevel(sure, possible *tier, prices *[totalPrices]float64, places float64) (least, most float64, ok bool) {
	var sureGain, freeGain, freeRows float64
	for band := range sure.gains {
		sureGain += sure.gains[band]
		freeGain += possible.gains[band] - sure.gains[band]
		places -= sure.rows[band]
		freeRows += possible.rows[band] - sure.rows[band]
	}
	if places < 0 || places > freeRows {
		return 0, 0, false
	}
	least, most = math.Inf(-1), math.Inf(1)
	var cheapGain, cheapRows float64 // of the free points that gain no more than the price
	for band, price := range prices {
		cheapGain += possible.gains[band] - sure.gains[band]
		cheapRows += possible.rows[band] - sure.rows[band]
		if low := cheapGain + price*(places-cheapRows); low > least {
			least = low
		}
		if high := freeGain - cheapGain + price*(places-freeRows+cheapRows); high < most {
			most = high
		}
	}
	return sureGain + least - (possible.under - sure.under), sureGain + most + (possible.over - sure.over), true
}

// pricesOf returns rising gains that are spread evenly over a sample of some items.
func pricesOf(total *check.Total, items []int32) (prices [totalPrices]float64) {
	var sample [2*totalPrices - 1]float64
	for i := range sample {
		sample[i] = total.At(items[(2*i+1)*len(items)/(2*len(sample))]).Mean
	}
	slices.Sort(sample[:])
	for i := range prices {
		prices[i] = sample[2*i]
	}
	return prices
}

// oneIf compiles to no branch.
func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
