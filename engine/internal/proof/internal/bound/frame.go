package bound

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Frame is a set of weights in the form that bounds scores fastest: a box, of which a
// single vector is a special case, or the vertices of a polytope.
type Frame struct {
	box      kernel.Frame
	vertices []kernel.Vec // each scaled so that its greatest possible score is 1
	// scoreless are the other vertices, where every score is 0. They matter only to a pass mark.
	scoreless []kernel.Vec
	single    bool // whether it is one set of weights
	// least and most bound the greatest possible score.
	least, most float64
	skipFlat    bool    // see SkippingFlat
	gap         float64 // takes the place of ties.ClearGap if it is wider
}

// BoxFrame returns the frame of a box.
func BoxFrame(ps *rows.Points, b geom.Box) Frame {
	f := Frame{least: ps.Greatest(b.Lo()), most: ps.Greatest(b.Hi())}
	for j := range b.Lo() {
		f.box.Mid[j], f.box.Half[j] = b.Mid(j), b.Width(j)/2
	}
	return f
}

// SingleFrame returns the frame of one set of weights.
func SingleFrame(ps *rows.Points, w []float64) Frame {
	f := Frame{single: true, least: ps.Greatest(w), most: ps.Greatest(w)}
	copy(f.box.Mid[:], w)
	return f
}

// PolytopeFrame returns the frame of a polytope.
func PolytopeFrame(ps *rows.Points, poly *geom.Polytope) Frame {
	f := Frame{vertices: make([]kernel.Vec, 0, poly.Len()), least: 1, most: 1}
	for i := range poly.Len() {
		var v kernel.Vec
		copy(v[:], poly.Vertex(i))
		if greatest := ps.Greatest(poly.Vertex(i)); greatest > 0 {
			for j, x := range poly.Vertex(i) {
				v[j] = x / greatest
			}
			f.vertices = append(f.vertices, v)
		} else {
			floats.Scale(1e30, v[:]) // as no gap is a near-tie there
			f.scoreless = append(f.scoreless, v)
		}
	}
	return f
}

// SkippingFlat returns a polytope's frame without any vertex at which all rows tie.
// Such a vertex adds nothing to their order elsewhere, and would keep every one of them
// undecided. Next to it they are all near-tied, so rows must be further apart to count
// as clear, in proportion to the polytope's diameter.
func (f Frame) SkippingFlat(diameter float64) Frame {
	f.skipFlat = true
	f.gap = ties.CloseRows * diameter
	return f
}

// forMark returns the frame with all its vertices.
func (f Frame) forMark() *Frame {
	f.skipFlat = false
	f.gap = 0
	if f.scoreless != nil {
		f.vertices = slices.Concat(f.vertices, f.scoreless)
	}
	return &f
}

// Uneven reports whether the greatest score varies too much for one tolerance to fit all over.
func (f *Frame) Uneven() bool { return f.least < f.most/100 }

// ClearGap returns the gap in scores past which two rows' order is certain all over the frame.
func (f *Frame) ClearGap() float64 { return max(ties.ClearGap, f.gap) * f.most }

// Vertices returns the number of a polytope's vertices, and 0 for a box.
func (f *Frame) Vertices() int { return len(f.vertices) }

// Intervals bounds scores on one goroutine, in scratch space of its own.
type Intervals struct {
	*rows.Scorer
	lo, hi, atVertex []float64
	totals           Totals
	box              kernel.Frame // of the latest batches
}

// Of returns each item's least and greatest score over the frame, less the score
// of ref. The slices last until the next call.
func (s *Intervals) Of(f *Frame, items []int32, ref *kernel.Vec) (lo, hi []float64) {
	s.lo, s.hi = work.Sized(s.lo, len(items)), work.Sized(s.hi, len(items))
	lo, hi = s.lo, s.hi
	if f.vertices == nil {
		s.Spend(len(items))
		f.box.Ref = *ref
		s.Gains.Bounds(lo, hi, items, &f.box)
		return lo, hi
	}
	s.Spend(len(f.vertices) * (8 + len(items)/2))
	s.atVertex = work.Sized(s.atVertex, len(items))
	first := true
	for v := range f.vertices {
		vertex := &f.vertices[v]
		s.Gains.Scores(s.atVertex, items, vertex)
		if f.skipFlat {
			if least, greatest := kernel.Extent(s.atVertex); greatest-least <= ties.FlatTie {
				continue
			}
		}
		kernel.Widen(lo, hi, s.atVertex, geom.Dot(ref[:s.Columns()], vertex[:]), first)
		first = false
	}
	if first {
		clear(lo)
		clear(hi)
	}
	return lo, hi
}
