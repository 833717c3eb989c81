package geom

import (
	"math"
	"math/bits"
)

// A polytope's size grows exponentially with the number of columns.
const (
	// MaxPolytopeColumns is the most columns for which a box may become one.
	MaxPolytopeColumns = 8
	maxVertices        = 2048
)

// Polytope is a box cut by exchanges, kept as its vertices, so that a linear
// function's range over it needs no linear program.
//
// A vertex on a cutting plane counts as being on one side of it. Every vertex
// therefore lies on exactly columns-1 facets, and two that share all but one
// span an edge. Coinciding planes give repeated vertices, which do no harm.
type Polytope struct {
	columns  int
	vertices []float64
	facets   []uint64 // by vertex: a bit for each facet that it lies on
}

// Polytope returns the corners of a box on a face.
func (b Box) Polytope() *Polytope {
	d := len(b) / 2
	p := newPolytope(d, 1<<(d-1))
	p.add(b.Lo(), 0)
	// Each axis doubles the vertices. Bit 2j is the facet where weight j is least, and the next where it is greatest.
	for j := range d {
		if b.Width(j) == 0 {
			continue
		}
		for i := range p.Len() {
			p.add(p.Vertex(i), p.facets[i]|2<<(2*j))
			p.Vertex(p.Len() - 1)[j] = b.Hi()[j]
			p.facets[i] |= 1 << (2 * j)
		}
	}
	return p
}

// Len returns the number of vertices.
func (p *Polytope) Len() int { return len(p.facets) }

// Vertex returns vertex i.
func (p *Polytope) Vertex(i int) []float64 { return p.vertices[i*p.columns:][:p.columns] }

// Split cuts the polytope into the parts where normal·w is at most and at least
// zero. It returns nils if either part would be empty or too large.
func (p *Polytope) Split(normal []float64) (below, above *Polytope) {
	var small [32]float64
	side := small[:0] // by vertex: its product with the normal
	under := 0        // how many of those are negative
	var used uint64   // the bits that some facet has
	for i, facets := range p.facets {
		side = append(side, Dot(normal, p.Vertex(i)))
		used |= facets
		if side[i] < 0 {
			under++
		}
	}
	if under == 0 || under == p.Len() || used == math.MaxUint64 || p.Len() > maxVertices {
		return nil, nil
	}
	var few [32][2]int32
	edges := few[:0] // those that the plane cuts
	for i, a := range p.facets {
		if side[i] >= 0 {
			continue
		}
		for j, b := range p.facets {
			if bits.OnesCount64(a&b) >= p.columns-2 && side[j] >= 0 {
				edges = append(edges, [2]int32{int32(i), int32(j)})
			}
		}
	}
	if len(edges) > maxVertices {
		return nil, nil
	}
	below = newPolytope(p.columns, under+len(edges))
	above = newPolytope(p.columns, p.Len()-under+len(edges))
	for i, facets := range p.facets {
		if side[i] < 0 {
			below.add(p.Vertex(i), facets)
		} else {
			above.add(p.Vertex(i), facets)
		}
	}
	newFacet := uint64(1) << bits.TrailingZeros64(^used)
	var cut [maxColumns]float64
	for _, edge := range edges {
		i, j := int(edge[0]), int(edge[1])
		a := side[j] / (side[j] - side[i])
		b := -side[i] / (side[j] - side[i])
		for c, x := range p.Vertex(i) {
			cut[c] = a*x + b*p.Vertex(j)[c]
		}
		facets := p.facets[i]&p.facets[j] | newFacet
		below.add(cut[:p.columns], facets)
		above.add(cut[:p.columns], facets)
	}
	return below, above
}

// newPolytope returns a polytope with no vertices, and room for so many.
func newPolytope(columns, room int) *Polytope {
	return &Polytope{columns: columns, vertices: make([]float64, 0, room*columns), facets: make([]uint64, 0, room)}
}

func (p *Polytope) add(vertex []float64, facets uint64) {
	p.vertices = append(p.vertices, vertex...)
	p.facets = append(p.facets, facets)
}

// Inside returns a unit vector near the mean of the vertices.
func (p *Polytope) Inside() []float64 {
	w := make([]float64, p.columns)
	for i := range p.facets {
		share := offCentre(i)
		for j, x := range p.Vertex(i) {
			w[j] += share * x
		}
	}
	Normalize(w)
	return w
}

// InsideNear returns a unit vector within the polytope, near its unit vector w. It is a mix of
// the vertices, each weighted by the inverse of its angle from w, or of reach if that is more.
func (p *Polytope) InsideNear(w []float64, reach float64) []float64 {
	inside := make([]float64, p.columns)
	for i := range p.facets {
		v := Unit(p.Vertex(i))
		share := offCentre(i) / max(Angle(v, w), reach)
		for j, x := range v {
			inside[j] += share * x
		}
	}
	Normalize(inside)
	return inside
}

// Shares returns each weight's least and greatest value over the polytope, for
// weights scaled to sum to 1.
func (p *Polytope) Shares() [][2]float64 {
	shares := make([][2]float64, p.columns)
	for j := range shares {
		shares[j][0] = 1
	}
	for i := range p.facets {
		sum := 0.0
		for _, x := range p.Vertex(i) {
			sum += x
		}
		for j, x := range p.Vertex(i) {
			shares[j] = [2]float64{min(shares[j][0], x/sum), max(shares[j][1], x/sum)}
		}
	}
	return shares
}
