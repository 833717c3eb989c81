package guess

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// A restart's kind is that of the first of these limits that a random number from 0 to 1 is under.
// Past them all, it starts from the query.
const (
	fromOptimum = 0.36
	aroundQuery = 0.46
	fromFaces   = 0.9
)

const (
	// mostCandidates is the most points near faces that a restart chooses among.
	mostCandidates = 32
	// barrierShare is the share of restarts that begin behind a barrier.
	barrierShare = 0.6
	// leastSize is the least size of a restart's first steps.
	leastSize = 1e-7
)

// nextRandom counts a restart, and returns its random numbers.
func (s *LocalSearch) nextRandom() *rand.Rand {
	s.restarts++
	return rand.New(rand.NewPCG(uint64(s.restarts), math.Float64bits(s.goal.Query[0])))
}

// polishing returns a start from the best weights, whose first steps are a share of their angle.
func (s *LocalSearch) polishing(share float64, scale []float64) start {
	return start{
		rng:        s.nextRandom(),
		from:       s.Best.Weights(),
		scale:      scale,
		seeded:     true,
		size:       max(share*s.Best.Angle(), leastSize),
		population: 20,
		precision:  0.004,
		toBeat:     s.Best.Angle(),
	}
}

// nextStart chooses where to restart, and how widely to look. No one choice suits every
// table, so it draws them from ranges.
func (s *LocalSearch) nextStart() start {
	q := s.goal.Query
	rng := s.nextRandom()
	between := func(least, most float64) float64 { return least * math.Pow(most/least, rng.Float64()) }
	reach := 0.5 // about how far from the query the answer is
	if s.Best.Found() {
		reach = s.Best.Angle()
	}
	next := start{
		rng:        rng,
		from:       q,
		size:       0.4 * reach,
		population: int(between(16, 40)),
		precision:  between(0.002, 0.015),
		toBeat:     s.Best.Angle(),
	}
	if s.goal.Rough {
		next.population = 12
		next.precision = 0.04
	}
	// Candidates and barriers go by counts, which black boxes do not give.
	thorough := !s.goal.Rough && !s.goal.Rules.AsksBlackBoxes()
	choice := rng.Float64()
	switch {
	case len(s.seeds) > 0 && (len(s.optima) == 0 || choice > 0.6): // from a seed
		next.from = s.seeds[0]
		used := 1 + rng.IntN(1+s.restarts/4)
		s.seeds = s.seeds[min(len(s.seeds), used):]
		next.size = geom.Angle(q, next.from) * between(0.03, 0.2)
		next.seeded = true
	case len(s.optima) > 0 && (s.warm || choice < fromOptimum): // more often from a good one
		from := s.optima[rng.IntN(1+rng.IntN(len(s.optima)))]
		next.from = from.w
		next.size = max(from.angle, 0.1*from.shortfall/(1+from.shortfall)) * between(0.04, 0.2)
		next.seeded = from.witness.Found()
		if thorough && rng.IntN(2) == 0 {
			next.scale = proportional(from.w)
		}
	case len(s.optima) == 0 || choice >= fromFaces: // from the query
	case choice < aroundQuery || !thorough:
		next.size = 0.15 * reach
		next.from = slices.Clone(q)
		for j := range q {
			next.from[j] = math.Abs(q[j] + 1.3*reach*rng.NormFloat64()/math.Sqrt(float64(len(q))))
		}
		geom.Normalize(next.from)
	default: // from near a face
		next.size = reach * between(0.05, 0.2)
		for range 1 + rng.IntN(mostCandidates) {
			next.candidates = append(next.candidates, nearFace(rng, q, reach))
		}
	}
	if thorough && s.Best.Found() && rng.Float64() < barrierShare {
		next.barrier = reach * (1 - between(0.005, 0.04))
	}
	next.size = max(next.size, leastSize)
	return next
}

// proportional returns a scale of steps under which small weights move by less.
func proportional(w []float64) []float64 {
	scale := slices.Clone(w)
	floats.AddConst(0.05, scale)
	return scale
}

// nearFace returns random weights within an angle of q, and not far within. Some weights shrink by a large
// factor, since long-tailed columns take over a ranking only where the others have almost no weight.
func nearFace(rng *rand.Rand, q []float64, reach float64) candidate {
	toward := make([]float64, len(q))
	shrinking := rng.Float64()
	for j, x := range q {
		toward[j] = (x + 0.1) * math.Exp(0.5*rng.NormFloat64())
		if rng.Float64() < shrinking {
			toward[j] *= 1e-3
		}
	}
	geom.Normalize(toward)
	share := min(1, reach/max(geom.Angle(q, toward), 1e-9)) * (1 - 0.15*rng.Float64())
	point := floats.ScaleTo(make([]float64, len(q)), 1-share, q)
	floats.AddScaled(point, share, toward)
	geom.Normalize(point)
	return candidate{point: point, scale: proportional(point)}
}

// RandomDirection returns weights as people might pick them: each from 0 to 1,
// and now and then far smaller.
func RandomDirection(rng *rand.Rand, columns int) []float64 {
	w := make([]float64, columns)
	for j := range w {
		w[j] = 1 - rng.Float64()
		if rng.IntN(8) == 0 {
			w[j] *= w[j] * w[j]
		}
	}
	geom.Normalize(w)
	return w
}
