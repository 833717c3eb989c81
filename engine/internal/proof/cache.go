package proof

import "github.com/sqlite-fair/sqlite-fair/engine/internal/geom"

// A stored tree holds no lists of rows. A search that reaches a leaf rebuilds its
// subproblem by narrowing at checkpoints along the path to it.

// checkpoint is a box on a path down the stored tree.
type checkpoint struct {
	parent  *checkpoint
	node    int32
	box     geom.Box
	charged bool // whether this search has paid the steps for its subproblem
}

// checkpointLevels is how many levels lie between checkpoints.
const checkpointLevels = 2

// Cache keeps checkpoints' subproblems between queries. They depend on nothing but the
// tree, and are charged for even when found here, so it never changes an answer.
type Cache struct {
	byNode map[int32]cached
	bytes  int
}

type cached struct {
	subproblem *Subproblem // nil if the box is violating
	steps      int64
}

// At returns the strict subproblem of a stored node, or nil if none is kept.
func (c *Cache) At(node int32) *Subproblem { return c.byNode[node].subproblem }

// load returns the subproblem at a checkpoint, or nil if it is violating. It charges
// the steps from the nearest checkpoint that this search has used before.
func (c *Cache) load(p *Prover, at *checkpoint) (s *Subproblem) {
	if at == nil {
		return p.Problem.root
	}
	entry, found := c.byNode[at.node]
	if !found || !at.charged {
		s = c.load(p, at.parent)
	}
	if !found {
		before := p.Steps()
		if s != nil {
			entry.subproblem = p.Narrow(s, at.box)
		}
		entry.steps = p.Steps() - before
		p.Charge(-entry.steps)
		c.bytes += 64
		if entry.subproblem != nil {
			c.bytes += entry.subproblem.Bytes()
		}
		if c.byNode == nil || c.bytes > p.Problem.MemoryLimit() {
			*c = Cache{byNode: map[int32]cached{}}
		}
		c.byNode[at.node] = entry
	}
	if !at.charged {
		at.charged = true
		p.Charge(entry.steps)
	}
	return entry.subproblem
}
