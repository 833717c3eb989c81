package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// descend starts one walk toward the query: in turn from each seed, from a member
// of the population, and from a sidestep off the end of an earlier walk.
func (po *polisher) descend(p *prover) {
	po.walks++
	var w []float64
	switch turn := po.walks % 5; {
	case turn == 0 && po.nextSeed < len(po.seeds):
		w = po.settle(slices.Clone(po.seeds[po.nextSeed])).w
		po.nextSeed += 1 + po.rng.IntN(2+po.nextSeed/4)
	case turn == 1 && len(po.members) > 0:
		w = po.members[po.rng.IntN(len(po.members))].w
	default:
		from := po.best
		if len(po.ends) > 0 && po.rng.IntN(4) > 0 {
			from = po.ends[po.rng.IntN(1+po.rng.IntN(len(po.ends)))]
		}
		aside, size := slices.Clone(from.w), from.angle*po.rng.Float64()*0.6
		for j := range aside {
			aside[j] = math.Abs(aside[j] + size*po.rng.NormFloat64())
		}
		w = po.walk(p, po.settle(slices.Clone(from.w)).w, po.settle(aside).w).w
	}
	if w == nil {
		return
	}
	end := po.walk(p, w, po.q)
	at, known := slices.BinarySearchFunc(po.ends, end, func(a, b witness) int {
		if math.Abs(a.angle-b.angle) < 1e-5 {
			return 0
		}
		return cmp.Compare(a.angle, b.angle)
	})
	if !known && end.w != nil {
		po.ends = slices.Insert(po.ends, at, end)[:min(len(po.ends)+1, mostEnds)]
	}
}

// mostEnds is how many of the walks' best ends a polisher keeps.
const mostEnds = 16

// walk goes from w toward a goal, region by region, and returns the last
// satisfactory weights on the way.
//
// The weights that keep every top as it is form a cone, and its point nearest to
// the goal is a projection, however thin the cone. From there the walk crosses
// whichever exchange harms the rules least. It goes on through regions that miss
// by a row or two, since satisfactory ones often lie just beyond.
func (po *polisher) walk(p *prover, w, goal []float64) witness {
	var corner geom.Corner
	var near lens
	reached, short, last := noWitness, int32(0), math.Inf(1)
	for step, end := 0, p.steps+p.polishedSteps()/4; step < 64 && p.steps < end; step++ {
		if near.at(nil, w) == nil {
			near.focus(p, po.root, [][]float64{w, goal}, 0.3, 0.1)
		}
		fences := p.fences(near.at(po.root, w), w)
		corner.Project(goal, func(w []float64, slack float64) []float64 { return p.breach(fences, w, slack) })
		facets := corner.Facets()
		if slices.Max(corner.Point) <= 0 {
			break
		}
		heights := slices.Repeat([]float64{1}, len(facets))
		inside := po.settle(corner.Step(heights, 10*firstNudge))
		if short == 0 && po.judge(p, &near, inside, false).shortfall == 0 {
			reached = inside
		}
		angle := geom.Angle(goal, inside.w)
		if len(facets) == 0 || angle > last-firstNudge {
			break
		}
		next, first := member{shortfall: math.MaxInt32}, po.rng.IntN(len(facets))
		for i := 0; i < len(facets) && next.shortfall > 0; i++ {
			cross := (first + i) % len(facets)
			if slices.Min(facets[cross]) >= 0 {
				continue // a weight's own bound
			}
			heights[cross] = -po.rng.Float64()
			if m := po.judge(p, &near, po.settle(corner.Step(heights, 100*firstNudge)), true); m.shortfall < next.shortfall {
				next = m
			}
			heights[cross] = 1
		}
		if w, short, last = next.w, next.shortfall, angle; short > 2 {
			break
		}
	}
	return reached
}

// fence keeps some points at or above some others.
type fence struct{ above, below []int32 }

// fences returns what must hold for each open top to keep the rows that it has under w.
func (p *prover) fences(v *view, w []float64) (fences []fence) {
	p.fenced = sized(p.fenced, v.size())
	room := p.fenced
	for i := range v.bands {
		b := &v.bands[i]
		tiers := p.tiers(b, w, room[:len(b.items)])
		for j := 1; j < len(tiers); j++ {
			fences = append(fences, fence{tiers[j-1], tiers[j]})
		}
		room = room[len(b.items):]
	}
	return fences
}

// tiers fills a list with a band's points, and cuts it wherever an open top ends
// under w. Only the points between the first such end and the last need sorting.
func (p *prover) tiers(b *band, w []float64, list []int32) (tiers [][]int32) {
	scores, shortest, longest := p.scoresAt(b.items, w), b.open[0].k, b.open[len(b.open)-1].k
	first := p.pointAt(b.items, scores, shortest-b.above)
	last := first
	if longest > shortest {
		last = p.pointAt(b.items, scores, longest-b.above)
	}
	above, below, rows, between := 0, len(list), b.above, p.ranks[:0]
	for i, it := range b.items {
		switch size := int32(len(p.rowsAt(it))); {
		case size == 0:
		case scores[i] > first.score:
			list[above], above, rows = it, above+1, rows+size
		case scores[i] < last.score:
			list[below-1], below = it, below-1
		default:
			between = append(between, scored{scores[i], it, size})
		}
	}
	p.spend(16 * len(between))
	slices.SortFunc(between, bestFirst)
	start, open := 0, b.open
	cutAt := func(end int) {
		if end > start {
			tiers, start = append(tiers, list[start:end]), end
		}
	}
	for _, point := range between {
		if len(open) == 0 {
			list[below-1], below = point.item, below-1
			continue
		}
		list[above], above, rows = point.item, above+1, rows+point.rows
		if open[0].k < rows { // the top ends among the point's own rows, so nothing may pass it either way
			cutAt(above - 1)
		}
		for ; len(open) > 0 && open[0].k <= rows; open = open[1:] {
			cutAt(above)
		}
	}
	if below < len(list) {
		tiers = append(tiers, list[below:])
	}
	return tiers
}

// breach returns the normal of the exchange or the bound that w is furthest on the
// wrong side of, if that is more than slack.
func (p *prover) breach(fences []fence, w []float64, slack float64) (normal []float64) {
	if least := slices.Min(w); -least > slack {
		normal = make([]float64, len(w))
		normal[slices.Index(w, least)] = 1
		return normal
	}
	for _, f := range fences {
		p.spend(cellSteps/6 + (len(f.above)+len(f.below))/3)
		scores := p.scoresAt(f.above, w)
		lowest, _ := kernel.Extent(scores)
		a := f.above[slices.Index(scores, lowest)]
		scores = p.scoresAt(f.below, w)
		if _, highest := kernel.Extent(scores); highest-lowest > slack {
			normal, slack = p.normal(a, f.below[slices.Index(scores, highest)]), highest-lowest
		}
	}
	return normal
}
