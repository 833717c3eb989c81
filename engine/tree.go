package engine

import (
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// tree is the stored cells. Node 0 is all of weight space; the nodes follow level
// by level, so that each one's children stand together.
type tree struct {
	nodes     []node
	exchanges []nodeExchange // in the nodes' order
}

// node is a cell of a tree. It is kept small, since a new connection decodes them all.
type node struct {
	kind  cutKind
	axis  uint8
	state State // of a leaf
	// link is the first child. For a leaf it is a function: one in the leaf if it
	// has any, else the nearest to its centre.
	link int32
}

// nodeExchange has the items along whose exchange a node is cut.
type nodeExchange struct{ node, a, b int32 }

// cutOf returns how a node is divided.
func (t *tree) cutOf(id int32) cut {
	by := cut{kind: t.nodes[id].kind, axis: t.nodes[id].axis}
	if by.kind == exchangeCut {
		e := t.exchanges[sort.Search(len(t.exchanges), func(i int) bool { return t.exchanges[i].node >= id })]
		by.a, by.b = e.a, e.b
	}
	return by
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

// flatten returns the grown tree, and its leaves' functions.
func (t *twig) flatten() (flat tree, found [][]float64) {
	for id, queue := 0, []*twig{t}; id < len(queue); id++ {
		next := queue[id]
		n := node{next.kind, next.axis, next.state, int32(len(queue))}
		switch {
		case next.kind == exchangeCut:
			flat.exchanges = append(flat.exchanges, nodeExchange{int32(id), next.a, next.b})
		case next.kind == noCut && next.function != nil:
			n.link, found = int32(len(found)), append(found, next.function)
		case next.kind == noCut:
			n.link = none
		}
		for i := range next.children {
			queue = append(queue, &next.children[i])
		}
		flat.nodes = append(flat.nodes, n)
	}
	return flat, found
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
			at.state, at.function = n.state, n.link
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
			if by := ix.cutOf(id); geom.Dot(ix.team.normal(by.a, by.b), w) >= 0 {
				side = 1
			}
		}
		id = n.link + int32(side)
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
