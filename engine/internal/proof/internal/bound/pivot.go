package bound

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Pivot bounds counts by comparing each row with one point, the pivot.
//
// A row that never falls more than ties.CrossTie behind the pivot is ahead of it or
// near-tied with it, so ranking it ahead is one way for near-ties to fall. A check that
// fails in that ranking fails, borders included. A check that holds in it holds
// everywhere but next to the borders. This decides cells that end on an exchange,
// which no strict bound can.
type Pivot struct {
	*Intervals
	Ranking *ties.Ranking

	// The rest describe the last comparison.
	cutoff   *Cutoff
	own      []int32 // the pivot's rows
	tied     []int32 // the items that are near-tied with it all over the frame, its own too
	touching []int32 // the items that fall short of a pass mark, but come within a near-tie of it
	// ahead counts the rows that never fall behind the pivot, and unsure those that may be on either side.
	ahead, unsure     int32
	aheadIn, unsureIn []int32 // the same, by group
	blurred           bool    // whether a wide band of near-ties with the pivot meets the frame
	selection         check.Selection
}

// Crossing is an exchange of item A with the pivot B, which crosses a frame.
type Crossing struct {
	A, B int32
	// Count is how many exchanges with the pivot cross the frame in all.
	Count int
	// Share is the part of the undecided rows whose exchanges coincide with this one.
	Share float64
}

// Remainder is what pivots leave undecided of some cutoffs.
type Remainder struct {
	Cutoffs []Cutoff
	// Crossing is the exchange that cuts deepest, for the top that has the most.
	Crossing Crossing
	// Blurred says that a check was closed although a wide band of near-ties may break it.
	Blurred bool
	// BorderMayPass says that a check about a pass mark fails inside the cell, and is open for a border.
	BorderMayPass bool
}

// Decide compares each open top with the point at which it ends under the weights
// inside, which are in the frame. It returns false if a check fails all over the frame.
func (p *Pivot) Decide(cutoffs []Cutoff, f *Frame, inside []float64, borders Borders) (left Remainder, possible bool) {
	for i, b := range cutoffs {
		if b.IsTotal() {
			if !p.decidePool(PoolAt(cutoffs, i), f, inside, borders, &left) {
				return Remainder{}, false
			}
			continue
		}
		var open []*check.Check
		for rest := b.Open; len(rest) > 0; {
			n := 1 // the checks that share a k, and so a pivot
			for n < len(rest) && rest[n].K == rest[0].K {
				n++
			}
			before := len(open)
			cross := p.compare(&b, f, inside, rest[0].K)
			for _, c := range rest[:n] {
				p.Spend(16 + len(p.own)/2)
				var outcome check.Outcome
				var borderMayPass bool
				if b.Mark != 0 {
					outcome, borderMayPass = p.decideAtMark(c, borders)
				} else {
					outcome = p.decideTop(c, inside, cross.Count > 0, borders.Care)
				}
				switch outcome {
				case check.Fails:
					return Remainder{}, false
				case check.Open:
					open = append(open, c)
					left.BorderMayPass = left.BorderMayPass || borderMayPass
				case check.Holds:
					left.Blurred = left.Blurred || p.blurred
				}
			}
			if len(open) > before && cross.Count > left.Crossing.Count {
				left.Crossing = cross
			}
			rest = rest[n:]
		}
		if open != nil {
			b.Open = open
			left.Cutoffs = append(left.Cutoffs, b)
		}
	}
	return left, true
}

// decideTop decides a check about the top that ends at the last pivot. crossed says whether an
// exchange with the pivot crosses the frame.
func (p *Pivot) decideTop(c *check.Check, inside []float64, crossed bool, care Care) check.Outcome {
	outcome := c.Decide(p)
	switch {
	case outcome == check.Open && !crossed:
		return p.decideTied(c, inside)
	case outcome == check.Holds && crossed && care == EveryBorder:
		return check.Open
	}
	return outcome
}

// reset forgets the last comparison, for one with a pivot among a cutoff's rows.
func (p *Pivot) reset(b *Cutoff, pivot int32) {
	p.cutoff = b
	p.own = p.RowsAt(pivot)
	p.tied, p.touching = p.tied[:0], p.touching[:0]
	p.ahead, p.unsure = 0, 0
	p.aheadIn, p.unsureIn = work.Sized(p.aheadIn, len(p.Groups)), work.Sized(p.unsureIn, len(p.Groups))
	clear(p.aheadIn)
	clear(p.unsureIn)
	p.blurred = false
}

