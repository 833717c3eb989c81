package engine

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// State is what is proved about a part of weight space, for weights that are all
// above zero.
type State uint8

// The states.
const (
	// Mixed is the state of a part not proved to be either of the others.
	Mixed State = iota
	// Satisfactory means that all its weights are, except next to an exchange,
	// where near-ties may fall badly.
	Satisfactory
	// Violating means that none of its weights is satisfactory.
	Violating
	// firm is Satisfactory with no exception, borders and zero weights included.
	firm
)

// String returns "mixed", "satisfactory" or "violating".
func (s State) String() string {
	return [...]string{"mixed", "satisfactory", "violating", "satisfactory"}[s&3]
}

func (s State) holds() bool { return s == Satisfactory || s == firm }

// maxDepth stops a cell from being cut forever, and bounds every recursion.
const maxDepth = 1000

// cell is a part of weight space: a box on a face of the unit cube, perhaps cut
// further along exchanges.
type cell struct {
	box  geom.Box
	poly *geom.Polytope // nil until an exchange cuts the box
	view *view
	// strict is the last view that no near-tie had a say in. It holds all over the
	// box, for zero weights too, so single weights are judged with it.
	strict *view
	depth  int16
	// stalled counts the cuts since the view last shrank well below size.
	stalled int16
	size    int32
	// blurred says that a wide band of near-ties may cross it, where the oracle may fail.
	blurred bool
}

// cut says how a cell is divided.
type cut struct {
	kind cutKind
	axis uint8
	a, b int32 // the items of an exchange
}

type cutKind uint8

const (
	noCut       cutKind = iota
	faceCut             // all of weight space, into the cube's faces
	axisCut             // a box, into halves
	exchangeCut         // into where b leads and where a leads
	bandCut             // into where a is not clearly ahead of b, and where it is; never stored
)

func (c *cell) shape() geom.Shape {
	if c.poly != nil {
		return c.poly
	}
	return c.box
}

func (c *cell) polytope() *geom.Polytope {
	if c.poly != nil {
		return c.poly
	}
	return c.box.Polytope()
}

// face returns the box in which a column's weight, times its stretch, is the largest.
func (pl *plan) face(column int) geom.Box {
	box := geom.Face(pl.columns(), column)
	for j, stretch := range pl.stretch {
		box.Hi()[j] = pl.stretch[column] / stretch
	}
	return box
}

// faceOf returns the column whose face holds w.
func (pl *plan) faceOf(w []float64) (column int) {
	for j, stretch := range pl.stretch {
		if w[j]*stretch > w[column]*pl.stretch[column] {
			column = j
		}
	}
	return column
}

// faces returns the cells that together cover all weights.
func (pl *plan) faces() []cell {
	cells := make([]cell, pl.columns())
	for j := range cells {
		cells[j] = cell{box: pl.face(j), view: pl.root, strict: pl.root}
	}
	return cells
}

// divide returns the two parts of a cell, which inherit its view. It returns
// false if the cell is too small or too complex to cut that way.
func (ps *points) divide(c *cell, by cut) (parts [2]cell, ok bool) {
	parts = [2]cell{*c, *c}
	parts[0].depth, parts[1].depth = c.depth+1, c.depth+1
	switch {
	case c.depth >= maxDepth:
	case by.kind == axisCut && c.poly == nil && canHalve(c.box, int(by.axis)):
		parts[0].box, parts[1].box = c.box.Split(int(by.axis))
		return parts, true
	case by.kind >= exchangeCut && ps.columns() <= geom.MaxPolytopeColumns:
		normal := ps.normal(by.a, by.b)
		if by.kind == bandCut {
			normal = ps.bandEdge(by.a, by.b)
			for i := range parts {
				parts[i].view, parts[i].blurred = c.strict, false
			}
		}
		parts[0].poly, parts[1].poly = c.polytope().Split(normal)
		return parts, parts[0].poly != nil
	}
	return parts, false
}

func canHalve(b geom.Box, axis int) bool { return b.Width(axis) > 1e-14*b.Hi()[axis] }

// examine narrows the cell's view, and returns its state. For a mixed cell it
// also returns how best to divide it.
//
// Halving boxes is cheap, but never ends where exchanges meet. So once few points
// are left, or halving has stopped shedding them, cuts follow the exchanges.
func (p *prover) examine(c *cell) (State, cut) {
	p.spend(cellSteps)
	if c.poly == nil {
		if !p.narrowBox(c) {
			return Violating, cut{}
		}
		if len(c.view.bands) == 0 && c.view.window == nil {
			return firm, cut{}
		}
	}
	if len(c.view.bands) > 0 {
		if state, by := p.examineCounts(c); state != Satisfactory {
			return state, by
		}
	}
	state, by := Satisfactory, cut{}
	if c.view.window != nil {
		state, by = p.examineWindow(c)
	}
	return c.qualify(state), by
}

