package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// pair is two places, in the order of one cut, whose rows may be exchanged.
type pair struct{ cut, above, below int }

// noPair goes with a facet that is no exchange, such as a limit on the weights.
var noPair = pair{cut: -1}

// exchange is two items of one cut: the one above it, and the one below.
type exchange struct{ cut, above, below int32 }

// region is an order of each cut's points, and its nearest weights.
type region struct {
	orders  [][]int32
	w       []float64
	angle   float64
	short   float64    // by how many rows the orders miss the rules
	binding []exchange // those on which w lies
}

func (r *region) clone() region {
	c := *r
	c.orders = make([][]int32, len(r.orders))
	for i, order := range r.orders {
		c.orders[i] = slices.Clone(order)
	}
	return c
}

// enter returns the region of w, among the rows that are nearest to its cuts.
func (x *exchanger) enter(w []float64) region {
	axes := make([][]float64, len(w))
	for j := range axes {
		axes[j] = make([]float64, len(w))
		axes[j][j] = 1
	}
	x.focus(w, axes, itemsPerColumn*len(w))
	r := region{w: w, angle: geom.Angle(x.q, w), orders: make([][]int32, len(x.cuts))}
	x.margin = 1
	for i := range x.cuts {
		c := &x.cuts[i]
		r.orders[i] = x.movable(c)
		x.sortByScore(r.orders[i], w)
		x.margin = min(x.margin, max(1e-4*float64(c.spacing), 1e-11))
	}
	r.short = x.miss(&r)
	return r
}

// movable returns the points of a cut's shortlist, and its mark if it has one. A row that equals
// the mark in every column reaches it under all weights, so that row is counted above the cut instead.
func (x *exchanger) movable(c *cut) (items []int32) {
	for _, it := range c.items {
		switch {
		case it == padding:
		case c.mark != 0 && x.points.EqualsMark(it, c.mark, nil):
			c.above += x.points.Items[it].Rows
			c.addPoint(c.gained, it)
			for _, g := range x.points.GroupsOf[x.points.Items[it].Class] {
				c.aboveIn[g] += x.points.Items[it].Rows
			}
		case x.points.Lead[it] == it:
			items = append(items, it)
		}
	}
	if c.mark != 0 {
		items = append(items, c.mark)
	}
	return items
}

// sortByScore sorts items by their falling scores under w.
func (x *exchanger) sortByScore(items []int32, w []float64) {
	x.score(items, w)
	entries := make([]rows.Scored, len(items))
	for at, it := range items {
		entries[at] = rows.Scored{Score: x.exact[at], Item: it}
	}
	x.meter.Spend(16 * len(entries))
	slices.SortFunc(entries, rows.BestFirst)
	for at, e := range entries {
		items[at] = e.Item
	}
}

// sortAgain is sortByScore for items that are nearly in order. It sorts by insertion.
func (x *exchanger) sortAgain(items []int32, w []float64) {
	x.score(items, w)
	moves := 0
	for i, it := range items {
		score := x.exact[i]
		for ; i > 0 && x.exact[i-1] < score; i-- {
			items[i] = items[i-1]
			x.exact[i] = x.exact[i-1]
			moves++
		}
		items[i] = it
		x.exact[i] = score
	}
	x.meter.Spend(len(items) + moves/3)
}

// score sets exact to the items' scores under w, in double precision.
func (x *exchanger) score(items []int32, w []float64) {
	var v kernel.Vec
	copy(v[:], w)
	x.exact = work.Sized(x.exact, len(items))
	x.meter.Spend(10 + len(items)*(len(w)+4)/32)
	x.points.Gains.Scores(x.exact, items, &v)
}

// miss returns by how many rows a region's orders miss the rules.
func (x *exchanger) miss(r *region) (short float64) {
	for i := range x.cuts {
		c := &x.cuts[i]
		if c.isTotal {
			short += x.regionShortfall(c, r.orders[i])
			continue
		}
		x.counts = append(x.counts[:0], c.aboveIn...)
		if c.mark == 0 {
			short += x.tally(c.checks, c.above, r.orders[i])
			continue
		}
		selected := c.above
		for _, it := range r.orders[i][:slices.Index(r.orders[i], c.mark)] {
			for _, row := range x.points.RowsAt(it) {
				selected++
				for _, g := range x.points.GroupsOf[x.points.ClassOf[row]] {
					x.counts[g]++
				}
			}
		}
		x.meter.Spend(len(r.orders[i])/4 + int(selected-c.above))
		short += x.missMark(c.checks, selected)
	}
	return short
}

