package engine

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// pivotCounts bounds counts by comparing each row with one point, the pivot.
//
// A row that never falls more than crossTie behind the pivot is ahead of it or
// near-tied with it, so ranking it ahead is one way for near-ties to fall. A
// check that fails in that ranking fails, borders included. A check that holds
// in it holds everywhere but next to the borders. This decides cells that end on
// an exchange, which no strict bound can.
type pivotCounts struct {
	ps               *points
	band             *band
	rows             []int32 // the pivot's own
	ahead, unsure    int32
	blurred          bool    // whether a row that is counted as on one side may be near-tied over a wide band
	aheadIn, maybeIn []int32 // by group
}

func (pc *pivotCounts) count(group, k int32) (least, most int32) {
	k -= pc.band.above
	ahead, maybe := pc.aheadIn[group], pc.maybeIn[group]
	// through returns the group's rows and the others' up to and within the pivot,
	// when extra unsure rows come first and the top ends there if it can.
	through := func(extra int32) (own, others int32) {
		taken := min(max(k-pc.ahead-extra, 0), int32(len(pc.rows)))
		own = ahead + pc.ps.countIn(pc.rows[:taken], group)
		return own, pc.ahead + taken - own
	}
	own, others := through(pc.unsure - maybe)
	least = max(0, min(own, k-others-(pc.unsure-maybe)))
	own, others = through(maybe)
	most = min(k, max(own+maybe, k-others))
	return pc.band.aboveIn[group] + least, pc.band.aboveIn[group] + most
}

// crossing is an exchange with a pivot, and how many cross the cell in all.
type crossing struct {
	cut
	count int
	// share is the part of the undecided rows whose exchanges coincide with it.
	share float64
}

// worthCutting reports whether the exchange settles enough to repay turning a box
// into a polytope, which costs more with each column.
func (c crossing) worthCutting(columns int) bool {
	few := max(3, 12>>max(0, columns-4))
	return c.count <= few || c.share*float64(few) >= 1
}

// pivotView returns the view that is left of v once each open top is compared
// with the point at which it ends under the weights inside. If anything is left,
// it also returns the exchange to cut along. The view is nil if the oracle fails.
func (p *prover) pivotView(v *view, f *frame, inside []float64) (*view, crossing) {
	left := &view{window: v.window}
	var best crossing
	most := 0
	for _, b := range v.bands {
		var open []*check
		for rest := b.open; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n].k == rest[0].k {
				n++
			}
			before := len(open)
			cross, tied := p.compareWithPivot(&b, f, inside, rest[0].k)
			for _, c := range rest[:n] {
				p.spend(16 + len(p.pivotCounts.rows)/2)
				state := c.decide(&p.pivotCounts)
				if state == Mixed && cross.count == 0 {
					state = p.decideTied(&b, c, tied, inside)
				}
				if state == Violating {
					return nil, crossing{}
				}
				if state == Mixed {
					open = append(open, c)
				} else if p.pivotCounts.blurred {
					p.blurred = true
				}
			}
			if len(open) > before && cross.count > most {
				best, most = cross, cross.count
			}
			rest = rest[n:]
		}
		if b.open = open; open != nil {
			left.bands = append(left.bands, b)
		}
	}
	return left, best
}

// compareWithPivot fills p.pivotCounts for the point that holds the k-th row under
// the weights inside. It returns the exchange with it that cuts deepest, and the
// items that are near-tied with it all over the frame, its own among them.
func (p *prover) compareWithPivot(b *band, f *frame, inside []float64, k int32) (cross crossing, tied []int32) {
	pivot := p.pointAt(b.items, p.scoresAt(b.items, inside), k-b.above).item
	var ref kernel.Vec
	copy(ref[:], p.gains.Row(pivot))
	lo, hi := p.bounds(f, b.items, &ref)
	p.spend(2*len(b.items) + len(p.groups)/4)

	pc := &p.pivotCounts
	*pc = pivotCounts{
		ps: p.points, band: b, rows: p.rowsAt(pivot),
		aheadIn: sized(pc.aheadIn, len(p.groups)), maybeIn: sized(pc.maybeIn, len(p.groups)),
	}
	clear(pc.aheadIn)
	clear(pc.maybeIn)
	tie, heaviest := crossTie*f.least, 0.0
	var coinciding [256]int32 // rows, by a hash of their exchange
	for i, id := range b.items {
		gains, loses := hi[i] > tie, lo[i] < -tie
		if p.lead[id] == pivot || !gains && !loses {
			tied = append(tied, id)
		}
		if touch := 0.99 * nearTie * f.most; gains != loses && lo[i] < touch && hi[i] > -touch && p.close(id, pivot) {
			pc.blurred = true
		}
		if p.lead[id] == pivot || loses && !gains {
			continue
		}
		total, byGroup := &pc.unsure, pc.maybeIn
		if gains && !loses {
			total, byGroup = &pc.ahead, pc.aheadIn
		}
		it := p.items[id]
		*total += it.rows
		for _, g := range p.groupsOf[it.class] {
			byGroup[g] += it.rows
		}
		if gains && loses {
			// Exchanges that coincide divide the frame in the same proportion.
			balance := min(-lo[i], hi[i]) / (hi[i] - lo[i])
			rows := &coinciding[uint8(mix(0, uint64(balance*1e7+math.Phi)))]
			*rows += it.rows
			if cross.count++; float64(*rows)*math.Sqrt(balance) > heaviest {
				heaviest, cross.share = float64(*rows)*math.Sqrt(balance), float64(*rows)
				cross.cut = cut{kind: exchangeCut, a: id, b: pivot}
			}
		}
	}
	cross.share /= float64(max(pc.unsure, 1))
	return cross, tied
}

// decideTied decides a check whose top ends among points that are near-tied all
// over the cell: it must hold however they fall.
func (p *prover) decideTied(b *band, c *check, tied []int32, inside []float64) State {
	l := p.climb(tied, inside, exact)
	l.above, l.aboveIn = b.above+p.pivotCounts.ahead, slices.Clone(b.aboveIn)
	for g, rows := range p.pivotCounts.aheadIn {
		l.aboveIn[g] += rows
	}
	if need := c.k - l.above; need < 1 || int(need) > len(l.rows) {
		return Mixed // the cell is so thin that its inside is on a border
	}
	if l.shortfall(c) > 0 {
		return Violating
	}
	return Satisfactory
}
