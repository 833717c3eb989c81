package bound

import (
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Histogram bounds counts over a frame, and sheds the rows that can no longer matter.
//
// Pick any level. If g rows of a group are surely above it, and only r other rows
// can reach it, the group has at least min(g, k-r) of the first k; swapping the
// sides bounds it from above. Histograms of the ends of the rows' score intervals
// try every level at once, for every group and k, without sorting anything.
type Histogram struct {
	*Intervals
	left            Cutoff // what is left of the one being narrowed
	scratch         Cutoff // holds the slices of left
	buckets         int
	ends            [][2]uint8 // by item: the buckets of its interval's ends
	lowest, highest []int32    // the same, for one batch
	// byClass and total count the rows whose interval starts, then those whose
	// interval ends, in each bucket or a higher one.
	byClass, total []int32
	members        [][]int32 // by group: where its classes start in byClass
	fetched        [batchItems]rows.Item
	selection      check.Selection
}

// FewItems is the size of a cutoff that is not worth another histogram.
const FewItems = 12

// Narrow decides what it can of a cutoff over a frame, and returns the rest, which
// lasts until the next call. It returns nil if a check fails all over the frame,
// unless keepFailed leaves such checks open.
func (h *Histogram) Narrow(b *Cutoff, f *Frame, keepFailed bool) *Cutoff {
	if b.Mark != 0 {
		return h.narrowMark(b, f.forMark(), keepFailed)
	}
	h.left = *b
	h.left.weak = weakSpot{}
	h.scratch.AboveIn = append(h.scratch.AboveIn[:0], b.AboveIn...)
	h.left.AboveIn = h.scratch.AboveIn
	gap := f.ClearGap()
	from, to := -b.reach, b.reach // the scores that the buckets span
	guessed := b.reach > 0
	for pass := 0; pass < 8 && len(h.left.Open) > 0; pass++ {
		if f.single && len(h.left.Items) <= FewItems {
			break
		}
		intervals := h.inBatches(f, h.left.Items, &h.left.Ref)
		if !guessed || pass > 0 {
			least, greatest := intervals.extent()
			if pass == 0 || from < least {
				from = least
			}
			if pass == 0 || to > greatest {
				to = greatest
			}
		}
		if to-from <= max(gap, 1e-290) {
			break
		}
		h.tabulate(&intervals, from, to, gap)
		if !h.decide(keepFailed) {
			return nil
		}
		if len(h.left.Open) == 0 {
			break
		}
		before := len(h.left.Items)
		first, last := h.shed()
		width := (to - from) / float64(h.buckets)
		from, to = from+float64(first)*width, from+float64(last+1)*width
		h.left.reach = to - from
		h.left.level = (from + to) / 2
		// The end buckets are open, so a guess that ends in one may have missed.
		missed := guessed && pass == 0 && (first == 0 || last == h.buckets-1)
		if missed && first == 0 {
			from = -4 * f.most
		}
		if missed && last == h.buckets-1 {
			to = 4 * f.most
		}
		if coarse := last-first < h.buckets/8; !missed && (!coarse || before <= FewItems) {
			break
		}
	}
	return &h.left
}

// tabulate fills the histograms, over buckets that span from to to. Intervals
// are widened by gap in all, so that a lower bucket means a clearly lower score.
func (h *Histogram) tabulate(intervals *batches, from, to, gap float64) {
	h.buckets = min(max(1<<bits.Len(uint(len(h.left.Items)/(8*len(h.left.classes)))), 32), 256)
	for h.buckets > 16 && h.buckets*len(h.ClassRows) > 1<<20 {
		h.buckets /= 2
	}
	half := h.buckets + 1
	size := 2 * half
	h.Spend(len(h.left.classes)*h.buckets/2 + 16*len(h.left.Open))
	scale := float64(h.buckets) / (to - from)
	h.ends = work.Sized(h.ends, len(h.left.Items))
	h.lowest = work.Sized(h.lowest, len(h.fetched))
	h.highest = work.Sized(h.highest, len(h.fetched))

	h.byClass = work.Sized(h.byClass, size*len(h.ClassRows))
	h.total = work.Sized(h.total, size)
	h.members = work.Sized(h.members, len(h.Groups))
	for g := range h.members {
		h.members[g] = h.members[g][:0]
	}
	for _, class := range h.left.classes {
		clear(h.byClass[int(class)*size:][:size])
		for _, g := range h.GroupsOf[class] {
			h.members[g] = append(h.members[g], class*int32(size))
		}
	}
	items := h.Items
	counts := h.byClass
	for first := 0; first < len(h.left.Items); first += batchItems {
		ids, lo, hi := intervals.from(first)
		lowest, highest := h.lowest[:len(ids)], h.highest[:len(ids)]
		kernel.Quantize(lowest, lo, from+gap/2, scale, int32(h.buckets-1))
		kernel.Quantize(highest, hi, from-gap/2, scale, int32(h.buckets-1))
		// Fetching in a loop of its own lets the cache misses overlap.
		fetched := h.fetched[:len(ids)]
		for i, id := range ids {
			fetched[i] = items[id]
		}
		ends := h.ends[first:][:len(ids)]
		for i, it := range fetched {
			at := int(it.Class) * size
			counts[at+int(lowest[i])] += it.Rows
			counts[at+half+int(highest[i])] += it.Rows
			ends[i] = [2]uint8{uint8(lowest[i]), uint8(highest[i])}
		}
	}
	clear(h.total)
	totalStarts, totalEnds := h.total[:half], h.total[half:][:half]
	for _, class := range h.left.classes {
		starts, ends := counts[int(class)*size:][:half], counts[int(class)*size+half:][:half]
		var started, ended int32
		for b := half - 2; b >= 0; b-- {
			started, ended = started+starts[b], ended+ends[b]
			starts[b], ends[b] = started, ended
			totalStarts[b] += started
			totalEnds[b] += ended
		}
	}
}

// decide closes the checks that hold, and reports whether none fails.
func (h *Histogram) decide(keepFailed bool) bool {
	open := h.scratch.Open[:0]
	weakest := weakShare
	for _, c := range h.left.Open {
		var outcome check.Outcome
		if c.Ratio != nil {
			h.Spend(16 * len(c.Ratio.Groups))
			outcome = c.Decide(h)
		} else {
			least, most := h.Count(c.Group, c.K)
			outcome = c.Within(least, most)
			if outcome == check.Open {
				// slack is the share of the count's range that a tighter bound would have to rule out.
				slack := (float64(min(most-c.Min, c.Max-least)) + 0.5) / float64(most-least+1)
				if slack < weakest {
					weakest = slack
					h.left.weak = weakSpot{check: c, upper: c.Max-least < most-c.Min}
				}
			}
		}
		if outcome == check.Fails && !keepFailed {
			return false
		}
		if outcome != check.Holds {
			open = append(open, c)
		}
	}
	h.left.Open = open
	h.scratch.Open = open
	return true
}

// Count implements [check.Counter], for the histograms last filled.
func (h *Histogram) Count(group, k int32) (least, most int32) {
	half := h.buckets + 1
	k -= h.left.Above
	// sides returns the group's rows at or above a level by one end of their
	// intervals, and the places that the others leave it, by their other end.
	sides := func(level, own, other int) (rows, places int32) {
		places = k - h.total[other+level]
		for _, at := range h.members[group] {
			rows += h.byClass[int(at)+own+level]
			places += h.byClass[int(at)+other+level]
		}
		return rows, places
	}
	// Rows fall and places rise with the level, so the best level is where they cross.
	least, most = 0, k
	for lo, hi := 0, h.buckets; lo <= hi; {
		level := (lo + hi) / 2
		rows, places := sides(level, 0, half)
		least = max(least, min(rows, places))
		if rows > places {
			lo = level + 1
		} else {
			hi = level - 1
		}
	}
	for lo, hi := 0, h.buckets; lo <= hi; {
		level := (lo + hi) / 2
		rows, places := sides(level, half, 0)
		most = min(most, max(rows, places))
		if rows > places {
			lo = level + 1
		} else {
			hi = level - 1
		}
	}
	return h.left.AboveIn[group] + least, h.left.AboveIn[group] + most
}

// shed drops the items that are surely inside the smallest open top, or outside
// the largest. It returns the buckets between which those tops can end.
func (h *Histogram) shed() (first, last int) {
	half := h.buckets + 1
	smallest, largest := h.left.Open[0].K-h.left.Above, h.left.Open[len(h.left.Open)-1].K-h.left.Above
	first, last = h.buckets-1, h.buckets-1
	for first > 0 && h.total[first] < largest {
		first--
	}
	// Asking for smallest rather than smallest+1 rows keeps the k-th row itself.
	for last > 0 && h.total[half+last] < smallest {
		last--
	}
	classes := h.scratch.classes[:0]
	h.left.rows = h.total[half+first] - h.total[last+1]
	for _, class := range h.left.classes {
		counts := h.byClass[int(class)*2*half:]
		inside := counts[last+1]
		h.left.Above += inside
		for _, g := range h.GroupsOf[class] {
			h.left.AboveIn[g] += inside
		}
		if counts[half+first] > inside {
			classes = append(classes, class)
		}
	}
	h.scratch.Items = work.Sized(h.scratch.Items, len(h.left.Items))
	kept := h.scratch.Items
	n := 0
	ends := h.ends[:len(h.left.Items)]
	for i, id := range h.left.Items {
		kept[n] = id
		// An item is kept if it starts by last and ends from first. The sign bits say so with no branch.
		n += 1 - int(uint32((int32(last)-int32(ends[i][0]))|(int32(ends[i][1])-int32(first)))>>31)
	}
	h.left.Items = kept[:n]
	h.left.classes = classes
	h.scratch.classes = classes
	return first, last
}

// NarrowAll narrows each cutoff over a frame, and returns lasting copies of those with
// checks left open. It returns false if a check fails all over the frame.
func (h *Histogram) NarrowAll(cutoffs []Cutoff, f *Frame) (narrowed []Cutoff, possible bool) {
	for i := range cutoffs {
		old := &cutoffs[i]
		if old.IsTotal() {
			narrowed, possible = h.narrowPool(narrowed, PoolAt(cutoffs, i), f)
			if !possible {
				return nil, false
			}
			continue
		}
		left := h.Narrow(old, f, false)
		if left == nil {
			return nil, false
		}
		if len(left.Open) == 0 {
			continue
		}
		kept := *old
		kept.reach = left.reach
		kept.level = left.level
		kept.weak = left.weak
		if len(left.Open) < len(old.Open) {
			kept.Open = slices.Clone(left.Open)
		}
		if len(left.Items) < len(old.Items) {
			all := slices.Concat(left.Items, left.classes, left.AboveIn) // in one allocation
			itemsEnd := len(left.Items)
			classesEnd := itemsEnd + len(left.classes)
			kept.Items = all[:itemsEnd]
			kept.classes = all[itemsEnd:classesEnd]
			kept.AboveIn = all[classesEnd:]
			kept.rows = left.rows
			kept.Above = left.Above
			if kept.Mark == 0 {
				kept.Ref = h.Typical(left.Items)
				for j := range h.Columns() {
					kept.level += (old.Ref[j] - kept.Ref[j]) * f.box.Mid[j]
				}
			}
		}
		narrowed = append(narrowed, kept)
	}
	return narrowed, true
}
