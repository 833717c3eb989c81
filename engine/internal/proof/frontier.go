package proof

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Frontier is the state of a branch and bound for the witness nearest to a query.
//
// All weights lie in a cell that is ruled out, that is no nearer than the incumbent, that
// was given up no nearer than floor, or that is one of the nodes. Only a [Task] can replace
// a node, and only by cells that cover what is not ruled out of it. So [Frontier.Bound] is
// true whatever a search does with its tasks, and whenever it stops.
//
// N is the search's own note on each node.
type Frontier[N any] struct {
	Incumbent
	border  Incumbent // the nearest witness on a border of a cell whose inside fails
	problem *Problem
	tree    Tree
	open    [unlikeliest + 1]work.Queue[*Node[N]] // by grade, and then by bound
	floor   float64                               // the least bound of a cell that was given up without being ruled out
	bytes   int
	tasks   int // taken, and not yet settled
	// boundBeforeTasks stands while any are out, and so for good if work on them is cut short.
	boundBeforeTasks float64
}

// Tree is cells that were proved before. Node 0 is all of weight space.
type Tree interface {
	// Node returns a node's verdict and how it is divided, and the first of its children.
	Node(id int32) (v Verdict, by Split, children int32)
}

// Node is a cell that is not yet ruled out.
type Node[N any] struct {
	Note       N
	cell       Cell
	bound      float64 // no satisfactory weights in it are nearer to the query
	grade      grade
	stored     int32 // its number in the tree, or notStored
	checkpoint *checkpoint
	bytes      int
}

const notStored = -1

// Bound returns an angle within which the node holds no satisfactory weights.
func (n *Node[N]) Bound() float64 { return n.bound }

// Cell returns the node's cell. A stored node has no subproblem until it is loaded.
func (n *Node[N]) Cell() *Cell { return &n.cell }

// Stored reports whether the node is one of the stored tree's.
func (n *Node[N]) Stored() bool { return n.stored != notStored }

// NewFrontier returns the frontier of all weights, for the unit vector q. tree may be nil.
func NewFrontier[N any](pr *Problem, tree Tree, q []float64) *Frontier[N] {
	f := &Frontier[N]{Incumbent: NewIncumbent(q), border: NewIncumbent(q), problem: pr, tree: tree, floor: math.Inf(1)}
	if tree != nil {
		v, by, _ := tree.Node(0)
		if v.RuledOut() {
			return f
		}
		if by.Kind != NoSplit {
			f.add(&Node[N]{stored: 0})
			task := f.Take(f.Nearest(math.Inf(1)))
			task.Expand()
			f.Settle(task)
			return f
		}
	}
	for _, c := range pr.Faces() {
		f.add(newNode[N](pr, q, c, 0))
	}
	return f
}

// newNode returns a cell's node. Its bound is +Inf if the limits leave none of it.
func newNode[N any](pr *Problem, q []float64, c Cell, parentBound float64) *Node[N] {
	var point kernel.Vec
	n := &Node[N]{cell: c, stored: notStored, bytes: 256 + 16*len(q), bound: math.Inf(1)}
	switch {
	case pr.Limits.cone != nil:
		if allowed := c; pr.Limits.crop(&allowed) {
			n.bound = pr.Limits.shape(&allowed).Nearest(q, make([]float64, len(q)))
		}
	case c.poly != nil: // not through Shape, which would put point on the heap
		n.bound = c.poly.Nearest(q, point[:len(q)])
	default:
		n.bound = c.box.Nearest(q, point[:len(q)])
	}
	if c.poly != nil {
		n.bytes += 8 * (len(q) + 1) * c.poly.Len()
	}
	if c.open != nil {
		n.bytes += c.Bytes()
	}
	n.bound = max(n.bound, parentBound)
	return n
}

func (f *Frontier[N]) add(n *Node[N]) {
	if n.bound < f.angle {
		f.open[n.grade].Push(n.bound, n)
		f.bytes += n.bytes
	}
}

// Nearest returns the node with the least bound, or nil if none is nearer than limit.
func (f *Frontier[N]) Nearest(limit float64) (nearest *Node[N]) {
	for _, nodes := range &f.open {
		if nodes.Below(limit) {
			nearest = nodes[0].Value
			limit = nearest.bound
		}
	}
	return nearest
}

// Likeliest returns a node nearer than limit that seems as likely as any to hold satisfactory weights, or nil.
// Of those that seem equally likely, it is the nearest.
func (f *Frontier[N]) Likeliest(limit float64) *Node[N] {
	for _, nodes := range &f.open {
		if nodes.Below(limit) {
			return nodes[0].Value
		}
	}
	return nil
}

// IsBranch reports whether the stored tree divides a node, so that [Task.Expand] applies.
func (f *Frontier[N]) IsBranch(n *Node[N]) bool {
	if n.stored == notStored {
		return false
	}
	_, by, _ := f.tree.Node(n.stored)
	return by.Kind != NoSplit
}

// Take hands out the node that [Frontier.Nearest] or [Frontier.Likeliest] has just returned. The task
// may run on any goroutine until it is settled.
func (f *Frontier[N]) Take(next *Node[N]) *Task[N] {
	if f.tasks == 0 {
		f.boundBeforeTasks = f.Bound()
	}
	_, n := f.open[next.grade].Pop()
	f.bytes -= n.bytes
	f.tasks++
	return &Task[N]{
		Incumbent: f.Incumbent,
		Node:      n,
		problem:   f.problem,
		tree:      f.tree,
		border:    f.border,
		floor:     math.Inf(1),
	}
}

// Settle takes back what became of a task.
func (f *Frontier[N]) Settle(t *Task[N]) {
	f.tasks--
	f.floor = min(f.floor, t.floor)
	if t.angle < f.angle {
		f.Incumbent = t.Incumbent
	}
	f.border.Offer(t.border.Witness)
	if !t.replaced {
		f.add(t.Node)
	}
	for _, n := range t.parts {
		f.add(n)
	}
}

// Border returns the nearest witness found on a border of a cell whose inside fails. It rules no
// node out, so that a region which is as near can still be found.
func (f *Frontier[N]) Border() Incumbent { return f.border }

// Bytes estimates the memory that the nodes hold.
func (f *Frontier[N]) Bytes() int { return f.bytes }

// Bound returns an angle within which no weights are satisfactory, up to [AngleSlack].
// It is +Inf if none are at all.
func (f *Frontier[N]) Bound() float64 {
	if f.tasks > 0 {
		return f.boundBeforeTasks
	}
	lower := f.floor
	if n := f.Nearest(lower); n != nil {
		lower = n.bound
	}
	if f.Found() {
		lower = min(lower, f.angle)
	}
	return lower
}

// Verdict returns the verdict on all weights: they are ruled out once every cell is.
func (f *Frontier[N]) Verdict() Verdict {
	if math.IsInf(f.Bound(), 1) {
		return violating
	}
	return mixed
}
