package engine

import "slices"

// bud is a mixed leaf of a growing tree, examined and ready to divide.
type bud struct {
	cell
	by     cut
	twig   *twig
	enough float64 // see refine
}

// urgency ranks buds by how much work they leave to queries: how many pass
// through them, times what each must then examine.
func (u *bud) urgency() float64 { return u.box.Diameter() * float64(u.view.size()+cellSteps) }

// sprout examines the cell of a new leaf. It returns false if that is final.
func (p *prover) sprout(u *bud) bool {
	u.twig.state, u.by = p.examine(&u.cell)
	divisible := u.twig.state == Mixed && u.by.kind != noCut
	if !divisible || u.box.Diameter() < u.enough {
		p.seal(u)
	}
	return divisible && u.twig.function == nil
}

// seal ends a leaf's growth, and gives it the function at its centre if that is one.
func (p *prover) seal(u *bud) {
	if u.twig.state == Violating {
		return
	}
	if w := u.shape().Inside(); u.twig.state == firm || p.satisfies(u.strict, w, printable) {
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
		buds[i] = &bud{cell: c, twig: &u.twig.children[i], enough: u.enough}
	}
	return buds
}

// refine grows the tree for counting rules, dividing the most urgent cells until
// the cells or the steps run out. The first levels grow side by side; then each
// cell of the last one gets its share of both, and grows on a core of its own.
// A cell narrower than enough is not divided if its centre is satisfactory.
func (b builder) refine(cells int, budget int64, enough float64) (root twig) {
	const subtrees = 96
	if cells -= b.columns(); cells < 0 {
		return root
	}
	budget += b.steps()
	level := (&bud{by: cut{kind: faceCut}, twig: &root, enough: enough}).branch(b.faces())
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
