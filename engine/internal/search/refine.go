package search

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// refiner grows the tree for counting rules, by dividing the most urgent leaves.
type refiner struct {
	*team
	bar *progress
}

// grow stops when the cells or the steps run out. The first levels grow side by side; then
// each leaf of the last one gets its share of both, and grows on a core of its own.
func (r refiner) grow(cells int, steps int64) (root store.Draft) {
	const subtrees = 96
	splits := cells - r.budget.columns // each adds one cell to the faces
	if splits < 0 {
		return root
	}
	end := r.Steps() + steps
	level := r.examineAll(faces(r.problem, &root))
	for len(level) > 0 && len(level) < subtrees && len(level) <= splits && r.Steps() <= end {
		var next []*leaf
		for _, l := range level {
			if parts, ok := r.problem.Space.Divide(&l.cell, l.by); ok {
				next = append(next, l.branch(parts[:])...)
				splits--
			}
		}
		level = r.examineAll(next)
	}
	if len(level) == 0 {
		return root
	}
	stepsLeft := float64(end - r.Steps())
	total := 0.0
	for _, l := range level {
		total += l.urgency()
	}
	r.Each(len(level), work.ParallelSteps, func(p *proof.Prover, i int) {
		l := level[i]
		share := l.urgency() / total
		level[i] = nil // so that its subproblem can be freed
		r.growSubtree(p, l, int(share*float64(splits)), int64(share*stepsLeft))
		if p.OnCaller() {
			r.bar.advance(float64(i+1) / float64(len(level)))
		}
	})
	return root
}

// examineAll examines some leaves side by side, and returns those that are worth dividing.
func (r refiner) examineAll(leaves []*leaf) []*leaf {
	open := make([]*leaf, len(leaves))
	r.Each(len(leaves), len(leaves)*r.problem.Root().Size(), func(p *proof.Prover, i int) {
		if leaves[i].examine(p) {
			open[i] = leaves[i]
		}
	})
	return slices.DeleteFunc(open, func(l *leaf) bool { return l == nil })
}

// growSubtree makes up to so many splits under a leaf, within a number of steps.
func (r refiner) growSubtree(p *proof.Prover, top *leaf, splits int, steps int64) {
	var open work.Queue[*leaf]
	open.Push(0, top)
	bytes := top.cell.Bytes()
	end := p.Steps() + steps
	for len(open) > 0 && splits > 0 && p.Steps() < end && bytes < r.problem.MemoryLimit() {
		_, l := open.Pop()
		bytes -= l.cell.Bytes()
		parts, ok := r.problem.Space.Divide(&l.cell, l.by)
		if !ok {
			l.seal(p)
			continue
		}
		splits--
		for _, child := range l.branch(parts[:]) {
			if child.examine(p) {
				open.Push(-child.urgency(), child)
				bytes += child.cell.Bytes()
			}
		}
	}
	for _, entry := range open {
		entry.Value.seal(p)
	}
}
