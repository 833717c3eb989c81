package search

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// partition grows the tree for an oracle with black boxes. Nothing bounds their
// verdicts, so it cuts weight space evenly, into cells of bounded diameter, and
// looks for one satisfactory function in each.
func partition(t *team, bar *progress, cells int, steps int64) (root store.Draft) {
	if cells < t.budget.columns {
		return root
	}
	bar.stage(0.3)
	diameter, cells := diameterFor(t.Lead().Meter, t.budget.columns, cells)
	m := marker{p: t.Lead(), bar: bar, diameter: diameter, cellSteps: steps / int64(cells)}
	for _, l := range faces(t.problem, &root) {
		m.descend(l, 1/float64(t.budget.columns))
	}
	return root
}

// diameterFor returns the least diameter that a number of cells can keep to, and
// how many it takes. The faces are alike, so one stands for all.
func diameterFor(m *work.Meter, columns, cells int) (diameter float64, used int) {
	var boxes work.Queue[geom.Box]
	face := geom.Face(columns, 0)
	boxes.Push(-face.Diameter(), face)
	for (len(boxes)+1)*columns <= cells && boxes[0].Key < 0 {
		m.Spend(work.CellSteps)
		_, box := boxes.Pop()
		below, above := box.Split(box.Widest())
		boxes.Push(-below.Diameter(), below)
		boxes.Push(-above.Diameter(), above)
	}
	// The margin keeps rounding from telling mirrored boxes apart.
	return -boxes[0].Key * (1 + 1e-9), len(boxes) * columns
}

// marker walks the partition, and marks each cell with a satisfactory function if it finds one.
type marker struct {
	p         *proof.Prover
	bar       *progress
	diameter  float64
	cellSteps int64 // the budget for marking one cell
	covered   float64
}

// descend divides a leaf, which is a share of the whole, down to the diameter.
// Each level keeps only the rows and exchanges that reach it.
func (m *marker) descend(l *leaf, share float64) {
	box := l.cell.Box()
	if box.Diameter() <= m.diameter {
		m.mark(l)
		m.cover(share)
		return
	}
	l.draft.Verdict = m.p.Screen(&l.cell)
	if l.draft.Verdict.RuledOut() {
		m.cover(share)
		return
	}
	// A satisfactory one is divided too: a lookup needs functions all along its borders.
	l.by = proof.Halve(box.Widest())
	for _, child := range l.branch(m.p.Problem.Space.Children(&l.cell, l.by)) {
		m.descend(child, share/2)
	}
}

// cover reports one more share of all weights as done.
func (m *marker) cover(share float64) {
	m.covered += share
	m.bar.advance(min(1, m.covered))
}

// mark grows the arrangement inside a leaf until it finds a satisfactory function.
// The leaf is violating only if every region was tried.
func (m *marker) mark(l *leaf) {
	end := m.p.Steps() + m.cellSteps
	if !l.examine(m.p) {
		return
	}
	l.seal(m.p)
	if l.draft.Function.Found() || l.cell.Unlisted() {
		return // marked, or crossed by more exchanges than any budget could arrange
	}
	var regions []proof.Verdict
	for stack := []*leaf{l}; len(stack) > 0; {
		if m.p.Steps() > end {
			return
		}
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		parts, ok := m.p.Problem.Space.Divide(&next.cell, next.by)
		if !ok {
			regions = append(regions, proof.Verdict{})
			continue
		}
		for _, part := range parts {
			child := &leaf{cell: part, draft: &store.Draft{}}
			switch {
			case child.examine(m.p):
				stack = append(stack, child)
			case child.draft.Function.Found():
				l.draft.Function = child.draft.Function
				return
			default:
				regions = append(regions, child.draft.Verdict)
			}
		}
	}
	l.draft.Verdict = proof.Join(regions...)
}
