package guess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// scatterer makes one restart for an oracle with black boxes. They say only yes or no, and
// each question is costly. So it holds one satisfactory point, and asks only about weights
// that are nearer to the query and seem to meet the counting rules.
type scatterer struct {
	*estimator
	start
	goal  *Goal
	judge *proof.Judge
	best  optimum
}

func scatter(p *proof.Prover, e *estimator, goal *Goal, from start) optimum {
	s := scatterer{estimator: e, start: from, goal: goal, judge: p.Judge, best: optimum{angle: 2, shortfall: 1}}
	tries := 16 * len(goal.Query)
	if goal.Rough {
		tries /= 2
	}
	s.findFirst(tries)
	if s.best.witness.Found() {
		s.approach(tries)
	}
	return s.best
}

// try makes a point's weights the best if they are nearer and satisfactory. It reports whether
// they were near enough to be tested, and whether they passed.
func (s *scatterer) try(point []float64) (tested, passed bool) {
	w := make([]float64, len(point))
	angle, _, _ := s.goal.weigh(s.meter, w, point)
	s.meter.Spend(20 + 2*len(w))
	if angle >= s.best.angle {
		return false, false
	}
	s.focus(w, nil, 0)
	if s.shortfall(w) > 0 {
		return true, false
	}
	witness := s.judge.Confirm(s.goal.Rules, w)
	if witness.Found() {
		s.best = optimum{w: w, angle: angle, witness: witness}
	}
	return true, witness.Found()
}

// findFirst looks for any satisfactory weights: at the seed or where the counting rules lead, and then at random.
func (s *scatterer) findFirst(tries int) {
	if s.seeded {
		s.try(s.from)
	} else if len(s.cuts) > 0 {
		ev := evolution{estimator: s.estimator, goal: s.goal, start: s.start}
		trail := ev.run()
		for i := len(trail) - 1; i >= 0 && trail[i].shortfall == 0 && !s.best.witness.Found(); i -= 4 {
			s.try(trail[i].w)
		}
	}
	for i := 0; i < tries && !s.best.witness.Found(); i++ {
		point := RandomDirection(s.rng, len(s.goal.Query))
		if i%2 == 0 { // every other point is near the start
			for j := range point {
				point[j] = s.from[j] + s.size*s.rng.NormFloat64()
			}
		}
		s.try(point)
	}
}

// approach moves the best weights toward the query, until so many tests fail with no clear gain between them.
func (s *scatterer) approach(tries int) {
	var path [][]float64 // the weights that were the best in turn
	point := make([]float64, len(s.goal.Query))
	failed := 0
	for drawn := 0; failed < tries && drawn < 64*tries; drawn++ {
		s.drawStep(point, path)
		before := s.best.angle
		tested, passed := s.try(point)
		if passed {
			path = append(path, s.best.w)
			if s.best.angle < before*(1-s.precision/16) {
				failed = 0
			}
		} else if tested {
			failed++
		}
	}
}

// drawStep sets point to the best weights plus a random step that leans toward the query.
//
// Steps are of all sizes: small ones follow a border, and large ones reach separate satisfactory
// regions. Some repeat the direction of the path so far, which follows a narrow passage.
func (s *scatterer) drawStep(point []float64, path [][]float64) {
	d := len(point)
	best := &s.best
	size := best.angle * 0.15 * math.Pow(0.002, s.rng.Float64())
	if s.goal.Rough {
		size = 0.2 * math.Pow(0.1, s.rng.Float64())
	}
	floats.SubTo(point, s.goal.Query, best.w)
	floats.AddScaledTo(point, best.w, s.rng.Float64()*size/best.angle*0.3, point)
	if len(path) > 1 && s.rng.Float64() < 0.3 {
		earlier := path[max(0, len(path)-2-s.rng.IntN(2*d))]
		floats.AddScaled(point, 1.5*s.rng.Float64(), floats.SubTo(make([]float64, d), best.w, earlier))
		size = min(size, geom.Angle(best.w, earlier)/2)
	}
	for j := range point {
		point[j] += size * s.rng.NormFloat64() / math.Sqrt(float64(d))
	}
}
