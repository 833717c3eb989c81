package search

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
)

// Options tune a build. The engine's own Options describes them.
type Options struct {
	Cells    int
	Sample   int
	Progress func(done float64)
}

// Build gives a solver a new index.
func Build(ctx context.Context, s *Solver, options Options) {
	bar := &progress{report: options.Progress}
	bar.stage(0.1)
	s.Index = build(s.ready(ctx), bar, options)
	bar.finish()
}

func build(t *team, bar *progress, options Options) *store.Index {
	var root store.Draft
	root.Verdict, _ = t.Lead().Arithmetic()
	switch {
	case root.Verdict.RuledOut():
	case options.Sample > 0 && options.Sample < t.budget.rows:
		root = growOnSample(t, bar, options)
	case t.budget.columns == 2:
		if ix := sweep(t, bar, options.Cells); ix != nil {
			return ix
		}
		fallthrough // the intervals are too many, so a tree takes their place
	default:
		root = grow(t, bar, options.Cells)
	}
	root.Prune()
	ix := store.Empty(t.budget.columns)
	tree, found := root.Flatten()
	ix.Tree = tree
	ix.Functions = store.NewFunctions(t.budget.columns, found)
	if root.Verdict.Mixed() {
		addWarmStarts(t, bar, ix, found)
	}
	bar.stage(1)
	ix.Colour(t.Pool)
	return ix
}

// grow returns a tree of up to so many cells, or by default for 0, with a function in each
// where one was found.
func grow(t *team, bar *progress, asked int) store.Draft {
	cells, steps := t.budget.tree(asked)
	r := refiner{team: t, bar: bar}
	switch {
	case t.budget.blackBoxes:
		return partition(t, bar, cells, steps)
	case t.budget.mayNotFinish():
		bar.stage(0.25)
	default:
		bar.stage(0.95)
	}
	return r.grow(cells, steps)
}
