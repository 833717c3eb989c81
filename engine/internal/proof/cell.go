package proof

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// MaxDepth stops a cell from being split forever, and bounds every recursion.
const MaxDepth = 1000

// Cell is a part of weight space: a box on a face of the unit cube, perhaps cut further
// along exchanges.
type Cell struct {
	box  geom.Box
	poly *geom.Polytope // nil until an exchange cuts the box
	// open is what is undecided inside the cell.
	open *Subproblem
	// strict holds on the cell's borders too. Single weights are judged with it.
	strict *Subproblem
	depth  int16
	// size is how much was undecided when that last shrank by a quarter, and stalled counts the splits since.
	stalled int16
	size    int32
	// blurred says that a wide band of near-ties may cross it, where the oracle may fail.
	blurred bool
	// byFaces says that its borders are examined one by one, for a pass mark.
	byFaces bool
	// excluded are its facets that belong to the cell on their other side.
	excluded []bound.MarkExchange
	// passing are the borders on which it is satisfactory, if its inside is not.
	passing []*geom.Polytope
}

// Split says how a cell is divided. The zero value leaves it whole.
type Split struct {
	Kind SplitKind
	Axis uint8
	A, B int32 // the items of an exchange
}

// SplitKind is a way to divide a cell. The first four are stored, in two bits.
type SplitKind uint8

// The kinds of split.
const (
	NoSplit    SplitKind = iota
	ByFaces              // all of weight space, into the cube's faces
	ByAxis               // a box, into halves
	ByExchange           // into where B leads and where A leads
	byBand               // into where A is not clearly ahead of B, and where it is
)

// Halve returns the split of a box along an axis.
func Halve(axis int) Split { return Split{Kind: ByAxis, Axis: uint8(axis)} }

// Box returns the box that the cell is, or was cut from.
func (c *Cell) Box() geom.Box { return c.box }

// IsBox reports whether no exchange has cut the cell.
func (c *Cell) IsBox() bool { return c.poly == nil }

// Shape returns the cell's weights.
func (c *Cell) Shape() geom.Shape {
	if c.poly != nil {
		return c.poly
	}
	return c.box
}

// Depth returns how many splits lie between the cell and its face.
func (c *Cell) Depth() int { return int(c.depth) }

// Strict returns a subproblem with which any weights in the cell can be judged.
func (c *Cell) Strict() *Subproblem { return c.strict }

// Size returns the number of items that examining the cell visits.
func (c *Cell) Size() int { return c.open.Size() }

// Bytes estimates the memory that the cell's subproblem holds.
func (c *Cell) Bytes() int { return c.open.Bytes() }

// Unlisted reports whether only black boxes are left, with too many exchanges to list.
func (c *Cell) Unlisted() bool {
	incomplete := func(w blackbox.Window) bool { return !w.Complete }
	return len(c.open.cutoffs) == 0 && slices.ContainsFunc(c.open.windows, incomplete)
}

func (c *Cell) polytope() *geom.Polytope {
	if c.poly != nil {
		return c.poly
	}
	return c.box.Polytope()
}

// noteSize records how much is undecided.
func (c *Cell) noteSize(size int) {
	c.stalled++
	if c.size == 0 || int32(size) <= c.size-c.size/4-1 {
		c.size = int32(size)
		c.stalled = 0
	}
}

// stuck reports whether halving has stopped helping.
func (c *Cell) stuck() bool { return int(c.stalled) > 4*(len(c.box.Lo())-1) }

// bestAxis returns the split along which the undecided rows' scores vary most. It
// measures all of them: a sample would miss a sparse column.
func (c *Cell) bestAxis(ps *rows.Points) Split {
	var total kernel.Vec
	add := func(items []int32, ref *kernel.Vec) {
		spread := ps.Gains.Spread(items, ref)
		for j := range ps.Columns() {
			total[j] += spread[j] * c.box.Width(j)
		}
	}
	for i := range c.open.cutoffs {
		add(c.open.cutoffs[i].Items, &c.open.cutoffs[i].Ref)
	}
	if len(c.open.cutoffs) == 0 {
		for _, win := range c.open.windows {
			ref := ps.Typical(win.Items)
			add(win.Items, &ref)
		}
	}
	if axis := slices.Index(total[:], slices.Max(total[:])); total[axis] > 0 && canHalve(c.box, axis) {
		return Halve(axis)
	}
	return Split{}
}

func canHalve(b geom.Box, axis int) bool { return b.Width(axis) > 1e-14*b.Hi()[axis] }
