package store

import (
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// Tree is stored cells. Node 0 is all of weight space; the nodes follow level by level,
// so that each one's children stand together.
type Tree struct {
	nodes     []node
	exchanges []nodeExchange // in the nodes' order
}

// node is kept small, since a new connection decodes them all.
type node struct {
	kind    proof.SplitKind
	axis    uint8
	verdict proof.Verdict // of a leaf
	// link is the first child. For a leaf it is a function: one in the leaf if it
	// has any, else the nearest to its centre.
	link int32
}

// nodeExchange has the items along whose exchange a node is cut.
type nodeExchange struct{ node, a, b int32 }

// Node implements [proof.Tree].
func (t *Tree) Node(id int32) (v proof.Verdict, by proof.Split, children int32) {
	n := &t.nodes[id]
	by = proof.Split{Kind: n.kind, Axis: n.axis}
	if by.Kind == proof.ByExchange {
		e := t.exchanges[sort.Search(len(t.exchanges), func(i int) bool { return t.exchanges[i].node >= id })]
		by.A, by.B = e.a, e.b
	}
	return n.verdict, by, n.link
}

// Leaf is the stored cell that holds some weights.
type Leaf struct {
	Verdict  proof.Verdict
	function int32
	box      geom.Box // nil if it is all of weight space
}

// Locate finds the leaf that holds the unit vector w. It shows visit, if set, each node on the way.
func (t *Tree) Locate(pr *proof.Problem, w []float64, visit func(node int32)) Leaf {
	var box geom.Box
	var fixed float64 // the weight that is 1 on the box's face
	for id := int32(0); ; {
		if visit != nil {
			visit(id)
		}
		v, by, link := t.Node(id)
		side := 0
		switch by.Kind {
		case proof.NoSplit:
			return Leaf{Verdict: v, function: link, box: box}
		case proof.ByFaces:
			side = pr.Space.FaceOf(w)
			box = pr.Space.Face(side)
			fixed = w[side]
		case proof.ByAxis:
			if mid := box.Mid(int(by.Axis)); w[by.Axis] > mid*fixed {
				box.Lo()[by.Axis] = mid
				side = 1
			} else {
				box.Hi()[by.Axis] = mid
			}
		case proof.ByExchange:
			if geom.Dot(pr.Normal(by.A, by.B), w) >= 0 {
				side = 1
			}
		}
		id = link + int32(side)
	}
}

// eachLeaf visits the leaves under a node, whose cell is c, at so many steps a node. The
// cell of node 0 is nil.
func (t *Tree) eachLeaf(p *proof.Prover, id int32, c *proof.Cell, steps int, visit func(*node, *proof.Cell)) {
	p.Spend(steps)
	_, by, first := t.Node(id)
	if by.Kind == proof.NoSplit {
		visit(&t.nodes[id], c)
		return
	}
	children := p.Problem.Space.Children(c, by)
	for i := range children {
		t.eachLeaf(p, first+int32(i), &children[i], steps, visit)
	}
}

// Draft is a node of a tree that is still growing.
type Draft struct {
	Split    proof.Split
	Children []Draft
	Verdict  proof.Verdict // of a leaf
	Function proof.Witness // in a leaf, if one was found there
	// KeepsBorders says that a leaf is not merged with its siblings.
	KeepsBorders bool
}

// Prune merges siblings that are proved alike. Satisfactory halves of a box stay apart,
// unless they are so throughout: a lookup needs functions all along their borders.
func (d *Draft) Prune() {
	var verdicts []proof.Verdict
	for i := range d.Children {
		d.Children[i].Prune()
		verdicts = append(verdicts, d.Children[i].Verdict)
	}
	if slices.ContainsFunc(d.Children, func(child Draft) bool { return child.KeepsBorders }) {
		return
	}
	v := proof.Join(verdicts...)
	if v.RuledOut() || v.Throughout() || v.Satisfactory() && d.Split.Kind == proof.ByExchange {
		*d = Draft{Verdict: v, Function: d.Children[0].Function}
	}
}

// Flatten returns the grown tree, and its leaves' functions, which it refers to by
// their order. Other leaves have none until [Index.Colour].
func (d *Draft) Flatten() (t *Tree, found []proof.Witness) {
	t = &Tree{}
	queue := []*Draft{d}
	for id := 0; id < len(queue); id++ {
		next := queue[id]
		n := node{kind: next.Split.Kind, axis: next.Split.Axis, verdict: next.Verdict, link: int32(len(queue))}
		switch {
		case n.kind == proof.ByExchange:
			t.exchanges = append(t.exchanges, nodeExchange{node: int32(id), a: next.Split.A, b: next.Split.B})
		case n.kind == proof.NoSplit && next.Function.Found():
			n.link = int32(len(found))
			found = append(found, next.Function)
		case n.kind == proof.NoSplit:
			n.link = none
		}
		for i := range next.Children {
			queue = append(queue, &next.Children[i])
		}
		t.nodes = append(t.nodes, n)
	}
	return t, found
}
