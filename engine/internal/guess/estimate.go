package guess

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// estimator says quickly by about how many rows some weights miss the counting rules. It
// looks only at the rows that are likely to be near a cut, in single precision, and
// ignores near-ties.
type estimator struct {
	*Table
	meter *work.Meter
	cuts  []cut
	// markLevel is the score, less the mark, above which a row is taken to reach it.
	markLevel float32

	// Scratch space.
	scores []float32 // by place in a shortlist
	centre []float32 // the scores under the weights that focus was given
	spread []float32 // the variances of those scores
	places []int32   // in a shortlist
	kept   []int32   // items
	counts []int32   // by group: its selected rows
	band   []entry   // the items around a cut
	totals []float64 // by check: the gain so far of a pool of lists
}

// cut is some checks with nearby k, or with one pass mark, and the rows that are likely to decide them.
type cut struct {
	checks    []*proof.Check // by increasing k
	all       *selection     // its list
	wide      selection      // the items that the next few focuses choose from
	hasWide   bool           // whether wide is in use
	mark      int32          // the mark's item, or 0
	selection                // the items near the cut
	spacing   float32        // the usual gap between scores at the cut
	cutTotals
}

// selection is some of a list's items, and counts of the rows that are left out and taken to be selected.
type selection struct {
	shortlist
	above   int32
	aboveIn []int32 // by group
}

// entry is an item, its score, and the rows that it stands for.
type entry struct {
	score      float32
	item, rows int32
}

// reset sets the estimator to the rules of a subproblem of all weights.
func (e *estimator) reset(m *work.Meter, root *proof.Subproblem) {
	cutoffs := root.Cutoffs()
	e.meter = m
	e.totals = e.totals[:0]
	e.cuts = slices.Grow(e.cuts[:0], len(cutoffs))[:len(cutoffs)]
	e.markLevel = -1e-30 // rows that equal the mark reach it
	for i := range cutoffs {
		c := &e.cuts[i]
		c.checks = cutoffs[i].Open
		c.all = &e.lists[cutoffs[i].List]
		c.mark = cutoffs[i].Mark
		c.ref = cutoffs[i].Ref
		c.resetTotals(&cutoffs[i])
		c.spacing = 1 / float32(c.all.rows)
	}
}

// shortfall returns 0 if w seems to meet the rules.
func (e *estimator) shortfall(w []float64) (short float64) {
	for i := range e.cuts {
		short += e.cutShortfall(&e.cuts[i], w)
	}
	return short
}

func (e *estimator) cutShortfall(c *cut, w []float64) (short float64) {
	e.scores = c.scores(e.meter, e.scores, w)
	if c.isTotal {
		return e.totalShortfall(c)
	}
	if c.mark != 0 {
		e.meter.Spend(20 + len(e.scores)/32 + 2*len(c.runs))
		return e.missMark(c.checks, e.countAbove(c, e.markLevel))
	}
	first, last := c.checks[0].K, c.checks[len(c.checks)-1].K
	lo, hi := c.bracket(e.meter, e.scores, first-c.above, last-c.above, 12, 0, c.spacing)
	placed := e.countAbove(c, hi)
	e.places = work.Sized(e.places, len(e.scores))
	e.band = e.band[:0]
	for _, at := range kernel.Between(e.places, e.scores, lo, hi) {
		if c.sizes[at] > 0 {
			e.band = append(e.band, entry{score: e.scores[at], item: c.items[at], rows: c.sizes[at]})
		}
	}
	e.meter.Spend(40 + len(e.scores)/24 + 2*len(c.runs) + 2*len(e.band))
	band, placed := e.narrow(c, e.band, placed, first, last)
	sortEntries(band)
	e.kept = e.kept[:0]
	for _, next := range band {
		e.kept = append(e.kept, next.item)
	}
	e.meter.Spend(len(band) * bits.Len(uint(len(band))) / 2)
	return e.tally(c.checks, placed, e.kept)
}

// countAbove sets the counts to those of a cut's rows above a level, and returns their total.
func (e *estimator) countAbove(c *cut, level float32) int32 {
	e.counts = append(e.counts[:0], c.aboveIn...)
	placed := c.above
	start := int32(0)
	for _, run := range c.runs {
		above, _ := kernel.Above(e.scores[start:run.end], c.sizes[start:run.end], level, level)
		placed += above
		start = run.end
		for _, g := range e.points.GroupsOf[run.class] {
			e.counts[g] += above
		}
	}
	return placed
}

