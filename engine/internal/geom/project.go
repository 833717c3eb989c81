package geom

import "math"

// Nearest stores in point the vector of the polytope's cone that is nearest to
// the unit vector q, and returns a lower bound on the angle to it. The bound
// holds however well the projection converged, and is tight when it did.
func (p *Polytope) Nearest(q, point []float64) float64 {
	if !p.project(q, point) {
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
	if length < 1e-13 {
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

// project solves the non-negative least squares problem for q over the vertices
// by Lawson and Hanson's active set method. It returns false when q is at right
// angles to all of them.
func (p *Polytope) project(q, point []float64) bool {
	var (
		active    [maxColumns]int
		mix, next [maxColumns]float64
		residual  [maxColumns]float64
		n         int
	)
	clear(point)
	for range 8 * p.columns {
		for j, x := range q {
			residual[j] = x - point[j]
		}
		best, gain := -1, 0.0
		if n > 0 {
			gain = 1e-15
		}
		for i := range p.facets {
			if g := Dot(p.Vertex(i), residual[:]); g > gain {
				best, gain = i, g
			}
		}
		if best < 0 || n == p.columns {
			break
		}
		active[n], mix[n] = best, 0
		if !p.leastSquares(q, active[:n+1], next[:]) || next[n] <= 0 {
			break
		}
		for n++; ; {
			step, blocking := 1.0, -1
			for i := range n {
				if s := mix[i] / (mix[i] - next[i]); next[i] < 0 && s <= step {
					step, blocking = s, i
				}
			}
			for i := range n {
				mix[i] = max(0, mix[i]+step*(next[i]-mix[i]))
			}
			if blocking < 0 {
				break
			}
			n--
			active[blocking], mix[blocking] = active[n], mix[n]
			if !p.leastSquares(q, active[:n], next[:]) {
				break
			}
		}
		clear(point)
		for i := range n {
			for j, x := range p.Vertex(active[i]) {
				point[j] += mix[i] * x
			}
		}
	}
	return Dot(point, point) > 0
}

// leastSquares finds the mix of the given vertices nearest to q, by modified
// Gram-Schmidt: the vertices of a small cell are too nearly parallel for the
// normal equations. It returns false if they are dependent.
func (p *Polytope) leastSquares(q []float64, active []int, mix []float64) bool {
	var basis, upper [MaxPolytopeColumns][MaxPolytopeColumns]float64
	var rest [maxColumns]float64
	d := copy(rest[:], q)
	for i, vertex := range active {
		v := basis[i][:d]
		copy(v, p.Vertex(vertex))
		for k := range i {
			upper[k][i] = Dot(v, basis[k][:])
			for j := range v {
				v[j] -= upper[k][i] * basis[k][j]
			}
		}
		if upper[i][i] = math.Sqrt(Dot(v, v)); upper[i][i] < 1e-14 {
			return false
		}
		for j := range v {
			v[j] /= upper[i][i]
		}
		mix[i] = Dot(v, rest[:])
		for j, x := range v {
			rest[j] -= mix[i] * x
		}
	}
	for i := len(active) - 1; i >= 0; i-- {
		for k := i + 1; k < len(active); k++ {
			mix[i] -= upper[i][k] * mix[k]
		}
		mix[i] /= upper[i][i]
	}
	return true
}
