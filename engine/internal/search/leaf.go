package search

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// leaf is a leaf of a growing tree, with its cell.
type leaf struct {
	cell  proof.Cell
	by    proof.Split // how to divide it, once it is examined
	draft *store.Draft
}

// faces divides all weights, as the root of a tree, and returns the leaves.
func faces(pr *proof.Problem, root *store.Draft) []*leaf {
	all := leaf{by: proof.Split{Kind: proof.ByFaces}, draft: root}
	return all.branch(pr.Faces())
}

// examine gives a new leaf its verdict, and reports whether it is worth dividing.
func (l *leaf) examine(p *proof.Prover) bool {
	// A tree cannot store a cut along a limit, so it follows one by halving, down to what shows on a map.
	const visible = 0.02
	l.draft.Verdict, l.by = p.Examine(&l.cell)
	l.draft.KeepsBorders = l.draft.Verdict.RuledOut() && l.cell.NearMark()
	box := l.cell.Box()
	undivided := l.draft.Verdict.Mixed() && l.by.Kind == proof.NoSplit
	if undivided && l.cell.IsBox() && box.Diameter() > visible && p.Problem.Limits.Cross(&l.cell) {
		l.by = proof.Halve(box.Widest())
	}
	divisible := l.draft.Verdict.Mixed() && l.by.Kind != proof.NoSplit
	if !divisible {
		l.seal(p)
	}
	return divisible
}

// seal ends the leaf's growth, and gives it the function at its centre if that is one.
func (l *leaf) seal(p *proof.Prover) {
	if l.draft.Verdict.RuledOut() {
		return
	}
	l.draft.Function = p.Centre(&l.cell)
	if !l.draft.Function.Found() {
		l.draft.Verdict = proof.Verdict{}
	}
}

// branch makes the leaf into a node with the given cells as its children, not yet examined.
func (l *leaf) branch(cells []proof.Cell) []*leaf {
	l.draft.Split = l.by
	l.draft.Children = make([]store.Draft, len(cells))
	children := make([]*leaf, len(cells))
	for i, c := range cells {
		children[i] = &leaf{cell: c, draft: &l.draft.Children[i]}
	}
	return children
}

// urgency ranks leaves by how much work they leave to queries: how many pass
// through them, times what each must then examine.
func (l *leaf) urgency() float64 {
	return l.cell.Box().Diameter() * float64(l.cell.Size()+work.CellSteps)
}
