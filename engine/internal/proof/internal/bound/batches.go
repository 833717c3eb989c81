package bound

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

const (
	// batchItems is how many items' intervals are used at a time.
	batchItems = 512
	// heldItems is the longest list whose intervals over a box are all held at once. Those of a longer
	// one would take more memory than its rows, on each core, and fall out of the cache.
	heldItems = 1 << 16
)

// batches gives the intervals of [Intervals.Of] a batch at a time. It lasts until the next use of those.
type batches struct {
	intervals *Intervals
	box       *kernel.Frame
	items     []int32
	// lo and hi hold all the items' intervals, or else those of the block of items that starts at held.
	lo, hi []float64
	held   int
}

// inBatches is [Intervals.Of] for a list of any length.
func (s *Intervals) inBatches(f *Frame, items []int32, ref *kernel.Vec) batches {
	b := batches{intervals: s, items: items}
	if f.vertices != nil || len(items) <= heldItems {
		b.lo, b.hi = s.Of(f, items, ref)
		return b
	}
	const blockItems = 16 * batchItems
	b.lo, b.hi = s.Of(f, items[:blockItems], ref)
	s.Spend(len(items) - blockItems)
	s.box = f.box
	b.box = &s.box
	return b
}

// from returns the batch that starts at a multiple of batchItems, with its intervals.
func (b *batches) from(first int) (items []int32, lo, hi []float64) {
	if first < b.held || first >= b.held+len(b.lo) {
		b.held = first
		b.intervals.Gains.Bounds(b.lo, b.hi, b.items[first:min(first+len(b.lo), len(b.items))], b.box)
	}
	items = b.items[first:min(first+batchItems, len(b.items))]
	return items, b.lo[first-b.held:][:len(items)], b.hi[first-b.held:][:len(items)]
}

// extent returns the least start and the greatest end of all the intervals.
func (b *batches) extent() (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for first := 0; first < len(b.items); first += batchItems {
		_, lo, hi := b.from(first)
		start, _ := kernel.Extent(lo)
		_, end := kernel.Extent(hi)
		least, greatest = min(least, start), max(greatest, end)
	}
	return least, greatest
}
