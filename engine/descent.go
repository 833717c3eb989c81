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
	for range 64 {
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
	p.fenced = p.fenced[:0]
	for i := range v.bands {
		b := &v.bands[i]
		scores := p.scoresAt(b.items, w)
		for j, c := range b.open {
			if j > 0 && c.k == b.open[j-1].k {
				continue
			}
			pivot := p.pointAt(b.items, scores, c.k-b.above)
			// The points above the pivot fill a list from its start, the others from its end.
			start := len(p.fenced)
			p.fenced = slices.Grow(p.fenced, len(b.items))[:start+len(b.items)]
			list, above, below, rows := p.fenced[start:], 0, len(b.items), b.above+pivot.rows
			for i, it := range b.items {
				switch size := int32(len(p.rowsAt(it))); {
				case size == 0 || it == pivot.item:
				case scores[i] > pivot.score:
					list[above], above, rows = it, above+1, rows+size
				default:
					list[below-1], below = it, below-1
				}
			}
			list[above] = pivot.item
			// If the top ends among the pivot's own rows, nothing may pass it either way.
			if fences = append(fences, fence{list[:above+1], list[below:]}); rows > c.k {
				fences = append(fences, fence{list[:above], list[above : above+1]})
			}
		}
	}
	return slices.DeleteFunc(fences, func(f fence) bool { return len(f.above) == 0 || len(f.below) == 0 })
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