// missMark returns by how many rows the counts, of so many selected, miss some checks.
func (e *estimator) missMark(checks []*proof.Check, selected int32) (short float64) {
	for _, c := range checks {
		own := e.counts[c.Group]
		switch {
		case c.Share == nil && c.Ratio == nil:
			short += miss(c, e.counts)
		case selected == 0:
			short += 2
		case c.Share != nil:
			short += float64(max(0, c.Share.Own.Of(selected)-own, c.Share.Others.Of(selected)-(selected-own)))
		case len(c.Ratio.Groups) > 0:
			short += miss(c, e.counts)
		}
	}
	return short
}

// narrow drops the entries that come after the last-th row, and those before the first-th,
// which it places. It stops when few are left to sort.
func (e *estimator) narrow(c *cut, band []entry, placed, first, last int32) ([]entry, int32) {
	for len(band) > 12 {
		e.meter.Spend(len(band))
		pivot := rows.MedianOf3(band[0].score, band[len(band)/2].score, band[len(band)-1].score)
		var higher, equal int32
		for _, x := range band {
			if x.score > pivot {
				higher += x.rows
			} else if x.score == pivot {
				equal += x.rows
			}
		}
		// Those at the pivot go with the side that is dropped, if the cuts are past them.
		lo, hi := float32(math.Inf(-1)), float32(math.Inf(1))
		if placed+higher >= last {
			lo = math.Nextafter32(pivot, hi)
		} else if placed+higher+equal >= last {
			lo = pivot
		}
		if placed+higher+equal < first {
			hi = math.Nextafter32(pivot, float32(math.Inf(-1)))
		} else if placed+higher < first {
			hi = pivot
		}
		n := 0
		for _, x := range band {
			if x.score > hi {
				placed += x.rows
				e.place(c, x)
			} else if x.score >= lo {
				band[n] = x
				n++
			}
		}
		if n == len(band) {
			break
		}
		band = band[:n]
	}
	return band, placed
}

// place adds an entry's rows to the counts, or to a cut's totals.
func (e *estimator) place(c *cut, x entry) {
	if c.isTotal {
		c.addPoint(e.totals, x.item)
		return
	}
	for _, g := range e.points.GroupsOf[e.points.Items[x.item].Class] {
		e.counts[g] += x.rows
	}
}

// tally adds the rows of some points, in order, to the counts of so many rows placed
// already, and returns by how many rows the checks are missed.
func (e *estimator) tally(checks []*proof.Check, placed int32, order []int32) (short float64) {
	ps := e.points
	before := placed
	e.meter.Spend(len(checks) + len(e.counts)/8)
	for _, it := range order {
		for _, row := range ps.RowsAt(it) {
			for _, g := range ps.GroupsOf[ps.ClassOf[row]] {
				e.counts[g]++
			}
			placed++
			for checks[0].K == placed {
				short += miss(checks[0], e.counts)
				checks = checks[1:]
				if len(checks) == 0 {
					e.meter.Spend(int(placed - before))
					return short
				}
			}
		}
	}
	return short + float64(len(checks)) // only scores that overflow leave a top unfilled
}

// miss returns by how many rows the groups' counts miss a check.
func miss(c *proof.Check, counts []int32) (short float64) {
	if c.Ratio == nil {
		return float64(max(0, c.Min-counts[c.Group], counts[c.Group]-c.Max))
	}
	r := c.Ratio
	highest := r.Rate(0, 0)
	for i, g := range r.Groups {
		if rate := r.Rate(i, counts[g]); rate.Compare(highest) > 0 {
			highest = rate
		}
	}
	wanted := float64(r.Num) / float64(r.Den) * float64(highest.Count) / float64(highest.Size)
	for i, g := range r.Groups {
		if !r.Allows(r.Rate(i, counts[g]), highest) {
			short += max(0.5, wanted*float64(r.Sizes[i])-float64(counts[g]))
		}
	}
	return short
}

// sortEntries sorts by falling score, by insertion if there are few.
func sortEntries(entries []entry) {
	if len(entries) > 32 {
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(b.score, a.score) })
		return
	}
	for i, e := range entries {
		for ; i > 0 && entries[i-1].score < e.score; i-- {
			entries[i] = entries[i-1]
		}
		entries[i] = e
	}
}
