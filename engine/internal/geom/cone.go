package geom

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Cone is the weights whose product with each of some normals is at least 0.
type Cone [][]float64

// Depth returns the least of those products for w, scaled to sum to 1, and its normal.
func (c Cone) Depth(w []float64) (depth float64, normal []float64) {
	depth = math.Inf(1)
	for _, n := range c {
		if x := Dot(n, w); x < depth {
			depth = x
			normal = n
		}
	}
	return depth / floats.Sum(w), normal
}

// Project returns the point nearest to the unit vector q of the cone's part in a box on a
// face, or of all of it for a nil box, and a lower bound on the angle to that. The point is
// about zero if there is none within a right angle.
func (c Cone) Project(q []float64, box Box) (point []float64, bound float64) {
	fixed := -1 // the weight that is constant on the box's face
	for j, lo := range box.Lo() {
		if box.Width(j) == 0 && lo > 0 {
			fixed = j
		}
	}
	var corner Corner
	corner.Project(q, func(w []float64, slack float64) (worst []float64) {
		for _, n := range c {
			if x := -Dot(n, w); x > slack {
				slack = x
				worst = n
			}
		}
		// side considers the facet with these coefficients of weight j and of the fixed one.
		side := func(j int, own, other float64) {
			if x := -own*w[j] - other*w[max(fixed, 0)]; x > slack {
				slack = x
				worst = make([]float64, len(w))
				worst[j] = own
				worst[max(fixed, 0)] += other
			}
		}
		for j := range w {
			if fixed < 0 || j == fixed {
				side(j, 1, 0)
			} else {
				side(j, 1, -box.Lo()[j]/box.Lo()[fixed])
				side(j, -1, box.Hi()[j]/box.Lo()[fixed])
			}
		}
		return worst
	})
	return corner.Point, corner.Bound
}

// Nearest is Project, but returns a unit vector, or nil.
func (c Cone) Nearest(q []float64, box Box) (w []float64, bound float64) {
	w, bound = c.Project(q, box)
	for pass := 0; ; pass++ {
		length := math.Sqrt(Dot(w, w))
		if length < 1e-11 {
			return nil, bound
		}
		for j, x := range w {
			w[j] = x / length
			if w[j] < 1e-15 {
				w[j] = 0
			}
		}
		if length > 0.5 || pass == 2 {
			return w, bound
		}
		w, _ = c.Project(w, box) // lengthening a short vector has enlarged its error too
	}
}

// Section is the part of a box on a face that lies in a cone. As a [Shape], it gives the
// box's own shares and reach, which are wider.
type Section struct {
	Box
	Cone Cone
}

// Nearest implements [Shape].
func (s Section) Nearest(q, point []float64) float64 {
	bound := s.Box.Nearest(q, point)
	if depth, _ := s.Cone.Depth(point); depth >= 0 {
		return bound
	}
	w, further := s.Cone.Nearest(q, s.Box)
	if w == nil {
		w = s.Inside()
	}
	copy(point, w)
	return max(bound, further)
}

// Inside implements [Shape]. It may lie on the cone's border, or outside if the section is empty.
func (s Section) Inside() []float64 {
	centre := s.Box.Inside()
	if depth, _ := s.Cone.Depth(centre); depth >= 0 {
		return centre
	}
	inside := make([]float64, len(centre))
	// Mix the section's nearest points to the centre and to the far corner, two to one.
	for _, target := range [][]float64{centre, centre, Unit(s.Hi())} {
		w, _ := s.Cone.Nearest(target, s.Box)
		if w == nil {
			return centre
		}
		floats.Add(inside, w)
	}
	Normalize(inside)
	return inside
}
