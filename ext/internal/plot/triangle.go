package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// triangle is a drawing of three columns.
type triangle struct{ *drawing }

// simplex is the triangle of three columns' weights. Each corner gives all the weight to one.
type simplex struct {
	corners [3]point // lower left, lower right, top
}

func newSimplex(at point, side float64) simplex {
	bottom := at.y + side*math.Sqrt(3)/2
	return simplex{[3]point{{at.x, bottom}, {at.x + side, bottom}, {at.x + side/2, at.y}}}
}

func (s simplex) place(shares []float64) (p point) {
	for i, corner := range s.corners {
		p.x, p.y = p.x+shares[i]*corner.x, p.y+shares[i]*corner.y
	}
	return p
}

// sharesAt inverts place. Outside the triangle, it gives a point just inside.
func (s simplex) sharesAt(p point) (shares [3]float64, outside float64) {
	a, b, top := s.corners[0], s.corners[1], s.corners[2]
	shares[2] = (a.y - p.y) / (a.y - top.y)
	shares[1] = (p.x-a.x)/(b.x-a.x) - shares[2]/2
	shares[0] = 1 - shares[1] - shares[2]
	outside = -slices.Min(shares[:]) * (b.x - a.x)
	for i := range shares {
		shares[i] = max(shares[i], 1e-4)
	}
	return shares, outside
}

// fill shades the triangle in squares, each by the state at its centre. Where that
// is unproved, up to so many squares' own weights are tried.
func (d triangle) fill(s simplex, square int, tries int) error {
	x0, y0 := int(s.corners[0].x), int(s.corners[2].y)
	columns, rows := int(s.corners[1].x-s.corners[0].x)/square+1, int(s.corners[0].y-s.corners[2].y)/square+1
	classes, unproved := make([]string, columns*rows), map[int][]float64{}
	for i := range classes {
		if err := d.ctx.Err(); err != nil {
			return err
		}
		shares, outside := s.sharesAt(point{float64(x0+i%columns*square) + float64(square)/2, float64(y0+i/columns*square) + float64(square)/2})
		if outside > float64(square) || !d.isWithinLimits(shares[:]) {
			continue
		}
		state, err := d.Index.StateAt(shares[:])
		if err != nil {
			return err
		}
		if classes[i] = state.String(); state == engine.Mixed {
			unproved[i] = shares[:]
		}
	}
	if len(unproved) > tries && square < 8 {
		return d.fill(s, square+1, tries)
	}
	for i, w := range unproved {
		if ok, err := d.Index.Check(d.ctx, w); err != nil {
			return err
		} else if ok {
			classes[i] = tried
		}
	}
	d.printf(`<clipPath id="triangle"><path d="%s"/></clipPath><g clip-path="url(#triangle)">`, outlineOf(s.corners[:]))
	for _, class := range []string{violating, mixed, tried, satisfactory} {
		var data []byte
		for i := 0; i < len(classes); {
			run := 1
			for (i+run)%columns != 0 && classes[i+run] == classes[i] {
				run++
			}
			if classes[i] == class {
				data = fmt.Appendf(data, "M%d %dh%dv%dh-%dz", x0+i%columns*square, y0+i/columns*square, run*square, square, run*square)
			}
			i += run
		}
		d.path("map "+class, string(data))
	}
	d.WriteString("</g>\n")
	return nil
}

// rule draws a line at each step of each corner's share. Each runs on past an edge to its label.
func (d triangle) rule(s simplex, steps int) {
	ticks, offsets := [3]point{{-2.5, -4.3}, {-2.5, 4.3}, {5, 0}}, [3]point{{-5, -4}, {-6, 17}, {8, 4}}
	for corner, anchor := range [3]string{"end", "mid", "start"} {
		for step := 1; step < steps; step++ {
			share := float64(step) / float64(steps)
			var from, to [3]float64
			from[corner], from[(corner+1)%3] = share, 1-share
			to[corner], to[(corner+2)%3] = share, 1-share
			at := s.place(to[:])
			d.line("grid", s.place(from[:]), at)
			d.line("axis", at, point{at.x + ticks[corner].x, at.y + ticks[corner].y})
			d.text(point{at.x + offsets[corner].x, at.y + offsets[corner].y}, anchor+" small", d.tick(share))
		}
	}
}

// draw draws three columns.
func (d triangle) draw() error {
	side, square, steps, top := 600.0, 2, 10, 44.0
	if d.isFigure() {
		side, square, steps, top = 384, 1, 5, 20
	}
	s := newSimplex(point{(d.width - side) / 2, d.y + top}, side)
	if err := d.cover(s, func() error { return d.fill(s, square, 8000) }); err != nil {
		return err
	}
	d.rule(s, steps)
	left, right, apex := s.corners[0], s.corners[1], s.corners[2]
	name := func(column int, size, room float64) string { return fit(d.Columns[column], size, room) }
	d.text(point{left.x - 14, left.y + 54}, "", "all on "+name(0, normal, side/2-40))
	d.text(point{right.x + 14, left.y + 54}, "end", "all on "+name(1, normal, side/2-40))
	d.line("grid", left, point{left.x, left.y + 40})
	d.line("grid", right, point{right.x, left.y + 40})
	d.text(point{apex.x, apex.y - 12}, "mid", "all on "+name(2, normal, side-60))
	middle := (left.y+apex.y)/2 - 26
	d.turned(point{left.x + side/4 - 42, middle}, -60, "weight of "+name(0, small, side/2))
	d.text(point{apex.x, left.y + 35}, "mid small", "weight of "+name(1, small, side/2))
	d.turned(point{right.x - side/4 + 42, middle}, 60, "weight of "+name(2, small, side/2))
	d.marks(s.place)
	d.y = left.y + 60
	return nil
}
