package engine

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// colour gives each leaf without a function the one nearest to its centre.
func (ix *Index) colour(t *team) {
	root := &ix.nodes[0]
	switch {
	case ix.functions.len() == 0:
	case root.kind == noCut:
		root.link = ix.functions.nearest(geom.Unit(slices.Repeat([]float64{1}, t.columns())))
	default:
		faces, all := t.faces(), t.lead().newCluster(&ix.functions, slices.Clone(ix.functions.all))
		t.each(len(faces), len(ix.nodes)*cellSteps, func(p *prover, i int) {
			last := int32(0)
			ix.colourNode(p, root.link+int32(i), &faces[i], all, &last)
		})
	}
}

// colourNode colours a subtree. Each leaf starts from the last one's function,
// which is usually near, and so rules out most clusters at once.
func (ix *Index) colourNode(p *prover, id int32, c *cell, all *cluster, last *int32) {
	p.spend(cellSteps / 4)
	n := &ix.nodes[id]
	if n.kind != noCut {
		for i, child := range p.children(c, ix.cutOf(id)) {
			ix.colourNode(p, n.link+int32(i), &child, all, last)
		}
		return
	}
	if n.link == none {
		centre := c.shape().Inside()
		best := scored{score: geom.Dot(centre, ix.functions.Row(*last)), item: *last}
		all.improve(p, &ix.functions, centre, &best)
		n.link = best.item
	}
	*last = n.link
}

// cluster is a node of a k-d tree over functions.
type cluster struct {
	box       geom.Box
	functions []int32
	halves    [2]*cluster // nil in a cluster small enough to scan
}

func (p *prover) newCluster(f *functions, members []int32) *cluster {
	p.spend(8 * len(members))
	c := &cluster{box: slices.Concat(f.Row(members[0]), f.Row(members[0])), functions: members}
	for _, i := range members {
		for j, x := range f.Row(i) {
			c.box.Lo()[j], c.box.Hi()[j] = min(c.box.Lo()[j], x), max(c.box.Hi()[j], x)
		}
	}
	if len(members) <= 64 {
		return c
	}
	entries, axis := make([]scored, len(members)), c.box.Widest()
	for i, member := range members {
		entries[i] = scored{f.Row(member)[axis], member, 1}
	}
	nth(entries, int32(len(members)/2))
	for i, e := range entries {
		members[i] = e.item
	}
	c.halves = [2]*cluster{p.newCluster(f, members[:len(members)/2]), p.newCluster(f, members[len(members)/2:])}
	return c
}

// cosine bounds from above the cosine of the unit vector q with any of the functions.
func (c *cluster) cosine(q []float64) float64 {
	lo, hi, squared := c.box.Lo(), c.box.Hi(), 0.0
	for j, x := range q {
		apart := max(lo[j]-x, x-hi[j], 0)
		squared += apart * apart
	}
	return 1 - squared/2
}

// improve replaces best by the cluster's nearest function to q, if that has a greater cosine.
func (c *cluster) improve(p *prover, f *functions, q []float64, best *scored) {
	p.spend(32)
	if c.halves[0] == nil {
		p.scores = f.cosines(q, c.functions, p.scores)
		if _, cosine := kernel.Extent(p.scores); cosine > best.score {
			best.score, best.item = cosine, c.functions[slices.Index(p.scores, cosine)]
		}
		return
	}
	bounds, first := [2]float64{c.halves[0].cosine(q), c.halves[1].cosine(q)}, 0
	if bounds[1] > bounds[0] {
		first = 1
	}
	for _, half := range [2]int{first, 1 - first} {
		if bounds[half] > best.score {
			c.halves[half].improve(p, f, q, best)
		}
	}
}
