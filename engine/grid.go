package engine

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// maxDigits is the most decimals that a float64 always prints back.
const maxDigits = 15

// grid searches the weights that are whole numbers with a given total, nearest
// first. Its cells are boxes of such numbers.
type grid struct {
	p     *prover
	q     []float64
	total float64
	best  witness
	// empty is the angle within which no weights above zero are satisfactory.
	empty float64
	// zeros says that the grid is small enough to try weights of zero within it too.
	zeros bool
	// barred is the angle within which chance finds, which have a zero, are passed over:
	// a search with less effort may have given that angle as its bound.
	barred float64
	open   queue[cell]
	bytes  int
}

// closestOnGrid answers a query for rounded weights. The search without rounding
// goes first: its bound holds here too, and its answer is where to look.
func (ix *Index) closestOnGrid(ctx context.Context, q []float64, query Query) Answer {
	t := ix.ready(ctx)
	g := &grid{p: t.lead(), q: q, total: math.Pow10(query.Digits), best: noWitness}
	g.zeros = combin.LogGeneralizedBinomial(g.total+float64(len(q)-1), float64(len(q)-1)) < math.Log(1e6)
	if rounded := g.weights(q); geom.Angle(q, geom.Unit(rounded)) < 1e-15 && ix.check(ctx, direction(rounded)) {
		return Answer{Status: Unchanged, Weights: rounded}
	}
	// Its effort is fixed, so that more effort only continues the search of the grid.
	effort := math.Ceil(min(query.Effort, 1))
	if len(q) == 2 {
		effort, query.Effort = 1, max(query.Effort, 1) // no stored function of two columns is round
	}
	fine := Answer{Status: Unchanged, Weights: q}
	if !ix.check(ctx, q) {
		if fine = ix.closest(ctx, q, effort, DefaultTolerance); fine.Status == Unsatisfiable {
			return fine
		}
	}
	g.empty = fine.LowerBound
	seeds := ix.functions.neighbours(q, polishSeeds)
	for i, w := range seeds { // the nearest lie on borders, where rounding often fails
		if g.try(g.p.root, g.weights(w)); i >= 16 && g.best.w != nil {
			break
		}
	}
	if effort > 0 {
		if !g.zeros {
			g.barred = g.empty
		}
		if fine.Weights != nil {
			seeds = append(g.beyond(fine.Weights), seeds...)
		}
		g.run(seeds, scaleSteps(t.querySteps(), query.Effort), query.Tolerance)
	}

	lower := g.empty
	if g.zeros {
		lower = min(lower, math.Asin(slices.Min(q))) // no weights with a zero are nearer
	}
	switch {
	case effort == 0:
	case len(g.open) > 0:
		lower = max(lower, g.open[0].key)
	case g.best.w != nil:
		lower = g.best.angle
	case fine.Weights != nil:
		return Answer{Status: TooCoarse, LowerBound: math.Pi / 2}
	default:
		// Nothing round will do. Whether anything finer would is all that is open.
		if fine = ix.closest(ctx, q, query.Effort, math.Pi); fine.Weights != nil {
			return Answer{Status: TooCoarse, LowerBound: math.Pi / 2}
		}
		return Answer{Status: fine.Status, LowerBound: math.Pi / 2}
	}
	answer := newAnswer(g.best, lower)
	if answer.Weights != nil {
		if answer.Weights = g.weights(g.best.w); !g.p.satisfies(g.p.root, direction(answer.Weights), exact) {
			panic(abort{ErrDamaged})
		}
	}
	return answer
}

// weights returns the grid's weights next to w, summing to 1. What rounding down
// leaves over goes to the largest remainders.
func (g *grid) weights(w []float64) []float64 {
	scale, left := g.total/floats.Sum(w), g.total
	whole, order := make([]float64, len(w)), count32(len(w))
	for j, x := range w {
		whole[j] = min(math.Floor(x*scale), left)
		left -= whole[j]
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(w[b]*scale-whole[b], w[a]*scale-whole[a]) })
	for i := 0; left > 0; i, left = i+1, left-1 {
		whole[order[i%len(w)]]++
	}
	for j := range whole {
		whole[j] /= g.total
	}
	return whole
}