// borders returns the places in an order that no row may cross.
func (x *exchanger) borders(c *cut, order []int32) (borders []int) {
	add := func(at int) {
		if at > 0 && at < len(order) && (len(borders) == 0 || borders[len(borders)-1] < at) {
			borders = append(borders, at)
		}
	}
	if c.mark != 0 {
		at := slices.Index(order, c.mark)
		add(at)
		add(at + 1)
		return borders
	}
	placed := c.above
	checks := c.checks
	for at := 0; len(checks) > 0; at++ {
		placed += int32(len(x.points.RowsAt(order[at])))
		if checks[0].K < placed {
			add(at) // the top ends among the point's own rows, so nothing may pass it either way
		}
		for ; len(checks) > 0 && checks[0].K <= placed; checks = checks[1:] {
			add(at + 1)
		}
	}
	return borders
}

// project finds the nearest weights of a region's orders, and sorts them by those. It
// returns false if there are none nearer than limit.
func (x *exchanger) project(r *region, limit float64) bool {
	d := len(x.q)
	borders := make([][]int, len(x.cuts))
	for i := range x.cuts {
		borders[i] = x.borders(&x.cuts[i], r.orders[i])
	}
	x.pairs = x.pairs[:0]
	x.normals = work.Sized(x.normals, 8*d*d)
	inside := false
	shortest := math.Cos(min(limit, 1.57)) // a shorter projection is further than the limit
	x.corner.Project(x.q, func(w []float64, slack float64) []float64 {
		if geom.Dot(w, x.q) < shortest*shortest {
			return nil
		}
		normal := x.violatedFacet(r, borders, w, slack)
		inside = normal == nil
		return normal
	})
	if !inside {
		return false
	}
	r.w = geom.Unit(x.corner.Point)
	r.angle = geom.Angle(x.q, r.w)
	r.binding = nil
	for _, facet := range x.corner.Facets() {
		// A facet is a slice of normals, so its capacity tells which pair it belongs to.
		p := x.pairs[(cap(x.normals)-cap(facet))/d]
		if p != noPair {
			order := r.orders[p.cut]
			r.binding = append(r.binding, exchange{cut: int32(p.cut), above: order[p.above], below: order[p.below]})
		}
	}
	for _, order := range r.orders {
		x.sortAgain(order, r.w)
	}
	return true
}

// violatedFacet returns the normal of a facet of the region that w is outside of by more than
// slack, or nil. It adds the normal to normals, and the facet's pair to pairs.
func (x *exchanger) violatedFacet(r *region, borders [][]int, w []float64, slack float64) []float64 {
	d := len(w)
	x.meter.Spend(20 + d*d/2)
	normal := x.normals[len(x.pairs)*d:][:d]
	sum := floats.Sum(w)
	if least := slices.Min(w); proof.FirstNudge*sum-least > slack { // a weight is too near zero
		for j := range normal {
			normal[j] = -proof.FirstNudge
		}
		normal[slices.Index(w, least)]++
		x.pairs = append(x.pairs, noPair)
		return normal
	}
	if depth, limit := x.limits.Depth(w); -depth*sum > slack {
		x.pairs = append(x.pairs, noPair)
		return append(normal[:0], limit...)
	}
	worst := x.worstPair(r, borders, w, x.margin*sum, slack)
	if worst == noPair {
		return nil
	}
	order := r.orders[worst.cut]
	floats.SubTo(normal, x.points.Gains.Row(order[worst.above]), x.points.Gains.Row(order[worst.below]))
	floats.AddConst(-x.margin, normal)
	x.pairs = append(x.pairs, worst)
	return normal
}

// worstPair returns the places on two sides of a border whose scores under w fall furthest short
// of being a margin apart. It returns noPair if none fall short by more than slack.
func (x *exchanger) worstPair(r *region, borders [][]int, w []float64, margin, slack float64) pair {
	worst := noPair
	for i, order := range r.orders {
		x.score(order, w)
		for b, at := range borders[i] {
			from, to := 0, len(order)
			if b > 0 {
				from = borders[i][b-1]
			}
			if b+1 < len(borders[i]) {
				to = borders[i][b+1]
			}
			above, below := x.exact[from:at], x.exact[at:to]
			lowest, _ := kernel.Extent(above)
			_, highest := kernel.Extent(below)
			if highest+margin-lowest > slack {
				slack = highest + margin - lowest
				worst.cut = i
				worst.above = from + slices.Index(above, lowest)
				worst.below = at + slices.Index(below, highest)
			}
		}
		x.meter.Spend(len(order)/8 + 4*len(borders[i]))
	}
	return worst
}

// place returns where the items of an exchange stand in their order.
func (r *region) place(e exchange) pair {
	order := r.orders[e.cut]
	return pair{cut: int(e.cut), above: slices.Index(order, e.above), below: slices.Index(order, e.below)}
}

func (r *region) swap(p pair) {
	order := r.orders[p.cut]
	order[p.above], order[p.below] = order[p.below], order[p.above]
}
