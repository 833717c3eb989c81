package store

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Colour gives each leaf of the tree that has no function the one nearest to its centre.
func (ix *Index) Colour(pool *work.Pool[*proof.Prover]) {
	functions := &ix.Functions.Directions
	if functions.Len() == 0 {
		return
	}
	lead := pool.Lead()
	root := &ix.Tree.nodes[0]
	if root.kind == proof.NoSplit {
		root.link = functions.nearest(geom.Unit(slices.Repeat([]float64{1}, lead.Problem.Columns())))
		return
	}
	faces := lead.Problem.Faces()
	all := newCluster(lead.Meter, functions, slices.Clone(functions.all))
	pool.Each(len(faces), len(ix.Tree.nodes)*work.CellSteps, func(p *proof.Prover, i int) {
		// Each leaf starts from the last one's function, which is usually near, and so
		// rules out most clusters at once.
		last := int32(0)
		ix.Tree.eachLeaf(p, root.link+int32(i), &faces[i], work.CellSteps/4, func(n *node, c *proof.Cell) {
			if n.link == none {
				centre := c.Shape().Inside()
				best := rows.Scored{Score: geom.Dot(centre, functions.matrix.Row(last)), Item: last}
				all.improve(p.Meter, functions, centre, &best)
				n.link = best.Item
			}
			last = n.link
		})
	})
}

// cluster is a node of a k-d tree over directions.
type cluster struct {
	box     geom.Box
	members []int32
	halves  [2]*cluster // nil in a cluster small enough to scan
}

// scannedCluster is the most members that a cluster has without being halved.
const scannedCluster = 64

func newCluster(m *work.Meter, d *Directions, members []int32) *cluster {
	m.Spend(8 * len(members))
	c := &cluster{box: slices.Concat(d.matrix.Row(members[0]), d.matrix.Row(members[0])), members: members}
	for _, i := range members {
		for j, x := range d.matrix.Row(i) {
			c.box.Lo()[j] = min(c.box.Lo()[j], x)
			c.box.Hi()[j] = max(c.box.Hi()[j], x)
		}
	}
	if len(members) <= scannedCluster {
		return c
	}
	axis := c.box.Widest()
	entries := make([]rows.Scored, len(members))
	for i, member := range members {
		entries[i] = rows.Scored{Score: d.matrix.Row(member)[axis], Item: member, Rows: 1}
	}
	half := len(members) / 2
	rows.Nth(entries, int32(half))
	for i, e := range entries {
		members[i] = e.Item
	}
	c.halves = [2]*cluster{newCluster(m, d, members[:half]), newCluster(m, d, members[half:])}
	return c
}

// cosine bounds from above the cosine of the unit vector q with any of the members.
func (c *cluster) cosine(q []float64) float64 {
	lo, hi := c.box.Lo(), c.box.Hi()
	squared := 0.0
	for j, x := range q {
		apart := max(lo[j]-x, x-hi[j], 0)
		squared += apart * apart
	}
	return 1 - squared/2
}

// improve replaces best by the cluster's nearest member to q, if that has a greater cosine.
func (c *cluster) improve(m *work.Meter, d *Directions, q []float64, best *rows.Scored) {
	m.Spend(32)
	if c.halves[0] == nil {
		var scratch [scannedCluster]float64
		cosines := d.cosines(q, c.members, scratch[:])
		if _, cosine := kernel.Extent(cosines); cosine > best.Score {
			best.Score = cosine
			best.Item = c.members[slices.Index(cosines, cosine)]
		}
		return
	}
	bounds := [2]float64{c.halves[0].cosine(q), c.halves[1].cosine(q)}
	first := 0
	if bounds[1] > bounds[0] {
		first = 1
	}
	for _, half := range [2]int{first, 1 - first} {
		if bounds[half] > best.Score {
			c.halves[half].improve(m, d, q, best)
		}
	}
}
