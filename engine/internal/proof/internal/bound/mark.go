package bound

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// A pass mark is a level that is known, so it needs neither a histogram nor a search for a pivot.

// narrowMark is [Histogram.Narrow] for a pass mark.
func (h *Histogram) narrowMark(b *Cutoff, f *Frame, keepFailed bool) *Cutoff {
	gap := f.ClearGap()
	s := &h.selection
	s.Reset(b.Above, b.AboveIn)
	intervals := h.inBatches(f, b.Items, &b.Ref)
	h.Spend(len(b.classes) + 16*len(b.Open))
	h.scratch.Items = work.Sized(h.scratch.Items, len(b.Items))
	h.byClass = work.Sized(h.byClass, 2*len(h.ClassRows)) // here: each class's unsure rows, then its sure ones
	for _, class := range b.classes {
		h.byClass[2*class], h.byClass[2*class+1] = 0, 0
	}
	kept := h.scratch.Items
	n := 0
	for first := 0; first < len(b.Items); first += batchItems {
		ids, lo, hi := intervals.from(first)
		for i, id := range ids {
			var above, within int32 // 1 or 0; branches would mispredict
			if lo[i] > gap {
				above = 1
			}
			if hi[i] >= -gap {
				within = 1
			}
			it := h.Items[id]
			h.byClass[2*it.Class+above] += within * it.Rows
			kept[n] = id
			n += int(within - above)
		}
	}
	for _, class := range b.classes {
		s.Unsure.Add(&h.Classes, rows.Item{Class: class, Rows: h.byClass[2*class]})
		s.Sure.Add(&h.Classes, rows.Item{Class: class, Rows: h.byClass[2*class+1]})
	}
	h.scratch.Open = h.scratch.Open[:0]
	for _, c := range b.Open {
		outcome := c.AtMark(s)
		if outcome == check.Fails && !keepFailed {
			return nil
		}
		if outcome != check.Holds {
			h.scratch.Open = append(h.scratch.Open, c)
		}
	}
	h.left = *b
	h.left.Open = h.scratch.Open
	h.left.Items = kept[:n]
	h.left.rows = s.Unsure.All
	h.left.Above = s.Sure.All
	h.left.AboveIn = s.Sure.In
	return &h.left
}

// decideAtMark decides a check about the pass mark that was the last pivot. If the check fails
// inside the cell and may hold on a border, it stays open and borderMayPass is true.
func (p *Pivot) decideAtMark(c *check.Check, borders Borders) (outcome check.Outcome, borderMayPass bool) {
	s := p.selectedInside()
	inside := c.AtMark(s)
	if borders.Care == IgnoreBorders || inside == check.Open || inside == check.Holds && borders.Care != EveryBorder {
		return inside, false
	}
	for _, id := range p.touching {
		if !ties.Close(p.Points, id, p.cutoff.Mark) && borders.mayReach(p.Scorer, id, p.cutoff.Mark) {
			s.Unsure.Add(&p.Classes, p.Items[id])
		}
	}
	outcome = c.AtMark(s)
	return outcome, inside == check.Fails && outcome != check.Fails
}

// selectedInside returns the rows that reach the last pivot, a pass mark, away from the cell's borders.
func (p *Pivot) selectedInside() *check.Selection {
	s := &p.selection
	s.Reset(p.cutoff.Above+p.ahead, p.cutoff.AboveIn)
	s.Unsure.All = p.unsure
	for g := range s.Sure.In {
		s.Sure.In[g] += p.aheadIn[g]
		s.Unsure.In[g] = p.unsureIn[g]
	}
	for _, id := range p.touching {
		if ties.Close(p.Points, id, p.cutoff.Mark) { // its band of near-ties may reach far into the cell
			s.Unsure.Add(&p.Classes, p.Items[id])
		}
	}
	return s
}
