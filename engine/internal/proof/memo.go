package proof

import (
	"container/heap"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Memo is a tree of the cells that searches have examined so far, where none is stored. How a cell is
// divided depends on no query, so all searches share it. A part that is all ruled out shrinks to one node.
// The zero value knows nothing.
type Memo struct {
	faces []*memoCell
	bytes int
}

// memoCell is a cell of a [Memo].
type memoCell struct {
	// cell is as it was before it was examined. Once it is divided, only its shape is kept.
	cell   Cell
	state  memoState
	parent *memoCell
	parts  [2]*memoCell
	// path has a byte for the face, and one for each split on the way to the cell.
	path  string
	bytes int
}

type memoState uint8

const (
	unexamined memoState = iota
	divided
	// undivided cells may hold satisfactory weights. Where the nearest are depends on the query.
	undivided
	ruledOut
)

// Bytes estimates the memory that the memo holds.
func (m *Memo) Bytes() int { return m.bytes }

// resize counts a cell's own bytes, and so many more.
func (m *Memo) resize(c *memoCell, more int) {
	bytes := 256 + len(c.path) + more
	if c.cell.poly != nil {
		bytes += 128 + 4*len(c.cell.box)*c.cell.poly.Len()
	}
	m.bytes += bytes - c.bytes
	c.bytes = bytes
}

// ruleOut marks a cell as violating, and so too each larger one of which nothing is then left.
func (m *Memo) ruleOut(c *memoCell) {
	for {
		c.state = ruledOut
		c.cell = Cell{}
		c.parts = [2]*memoCell{}
		m.resize(c, 0)
		whole := c.parent
		if whole == nil || whole.parts[0].state != ruledOut || whole.parts[1].state != ruledOut {
			return
		}
		m.bytes -= whole.parts[0].bytes + whole.parts[1].bytes
		c = whole
	}
}

// Walk is a branch and bound through a [Memo], which it adds to, for the witness nearest to a query.
//
// It looks for witnesses in one undivided cell at a time, in the order of their bounds and then their
// paths. No cell comes before the one that holds it. So that order, and with it the answer and its bound,
// do not depend on which cells were examined before, or side by side.
type Walk struct {
	memo *Memo
	// task has the incumbents, and the least bound of the cells that were looked in.
	task Task[struct{}]
	open walkQueue
	// taken is the least bound of the cells that are out of the queue and not yet settled.
	taken float64
}

// Visit is a cell on a walk's way.
type Visit struct {
	bound float64
	path  string
	// Either known is set, or the cell is a part of an undivided one, and this walk's own.
	known *memoCell
	own   *Node[struct{}]

	// What examining it has found.
	state  memoState
	parts  [2]*memoCell
	bounds [2]float64 // of the parts
}

// NewWalk returns a walk from the query of an incumbent. A memo serves one problem, and one walk at a time.
func NewWalk(pr *Problem, m *Memo, known Incumbent) *Walk {
	if m.faces == nil {
		for j, c := range pr.Faces() {
			m.faces = append(m.faces, &memoCell{cell: c, path: string(rune(j))})
		}
	}
	w := &Walk{
		memo:  m,
		task:  Task[struct{}]{Incumbent: known, border: NewIncumbent(known.q), problem: pr, floor: math.Inf(1)},
		taken: math.Inf(1),
	}
	w.push(m.faces, 0)
	return w
}

// push queues some cells, which lie in one with a bound.
func (w *Walk) push(cells []*memoCell, bound float64) {
	for _, c := range cells {
		if c.state != ruledOut {
			w.queue(c, max(bound, w.boundOf(&c.cell)))
		}
	}
}

// queue adds a cell, unless the limits leave none of it.
func (w *Walk) queue(c *memoCell, bound float64) {
	if !math.IsInf(bound, 1) {
		heap.Push(&w.open, &Visit{bound: bound, path: c.path, known: c})
	}
}

// Inside returns the nearest witness so far that lies inside a region.
func (w *Walk) Inside() Incumbent { return w.task.Incumbent }

// Border is as [Frontier.Border].
func (w *Walk) Border() Incumbent { return w.task.border }

// Bound is as [Frontier.Bound].
func (w *Walk) Bound() float64 {
	lower := min(w.task.floor, w.taken)
	if len(w.open) > 0 {
		lower = min(lower, w.open[0].bound)
	}
	if w.task.Found() {
		lower = min(lower, w.task.angle)
	}
	return lower
}

// Waiting returns how many cells are queued.
func (w *Walk) Waiting() int { return len(w.open) }

// Below reports whether any cell is left that is nearer than limit.
func (w *Walk) Below(limit float64) bool { return len(w.open) > 0 && w.open[0].bound < limit }

// Take returns up to so many of the cells nearer than limit that have yet to be examined, and then
// settled. If an undivided cell comes before all of those, it looks for a witness there instead.
func (w *Walk) Take(p *Prover, size int, limit float64) (batch []*Visit) {
	for len(batch) < size && w.Below(limit) {
		v := w.open[0]
		isUndivided := v.known == nil || v.known.state == undivided
		if isUndivided && batch != nil {
			break
		}
		heap.Pop(&w.open)
		switch {
		case isUndivided:
			w.lookIn(p, v)
			return nil
		case v.known.state == divided:
			w.push(v.known.parts[:], v.bound)
		default:
			w.taken = min(w.taken, v.bound)
			batch = append(batch, v)
		}
	}
	return batch
}

// lookIn looks for the nearest witness of an undivided cell. Near-ties there may make it divide the cell after all.
func (w *Walk) lookIn(p *Prover, v *Visit) {
	n := v.own
	if n == nil {
		n = &Node[struct{}]{cell: v.known.cell, bound: v.bound, stored: notStored}
	}
	w.taken = v.bound
	for i, part := range w.task.branch(p, n) {
		if part.bound < w.task.angle {
			heap.Push(&w.open, &Visit{bound: part.bound, path: v.path + string(rune(i)), own: part})
		}
	}
	w.taken = math.Inf(1)
}

// Size returns the number of items that examining the cell visits.
func (v *Visit) Size() int { return v.known.cell.Size() }

// Examine examines a cell that was taken. It may run on any goroutine.
func (w *Walk) Examine(p *Prover, v *Visit) {
	c := v.known.cell
	v.state = ruledOut
	if !p.Problem.Limits.crop(&c) {
		return
	}
	verdict, by := p.Examine(&c)
	if verdict == violating {
		return
	}
	v.state = undivided
	parts, ok := p.Problem.Space.Divide(&c, by)
	if !ok {
		return
	}
	v.state = divided
	for i := range parts {
		v.parts[i] = &memoCell{cell: parts[i], parent: v.known, path: v.path + string(rune(i))}
		v.bounds[i] = max(v.bound, w.boundOf(&v.parts[i].cell))
	}
}

// Settle takes back a batch, once all of it is examined.
func (w *Walk) Settle(batch []*Visit) {
	for _, v := range batch {
		c := v.known
		c.state = v.state
		switch v.state {
		case ruledOut:
			w.memo.ruleOut(c)
		case divided:
			c.parts = v.parts
			c.cell = Cell{box: c.cell.box, poly: c.cell.poly}
			w.memo.resize(c, 0)
			for i, part := range c.parts {
				w.memo.resize(part, part.cell.Bytes())
				w.queue(part, v.bounds[i])
			}
		case undivided, unexamined:
			heap.Push(&w.open, v)
		}
	}
	w.taken = math.Inf(1)
}

// boundOf returns an angle within which a cell has no allowed weights.
func (w *Walk) boundOf(c *Cell) float64 {
	pr, q := w.task.problem, w.task.q
	if pr.Limits.cone != nil {
		return newNode[struct{}](pr, q, *c, 0).bound
	}
	var point [geom.MaxPolytopeColumns]float64
	if c.poly != nil {
		return c.poly.Nearest(q, point[:len(q)])
	}
	return c.box.Nearest(q, point[:len(q)])
}

// walkQueue implements [heap.Interface].
type walkQueue []*Visit

func (q walkQueue) Len() int      { return len(q) }
func (q walkQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *walkQueue) Push(v any)   { *q = append(*q, v.(*Visit)) }

func (q walkQueue) Less(i, j int) bool {
	if q[i].bound != q[j].bound {
		return q[i].bound < q[j].bound
	}
	return q[i].path < q[j].path
}

func (q *walkQueue) Pop() any {
	last := len(*q) - 1
	v := (*q)[last]
	(*q)[last] = nil
	*q = (*q)[:last]
	return v
}