// compare takes as the pivot the point that holds the k-th row under the weights
// inside, or the mark, and counts the rows on each side of it.
func (p *Pivot) compare(b *Cutoff, f *Frame, inside []float64, k int32) (cross Crossing) {
	pivot := b.Mark
	if pivot == 0 {
		pivot = p.PointAt(b.Items, p.Scores(b.Items, inside), k-b.Above).Item
	} else {
		f = f.forMark()
	}
	var ref kernel.Vec
	copy(ref[:], p.Gains.Row(pivot))
	lo, hi := p.Of(f, b.Items, &ref)
	p.Spend(2*len(b.Items) + len(p.Groups)/4)

	p.reset(b, pivot)
	tie := ties.CrossTie * f.least
	touch := ties.Touch * f.most
	heaviest := 0.0
	var coinciding [256]int32 // rows, by a hash of their exchange
	for i, id := range b.Items {
		gains, loses := hi[i] > tie, lo[i] < -tie
		switch {
		case b.Mark != 0 && !loses:
			gains = true // a near-tie reaches the mark
		case b.Mark != 0:
			if !gains && hi[i] >= -f.ClearGap() {
				p.touching = append(p.touching, id)
			}
		case p.Lead[id] == pivot || !gains && !loses:
			p.tied = append(p.tied, id)
		case gains != loses && lo[i] < touch && hi[i] > -touch && ties.Close(p.Points, id, pivot):
			p.blurred = true
		}
		if p.Lead[id] == pivot || loses && !gains {
			continue
		}
		total, byGroup := &p.unsure, p.unsureIn
		if gains && !loses {
			total, byGroup = &p.ahead, p.aheadIn
		}
		it := p.Items[id]
		*total += it.Rows
		for _, g := range p.GroupsOf[it.Class] {
			byGroup[g] += it.Rows
		}
		if gains && loses {
			// Exchanges that coincide divide the frame in the same proportion.
			balance := min(-lo[i], hi[i]) / (hi[i] - lo[i])
			alike := &coinciding[uint8(rows.Mix(0, uint64(balance*1e7+math.Phi)))]
			*alike += it.Rows
			cross.Count++
			if weight := float64(*alike) * math.Sqrt(balance); weight > heaviest {
				heaviest = weight
				cross = Crossing{A: id, B: pivot, Count: cross.Count, Share: float64(*alike)}
			}
		}
	}
	cross.Share /= float64(max(p.unsure, 1))
	return cross
}

// Count implements [check.Counter], for the last pivot.
func (p *Pivot) Count(group, k int32) (least, most int32) {
	k -= p.cutoff.Above
	ahead, maybe := p.aheadIn[group], p.unsureIn[group]
	// through returns the group's rows and the others' up to and within the pivot,
	// when extra unsure rows come first and the top ends there if it can.
	through := func(extra int32) (own, others int32) {
		taken := min(max(k-p.ahead-extra, 0), int32(len(p.own)))
		own = ahead + p.CountIn(p.own[:taken], group)
		return own, p.ahead + taken - own
	}
	own, others := through(p.unsure - maybe)
	least = max(0, min(own, k-others-(p.unsure-maybe)))
	own, others = through(maybe)
	most = min(k, max(own+maybe, k-others))
	return p.cutoff.AboveIn[group] + least, p.cutoff.AboveIn[group] + most
}

// decideTied decides a check whose top ends among points that are near-tied all
// over the frame: it must hold however they fall.
func (p *Pivot) decideTied(c *check.Check, inside []float64) check.Outcome {
	r := p.Ranking
	r.Rank(p.tied, inside, 0)
	r.Above = p.cutoff.Above + p.ahead
	r.AboveIn = slices.Clone(p.cutoff.AboveIn)
	for g, ahead := range p.aheadIn {
		r.AboveIn[g] += ahead
	}
	if need := c.K - r.Above; need < 1 || int(need) > len(r.Rows) {
		return check.Open // the cell is so thin that its inside is on a border
	}
	if r.Shortfall(c) > 0 {
		return check.Fails
	}
	return check.Holds
}
