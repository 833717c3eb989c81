package proof

import (
	"errors"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// ErrDamaged is wrapped by errors about stored data that no build wrote.
var ErrDamaged = errors.New("the stored index is damaged")

// Space is the weights that a search covers, and how they are divided into cells. Every
// division covers all of what it divides.
type Space struct {
	points *rows.Points
	// stretch is how much each column's values spread, as a power of two.
	//
	// A box keeps one weight fixed, and that column then adds no width to any score.
	// Fixing the weight that moves scores most, rather than the largest, takes far fewer
	// boxes where columns have long tails. Stored trees depend on it.
	stretch []float64
}

// newSpace returns all weights. Cells of two columns, and those for black boxes, must
// be even in angle, and so are not stretched.
func newSpace(ps *rows.Points, even bool) Space {
	s := Space{points: ps, stretch: slices.Repeat([]float64{1}, ps.Columns())}
	if even {
		return s
	}
	var spread kernel.Vec
	items := work.Iota(int(ps.Lists[len(ps.Lists)-1].End))
	centre := ps.Median(items, 7)
	for _, it := range items { // in portable arithmetic, to be the same on every machine
		for j, x := range ps.Gains.Row(it) {
			spread[j] += math.Abs(x - centre[j])
		}
	}
	if widest := slices.Max(spread[:]); widest > 0 {
		for j := range s.stretch {
			_, exponent := math.Frexp(max(spread[j]/widest, 1.0/16))
			s.stretch[j] = math.Ldexp(1, exponent)
		}
	}
	return s
}

// Face returns the box in which a column's weight, times its stretch, is the largest.
func (s *Space) Face(column int) geom.Box {
	box := geom.Face(len(s.stretch), column)
	for j, stretch := range s.stretch {
		box.Hi()[j] = s.stretch[column] / stretch
	}
	return box
}

// FaceOf returns the column whose face holds w.
func (s *Space) FaceOf(w []float64) (column int) {
	for j, stretch := range s.stretch {
		if w[j]*stretch > w[column]*s.stretch[column] {
			column = j
		}
	}
	return column
}

func (s *Space) faces(root *Subproblem) []Cell {
	cells := make([]Cell, len(s.stretch))
	for j := range cells {
		cells[j] = Cell{box: s.Face(j), open: root, strict: root}
	}
	return cells
}

// Divide returns the two parts of a cell, which inherit its subproblem. It returns
// false if the cell is too small or too complex to split that way.
func (s *Space) Divide(c *Cell, by Split) (parts [2]Cell, ok bool) {
	parts = [2]Cell{*c, *c}
	below, above := &parts[0], &parts[1]
	below.depth++
	above.depth++
	if c.depth >= MaxDepth {
		return parts, false
	}
	canCut := len(s.stretch) <= geom.MaxPolytopeColumns
	switch by.Kind {
	case ByAxis:
		ok = c.IsBox() && canHalve(c.box, int(by.Axis))
		if ok {
			below.box, above.box = c.box.Split(int(by.Axis))
		}
	case ByExchange:
		if canCut {
			below.poly, above.poly = c.polytope().Split(s.points.Normal(by.A, by.B))
			ok = below.poly != nil
		}
		if ok && ties.IsMark(s.points, by.B) && !ties.Close(s.points, by.A, by.B) {
			below.excluded = append(slices.Clip(c.excluded), bound.MarkExchange{Item: by.A, Mark: by.B})
		}
	case byBand:
		if canCut {
			below.poly, above.poly = c.polytope().Split(ties.Edge(s.points, by.A, by.B, ties.NearTie))
			ok = below.poly != nil
		}
		for i := range parts {
			parts[i].open = c.strict
			parts[i].blurred = false
		}
	case NoSplit, ByFaces:
	}
	return parts, ok
}

// Children returns the cells into which a stored split divides a cell, or all weights.
// The faces come with no subproblem, and so serve only for their shapes.
func (s *Space) Children(c *Cell, by Split) []Cell {
	if by.Kind == ByFaces {
		return s.faces(nil)
	}
	parts, ok := s.Divide(c, by)
	if !ok && by.Kind == ByExchange {
		// Another processor's rounding can put a sliver's vertices all on one side.
		// The uncut cell covers both parts, which keeps every bound true.
		parts[0].poly, parts[1].poly = c.poly, c.poly
	} else if !ok {
		work.Abort(ErrDamaged)
	}
	return parts[:]
}
