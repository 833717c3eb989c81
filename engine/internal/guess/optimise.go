package guess

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// start is where and how one restart begins.
type start struct {
	rng        *rand.Rand
	from       []float64
	scale      []float64   // of the first steps along each axis, or nil for the same along all
	candidates []candidate // if there are any, the one that misses the rules by least sets from and scale
	seeded     bool        // whether from is likely to be satisfactory
	size       float64     // of the first steps
	population int
	precision  float64 // the spread of angles, as a share of their mean, at which to stop
	barrier    float64 // if above 0, the angle within which it first seeks any satisfactory weights
	toBeat     float64 // the best angle so far
}

// candidate is weights from which a restart might begin, and the scale of its steps there.
type candidate struct{ point, scale []float64 }

// fittest returns the candidate that misses the rules by least.
func (e *estimator) fittest(goal *Goal, candidates []candidate) candidate {
	best := candidates[0]
	w := make([]float64, len(goal.Query))
	least := math.Inf(1)
	for _, c := range candidates {
		angle, _, _ := goal.weigh(e.meter, w, c.point)
		e.focus(w, nil, 0)
		if cost := e.shortfall(w) + angle/2; cost < least {
			least = cost
			best = c
		}
	}
	return best
}

const (
	// leastWeight keeps a sample's weights above zero by enough to count in single precision.
	leastWeight = 1e-6
	// exchangeGain is about the most angle that exchanging rows gains.
	exchangeGain = 0.03
)

// optimise makes one restart. An evolution strategy finds the neighbourhood of a local optimum,
// exchanges of rows find the optimum itself, and the judge confirms it.
func optimise(p *proof.Prover, goal *Goal, from start) optimum {
	e := goal.Table.estimators.Get().(*estimator)
	defer goal.Table.estimators.Put(e)
	e.reset(p.Meter, goal.Rules)
	if goal.Snap != nil { // round weights put rows exactly on a mark, which single precision misses by this much
		e.markLevel = -1e-7
	}
	if goal.Rules.AsksBlackBoxes() {
		return scatter(p, e, goal, from)
	}
	if from.candidates != nil {
		best := e.fittest(goal, from.candidates)
		from.from = best.point
		from.scale = best.scale
	}
	ev := evolution{estimator: e, goal: goal, start: from}
	trail := ev.run()
	evolved := trail[len(trail)-1]
	if goal.Snap == nil && evolved.shortfall <= mostRepairs && evolved.angle < from.toBeat+exchangeGain {
		x := exchanger{estimator: e, q: goal.Query, limits: goal.Limits.Cone(), rng: from.rng}
		if w := x.improve(evolved.w); w != nil {
			trail = append(trail, optimum{w: w, angle: geom.Angle(goal.Query, w)})
		}
	}
	// An estimate can be wrong, most often on near-ties, so some earlier ones are tried too.
	i := len(trail) - 1
	for try := 1; try <= 6 && i >= 0 && trail[i].shortfall == 0; try++ {
		trail[i].witness = p.Judge.Confirm(goal.Rules, trail[i].w)
		if trail[i].witness.Found() {
			return trail[i]
		}
		i -= try
	}
	last := trail[len(trail)-1]
	last.shortfall = max(last.shortfall, 0.5)
	return last
}

// weigh stores in w the allowed weights that a point stands for, and returns their angle from
// the query. Only its allowed direction matters, so something must keep a point from drifting
// in length or outside the limits: stray is half its squared distance from where it should be.
func (g *Goal) weigh(m *work.Meter, w, point []float64) (angle, length, stray float64) {
	for j := range w {
		w[j] = max(math.Abs(point[j]), leastWeight)
	}
	length = math.Sqrt(geom.Dot(w, w))
	for j := range w {
		w[j] /= length
	}
	stray = (length - 1) * (length - 1) / 2
	if cone := g.Limits.Cone(); cone != nil {
		m.Spend(len(cone) * len(w) / 8)
		allowed, _ := g.Limits.Nearest(w)
		if allowed != nil && &allowed[0] != &w[0] { // it returns w itself if that is allowed
			m.Spend(100 + len(w)*(4*len(w)+len(cone)))
			apart := floats.Distance(w, allowed, 2)
			stray += apart * apart / 2
			copy(w, allowed)
		}
	}
	if g.Snap != nil {
		g.Snap(w)
		geom.Normalize(w)
	}
	return geom.Angle(g.Query, w), length, stray
}
