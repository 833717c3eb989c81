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

// region is an order of each cut's points, and its nearest weights.
type region struct {
	orders  [][]int32
	w       []float64
	angle   float64
	short   float64
	holding [][3]int32 // the cuts and items of the exchanges on which w lies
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
		for _, it := range x.cuts[i].items {
			switch c := &x.cuts[i]; {
			case it == padding:
			case c.mark != 0 && x.points.EqualsMark(it, c.mark, nil): // no margin can part it from the mark
				c.above += x.points.Items[it].Rows
				for _, g := range x.points.GroupsOf[x.points.Items[it].Class] {
					c.aboveIn[g] += x.points.Items[it].Rows
				}
			case x.points.Lead[it] == it:
				r.orders[i] = append(r.orders[i], it)
			}
		}
		if mark := x.cuts[i].mark; mark != 0 {
			r.orders[i] = append(r.orders[i], mark)
		}
		x.margin = min(x.margin, max(1e-4*float64(x.cuts[i].spacing), 1e-11))
		x.score(r.orders[i], w)
		entries := make([]rows.Scored, len(x.exact))
		for at, it := range r.orders[i] {
			entries[at] = rows.Scored{Score: x.exact[at], Item: it}
		}
		x.meter.Spend(16 * len(entries))
		slices.SortFunc(entries, rows.BestFirst)
		for at, e := range entries {
			r.orders[i][at] = e.Item
		}
	}
	r.short = x.miss(&r)
	return r
}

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
	placed, checks := c.above, c.checks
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
	for at := 0; len(checks) > 0; at++ {
		if placed += int32(len(x.points.RowsAt(order[at]))); checks[0].K < placed {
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
	d, borders := len(x.q), make([][]int, len(x.cuts))
	for i := range x.cuts {
		borders[i] = x.borders(&x.cuts[i], r.orders[i])
	}
	x.pairs, x.normals = x.pairs[:0], work.Sized(x.normals, 8*d*d)
	inside, shortest := false, math.Cos(min(limit, 1.57))
	x.corner.Project(x.q, func(w []float64, slack float64) []float64 {
		if geom.Dot(w, x.q) < shortest*shortest {
			return nil
		}
		x.meter.Spend(20 + d*d/2)
		worst, normal, margin := pair{cut: -1}, x.normals[len(x.pairs)*d:][:d], x.margin*floats.Sum(w)
		if least := slices.Min(w); proof.FirstNudge*floats.Sum(w)-least > slack {
			for j := range normal {
				normal[j] = -proof.FirstNudge
			}
			normal[slices.Index(w, least)]++
			x.pairs = append(x.pairs, worst)
			return normal
		}
		if depth, limit := x.limits.Depth(w); -depth*floats.Sum(w) > slack {
			x.pairs = append(x.pairs, worst)
			return append(normal[:0], limit...)
		}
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
				lowest, _ := kernel.Extent(x.exact[from:at])
				if _, highest := kernel.Extent(x.exact[at:to]); highest+margin-lowest > slack {
					slack, worst = highest+margin-lowest, pair{i, from + slices.Index(x.exact[from:at], lowest), at + slices.Index(x.exact[at:to], highest)}
				}
			}
			x.meter.Spend(len(order)/8 + 4*len(borders[i]))
		}
		if inside = worst.cut < 0; inside {
			return nil
		}
		order := r.orders[worst.cut]
		floats.SubTo(normal, x.points.Gains.Row(order[worst.above]), x.points.Gains.Row(order[worst.below]))
		floats.AddConst(-x.margin, normal)
		x.pairs = append(x.pairs, worst)
		return normal
	})
	if !inside {
		return false
	}
	r.w, r.holding = geom.Unit(x.corner.Point), nil
	r.angle = geom.Angle(x.q, r.w)
	for _, facet := range x.corner.Facets() {
		if p := x.pairs[(cap(x.normals)-cap(facet))/d]; p.cut >= 0 {
			r.holding = append(r.holding, [3]int32{int32(p.cut), r.orders[p.cut][p.above], r.orders[p.cut][p.below]})
		}
	}
	for _, order := range r.orders {
		x.score(order, r.w)
		moves := 0
		for i, it := range order {
			score := x.exact[i]
			for ; i > 0 && x.exact[i-1] < score; i, moves = i-1, moves+1 {
				order[i], x.exact[i] = order[i-1], x.exact[i-1]
			}
			order[i], x.exact[i] = it, score
		}
		x.meter.Spend(len(order) + moves/3)
	}
	return true
}

func (r *region) place(h [3]int32) pair {
	return pair{int(h[0]), slices.Index(r.orders[h[0]], h[1]), slices.Index(r.orders[h[0]], h[2])}
}

func (r *region) swap(p pair) {
	order := r.orders[p.cut]
	order[p.above], order[p.below] = order[p.below], order[p.above]
}
