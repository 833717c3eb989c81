package proof

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Lattice is a [Frontier] for the weights that are whole numbers with a given total. Its
// cells are boxes of such numbers. Its witnesses have no room to spare, and need none:
// [Lattice.Round] gives their weights, which print exactly.
type Lattice struct {
	best   Incumbent
	total  float64
	limits Limits
	// excluded is the angle within which no weights above zero are satisfactory, round or not.
	excluded float64
	// triesZeros says that the lattice is small enough to try weights with a zero within that angle too.
	triesZeros bool
	started    bool
	open       work.Queue[Cell]
	bytes      int
	// memoryLimit and asksBlackBoxes are those of the problem.
	memoryLimit    int
	asksBlackBoxes bool
	// branching says that some boxes are out of the queue. It stays so if the work on them is cut short.
	branching         bool
	boundBeforeBranch float64
}

// NewLattice returns the lattice of weights with a total of so many steps, for the unit vector q.
func NewLattice(q []float64, steps int64) *Lattice {
	const fewPoints = 1e7
	total := float64(steps)
	columns := float64(len(q))
	logPoints := combin.LogGeneralizedBinomial(total+columns-1, columns-1)
	return &Lattice{best: NewIncumbent(q), total: total, triesZeros: logPoints < math.Log(fewPoints)}
}

// Best returns the nearest satisfactory weights found on the lattice.
func (l *Lattice) Best() Incumbent { return l.best }

// Exclude takes over a proved bound on all weights above zero, round or not.
func (l *Lattice) Exclude(lowerBound float64) { l.excluded = lowerBound }

// IsSmall reports whether the lattice has so few points that a search may well go through them all.
func (l *Lattice) IsSmall() bool { return l.triesZeros }

// Spacing returns the least change of a weight, for a sum of 1.
func (l *Lattice) Spacing() float64 { return 1 / l.total }

// Round returns the lattice's weights next to w, in whole steps. What rounding down
// leaves over goes to the largest remainders.
func (l *Lattice) Round(w []float64) []float64 {
	scale := l.total / floats.Sum(w)
	whole := make([]float64, len(w))
	left := l.total
	for j, x := range w {
		whole[j] = min(math.Floor(x*scale), left)
		left -= whole[j]
	}
	order := work.Iota(len(w))
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(w[b]*scale-whole[b], w[a]*scale-whole[a]) })
	for i := range int(left) {
		whole[order[i%len(w)]]++
	}
	return whole
}

// Try makes the lattice's weights next to w the incumbent, if they are satisfactory and nearer.
func (l *Lattice) Try(j *Judge, near *Subproblem, w []float64) {
	w = geom.Direction(l.Round(w))
	angle := geom.Angle(l.best.q, w)
	// Weights with a zero could pass within the excluded angle, which less effort has given as the bound.
	barred := l.started && !l.triesZeros && angle < l.excluded
	if !barred && angle < l.best.angle && j.Passes(near, w) {
		l.best.Offer(Witness{w: w})
	}
}

// Start opens the search, with one box that holds the whole lattice.
func (l *Lattice) Start(pr *Problem) {
	all := make(geom.Box, 2*len(l.best.q))
	floats.AddConst(l.total, all.Hi())
	l.started = true
	l.limits = pr.Limits
	l.memoryLimit = pr.MemoryLimit()
	l.asksBlackBoxes = pr.root.AsksBlackBoxes()
	l.push(work.Keyed[Cell]{Key: l.fit(all, 0), Value: Cell{box: all, open: pr.root, strict: pr.root}})
}

// Open reports whether a box may be nearer than the incumbent by more than a tolerance.
func (l *Lattice) Open(tolerance float64) bool { return l.open.Below(l.best.angle - tolerance) }

// Bytes estimates the memory that the boxes hold.
func (l *Lattice) Bytes() int { return l.bytes }

