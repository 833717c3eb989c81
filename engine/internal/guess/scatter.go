package guess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// scatter makes one restart for an oracle with black boxes. They say only yes or no, and
// each question is dear. So it holds one satisfactory point, and asks only about weights
// that are nearer to the query and seem to meet the counting rules.
//
// Its steps are of all sizes: small ones follow a border, and large ones reach the islands
// off it. Some repeat the direction of earlier steps, which follows a narrow passage.
func scatter(p *proof.Prover, e *estimator, goal *Goal, from start) optimum {
	d, rng := len(goal.Query), from.rng
	best, point := optimum{angle: 2, shortfall: 1}, make([]float64, d)
	try := func(point []float64) (asked, gained bool) {
		w := make([]float64, d)
		angle, _, _ := goal.weigh(p.Meter, w, point)
		if p.Spend(20 + 2*d); angle >= best.angle {
			return false, false
		}
		if e.focus(w, nil, 0); e.shortfall(w) > 0 {
			return true, false
		}
		witness := p.Judge.Confirm(goal.Rules, w)
		if witness.Found() {
			best = optimum{w: w, angle: angle, witness: witness}
		}
		return true, witness.Found()
	}
	if from.seeded {
		try(from.from)
	} else if len(e.cuts) > 0 {
		ev := evolution{estimator: e, goal: goal, start: from}
		trail := ev.run()
		for i := len(trail) - 1; i >= 0 && trail[i].shortfall == 0 && !best.witness.Found(); i -= 4 {
			try(trail[i].w)
		}
	}
	tries := 16 * d
	if goal.Rough {
		tries /= 2
	}
	for i := 0; i < tries && !best.witness.Found(); i++ {
		if copy(point, RandomDirection(rng, d)); i%2 == 0 {
			for j := range point {
				point[j] = from.from[j] + from.size*rng.NormFloat64()
			}
		}
		try(point)
	}
	var passed [][]float64
	for failed, drawn := 0, 0; best.witness.Found() && failed < tries && drawn < 64*tries; drawn++ {
		size := best.angle * 0.15 * math.Pow(0.002, rng.Float64())
		if goal.Rough {
			size = 0.2 * math.Pow(0.1, rng.Float64())
		}
		floats.SubTo(point, goal.Query, best.w)
		floats.AddScaledTo(point, best.w, rng.Float64()*size/best.angle*0.3, point)
		if len(passed) > 1 && rng.Float64() < 0.3 {
			earlier := passed[max(0, len(passed)-2-rng.IntN(2*d))]
			floats.AddScaled(point, 1.5*rng.Float64(), floats.SubTo(make([]float64, d), best.w, earlier))
			size = min(size, geom.Angle(best.w, earlier)/2)
		}
		for j := range point {
			point[j] += size * rng.NormFloat64() / math.Sqrt(float64(d))
		}
		before := best.angle
		if asked, gained := try(point); gained {
			if passed = append(passed, best.w); best.angle < before*(1-from.precision/16) {
				failed = 0
			}
		} else if asked {
			failed++
		}
	}
	return best
}
