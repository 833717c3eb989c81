package guess

import (
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// leastTotalMiss is the fewest rows by which a total is said to miss, if it misses at all.
const leastTotalMiss = 0.25

// cutTotals is what a cut needs if its checks are about a total.
type cutTotals struct {
	isTotal bool
	// joined says that the total runs on over the next cut's list.
	joined bool
	// gained is, by check, the gain of the rows that are taken to be selected.
	gained []float64
}

func (t *cutTotals) resetTotals(cutoff *proof.Cutoff) {
	t.isTotal = cutoff.IsTotal()
	t.joined = cutoff.Joined
}

// noteAbove starts a cut's gains with the items that score above a level under the centre, and are
// not near. Those are given in the order of the cut's list.
func (e *estimator) noteAbove(c *cut, level float32, near []int32) {
	if !c.isTotal {
		return
	}
	c.gained = work.Sized(c.gained, len(c.checks))
	clear(c.gained)
	e.meter.Spend(len(e.centre)/4 + int(c.above))
	for at, item := range c.all.items {
		switch {
		case len(near) > 0 && near[0] == item:
			near = near[1:]
		case e.centre[at] > level && item != padding:
			c.addPoint(c.gained, item)
		}
	}
}

// addPoint adds the gains of the rows at an item's point, if the cut is about a total.
func (c *cut) addPoint(totals []float64, item int32) {
	if !c.isTotal {
		return
	}
	for i, check := range c.checks {
		p := check.Total.At(item)
		totals[i] += p.Mean * float64(p.Rows)
	}
}

// startTotals adds a cut's own gains to those of the lists before it in its pool.
func (e *estimator) startTotals(c *cut) {
	if len(e.totals) == 0 {
		e.totals = append(e.totals, c.gained...)
		return
	}
	for i, gain := range c.gained {
		e.totals[i] += gain
	}
}

// totalShortfall is cutShortfall for a total, once the cut's items are scored.
func (e *estimator) totalShortfall(c *cut) float64 {
	e.startTotals(c)
	k := c.checks[0].K
	lo, hi := e.markLevel, e.markLevel
	if c.mark == 0 {
		lo, hi = c.bracket(e.meter, e.scores, k-c.above, k-c.above, 12, 0, c.spacing)
	}
	placed := c.above
	e.band = e.band[:0]
	for at, score := range e.scores {
		switch {
		case score <= lo || c.sizes[at] == 0:
		case score > hi:
			placed += c.sizes[at]
			c.addPoint(e.totals, c.items[at])
		default:
			e.band = append(e.band, entry{score: score, item: c.items[at], rows: c.sizes[at]})
		}
	}
	band, placed := e.narrow(c, e.band, placed, k, k)
	e.meter.Spend(40 + len(e.scores)*(1+len(c.checks))/4 + 2*len(e.band) + len(band)*bits.Len(uint(len(band))))
	sortEntries(band)
	e.kept = e.kept[:0]
	for _, next := range band {
		e.kept = append(e.kept, next.item)
	}
	e.fillTop(c, k-placed, e.kept)
	return e.missTotals(c)
}

// regionShortfall returns by how many rows an order of a cut's points misses its totals.
func (e *estimator) regionShortfall(c *cut, order []int32) float64 {
	e.startTotals(c)
	e.meter.Spend(len(order) * len(c.checks) / 2)
	if c.mark == 0 {
		e.fillTop(c, c.checks[0].K-c.above, order)
		return e.missTotals(c)
	}
	for _, item := range order[:slices.Index(order, c.mark)] {
		c.addPoint(e.totals, item)
	}
	return e.missTotals(c)
}

// fillTop adds the gains of the rows that take so many places, from some points in order.
func (e *estimator) fillTop(c *cut, places int32, order []int32) {
	for _, item := range order {
		tied := e.points.RowsAt(item)
		if int(places) < len(tied) {
			e.meter.Spend(int(max(places, 0)))
			for i, check := range c.checks {
				e.totals[i] += check.Total.Sum(tied[:max(places, 0)]).Value()
			}
			return
		}
		c.addPoint(e.totals, item)
		places -= int32(len(tied))
	}
}

// missTotals returns by about how many rows the totals miss, once the last list of a pool is added.
func (e *estimator) missTotals(c *cut) (short float64) {
	if c.joined {
		return 0
	}
	for i, check := range c.checks {
		if missing := check.Total.Need - e.totals[i]; missing > 0 {
			short += leastTotalMiss + min(missing/check.Total.Unit, 1e9)
		}
	}
	e.totals = e.totals[:0]
	return short
}

// hasTotals reports whether any cut is about a total.
func (e *estimator) hasTotals() bool { return len(e.cuts) > 0 && e.cuts[len(e.cuts)-1].isTotal }
