package geom

// Face returns the face of the polytope that has some of its vertices. A face serves for its
// inside and its nearest point, and must not be split.
func (p *Polytope) Face(has func(vertex int) bool) *Polytope {
	face := newPolytope(p.columns, 0)
	for i, facets := range p.facets {
		if has(i) {
			face.add(p.Vertex(i), facets)
		}
	}
	return face
}
