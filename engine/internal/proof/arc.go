package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
)

// Arc is one of the two faces of two-column weights: 0 or 1. Weights on it are at a
// position that grows with their slope: from 0 to 1 on the first, and from -1 to 0 on the second.
type Arc int

// At returns the weights at a position.
func (face Arc) At(position float64) []float64 {
	w := []float64{1, 1}
	w[1-face] = math.Abs(position)
	return w
}

// Span returns the positions of the ends of a cell on the arc.
func (face Arc) Span(c *Cell) (from, to float64) {
	axis := 1 - face
	from, to = c.box.Lo()[axis], c.box.Hi()[axis]
	if c.poly != nil {
		from, to = to, from
		for i := range c.poly.Len() {
			from, to = min(from, c.poly.Vertex(i)[axis]), max(to, c.poly.Vertex(i)[axis])
		}
	}
	if face == 1 {
		return -to, -from
	}
	return from, to
}

// Allowed returns the part of the arc that the limits allow, if there is any, and the
// verdict on the rest.
func (face Arc) Allowed(pr *Problem) (c Cell, exists bool, rest Verdict) {
	c = pr.Faces()[face]
	exists = pr.Limits.crop(&c)
	return c, exists, violating
}

// Ends reports at which ends an examined cell passes at a mark although its inside does not,
// and gives the verdict on the inside.
func (face Arc) Ends(c *Cell) (inside Verdict, atFrom, atTo bool) {
	from, to := face.Span(c)
	for _, w := range c.PassingBorders() {
		inside = violating
		if geom.Angle(w, geom.Unit(face.At(from))) < geom.Angle(w, geom.Unit(face.At(to))) {
			atFrom = true
		} else {
			atTo = true
		}
	}
	return inside, atFrom, atTo
}

// Region returns the part of a cell, from a position on, over which the black boxes are
// shown the same rows, and its verdict. [Prover.ExamineCounts] must have left only them.
func (face Arc) Region(p *Prover, c *Cell, from float64) (Cell, Verdict) {
	_, to := face.Span(c)
	for i := range c.open.windows {
		to = face.nextExchange(&p.arrangement, &c.open.windows[i], from, to)
	}
	ends := [2][]float64{face.At(from), face.At(to)}
	region := *c
	region.poly = nil
	region.box = slices.Concat(ends[face], ends[1-face])
	v := p.arrangement.judge(&region)
	return region, p.qualify(&region, v)
}

// nextExchange returns the first position after from, and up to to, at which the
// window's rows change. Exchanges that coincide with from count as passed.
func (face Arc) nextExchange(a *arrangement, win *blackbox.Window, from, to float64) float64 {
	start, end := face.At(from), face.At(to)
	probe := from + (to-from)*1e-7
	for {
		r := a.asker.Rank(win, face.At(probe), exact)
		_, last, _ := r.Around(win.Shown)
		previous, next := from, to
		// keep narrows previous and next to the positions over which two items keep their order.
		keep := func(ahead, behind int32) {
			x, y := a.Gains.Row(ahead), a.Gains.Row(behind)
			normal := [2]float64{x[0] - y[0], x[1] - y[1]}
			at := -normal[face] / normal[1-face] * float64(1-2*face)
			padded := []float64{normal[0] + a.crossSlack[0], normal[1] + a.crossSlack[1]}
			if geom.Dot(padded, start) < 0 {
				previous = max(previous, min(at, probe))
			} else if geom.Dot(padded, end) < 0 {
				next = min(next, max(at, probe))
			}
		}
		shown := make([]int32, last+1)
		for i := range shown {
			shown[i] = r.Blocks[i].Item
			if i > 0 {
				keep(shown[i-1], shown[i])
			}
		}
		slices.Sort(shown)
		for _, it := range win.Items {
			if len(shown) > 0 && shown[0] == it {
				shown = shown[1:]
			} else {
				keep(r.Blocks[last].Item, it)
			}
		}
		a.Spend(2 * len(win.Items))
		// An exchange before the probe means that it overshot a narrow region.
		if nearer := (from + previous) / 2; nearer > from && nearer < probe {
			probe = nearer
			continue
		}
		return max(next, math.Nextafter(from, to))
	}
}
