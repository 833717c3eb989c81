package proof

import (
	"cmp"
	"math"
	"slices"
)

// Task is one node of a [Frontier], being worked on. Unless a method replaces the node,
// it returns to the frontier as it is.
type Task[N any] struct {
	Incumbent
	Node *Node[N]

	problem  *Problem
	tree     Tree
	border   Incumbent
	replaced bool
	parts    []*Node[N] // in the node's place
	floor    float64    // the least bound of a cell that was given up without being ruled out
}

// Expand replaces a stored node by its children that are not violating. It looks at no rows.
func (t *Task[N]) Expand() {
	parent := t.Node
	_, by, first := t.tree.Node(parent.stored)
	for i, c := range t.problem.Space.Children(&parent.cell, by) {
		id := first + int32(i)
		if v, _, _ := t.tree.Node(id); v.RuledOut() {
			continue
		}
		n := newNode[N](t.problem, t.q, c, parent.bound)
		n.stored = id
		n.checkpoint = parent.checkpoint
		if by.Kind != ByExchange && c.depth%checkpointLevels == 0 {
			n.checkpoint = &checkpoint{parent: parent.checkpoint, node: id, box: c.box}
		}
		t.parts = append(t.parts, n)
	}
	t.replaced = true
}

// Load gives a stored leaf the subproblem that it needs for [Task.Branch], if it has none.
// It returns false if that rules the leaf out.
func (t *Task[N]) Load(p *Prover, cache *Cache) bool {
	n := t.Node
	if n.cell.open != nil {
		return true
	}
	if v, _, _ := t.tree.Node(n.stored); v == throughout {
		n.cell.open = &Subproblem{box: n.cell.box, root: t.problem.root}
	} else {
		n.cell.open = cache.load(p, n.checkpoint)
	}
	n.cell.strict = n.cell.open
	t.replaced = n.cell.open == nil
	return !t.replaced
}

// Branch examines the node, and replaces it by its parts.
func (t *Task[N]) Branch(p *Prover) {
	t.parts = t.branch(p, t.Node)
	t.replaced = true
}

func (t *Task[N]) branch(p *Prover, n *Node[N]) []*Node[N] {
	c := n.cell
	var v Verdict
	var by Split
	if n.stored != notStored {
		v, _, _ = t.tree.Node(n.stored)
	}
	if !t.problem.Limits.crop(&c) {
		return nil
	}
	if c.poly == nil && t.Found() && n.stored == notStored {
		// A smaller box has narrower score intervals, and what it loses could not be the answer.
		c.box = c.box.Within(t.q, t.angle+AngleSlack)
	}
	if !v.Satisfactory() {
		v, by = p.Examine(&c)
	}
	if v == mixed && by.Kind == ByAxis {
		if parts, ok := t.sift(p, &c, n.bound); ok {
			return parts
		}
	}
	return t.conclude(p, &c, v, by, n)
}

// conclude returns the parts of a node's examined cell. If it has none, it looks for the cell's nearest witness.
func (t *Task[N]) conclude(p *Prover, c *Cell, v Verdict, by Split, of *Node[N]) []*Node[N] {
	if v == violating {
		return nil
	}
	if parts := t.divide(c, by, of); parts != nil {
		return parts
	}
	if c.passing != nil {
		t.floor = min(t.floor, max(of.bound, p.Judge.approachBorders(c, &t.border)))
		return nil
	}
	limits := t.problem.Limits
	edge := make([]float64, len(t.q))
	limits.shape(c).Nearest(t.q, edge)
	w, doubt, v, by := p.Approach(c, edge)
	t.Offer(w)
	if doubt && c.turnToFaces() { // the limits may leave only a border of it
		v, by = p.Examine(c)
		return t.conclude(p, c, v, by, of)
	}
	if doubt && v == mixed && by.Kind == NoSplit && limits.Cross(c) && c.box.Diameter() > farNudge {
		by = Halve(c.box.Widest()) // the limits may leave none of it, which a smaller box shows
	}
	parts := t.divide(c, by, of)
	if v != violating && parts == nil {
		t.floor = min(t.floor, of.bound)
	}
	return parts
}

func (t *Task[N]) divide(c *Cell, by Split, parent *Node[N]) []*Node[N] {
	parts, ok := t.problem.Space.Divide(c, by)
	if !ok {
		return nil
	}
	halves := make([]*Node[N], len(parts))
	for i, part := range parts {
		halves[i] = newNode[N](t.problem, t.q, part, parent.bound)
		halves[i].grade = parent.grade
	}
	return halves
}

// Deepen raises the node's bound past limit by a search depth first, which keeps no cells.
// It returns false, and leaves the bound as it was, if stop says so first.
func (t *Task[N]) Deepen(p *Prover, limit float64, stop func() bool) bool {
	reached := math.Inf(1)
	for stack := []*Node[N]{t.Node}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		switch {
		case n.bound > limit || n.bound >= t.angle:
			reached = min(reached, n.bound)
		case stop():
			return false
		default:
			parts := t.branch(p, n)
			slices.SortStableFunc(parts, func(a, b *Node[N]) int { return cmp.Compare(b.bound, a.bound) })
			stack = append(stack, parts...)
		}
	}
	t.Node.bound = reached
	return true
}
