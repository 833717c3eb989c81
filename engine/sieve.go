package engine

import (
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// sieve bounds counts over a frame, and sheds the rows that can no longer matter.
//
// Pick any level. If g rows of a group are surely above it, and only r other rows
// can reach it, the group has at least min(g, k-r) of the first k; swapping the
// sides bounds it from above. Histograms of the ends of the rows' score intervals
// try every level at once, for every group and k, without sorting anything.
type sieve struct {
	band           // the band being narrowed; its slices are scratch
	own            band
	buckets        int
	lowest, utmost []int32 // by item: the buckets of its interval's ends
	// byClass and total count the rows whose interval starts, then those whose
	// interval ends, in each bucket or a higher one.
	byClass, total []int32
	members        [][]int32 // by group: where its classes start in byClass
	fetched        [512]item
}

// fewItems is the size of a band that is not worth another pass of the sieve.
const fewItems = 12

// narrow decides what it can of a band over a frame, and returns the rest, which
// lasts until the next call. It returns nil if a check fails all over the frame,
// unless keepFailed leaves such checks open.
func (p *prover) narrow(b *band, f *frame, keepFailed bool) *band {
	s := &p.sieve
	s.band = *b
	s.weak = weakSpot{}
	s.own.aboveIn = append(s.own.aboveIn[:0], b.aboveIn...)
	s.aboveIn = s.own.aboveIn
	gap := max(clearGap, f.gap) * f.most
	from, to, guessed := -b.reach, b.reach, b.reach > 0
	for pass := 0; pass < 8 && len(s.open) > 0; pass++ {
		if f.single && len(s.items) <= fewItems {
			break
		}
		lo, hi := p.bounds(f, s.items, &s.ref)
		if !guessed || pass > 0 {
			least, _ := kernel.Extent(lo)
			_, greatest := kernel.Extent(hi)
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
		p.tabulate(lo, hi, from, to, gap)
		if !s.decide(p, keepFailed) {
			return nil
		}
		if len(s.open) == 0 {
			break
		}
		before := len(s.items)
		first, last := p.shed()
		width := (to - from) / float64(s.buckets)
		from, to = from+float64(first)*width, from+float64(last+1)*width
		s.reach = to - from
		// The end buckets are open, so a guess that ends in one may have missed.
		missed := guessed && pass == 0 && (first == 0 || last == s.buckets-1)
		if missed && first == 0 {
			from = -4 * f.most
		}
		if missed && last == s.buckets-1 {
			to = 4 * f.most
		}
		if coarse := last-first < s.buckets/8; !missed && (!coarse || before <= fewItems) {
			break
		}
	}
	return &s.band
}

// tabulate fills the histograms, over buckets that span from to to. Intervals
// are widened by gap in all, so that a lower bucket means a clearly lower score.
func (p *prover) tabulate(lo, hi []float64, from, to, gap float64) {
	s := &p.sieve
	s.buckets = min(max(1<<bits.Len(uint(len(lo)/(8*len(s.classes)))), 32), 256)
	for s.buckets > 16 && s.buckets*len(p.classRows) > 1<<20 {
		s.buckets /= 2
	}
	half, size := s.buckets+1, 2*(s.buckets+1)
	p.spend(len(s.classes)*s.buckets/2 + 16*len(s.open))
	s.lowest, s.utmost = sized(s.lowest, len(lo)), sized(s.utmost, len(lo))
	scale := float64(s.buckets) / (to - from)
	kernel.Quantize(s.lowest, lo, from+gap/2, scale, int32(s.buckets-1))
	kernel.Quantize(s.utmost, hi, from-gap/2, scale, int32(s.buckets-1))

	s.byClass, s.total = sized(s.byClass, size*len(p.classRows)), sized(s.total, size)
	s.members = sized(s.members, len(p.groups))
	for g := range s.members {
		s.members[g] = s.members[g][:0]
	}
	for _, class := range s.classes {
		clear(s.byClass[int(class)*size:][:size])
		for _, g := range p.groupsOf[class] {
			s.members[g] = append(s.members[g], class*int32(size))
		}
	}
	items, counts := p.items, s.byClass
	for from := 0; from < len(s.items); from += len(s.fetched) {
		// Fetching in a loop of its own lets the cache misses overlap.
		ids := s.items[from:min(from+len(s.fetched), len(s.items))]
		fetched, lowest, utmost := s.fetched[:len(ids)], s.lowest[from:][:len(ids)], s.utmost[from:][:len(ids)]
		for i, id := range ids {
			fetched[i] = items[id]
		}
		for i, it := range fetched {
			at := int(it.class) * size
			counts[at+int(lowest[i])] += it.rows
			counts[at+half+int(utmost[i])] += it.rows
		}
	}
	clear(s.total)
	totalStarts, totalEnds := s.total[:half], s.total[half:][:half]
	for _, class := range s.classes {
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
func (s *sieve) decide(p *prover, keepFailed bool) bool {
	open, weakest := s.own.open[:0], weakShare
	for _, c := range s.open {
		var state State
		if c.ratio != nil {
			p.spend(16 * len(c.ratio.groups))
			state = c.decide(s)
		} else if least, most := s.count(c.group, c.k); c.within(least, most) != Mixed {
			state = c.within(least, most)
		} else if slack := (float64(min(most-c.min, c.max-least)) + 0.5) / float64(most-least+1); slack < weakest {
			weakest, s.weak = slack, weakSpot{c, c.max-least < most-c.min}
		}
		if state == Violating && !keepFailed {
			return false
		}
		if state != Satisfactory {
			open = append(open, c)
		}
	}
	s.open, s.own.open = open, open
	return true
}

func (s *sieve) count(group, k int32) (least, most int32) {
	half, k := s.buckets+1, k-s.above
	// sides returns the group's rows at or above a level by one end of their
	// intervals, and the places that the others leave it, by their other end.
	sides := func(level, own, other int) (rows, places int32) {
		places = k - s.total[other+level]
		for _, at := range s.members[group] {
			rows, places = rows+s.byClass[int(at)+own+level], places+s.byClass[int(at)+other+level]
		}
		return rows, places
	}
	// Rows fall and places rise with the level, so the best level is where they cross.
	least, most = 0, k
	for lo, hi := 0, s.buckets; lo <= hi; {
		level := (lo + hi) / 2
		rows, places := sides(level, 0, half)
		if least = max(least, min(rows, places)); rows > places {
			lo = level + 1
		} else {
			hi = level - 1
		}
	}
	for lo, hi := 0, s.buckets; lo <= hi; {
		level := (lo + hi) / 2
		rows, places := sides(level, half, 0)
		if most = min(most, max(rows, places)); rows > places {
			lo = level + 1
		} else {
			hi = level - 1
		}
	}
	return s.aboveIn[group] + least, s.aboveIn[group] + most
}

// shed drops the items that are surely inside the smallest open top, or outside
// the largest. It returns the buckets between which those tops can end.
func (p *prover) shed() (first, last int) {
	s := &p.sieve
	half := s.buckets + 1
	smallest, largest := s.open[0].k-s.above, s.open[len(s.open)-1].k-s.above
	for first = s.buckets - 1; first > 0 && s.total[first] < largest; {
		first--
	}
	// Asking for smallest rather than smallest+1 rows keeps the k-th row itself.
	for last = s.buckets - 1; last > 0 && s.total[half+last] < smallest; {
		last--
	}
	classes := s.own.classes[:0]
	s.rows = s.total[half+first] - s.total[last+1]
	for _, class := range s.classes {
		counts := s.byClass[int(class)*2*half:]
		inside := counts[last+1]
		s.above += inside
		for _, g := range p.groupsOf[class] {
			s.aboveIn[g] += inside
		}
		if counts[half+first] > inside {
			classes = append(classes, class)
		}
	}
	s.own.items = sized(s.own.items, len(s.items))
	kept, n := s.own.items, 0
	lowest, utmost := s.lowest[:len(s.items)], s.utmost[:len(s.items)]
	for i, id := range s.items {
		kept[n] = id
		n += 1 - int(uint32((int32(last)-lowest[i])|(utmost[i]-int32(first)))>>31) // no branch to mispredict
	}
	s.items, s.classes, s.own.classes = kept[:n], classes, classes
	return first, last
}

// narrowView returns the view that is left of v over a frame, or nil if the
// oracle fails all over it. It leaves the window as it is.
func (p *prover) narrowView(v *view, f *frame) *view {
	narrowed := &view{window: v.window}
	for i := range v.bands {
		old := &v.bands[i]
		b := p.narrow(old, f, false)
		if b == nil {
			return nil
		}
		if len(b.open) == 0 {
			continue
		}
		kept := *old
		kept.reach, kept.weak = b.reach, b.weak
		if len(b.open) < len(old.open) {
			kept.open = slices.Clone(b.open)
		}
		if len(b.items) < len(old.items) {
			all := slices.Concat(b.items, b.classes, b.aboveIn)
			items, classes := len(b.items), len(b.items)+len(b.classes)
			kept.items, kept.classes, kept.aboveIn = all[:items], all[items:classes], all[classes:]
			kept.rows, kept.above, kept.ref = b.rows, b.above, p.typical(b.items)
		}
		narrowed.bands = append(narrowed.bands, kept)
	}
	return narrowed
}
