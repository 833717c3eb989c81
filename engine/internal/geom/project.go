package geom

import "math"

// Nearest stores in point the vector of the polytope's cone that is nearest to
// the unit vector q, and returns a lower bound on the angle to it. The bound
// holds however well the projection converged, and is tight when it did.
func (p *Polytope) Nearest(q, point []float64) float64 {
	var fit fit
	fit.solve(q, point, func(residual []float64, gain float64) (best []float64) {
		for i := range p.facets {
			if g := Dot(p.Vertex(i), residual); g > gain {
				best = p.Vertex(i)
				gain = g
			}
		}
		return best
	})
	if Dot(point, point) == 0 { // q is at right angles to all of it
		copy(point, p.Vertex(0))
		return math.Pi / 2
	}
	// Seen in the plane through q and point, no vector is further from q than it
	// really is, and a cone's least angle there is at a vertex.
	var toward [maxColumns]float64
	along := Dot(q, point)
	for j, x := range q {
		toward[j] = point[j] - along*x
	}
	length := math.Sqrt(Dot(toward[:len(q)], toward[:]))
	if length < 1e-13*along {
		return 0
	}
	skew := Dot(q, toward[:]) // what rounding left of q in toward
	slope := math.Inf(1)
	for i := range p.facets {
		run := Dot(q, p.Vertex(i))
		rise := (Dot(p.Vertex(i), toward[:]) - skew*run) / length
		if rise <= 0 && run > 0 {
			return 0
		}
		if run > 0 {
			slope = min(slope, rise/run)
		}
	}
	return math.Atan(slope)
}

// Corner is the point of a cone that is nearest to some vector.
type Corner struct {
	Point []float64
	// Bound is no more than the angle to the cone, however well the projection converged.
	Bound float64
	fit   fit
}

// Project finds the corner nearest to the unit vector q of a cone that has too many
// facets to list. Violated returns the inward normal of a facet that w is outside
// of by more than slack, the furthest if it can, or nil.
func (c *Corner) Project(q []float64, violated func(w []float64, slack float64) []float64) {
	// The way from q to the cone is the nearest point to -q in the cone of the normals.
	away, w := make([]float64, len(q)), make([]float64, len(q))
	for j, x := range q {
		away[j] = -x
	}
	c.Point = make([]float64, len(q))
	c.fit.solve(away, c.Point, func(residual []float64, gain float64) []float64 {
		for j := range w {
			w[j] = -residual[j]
		}
		return violated(w, max(gain, 1e-13))
	})
	// Any mix of the normals is the normal of a half-space that holds the cone.
	length := max(math.Sqrt(Dot(c.Point, c.Point)), 1e-300)
	rounding := 0.0
	for i, normal := range c.fit.active[:c.fit.n] {
		rounding += 1e-15 * c.fit.mix[i] * math.Sqrt(Dot(normal, normal))
	}
	along := Dot(away, c.Point) / length
	across := 0.0
	for j, x := range away {
		x -= along * c.Point[j] / length
		across += x * x
	}
	c.Bound = max(0, math.Atan2(along, math.Sqrt(across))-rounding/length)
	for j, x := range q {
		c.Point[j] += x
	}
}

// Facets returns the normals of the facets that meet at the corner.
func (c *Corner) Facets() [][]float64 { return c.fit.active[:c.fit.n] }
