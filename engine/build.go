package engine

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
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
	ix.nodes, found = root.flatten(nil)
	if ix.functions = newFunctions(b.columns(), found); root.state == Mixed {
		ix.functions = newFunctions(b.columns(), b.rehearse(ix, found))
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
	if b.stage(0.95); b.needsPolish() {
		b.stage(0.3)
	}
	return b.refine()
}

// rehearse adds to the functions found so far the answers to random queries.
// Where a search cannot finish, those are its best starting points.
func (b builder) rehearse(ix *Index, found [][]float64) [][]float64 {
	rng := rand.New(rand.NewPCG(1, uint64(b.columns())))
	if len(found) == 0 {
		s := newSearch(ix, b.team, randomDirection(rng, b.columns()), math.Pi)
		if s.run(min(b.querySteps(), 8*b.polishedSteps())); s.best.w != nil {
			found = append(found, s.best.w)
			ix.functions = newFunctions(b.columns(), found)
		} else if s.exhausted() {
			ix.nodes = []node{{state: Violating, function: none}}
			return nil
		}
	}
	if !b.needsPolish() {
		return found
	}
	b.stage(0.97)
	rounds, steps := b.rehearsals()
	for round := range rounds {
		polishers := make([]*polisher, rehearsalsPerRound)
		for i := range polishers {
			polishers[i] = &polisher{q: randomDirection(rng, b.columns()), rng: rand.New(rand.NewPCG(rng.Uint64(), 0))}
		}
		b.each(len(polishers), parallelSteps, func(p *prover, i int) {
			if po := polishers[i]; !p.satisfies(p.root, po.q, answerTie) {
				po.start(p.root, ix.functions.neighbours(po.q, polishSeeds))
				po.run(p, steps)
			} else {
				po.best.w = po.q
			}
		})
		for _, po := range polishers {
			if po.best.w != nil {
				found = append(found, b.lead().tidy(po.best.w))
			}
		}
		ix.functions = newFunctions(b.columns(), found)
		b.advance(float64(round+1) / float64(rounds))
	}
	return found
}

// randomDirection returns weights as people might pick them: each from 0 to 1,
// and now and then far smaller.
func randomDirection(rng *rand.Rand, columns int) []float64 {
	w := make([]float64, columns)
	for j := range w {
		if w[j] = 1 - rng.Float64(); rng.IntN(8) == 0 {
			w[j] *= w[j] * w[j]
		}
	}
	geom.Normalize(w)
	return w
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

// bud is a mixed leaf of a growing tree, examined and ready to divide.
type bud struct {
	cell
	by   cut
	twig *twig
}

// urgency ranks buds by how much work they leave to queries: how many pass
// through them, times what each must then examine.
func (u *bud) urgency() float64 { return u.box.Diameter() * float64(u.view.size()+cellSteps) }

// sprout examines the cell of a new leaf. It returns false if that is final.
func (p *prover) sprout(u *bud) bool {
	u.twig.state, u.by = p.examine(&u.cell)
	if u.twig.state == Mixed && u.by.kind != noCut {
		return true
	}
	p.seal(u)
	return false
}

// seal ends a leaf's growth, and gives it the function at its centre if that is one.
func (p *prover) seal(u *bud) {
	if u.twig.state == Violating {
		return
	}
	if w := u.shape().Inside(); u.twig.state == firm || p.satisfies(u.strict, w, answerTie) {
		u.twig.function = w
	} else {
		u.twig.state = Mixed
	}
}

// branch makes the leaf's cell into the given cells, not yet examined.
func (u *bud) branch(cells []cell) []*bud {
	u.twig.cut, u.twig.children = u.by, make([]twig, len(cells))
	buds := make([]*bud, len(cells))
	for i, c := range cells {
		buds[i] = &bud{cell: c, twig: &u.twig.children[i]}
	}
	return buds
}

// refine grows the tree for counting rules, dividing the most urgent cells until
// the cells or the steps run out. The first levels grow side by side; then each
// cell of the last one gets its share of both, and grows on a core of its own.
func (b builder) refine() (root twig) {
	const subtrees = 96
	cells, budget := b.treeBudget(b.cells)
	if cells -= b.columns(); cells < 0 {
		return root
	}
	budget += b.steps()
	level := (&bud{by: cut{kind: faceCut}, twig: &root}).branch(b.faces())
	for {
		open := make([]*bud, len(level))
		b.each(len(level), len(level)*b.root.size(), func(p *prover, i int) {
			if p.sprout(level[i]) {
				open[i] = level[i]
			}
		})
		if level = slices.DeleteFunc(open, func(u *bud) bool { return u == nil }); len(level) == 0 {
			return root
		}
		if len(level) >= subtrees || len(level) > cells || b.steps() > budget {
			break
		}
		var next []*bud
		for _, u := range level {
			if parts, ok := b.divide(&u.cell, u.by); ok {
				next, cells = append(next, u.branch(parts[:])...), cells-1
			}
		}
		level = next
	}
	total, steps := 0.0, float64(budget-b.steps())
	for _, u := range level {
		total += u.urgency()
	}
	b.each(len(level), parallelSteps, func(p *prover, i int) {
		u := level[i]
		share := u.urgency() / total
		level[i] = nil
		if p.refineSubtree(u, int(share*float64(cells)), int64(share*steps)); p.caller {
			b.advance(float64(i+1) / float64(len(level)))
		}
	})
	return root
}

// refineSubtree divides up to cuts cells under a bud, within a number of steps.
func (p *prover) refineSubtree(top *bud, cuts int, steps int64) {
	var open queue[*bud]
	open.push(0, top)
	bytes := top.view.bytes()
	for end := p.steps + steps; len(open) > 0 && cuts > 0 && p.steps < end && bytes < p.memoryLimit(); {
		_, u := open.pop()
		bytes -= u.view.bytes()
		parts, ok := p.divide(&u.cell, u.by)
		if !ok {
			p.seal(u)
			continue
		}
		cuts--
		for _, child := range u.branch(parts[:]) {
			if p.sprout(child) {
				open.push(-child.urgency(), child)
				bytes += child.view.bytes()
			}
		}
	}
	for _, entry := range open {
		p.seal(entry.value)
	}
}
