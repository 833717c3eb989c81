package engine

import "github.com/sqlite-fair/sqlite-fair/engine/internal/geom"

// node is a cell of the stored tree. Node 0 is all of weight space; the nodes
// follow level by level, so that each one's children stand together.
type node struct {
	cut
	state    State // of a leaf
	child    int32
	function int32 // of a leaf: one in it if it has any, else the nearest to its centre
}

// twig is a cell of a tree that is still growing.
type twig struct {
	cut
	state    State
	children []twig
	function []float64
}

// prune merges siblings that are proved alike.
func (t *twig) prune() {
	violating, holds, allFirm := true, true, true
	for i := range t.children {
		child := &t.children[i]
		child.prune()
		violating, holds, allFirm = violating && child.state == Violating, holds && child.state.holds(), allFirm && child.state == firm
	}
	switch {
	case t.children == nil:
	case violating:
		*t = twig{state: Violating}
	case allFirm:
		*t = twig{state: firm, function: t.children[0].function}
	case holds && t.kind == exchangeCut:
		*t = twig{state: Satisfactory, function: t.children[0].function}
	}
}

// flatten returns the tree's nodes, and its leaves' functions.
func (t *twig) flatten() (nodes []node, found [][]float64) {
	for queue := []*twig{t}; len(nodes) < len(queue); {
		next := queue[len(nodes)]
		n := node{cut: next.cut, state: next.state, child: int32(len(queue)), function: none}
		if next.children == nil && next.function != nil {
			n.function, found = int32(len(found)), append(found, next.function)
		}
		for i := range next.children {
			queue = append(queue, &next.children[i])
		}
		nodes = append(nodes, n)
	}
	return nodes, found
}

// location is what the stored cells know about some weights.
type location struct {
	state    State
	function int32
	box      geom.Box // of its cell; nil if that is all of weight space
	view     *view    // the narrowest at hand, if any
}

// locate finds the stored cell that holds the unit vector w.
func (ix *Index) locate(w []float64) location {
	if ix.intervals != nil {
		return location{state: ix.intervals[ix.findInterval(w)].state}
	}
	if ix.nodes == nil {
		return location{function: none}
	}
	var at location
	var fixed float64
	for id := int32(0); ; {
		n, side := &ix.nodes[id], 0
		if cached := ix.views.byNode[id]; cached.view != nil {
			at.view = cached.view
		}
		switch n.kind {
		case noCut:
			at.state, at.function = n.state, n.function
			return at
		case faceCut:
			side = ix.team.faceOf(w)
			at.box, fixed = ix.team.face(side), w[side]
		case axisCut:
			if mid := at.box.Mid(int(n.axis)); w[n.axis] > mid*fixed {
				at.box.Lo()[n.axis], side = mid, 1
			} else {
				at.box.Hi()[n.axis] = mid
			}
		case exchangeCut:
			if geom.Dot(ix.team.normal(n.a, n.b), w) >= 0 {
				side = 1
			}
		}
		id = n.child + int32(side)
	}
}

// children returns the cells into which a stored node cuts its own.
func (pl *plan) children(c *cell, by cut) []cell {
	if by.kind == faceCut {
		return pl.faces()
	}
	parts, ok := pl.divide(c, by)
	if !ok && by.kind == exchangeCut {
		// Another processor's rounding can put a sliver's vertices all on one side.
		// The uncut cell covers both parts, which keeps every bound true.
		parts[0].poly, parts[1].poly = c.poly, c.poly
	} else if !ok {
		panic(abort{ErrDamaged})
	}
	return parts[:]
}
