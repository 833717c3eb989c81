package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// judgedOneByOne is the most points that cost less to judge than to narrow the rows for.
	judgedOneByOne = 3
	// listedUnseen is the most points that cost less to list than to narrow the rows for their box first.
	listedUnseen = 64
)

// latticeTask examines one box of a [Lattice], on one goroutine. It only reads the lattice.
type latticeTask struct {
	*Prover
	lattice *Lattice
	cell    Cell
	// angle is the box's bound.
	angle float64
	// listsPoints says that the box is to be finished, and not halved.
	listsPoints bool

	// best and halves are what it leaves for the lattice.
	best   Incumbent
	halves []work.Keyed[Cell]
}

// latticePoint is weights in whole steps, and their angle from the query.
type latticePoint struct {
	steps []float64
	angle float64
}

// countPoints returns a bound on the number of a box's points: the total fixes the widest weight.
func countPoints(box geom.Box) float64 {
	points := 1.0
	for j := range box.Lo() {
		points *= box.Width(j) + 1
	}
	return points / (box.Width(box.Widest()) + 1)
}

// visits estimates how many times the task goes through the box's rows.
func (t *latticeTask) visits() int {
	if t.listsPoints {
		return 1 + int(countPoints(t.cell.box))/8
	}
	return 2
}

func (t *latticeTask) run(p *Prover) {
	t.Prover = p
	switch c := t.cell; {
	case t.listsPoints && countPoints(c.box) <= listedUnseen:
		t.finish(c, t.listPoints(c.box))
	case !t.mayPass(&c):
	case t.listsPoints:
		t.finish(c, t.listPoints(c.box))
	default:
		t.halve(c)
	}
}

// mayPass narrows a box, and reports whether any of its weights may be satisfactory.
func (t *latticeTask) mayPass(c *Cell) bool {
	t.Spend(work.CellSteps)
	if c.strict.box != nil && slices.Equal(c.strict.box, c.box) {
		return true
	}
	if !t.narrow(c) {
		return false
	}
	f := bound.BoxFrame(t.Problem.Points, c.box)
	for i := range c.strict.cutoffs {
		if t.counting.pairs.Refute(&c.strict.cutoffs[i], &f) {
			return false
		}
	}
	return true
}

// axisToHalve returns the axis along which the undecided rows' scores vary most, unless the box is far
// wider along another.
func (t *latticeTask) axisToHalve(c *Cell) int {
	widest := c.box.Widest()
	by := c.bestAxis(t.Problem.Points)
	if by.Kind == ByAxis && 8*c.box.Width(int(by.Axis)) >= c.box.Width(widest) {
		return int(by.Axis)
	}
	return widest
}

func (t *latticeTask) halve(c Cell) {
	axis := t.axisToHalve(&c)
	below, above := c, c
	below.box, above.box = slices.Clone(c.box), slices.Clone(c.box)
	below.box.Hi()[axis] = math.Floor(c.box.Mid(axis))
	above.box.Lo()[axis] = below.box.Hi()[axis] + 1
	for _, half := range []Cell{below, above} {
		t.halves = append(t.halves, work.Keyed[Cell]{Key: t.lattice.fit(half.box, t.angle), Value: half})
	}
}

// listPoints returns those of a box's points that could be the answer.
func (t *latticeTask) listPoints(box geom.Box) (points []latticePoint) {
	const pointSteps = 40
	l := t.lattice
	lo, hi := box.Lo(), box.Hi()
	var leastAfter, mostAfter kernel.Vec // the sums of the later weights
	for j := len(lo) - 2; j >= 0; j-- {
		leastAfter[j] = leastAfter[j+1] + lo[j+1]
		mostAfter[j] = mostAfter[j+1] + hi[j+1]
	}
	steps, unit := make([]float64, len(lo)), make([]float64, len(lo))
	var fill func(column int, left float64)
	fill = func(column int, left float64) {
		if column < len(steps) {
			most := min(hi[column], left-leastAfter[column])
			for n := max(lo[column], left-mostAfter[column]); n <= most; n++ {
				steps[column] = n
				fill(column+1, left-n)
			}
			return
		}
		t.Spend(pointSteps)
		copy(unit, steps)
		geom.Normalize(unit)
		angle := geom.Angle(t.best.q, unit)
		isExcluded := angle < l.excluded && l.isCovered(steps)
		if angle < t.best.angle && !isExcluded && l.limits.Allow(unit) {
			points = append(points, latticePoint{steps: slices.Clone(steps), angle: angle})
		}
	}
	fill(0, l.total)
	return points
}

// finish judges some points of a cell, or rules them out together. It goes depth first, and narrows the
// rows over the least box that holds each half of the points.
func (t *latticeTask) finish(c Cell, points []latticePoint) {
	points = slices.DeleteFunc(points, func(p latticePoint) bool { return p.angle >= t.best.angle })
	if len(points) <= judgedOneByOne {
		for _, p := range points {
			t.judge(c.strict, p)
		}
		return
	}
	c.box = boxAround(points)
	if !t.mayPass(&c) {
		return
	}
	axis := t.axisToHalve(&c)
	below, nearest := 0, points[0]
	for i, p := range points {
		if p.angle < nearest.angle {
			nearest = p
		}
		if p.steps[axis] <= c.box.Mid(axis) {
			points[i], points[below] = points[below], p
			below++
		}
	}
	first, second := points[:below], points[below:]
	if nearest.steps[axis] > c.box.Mid(axis) {
		first, second = second, first
	}
	t.finish(c, first)
	t.finish(c, second)
}

// boxAround returns the least box that holds some points.
func boxAround(points []latticePoint) geom.Box {
	box := geom.Box(slices.Concat(points[0].steps, points[0].steps))
	lo, hi := box.Lo(), box.Hi()
	for _, p := range points[1:] {
		for j, n := range p.steps {
			lo[j] = min(lo[j], n)
			hi[j] = max(hi[j], n)
		}
	}
	return box
}

// judge makes a point the incumbent, if it is satisfactory and nearer.
func (t *latticeTask) judge(near *Subproblem, p latticePoint) {
	if p.angle >= t.best.angle {
		return
	}
	// Most points fail clearly. In whole steps, the cutoffs' guesses of where their tops end show that in one pass.
	t.Spend(work.CellSteps / 8)
	f := bound.SingleFrame(t.Problem.Points, p.steps)
	for i := range near.cutoffs {
		if cutoff := &near.cutoffs[i]; !cutoff.IsTotal() && t.histogram.Narrow(cutoff, &f, false) == nil {
			return
		}
	}
	if w := geom.Direction(p.steps); t.Judge.Passes(near, w) {
		t.best.Offer(Witness{w: w})
	}
}
