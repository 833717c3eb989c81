package engine

import (
	"context"
	"fmt"
)

// MaxCells is the most cells that an index may store.
const MaxCells = 10_000_000

// Options tune a build. The zero value suits most tables.
type Options struct {
	// Cells is the most cells to store; 0 chooses by the table and the oracle.
	Cells int
	// Sample, if it is above 0 and below the number of rows, is how many rows to
	// preprocess. Every stored function is still confirmed on all rows.
	Sample int
	// Progress, if set, is called on the calling goroutine with the share of the
	// work that is done, which rises to 1.
	Progress func(done float64)
}

// Build preprocesses a table for an oracle, on every core. It stops soon after
// ctx ends. The same input gives the same index on any number of cores.
func Build(ctx context.Context, table *Table, oracle Oracle, options Options) (*Index, error) {
	if options.Cells < 0 || options.Cells > MaxCells {
		return nil, fmt.Errorf("%d cells: ask for 1 to the limit of %d", options.Cells, MaxCells)
	}
	if options.Sample < 0 {
		return nil, fmt.Errorf("a sample of %d rows: ask for at least 1", options.Sample)
	}
	ix, err := newIndex(table, oracle)
	if err != nil {
		return nil, err
	}
	b := builder{cells: options.Cells, progress: &progress{report: options.Progress}}
	if err := ix.serve(func() { b.build(ctx, ix, options.Sample) }); err != nil {
		return nil, err
	}
	return ix, nil
}

// builder is a build under way.
type builder struct {
	*team
	*progress
	cells int // 0 for the default
}

func (b builder) build(ctx context.Context, ix *Index, sampleRows int) {
	b.stage(0.1)
	b.team = ix.ready(ctx)
	var root twig
	var found [][]float64
	switch {
	case b.contradiction() != "":
		root.state = Violating
	case sampleRows > 0 && sampleRows < ix.table.Rows():
		root = b.growOnSample(sampleRows)
	case b.columns() == 2 && b.sweep(ix):
		b.finish()
		return
	default:
		root = b.grow()
	}
	root.prune()
	ix.tree, found = root.flatten()
	if ix.functions = newFunctions(b.columns(), found); root.state == Mixed {
		b.rehearse(ix, found)
	}
	b.stage(1)
	ix.colour(b.team)
	b.finish()
}

// grow returns the tree of cells, with a function in each where one was found.
func (b builder) grow() twig {
	if b.blackBoxes != nil {
		return b.partition()
	}
	cells, steps := b.treeBudget(b.cells)
	switch {
	case b.scouts():
		b.stage(0.45)
		return b.refine(cells, steps, islandDiameter)
	case b.needsPolish():
		b.stage(0.05)
	default:
		b.stage(0.95)
	}
	return b.refine(cells, steps, 0)
}

// progress reports how far a build is, stage by stage.
type progress struct {
	report         func(done float64)
	from, to, done float64
}

// stage starts a stage that ends with the given share of the build done.
func (pr *progress) stage(to float64) {
	pr.from, pr.to = pr.done, max(to, pr.done)
	pr.advance(0)
}

// advance reports a share of the current stage as done.
func (pr *progress) advance(share float64) {
	if pr.done = max(pr.done, pr.from+share*(pr.to-pr.from)); pr.report != nil {
		pr.report(pr.done)
	}
}

func (pr *progress) finish() {
	pr.from, pr.to = 1, 1
	pr.advance(0)
}