// Branch examines the few nearest boxes, on every core. Each is ruled out, or replaced by its halves,
// or has all its points judged. If the work is cut short, the lattice keeps its bound.
func (l *Lattice) Branch(pool *work.Pool[*Prover]) {
	l.boundBeforeBranch = l.Bound()
	l.branching = true
	var tasks []latticeTask
	steps := 0
	for len(tasks) < l.batch() && l.Open(0) {
		angle, c := l.open.Pop()
		l.bytes -= c.Bytes()
		task := latticeTask{lattice: l, best: l.best, cell: c, angle: angle}
		task.listsPoints = countPoints(c.box) <= l.mostListed()
		steps += (c.Size() + work.CellSteps) * task.visits()
		tasks = append(tasks, task)
	}
	pool.Each(len(tasks), steps, func(p *Prover, i int) { tasks[i].run(p) })
	for i := range tasks {
		l.best.Offer(tasks[i].best.Witness)
	}
	for i := range tasks {
		for _, half := range tasks[i].halves {
			l.push(half)
		}
	}
	l.branching = false
}

// batch returns how many boxes are examined together. It does not depend on the number of cores,
// so neither does the answer.
func (l *Lattice) batch() int {
	if l.asksBlackBoxes {
		return 1
	}
	const fewest, most = 2, 32
	return min(max(len(l.open)/4, fewest), most) // a large share of the queue would reach past the answer
}

// mostListed returns the most points that a box may have, for all of them to be judged at one go.
// That leaves nothing to queue, so it grows as the memory fills. But it may judge points that are
// further than the answer, which is dear with a black box.
func (l *Lattice) mostListed() float64 {
	if l.asksBlackBoxes {
		return 1
	}
	const points, mostDoublings = 1024, 8
	return points * math.Exp2(float64(min(4*l.bytes/l.memoryLimit, mostDoublings)))
}

// push queues a box, unless it is no nearer than the incumbent.
func (l *Lattice) push(box work.Keyed[Cell]) {
	if box.Key < l.best.angle {
		l.open.Push(box.Key, box.Value)
		l.bytes += box.Value.Bytes()
	}
}

// fit shrinks a new box to the numbers in it that can have the total, and returns a bound on
// the angle to those. That is +Inf if none is worth trying.
func (l *Lattice) fit(box geom.Box, parentBound float64) float64 {
	if !l.limits.cropWhole(box, l.total) {
		return math.Inf(1)
	}
	lo, hi := box.Lo(), box.Hi()
	var least, most int64 // sixteen times the total is past exact floats
	for j := range lo {
		least += int64(lo[j])
		most += int64(hi[j])
	}
	spare, lacking := float64(int64(l.total)-least), float64(most-int64(l.total))
	if spare < 0 || lacking < 0 {
		return math.Inf(1)
	}
	centre := make([]float64, len(lo))
	diagonal := 0.0
	for j := range lo {
		lo[j], hi[j] = max(lo[j], hi[j]-lacking), min(hi[j], lo[j]+spare)
		centre[j] = box.Mid(j)
		diagonal = math.Hypot(diagonal, box.Width(j))
	}
	if l.isCovered(lo) {
		radius := math.Asin(min(1, diagonal/2/floats.Norm(centre, 2)))
		if geom.Angle(l.best.q, geom.Unit(centre))+radius < l.excluded {
			return math.Inf(1)
		}
		parentBound = max(parentBound, l.excluded)
	}
	return max(parentBound, box.Nearest(l.best.q, centre))
}

// isCovered reports whether the excluded angle applies to some weights, and to all that are greater.
func (l *Lattice) isCovered(w []float64) bool { return !l.triesZeros || !slices.Contains(w, 0) }

// Bound is [Frontier.Bound] for the lattice. It never falls as the search goes on.
func (l *Lattice) Bound() float64 {
	lower := l.excluded
	if l.triesZeros {
		lower = min(lower, math.Asin(slices.Min(l.best.q))) // no weights with a zero are nearer
	}
	switch {
	case !l.started:
		return lower
	case l.branching:
		return l.boundBeforeBranch
	case l.Open(0):
		return max(lower, l.open[0].Key)
	case l.best.Found():
		return l.best.angle
	}
	return math.Inf(1)
}
