package bound

import (
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// A row that equals a pass mark reaches it. So a row that falls short all through a cell can
// still reach the mark on a border of the cell: a facet, an edge or a vertex. A rule can hold
// there and nowhere beside it.

// Care says how closely a [Pivot] looks at a cell's borders.
type Care uint8

// The levels of care.
const (
	// PassingBorders keeps a check open if it fails inside the cell, but may hold on a border.
	PassingBorders Care = iota
	// EveryBorder also keeps a check open if it holds inside the cell, but may fail on a part of a border.
	EveryBorder
	// IgnoreBorders decides a check by the inside of the cell alone.
	IgnoreBorders
)

// Borders describes the borders of a cell.
type Borders struct {
	Care Care
	// Polytope is the cell, or nil for a box.
	Polytope *geom.Polytope
	// Excluded are the facets that belong to a neighbouring cell.
	Excluded []MarkExchange
}

// MarkExchange is the weights under which an item's score equals a pass mark. A cut along
// it leaves it to the side on which the item reaches the mark.
type MarkExchange struct{ Item, Mark int32 }

// maxFaces is the most faces of one cell that are listed.
const maxFaces = 1024

// mayReach reports whether an item, which touches a mark from below, may reach it on a border that
// belongs to the cell.
func (b Borders) mayReach(s *rows.Scorer, item, mark int32) bool {
	if len(b.Excluded) == 0 {
		return true
	}
	for _, e := range b.Excluded {
		if e.Mark == mark && s.Lead[e.Item] == s.Lead[item] {
			return false
		}
	}
	return !b.excludes(s, b.vertices(s, MarkExchange{Item: item, Mark: mark}, ties.Touch))
}

// vertices returns the set of vertices at which an item is short of a mark by no more than a gap.
func (b Borders) vertices(s *rows.Scorer, e MarkExchange, gap float64) *big.Int {
	s.Spend(8 + b.Polytope.Len())
	normal := s.Normal(e.Item, e.Mark)
	set := new(big.Int)
	for i := range b.Polytope.Len() {
		if v := b.Polytope.Vertex(i); geom.Dot(normal, v) >= -gap*s.Greatest(v) {
			set.SetBit(set, i, 1)
		}
	}
	return set
}

// excludes reports whether a set of vertices is empty, or lies in one excluded facet.
func (b Borders) excludes(s *rows.Scorer, set *big.Int) bool {
	return set.Sign() == 0 || slices.ContainsFunc(b.Excluded, func(e MarkExchange) bool {
		return new(big.Int).AndNot(set, b.vertices(s, e, ties.Touch)).Sign() == 0
	})
}

// Faces returns the faces of a polytope on which more rows reach a mark than inside it. No
// exchange of the cutoffs' rows may cross it, so the same rows reach the marks all through a
// face, up to the smaller faces in the list.
//
// It returns false if that is not so, because of a wide band of near-ties or a top that is
// undecided, or if the faces are too many.
func (b Borders) Faces(s *rows.Scorer, cutoffs []Cutoff) (faces []*geom.Polytope, complete bool) {
	var sets []*big.Int
	seen := map[string]bool{}
	add := func(set *big.Int) bool {
		key := string(set.Bytes())
		isNew := !seen[key] && !b.excludes(s, set)
		seen[key] = true
		if isNew {
			sets = append(sets, set)
		}
		return isNew
	}
	one := big.NewInt(1)
	all := new(big.Int).Lsh(one, uint(b.Polytope.Len()))
	all.Sub(all, one)
	for _, cutoff := range cutoffs {
		if cutoff.Mark == 0 {
			return nil, false
		}
		for _, item := range cutoff.Items {
			exchange := MarkExchange{Item: item, Mark: cutoff.Mark}
			set := b.vertices(s, exchange, ties.Touch)
			if set.Cmp(all) == 0 {
				continue
			}
			wideBand := ties.Close(s.Points, item, cutoff.Mark) && b.vertices(s, exchange, ties.ClearGap).Sign() != 0
			if wideBand || len(sets) > maxFaces {
				return nil, false
			}
			if earlier := sets; add(set) {
				for _, other := range earlier {
					add(new(big.Int).And(set, other))
				}
			}
		}
	}
	for _, set := range sets {
		faces = append(faces, b.Polytope.Face(func(vertex int) bool { return set.Bit(vertex) == 1 }))
	}
	return faces, true
}
