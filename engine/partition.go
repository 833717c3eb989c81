package engine

import "github.com/sqlite-fair/sqlite-fair/engine/internal/geom"

// partition builds the tree for an oracle with black boxes. Nothing bounds their
// verdicts, so it cuts weight space evenly, into cells of bounded diameter, and
// looks for one satisfactory function in each.
func (b builder) partition() (root twig) {
	cells, steps := b.treeBudget(b.cells)
	if cells < b.columns() {
		return root
	}
	b.stage(0.3)
	diameter, cells := b.diameterFor(cells)
	m := marker{builder: b, diameter: diameter, cellSteps: steps / int64(cells)}
	for _, u := range (&bud{by: cut{kind: faceCut}, twig: &root}).branch(b.faces()) {
		m.descend(u, 1/float64(b.columns()))
	}
	return root
}

// diameterFor returns the least diameter that a number of cells can keep to, and
// how many it takes. The faces are alike, so one stands for all.
func (b builder) diameterFor(cells int) (diameter float64, used int) {
	var boxes queue[geom.Box]
	face := geom.Face(b.columns(), 0)
	boxes.push(-face.Diameter(), face)
	for (len(boxes)+1)*b.columns() <= cells && boxes[0].key < 0 {
		b.lead().spend(cellSteps)
		_, box := boxes.pop()
		below, above := box.Split(box.Widest())
		boxes.push(-below.Diameter(), below)
		boxes.push(-above.Diameter(), above)
	}
	// The margin keeps rounding from telling mirrored boxes apart.
	return -boxes[0].key * (1 + 1e-9), len(boxes) * b.columns()
}

// marker walks the partition.
type marker struct {
	builder
	diameter  float64
	cellSteps int64 // the budget for marking one cell
	covered   float64
}

// descend divides a cell, which is a share of the whole, down to the diameter.
// Each level keeps only the rows and exchanges that reach it.
func (m *marker) descend(u *bud, share float64) {
	p := m.lead()
	if u.box.Diameter() <= m.diameter {
		m.mark(u)
	} else if !p.narrowBox(&u.cell) {
		u.twig.state = Violating
	} else if win := p.assignExchanges(&u.cell); len(win.exchanges) == 0 && len(u.view.bands) == 0 && p.judgeRegion(&u.cell) == Violating {
		u.twig.state = Violating
	} else { // a satisfactory one too: a lookup needs functions all along its borders
		u.by = cut{kind: axisCut, axis: uint8(u.box.Widest())}
		for _, child := range u.branch(p.children(&u.cell, u.by)) {
			m.descend(child, share/2)
		}
		return
	}
	m.covered += share
	m.advance(min(1, m.covered))
}

// mark grows the arrangement inside a cell until it finds a satisfactory function.
// The cell is violating only if every region was tried.
func (m *marker) mark(u *bud) {
	p := m.lead()
	end := p.steps + m.cellSteps
	if !p.sprout(u) {
		return
	}
	if p.seal(u); u.twig.function != nil || len(u.view.bands) == 0 && !u.view.window.complete {
		return // marked, or crossed by more exchanges than any budget could arrange
	}
	proved := true
	for stack := []*bud{u}; len(stack) > 0; {
		if p.steps > end {
			return
		}
		region := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		parts, ok := p.divide(&region.cell, region.by)
		if !ok {
			proved = false
			continue
		}
		for _, part := range parts {
			child := &bud{cell: part, twig: &twig{}}
			if p.sprout(child) {
				stack = append(stack, child)
			} else if u.twig.function = child.twig.function; u.twig.function != nil {
				return
			} else if child.twig.state != Violating {
				proved = false
			}
		}
	}
	if proved {
		u.twig.state = Violating
	}
}