// qualify withdraws the claim that a blurred cell is satisfactory.
func (c *cell) qualify(state State) State {
	if state == Satisfactory && c.blurred {
		return Mixed
	}
	return state
}

// narrowBox narrows the view of a box strictly, and reports whether any of its
// weights may be satisfactory.
func (p *prover) narrowBox(c *cell) bool {
	f := p.boxFrame(c.box)
	v := p.narrowView(c.strict, &f)
	if v == nil {
		return false
	}
	if v.window != nil {
		v.window = p.narrowWindow(c.view.window, &f)
	}
	c.view, c.strict = v, v
	return true
}

// examineCounts is examine for the counting rules alone.
func (p *prover) examineCounts(c *cell) (State, cut) {
	v, f := c.view, p.boxFrame(c.box)
	canCut, stuck := p.columns() <= geom.MaxPolytopeColumns, c.poly != nil
	var halve cut
	if c.poly == nil {
		for i := range v.bands {
			if p.pairsRefute(&v.bands[i], &f) {
				return Violating, cut{}
			}
		}
		halve = p.bestAxis(c)
		c.noteSize(v.size())
		stuck = halve.kind == noCut || c.stuck(p.columns())
		if !stuck && int(c.stalled) < 2*p.columns() && !v.suitsPivot() {
			return Mixed, halve
		}
	}
	switch {
	case c.poly != nil:
		f = p.polytopeFrame(c.poly)
	case canCut && f.least < f.most/100: // one tolerance would not fit the whole box
		f = p.polytopeFrame(c.box.Polytope())
	}
	if f.skipFlat = true; c.poly != nil && v.size() > 2*fewItems {
		// Next to a skipped vertex all rows are near-tied, for longer the closer they are.
		f.gap = closeRows * c.box.Diameter()
		v = p.narrowView(v, &f)
	}
	var cross crossing
	if f.skipFlat, p.blurred = false, false; v != nil {
		v, cross = p.pivotView(v, &f, c.shape().Inside())
	}
	switch {
	case v == nil:
		return Violating, cut{}
	case len(v.bands) == 0:
		c.view, c.blurred = v, c.blurred || p.blurred
		return Satisfactory, cut{}
	case !canCut || !stuck && !cross.worthCutting(p.columns()):
		return Mixed, halve
	}
	c.view, c.blurred = v, c.blurred || p.blurred
	return Mixed, cross.cut
}

// suitsPivot reports whether comparing rows with a pivot is likely to decide more
// than the sieve did: where few are left, or many are duplicates, whose order the
// sieve does not know.
func (v *view) suitsPivot() bool {
	for i := range v.bands {
		b := &v.bands[i]
		if len(b.items) > fewItems+int(b.open[len(b.open)-1].k-b.open[0].k) && int(b.rows) < 2*len(b.items) {
			return false
		}
	}
	return true
}

// noteSize records how much is undecided.
func (c *cell) noteSize(size int) {
	if c.stalled++; c.size == 0 || int32(size) <= c.size-c.size/4-1 {
		c.size, c.stalled = int32(size), 0
	}
}

// stuck reports whether halving has stopped helping.
func (c *cell) stuck(columns int) bool { return int(c.stalled) > 4*(columns-1) }

// bestAxis returns the cut along which the undecided rows' scores vary most. It
// measures all of them: a sample would miss a sparse column.
func (p *prover) bestAxis(c *cell) (by cut) {
	var total kernel.Vec
	add := func(items []int32, ref *kernel.Vec) {
		spread := p.gains.Spread(items, ref)
		for j := range p.columns() {
			total[j] += spread[j] * c.box.Width(j)
		}
	}
	for i := range c.view.bands {
		add(c.view.bands[i].items, &c.view.bands[i].ref)
	}
	if len(c.view.bands) == 0 && c.view.window != nil {
		ref := p.typical(c.view.window.items)
		add(c.view.window.items, &ref)
	}
	if axis := slices.Index(total[:], slices.Max(total[:])); total[axis] > 0 && canHalve(c.box, axis) {
		return cut{kind: axisCut, axis: uint8(axis)}
	}
	return cut{}
}
