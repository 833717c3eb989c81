package proof

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

const (
	// leastSiftedColumns is the fewest columns for which a grid pays. With fewer, cuts along exchanges soon take over.
	leastSiftedColumns = 4
	// mostSiftedItems keeps a grid's scores within 4 MiB.
	mostSiftedItems = 1 << 15
	// gridDepth is about how many halvings a grid stands for.
	gridDepth = 5
	// partSteps is the cost of making a node of one part.
	partSteps = 80
)

// sift divides an examined box by a grid, and returns the parts that are not ruled out, and that
// may be nearer than the incumbent. It returns false if the box does not suit a grid.
func (t *Task[N]) sift(p *Prover, c *Cell, parentBound float64) (parts []*Node[N], ok bool) {
	columns := len(t.q)
	if columns < leastSiftedColumns || c.Size() > mostSiftedItems {
		return nil, false
	}
	if c.depth+gridDepth > MaxDepth || c.strict.AsksBlackBoxes() {
		return nil, false
	}
	var normal kernel.Vec
	offset := 1.0
	if t.Found() {
		offset = c.box.Tangent(t.q, t.angle+AngleSlack, normal[:columns])
	}
	if !p.grid.Divide(c.box, c.strict.cutoffs, normal[:columns], offset) {
		return nil, false
	}
	left := p.grid.Sift()
	p.Spend(partSteps * left.Len())
	part := *c
	part.depth += gridDepth
	part.stalled += gridDepth - 1
	grades := p.gradeParts(left, c.Size())
	for i := range left.All() {
		part.box = slices.Clone(p.grid.Part(i))
		n := newNode[N](t.problem, t.q, part, parentBound)
		n.bytes -= c.Bytes() * max(left.Len()-2, 0) / left.Len() // they share one subproblem
		n.grade = grades[i]
		parts = append(parts, n)
		if n.grade == likeliest {
			t.tryCentre(p, &part)
		}
	}
	return parts, true
}

// tryCentre offers the centre of a box as the incumbent.
func (t *Task[N]) tryCentre(p *Prover, c *Cell) {
	if w := c.box.Inside(); geom.Angle(t.q, w) < t.angle {
		t.Offer(p.Judge.Confirm(c.strict, w))
	}
}
