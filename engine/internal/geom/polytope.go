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
	facets   []uint64
}

// Polytope returns the corners of a box on a face.
func (b Box) Polytope() *Polytope {
	d := len(b) / 2
	p := &Polytope{d, make([]float64, 0, d<<(d-1)), make([]uint64, 1, 1<<(d-1))}
	p.vertices = append(p.vertices, b.Lo()...)
	for j := range d {
		if b.Width(j) == 0 {
			continue
		}
		for i := range p.Len() {
			p.vertices = append(p.vertices, p.Vertex(i)...)
			p.facets = append(p.facets, p.facets[i]|2<<(2*j))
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
	side, used, under := small[:0], uint64(0), 0
	for i, facets := range p.facets {
		side, used = append(side, Dot(normal, p.Vertex(i))), used|facets
		if side[i] < 0 {
			under++
		}
	}
	if under == 0 || under == p.Len() || used == math.MaxUint64 || p.Len() > maxVertices {
		return nil, nil
	}
	var few [32][2]int32
	edges := few[:0]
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
	below, above = p.empty(under+len(edges)), p.empty(p.Len()-under+len(edges))
	for i, facets := range p.facets {
		if side[i] < 0 {
			below.add(p.Vertex(i), facets)
		} else {
			above.add(p.Vertex(i), facets)
		}
	}
	var cut [maxColumns]float64
	for _, edge := range edges {
		i, j := int(edge[0]), int(edge[1])
		a, b := side[j]/(side[j]-side[i]), -side[i]/(side[j]-side[i])
		for c, x := range p.Vertex(i) {
			cut[c] = a*x + b*p.Vertex(j)[c]
		}
		facets := p.facets[i]&p.facets[j] | 1<<bits.TrailingZeros64(^used)
		below.add(cut[:p.columns], facets)
		above.add(cut[:p.columns], facets)
	}
	return below, above
}

func (p *Polytope) empty(room int) *Polytope {
	return &Polytope{p.columns, make([]float64, 0, room*p.columns), make([]uint64, 0, room)}
}

func (p *Polytope) add(vertex []float64, facets uint64) {
	p.vertices, p.facets = append(p.vertices, vertex...), append(p.facets, facets)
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

// InsideNear returns a unit vector within the polytope, near its unit vector w. The
// vertices pull on it equally, however far they are; any within reach pulls less.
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
