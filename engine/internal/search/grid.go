package search

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// grid keeps the strict subproblems of nested boxes around the weights that have been judged, so that
// weights near those are judged on a few rows. A judge gives the same verdict with any subproblem that
// holds, so a grid never changes an answer.
type grid struct {
	boxes map[gridBox]*proof.Subproblem // nil where the box is violating
	bytes int
}

// gridBox names a box of two-column weights: the face, how many parts that is cut into, and which part.
type gridBox struct{ face, parts, part int }

const (
	// Each level of the grid cuts a box of the last into gridFanOut, until a face has gridParts.
	gridFanOut = 8
	gridParts  = 1 << 15
	// gridItems is the size of a subproblem that is not worth narrowing further.
	gridItems = 24
)

// around returns a strict subproblem for the unit vector w, of two columns.
func (g *grid) around(p *proof.Prover, w []float64) *proof.Subproblem {
	near := p.Problem.Root()
	if g.boxes == nil || g.bytes > 1<<18+8*near.Size() {
		*g = grid{boxes: map[gridBox]*proof.Subproblem{}}
	}
	face := slices.Index(w, slices.Max(w))
	position := w[1-face] / w[face]
	for parts := gridFanOut; parts <= gridParts && near.Size() > gridItems; parts *= gridFanOut {
		name := gridBox{face: face, parts: parts, part: min(int(position*float64(parts)), parts-1)}
		narrower, known := g.boxes[name]
		if !known {
			narrower = p.Narrow(near, name.box())
			g.keep(name, narrower)
		}
		if narrower == nil {
			break
		}
		near = narrower
	}
	return near
}

func (g *grid) keep(name gridBox, s *proof.Subproblem) {
	const entryBytes = 64
	g.boxes[name] = s
	g.bytes += entryBytes
	if s != nil {
		g.bytes += s.Bytes()
	}
}

func (name gridBox) box() geom.Box {
	box := geom.Face(2, name.face)
	box.Lo()[1-name.face] = float64(name.part) / float64(name.parts)
	box.Hi()[1-name.face] = float64(name.part+1) / float64(name.parts)
	return box
}