func (g *grid) try(v *view, weights []float64) {
	w := direction(weights)
	if angle := geom.Angle(g.q, w); angle >= g.barred && angle < g.best.angle && g.p.satisfies(v, w, exact) {
		g.best.offer(g.q, w)
	}
}

// beyond tries, and returns, points on the way from the query through edge and on.
func (g *grid) beyond(edge []float64) (points [][]float64) {
	for step := 0.0; step < 8; step++ {
		w, share := slices.Clone(edge), step/g.total/max(geom.Angle(g.q, edge), 1/g.total)
		for j := range w {
			w[j] = max(w[j]+share*(edge[j]-g.q[j]), 1e-300)
		}
		g.try(g.p.root, g.weights(w))
		points = append(points, geom.Unit(w))
	}
	return points
}

func (g *grid) run(seeds [][]float64, steps int64, tolerance float64) {
	p := g.p
	po := newPolisher(g.q, p.root, seeds, 0)
	po.snap = func(w []float64) { copy(w, g.weights(w)) }
	all := make(geom.Box, 2*len(g.q))
	floats.AddConst(g.total, all.Hi())
	g.add(cell{box: all, view: p.root, strict: p.root}, 0)
	for start, polished := p.steps, int64(0); p.steps-start < steps && g.open.below(g.best.angle-tolerance); {
		full := g.bytes > 2*p.memoryLimit()
		if before := p.steps; p.needsPolish() && (full || 2*polished < before-start) {
			po.run(p, p.polishedSteps()/64)
			if po.best.angle >= g.barred {
				g.best.offer(g.q, po.best.w)
			}
			polished += p.steps - before
			continue
		} else if full {
			return
		}
		key, c := g.open.pop()
		g.bytes -= c.view.bytes()
		p.spend(cellSteps)
		axis := c.box.Widest()
		if c.box.Width(axis) == 0 {
			g.try(c.strict, g.weights(c.box.Lo()))
		} else if p.narrowBox(&c) {
			if by := p.bestAxis(&c); by.kind == axisCut && 8*c.box.Width(int(by.axis)) >= c.box.Width(axis) {
				axis = int(by.axis)
			}
			below, above := c, c
			below.box, above.box = slices.Clone(c.box), slices.Clone(c.box)
			below.box.Hi()[axis] = math.Floor(c.box.Mid(axis))
			above.box.Lo()[axis] = below.box.Hi()[axis] + 1
			g.add(below, key)
			g.add(above, key)
		}
	}
	if !g.open.below(g.best.angle) {
		g.open = nil
	}
}

// add queues a new box, shrunk to the numbers in it that can have the total.
func (g *grid) add(c cell, parentKey float64) {
	lo, hi := c.box.Lo(), c.box.Hi()
	var least, most int64 // sixteen times the total is past exact floats
	for j := range lo {
		least, most = least+int64(lo[j]), most+int64(hi[j])
	}
	spare, lacking := float64(int64(g.total)-least), float64(most-int64(g.total))
	if spare < 0 || lacking < 0 {
		return
	}
	centre, diagonal := make([]float64, len(lo)), 0.0
	for j := range lo {
		lo[j], hi[j] = max(lo[j], hi[j]-lacking), min(hi[j], lo[j]+spare)
		centre[j], diagonal = c.box.Mid(j), math.Hypot(diagonal, c.box.Width(j))
	}
	if !g.zeros || !slices.Contains(lo, 0) {
		radius := math.Asin(min(1, diagonal/2/floats.Norm(centre, 2)))
		if geom.Angle(g.q, geom.Unit(centre))+radius < g.empty {
			return
		}
		parentKey = max(parentKey, g.empty)
	}
	if key := max(parentKey, c.box.Nearest(g.q, centre)); key < g.best.angle {
		g.open.push(key, c)
		g.bytes += c.view.bytes()
	}
}
