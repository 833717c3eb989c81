package guess

import (
	"cmp"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// mostEnds is how many of the walks' best ends a walker keeps.
const mostEnds = 16

// walker goes from region to region toward the query.
type walker struct {
	*Trials
	seeds           [][]float64
	steps           int64 // the most for one walk
	walks, nextSeed int
	ends            []trial // of the best walks, nearest first
	region          region
}

// restart starts one walk toward the query: in turn from each seed, from one of some
// members, and from a sidestep off the end of an earlier walk.
func (wk *walker) restart(p *proof.Prover, members []trial) {
	wk.walks++
	var w []float64
	switch turn := wk.walks % 5; {
	case turn == 0 && wk.nextSeed < len(wk.seeds):
		w = wk.settle(slices.Clone(wk.seeds[wk.nextSeed])).w
		wk.nextSeed += 1 + wk.rng.IntN(2+wk.nextSeed/4)
	case turn == 1 && len(members) > 0:
		w = members[wk.rng.IntN(len(members))].w
	default:
		from := trial{w: wk.Best.Weights(), angle: wk.Best.Angle()}
		if len(wk.ends) > 0 && wk.rng.IntN(4) > 0 {
			from = wk.ends[wk.rng.IntN(1+wk.rng.IntN(len(wk.ends)))]
		}
		aside, size := slices.Clone(from.w), from.angle*wk.rng.Float64()*0.6
		for j := range aside {
			aside[j] = math.Abs(aside[j] + size*wk.rng.NormFloat64())
		}
		w = wk.walk(p, wk.settle(slices.Clone(from.w)).w, wk.settle(aside).w).w
	}
	if w == nil {
		return
	}
	end := wk.walk(p, w, wk.q)
	at, known := slices.BinarySearchFunc(wk.ends, end, func(a, b trial) int {
		if math.Abs(a.angle-b.angle) < 1e-5 {
			return 0
		}
		return cmp.Compare(a.angle, b.angle)
	})
	if !known && end.w != nil {
		wk.ends = slices.Insert(wk.ends, at, end)[:min(len(wk.ends)+1, mostEnds)]
	}
}

// walk goes from w toward a goal, region by region, and returns the last
// satisfactory weights on the way.
//
// The weights that keep every top as it is form a cone, and its point nearest to
// the goal is a projection, however thin the cone. From there the walk crosses
// whichever exchange harms the rules least. It goes on through regions that miss
// by a row or two, since satisfactory ones often lie just beyond.
func (wk *walker) walk(p *proof.Prover, w, goal []float64) trial {
	var corner geom.Corner
	near, reached, short, last := wk.root, noTrial, int32(0), math.Inf(1)
	for step, end := 0, p.Steps()+wk.steps; step < 64 && p.Steps() < end; step++ {
		if near.At(w) == wk.root {
			near = wk.neighbourhood(p, near, [][]float64{w, goal}, 0.3, 0.1)
		}
		wk.region.enter(p, near.At(w), w)
		corner.Project(goal, wk.region.breach)
		facets := corner.Facets()
		if slices.Max(corner.Point) <= 0 {
			break
		}
		heights := slices.Repeat([]float64{1}, len(facets))
		inside := wk.settle(corner.Step(heights, 10*proof.FirstNudge))
		if short == 0 {
			if t := wk.judge(p, near, inside, false); t.shortfall == 0 {
				reached = t
			}
		}
		angle := geom.Angle(goal, inside.w)
		if len(facets) == 0 || angle > last-proof.FirstNudge {
			break
		}
		next, first := noTrial, wk.rng.IntN(len(facets))
		for i := 0; i < len(facets) && next.shortfall > 0; i++ {
			cross := (first + i) % len(facets)
			if slices.Min(facets[cross]) >= 0 {
				continue // a weight's own bound
			}
			heights[cross] = -wk.rng.Float64()
			if t := wk.judge(p, near, wk.settle(corner.Step(heights, 100*proof.FirstNudge)), true); t.shortfall < next.shortfall {
				next = t
			}
			heights[cross] = 1
		}
		if w, short, last = next.w, next.shortfall, angle; short > 2 {
			break
		}
	}
	return reached
}
