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
	// branching says that a box is out of the queue. It stays so if the work on it is cut short.
	branching         bool
	boundBeforeBranch float64
}

// NewLattice returns the lattice of weights with a total of so many steps, for the unit vector q.
func NewLattice(q []float64, steps int64) *Lattice {
	const fewPoints = 1e6
	total := float64(steps)
	columns := float64(len(q))
	logPoints := combin.LogGeneralizedBinomial(total+columns-1, columns-1)
	return &Lattice{best: NewIncumbent(q), total: total, triesZeros: logPoints < math.Log(fewPoints)}
}

// Best returns the nearest satisfactory weights found on the lattice.
func (l *Lattice) Best() Incumbent { return l.best }

// Exclude takes over a proved bound on all weights above zero, round or not.
func (l *Lattice) Exclude(lowerBound float64) { l.excluded = lowerBound }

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
	l.add(Cell{box: all, open: pr.root, strict: pr.root}, 0)
}

// Open reports whether a box may be nearer than the incumbent by more than a tolerance.
func (l *Lattice) Open(tolerance float64) bool { return l.open.Below(l.best.angle - tolerance) }

// Bytes estimates the memory that the boxes hold.
func (l *Lattice) Bytes() int { return l.bytes }

// Branch replaces the nearest box by its halves, unless it is ruled out, or is a single point to try.
func (l *Lattice) Branch(p *Prover) {
	l.boundBeforeBranch = l.Bound()
	l.branching = true
	l.branch(p)
	l.branching = false
}

func (l *Lattice) branch(p *Prover) {
	angle, c := l.open.Pop()
	l.bytes -= c.Bytes()
	p.Spend(work.CellSteps)
	axis := c.box.Widest()
	if c.box.Width(axis) == 0 {
		l.Try(p.Judge, c.strict, c.box.Lo())
		return
	}
	if !p.narrow(&c) {
		return
	}
	if by := c.bestAxis(p.Problem.Points); by.Kind == ByAxis && 8*c.box.Width(int(by.Axis)) >= c.box.Width(axis) {
		axis = int(by.Axis)
	}
	below, above := c, c
	below.box, above.box = slices.Clone(c.box), slices.Clone(c.box)
	below.box.Hi()[axis] = math.Floor(c.box.Mid(axis))
	above.box.Lo()[axis] = below.box.Hi()[axis] + 1
	l.add(below, angle)
	l.add(above, angle)
}

// add queues a new box, shrunk to the numbers in it that can have the total.
func (l *Lattice) add(c Cell, parentBound float64) {
	if !l.limits.cropWhole(c.box, l.total) {
		return
	}
	lo, hi := c.box.Lo(), c.box.Hi()
	var least, most int64 // sixteen times the total is past exact floats
	for j := range lo {
		least, most = least+int64(lo[j]), most+int64(hi[j])
	}
	spare, lacking := float64(int64(l.total)-least), float64(most-int64(l.total))
	if spare < 0 || lacking < 0 {
		return
	}
	centre := make([]float64, len(lo))
	diagonal := 0.0
	for j := range lo {
		lo[j], hi[j] = max(lo[j], hi[j]-lacking), min(hi[j], lo[j]+spare)
		centre[j] = c.box.Mid(j)
		diagonal = math.Hypot(diagonal, c.box.Width(j))
	}
	if !l.triesZeros || !slices.Contains(lo, 0) {
		radius := math.Asin(min(1, diagonal/2/floats.Norm(centre, 2)))
		if geom.Angle(l.best.q, geom.Unit(centre))+radius < l.excluded {
			return
		}
		parentBound = max(parentBound, l.excluded)
	}
	if key := max(parentBound, c.box.Nearest(l.best.q, centre)); key < l.best.angle {
		l.open.Push(key, c)
		l.bytes += c.Bytes()
	}
}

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
