package forecast

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// maxPrefixes is the longest top of a drawn table whose every prefix is tested.
const maxPrefixes = 10_000_000

// reader holds one drawn table's counts against the demands.
//
// A demand has two sides: its lower bound and its upper. A side's slack is how far the table
// is within the bound, on a scale that makes the luck of a draw about as large for any count.
type reader struct {
	model *Model
	meter *work.Meter
	rounder

	size, taken []int // by tally: its rows in the table, and so far down the ranking
	top         []int // by demand
	selected    []int // by demand: the rows taken from its list when it was read
	minimums    [][]int
	fairStar    map[fairStarCase][]int

	failed bool
	// slacks is by side, and +Inf where a side does not apply. If it is nil, the first
	// failure ends the table.
	slacks []float64
}

type fairStarCase struct {
	k                        int
	proportion, significance float64
}

func newReader(m *Model, meter *work.Meter) reader {
	return reader{
		model: m, meter: meter, size: make([]int, len(m.today)), taken: make([]int, len(m.today)),
		top: make([]int, len(m.demands)), selected: make([]int, len(m.demands)),
		minimums: make([][]int, len(m.demands)), fairStar: map[fairStarCase][]int{},
	}
}

func (r *reader) reset() {
	clear(r.size)
	clear(r.taken)
	r.failed = false
	for side := range r.slacks {
		r.slacks[side] = math.Inf(1)
	}
}

func (r *reader) done() bool { return r.failed && r.slacks == nil }

// measureTops works out the tops of a list from its size.
func (r *reader) measureTops(list int32) {
	n := r.size[list]
	for _, i := range r.model.lists[list].tops {
		d := &r.model.demands[i]
		k := min(r.round(d.top, sizes{selected: n}), n)
		if r.top[i] = k; d.prefix == nil {
			continue
		}
		if k > maxPrefixes {
			work.Abort(fmt.Errorf("%s would have %d prefixes, past the limit of %d: ask about fewer rows", d.prefix.Name(), k, maxPrefixes))
		}
		c := fairStarCase{k, d.proportion, d.significance}
		if r.minimums[i] = d.prefix.Minimums; c.proportion > 0 && k > 0 && k != d.prefix.K {
			if r.fairStar[c] == nil {
				r.fairStar[c] = rule.FairStarMinimums(k, c.proportion, c.significance, func() { r.meter.Spend(1 << 12) })
			}
			r.minimums[i] = r.fairStar[c]
		}
	}
}

// read holds the rows taken so far against a demand.
func (r *reader) read(i int) {
	d := &r.model.demands[i]
	r.meter.Spend(4 * len(d.tallies))
	s, count := sizes{r.taken[d.list], r.size[d.list], r.size[d.tallies[0]]}, r.taken[d.tallies[0]]
	if r.selected[i] = s.selected; s.list == 0 || d.each && s.group == 0 && d.ratio == nil {
		return
	} else if d.ratio != nil {
		r.readRatio(i)
		return
	}
	least, most := r.allowed(d, s)
	if d.prefix != nil && d.min == nil && d.max == nil {
		if s.selected <= len(r.minimums[i]) {
			least = r.minimums[i][s.selected-1]
		}
		if s.selected <= len(d.prefix.Maximums) {
			most = d.prefix.Maximums[s.selected-1]
		}
	}
	if r.failed = r.failed || count < least || count > most || d.isShare && s.selected == 0; r.slacks == nil {
		return
	}
	switch slacks, k := r.slacks[2*i:], d.among(s); {
	case d.isShare && k == 0:
		slacks[0], slacks[1] = -math.Pi/2, -math.Pi/2
	case d.isShare:
		lower, upper := d.shares(s)
		share := arc(float64(count) / float64(k))
		slacks[0], slacks[1] = share-arc(lower), arc(upper)-share
	default:
		slacks[0], slacks[1] = countArc(count, k)-countArc(least, k), countArc(k-count, k)-countArc(k-min(most, k), k)
	}
}

// readRatio compares the selection rates of those of a demand's groups that the table has.
func (r *reader) readRatio(i int) {
	type rate struct{ count, size uint64 }
	d, low, high := &r.model.demands[i], rate{1, 0}, rate{0, 1}
	for _, t := range d.tallies {
		if x := (rate{uint64(r.taken[t]), uint64(r.size[t])}); x.size > 0 {
			if x.count*low.size < low.count*x.size {
				low = x
			}
			if x.count*high.size > high.count*x.size {
				high = x
			}
		}
	}
	if low.size == 0 && !d.marked {
		return
	}
	hi1, lo1 := bits.Mul64(low.count*high.size, d.ratio.Value.Denom().Uint64())
	hi2, lo2 := bits.Mul64(high.count*low.size, d.ratio.Value.Num().Uint64())
	order := cmp.Or(cmp.Compare(hi1, hi2), cmp.Compare(lo1, lo2))
	if r.failed = r.failed || order < 0 || order == 0 && d.ratio.Strict || d.marked && high.count == 0; r.slacks != nil {
		ratio := 0.0
		if high.count > 0 {
			ratio = float64(low.count*high.size) / float64(high.count*low.size)
		}
		r.slacks[2*i] = math.Sqrt(ratio) - math.Sqrt(d.leastRatio)
	}
}

// arc is the arcsine scale, on which a share of k rows has a deviation of about 1 / (2 sqrt(k)).
func arc(share float64) float64 { return math.Asin(math.Sqrt(min(max(share, 0), 1))) }

// countArc is arc for a count among k rows. An answer lies where the count has just risen,
// as does a new table that just passes, and so neither is given half a row.
func countArc(count, k int) float64 { return arc(float64(count) / float64(k+1)) }
