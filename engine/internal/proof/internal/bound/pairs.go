package bound

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// pairedItems is the largest cutoff whose rows are compared in pairs.
	pairedItems = 128
	// weakShare is about how much of a count's range pairs can rule out.
	weakShare = 0.25
)

// weakSpot is the bound of a quota that the histogram came nearest to refuting.
type weakSpot struct {
	check *check.Check // nil if it came near to none
	upper bool
}

// Pairs bounds a count by comparing rows in pairs. Two rows' scores move together more
// closely than either does with a common reference, so this rules out boxes that a
// [Histogram] cannot.
type Pairs struct {
	*Intervals
	members, others []int32 // the items inside and outside the group
	sizes           []int32 // by rival: its rows
	threats         []int32 // by rival: the side's rows that may be ahead of it
}

// Refute reports whether a cutoff's weak spot fails all over a box.
func (p *Pairs) Refute(b *Cutoff, f *Frame) bool {
	c := b.weak.check
	if c == nil || len(b.Items) > pairedItems {
		return false
	}
	p.members, p.others = p.members[:0], p.others[:0]
	for _, it := range b.Items {
		if p.InGroup(p.Items[it].Class, c.Group) {
			p.members = append(p.members, it)
		} else {
			p.others = append(p.others, it)
		}
	}
	places := c.K - b.Above
	counted := b.AboveIn[c.Group]
	if b.weak.upper {
		return p.outnumbered(p.others, p.members, places-(c.Max-counted), places, f)
	}
	return p.outnumbered(p.members, p.others, c.Min-counted, places, f)
}

// outnumbered reports whether one side surely gets fewer than it needs of some places.
//
// If it gets enough, each of its rows that does has at most places-need rivals
// ahead of it, and each rival that is left out has at least need of its rows ahead.
func (p *Pairs) outnumbered(side, rivals []int32, need, places int32, f *Frame) bool {
	if need <= 0 {
		return false
	}
	gap := f.ClearGap()
	var hopeful int32 // the side's rows that could be in such a top
	p.threats, p.sizes = work.Sized(p.threats, len(rivals)), work.Sized(p.sizes, len(rivals))
	threats, sizes := p.threats, p.sizes
	clear(threats)
	for i, it := range rivals {
		sizes[i] = p.Items[it].Rows
	}
	p.lo, p.hi = work.Sized(p.lo, len(rivals)), work.Sized(p.hi, len(rivals))
	p.Spend(len(side) * (6 + len(rivals)/2))
	for _, it := range side {
		copy(f.box.Ref[:], p.Gains.Row(it))
		p.Gains.Bounds(p.lo, p.hi, rivals, &f.box)
		own := p.Items[it].Rows
		var ahead int32
		for i, lo := range p.lo[:len(rivals)] {
			var sure int32 // all ones if the rival is ahead; a branch would mispredict
			if lo > gap {
				sure = -1
			}
			ahead += sure & sizes[i]
			threats[i] += ^sure & own
		}
		if ahead <= places-need {
			hopeful += own
		}
	}
	var safe int32 // the rivals' rows that could not be left out of it
	for i, threat := range threats {
		if threat < need {
			safe += sizes[i]
		}
	}
	return hopeful < need || safe > places-need
}
