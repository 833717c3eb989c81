package bound

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// poolSides is what pivots have found of one pool, over all its lists.
type poolSides struct {
	// inside and borders have each check's span away from the cell's borders, and with them.
	inside, borders []span
	crossing        Crossing
	blurred         bool
}

// decidePool is [Pivot.Decide] for one pool. It adds what stays open to left.
func (p *Pivot) decidePool(pool []Cutoff, f *Frame, inside []float64, borders Borders, left *Remainder) bool {
	if pool == nil {
		return true
	}
	n := len(pool[0].Open)
	spans := p.totals.newSpans(2 * n)
	sides := poolSides{inside: spans[:n], borders: spans[n:]}
	for i := range pool {
		b := &pool[i]
		cross := p.compare(b, f, inside, b.Open[0].K)
		if cross.Count > sides.crossing.Count {
			sides.crossing = cross
		}
		sides.blurred = sides.blurred || p.blurred
		p.Spend(n * (16 + len(b.Items)))
		if b.Mark != 0 {
			p.addMark(&sides, f, borders)
		} else {
			p.addTop(&sides, f, inside, cross.Count > 0)
		}
	}
	outcomes := make([]check.Outcome, n)
	for i, c := range pool[0].Open {
		outcome := c.Total.Within(sides.inside[i].least, sides.inside[i].most)
		doubted := outcome == check.Holds && borders.Care == EveryBorder
		switch {
		case pool[0].Mark == 0 && doubted && sides.crossing.Count > 0:
			outcome = check.Open
		case pool[0].Mark != 0 && (doubted || outcome == check.Fails && borders.Care != IgnoreBorders):
			outcome = c.Total.Within(sides.borders[i].least, sides.borders[i].most)
			left.BorderMayPass = left.BorderMayPass || !doubted && outcome != check.Fails
		}
		if outcome == check.Fails {
			return false
		}
		left.Blurred = left.Blurred || outcome == check.Holds && sides.blurred
		outcomes[i] = outcome
	}
	open := keepOpen(slices.Clone(pool), outcomes)
	if open != nil && sides.crossing.Count > left.Crossing.Count {
		left.Crossing = sides.crossing
	}
	left.Cutoffs = append(left.Cutoffs, open...)
	return true
}

// addMark adds the part of the list whose pass mark was the last pivot.
func (p *Pivot) addMark(sides *poolSides, f *Frame, borders Borders) {
	b, t := p.cutoff, &p.totals
	tie := ties.CrossTie * f.least
	t.sure, t.free = t.sure[:0], t.free[:0]
	for i, item := range b.Items {
		if p.lo[i] >= -tie {
			t.sure = append(t.sure, item)
		} else if p.hi[i] > tie {
			t.free = append(t.free, item)
		}
	}
	var onBorder []int32
	for _, item := range p.touching {
		if ties.Close(p.Points, item, b.Mark) { // its band of near-ties may reach far into the cell
			t.free = append(t.free, item)
		} else if borders.Care != IgnoreBorders && borders.mayReach(p.Scorer, item, b.Mark) {
			onBorder = append(onBorder, item)
		}
	}
	for i, c := range b.Open {
		sure := c.Total.AddPoints(b.Sums[i], t.sure)
		for _, s := range [2]*span{&sides.inside[i], &sides.borders[i]} {
			s.add(sure)
			s.addAny(c.Total, t.free)
		}
		sides.borders[i].addAny(c.Total, onBorder)
	}
}

// addTop adds the part of the list whose top ends at the last pivot. Unless an exchange with the pivot
// crosses the frame, that part is exact: the least that the rows near-tied with the pivot allow.
//
// Otherwise there are two levels. The top ends at the pivot or before it, and has no row that is
// behind it; or it ends later, and has every row that is ahead.
func (p *Pivot) addTop(sides *poolSides, f *Frame, inside []float64, crossed bool) {
	b, t := p.cutoff, &p.totals
	tie := ties.CrossTie * f.least
	t.lowest, t.highest = work.Sized(t.lowest, len(b.Items)), work.Sized(t.highest, len(b.Items))
	t.sure = t.sure[:0]
	places := b.Open[0].K - b.Above
	need := places
	for i, item := range b.Items {
		gains, loses := p.hi[i] > tie, p.lo[i] < -tie
		t.lowest[i], t.highest[i] = 0, 1
		switch tied := p.RowsAt(item); {
		case tied[0] == p.own[0]:
			t.lowest[i] = 1
		case gains && !loses:
			t.lowest[i] = 1
			t.sure = append(t.sure, item)
			need -= int32(len(tied))
		case loses && !gains:
			t.highest[i] = 0
		}
	}
	isExact := !crossed && need >= 1
	if isExact {
		p.Ranking.Rank(p.tied, inside, 0)
		isExact = int(need) <= len(p.Ranking.Rows) // unless the cell is so thin that its inside is on a border
	}
	for i, c := range b.Open {
		s := &sides.inside[i]
		s.add(b.Sums[i])
		if isExact {
			s.add(c.Total.AddPoints(rows.Sum{}, t.sure))
			s.add(p.Ranking.LeastTotal(need, &c.Total.Form))
		} else {
			t.addTop(s, c.Total, b.Items, places, 2)
		}
	}
}
