package guess

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// population is the number of members. Half as many settle too early.
const population = 32

// evolution is differential evolution: a population moves by the differences between its
// members, which adapts to columns of any scale, and each better trial replaces the worst
// member. Once the population has shrunk to a point, it restarts from other seeds.
type evolution struct {
	*Trials
	seeds    [][]float64
	members  []trial
	near     *proof.Subproblem // around the members
	restarts int
	trials   int // since the last start
	idle     int // trials since a member was replaced
}

// step makes one trial.
func (e *evolution) step(p *proof.Prover) {
	if len(e.members) < population {
		e.members = append(e.members, e.judge(p, e.near, e.seed(), true))
		return
	}
	worst, best := 0, 0
	for i, m := range e.members {
		if e.members[worst].better(m) {
			worst = i
		}
		if m.better(e.members[best]) {
			best = i
		}
	}
	bar := e.members[worst]
	if e.idle > 300 || bar.shortfall == 0 && bar.angle-e.members[best].angle < max(1e-4, (bar.angle-e.Best.Angle())/8) {
		e.members, e.near, e.trials, e.idle = e.members[:0], e.root, 0, 0
		e.restarts++
		return
	}
	e.idle++
	t := e.breed()
	if bar.shortfall == 0 && t.angle >= bar.angle {
		return
	}
	if e.trials%64 == 0 {
		around := make([][]float64, len(e.members))
		for i, m := range e.members {
			around[i] = m.w
		}
		e.near = e.neighbourhood(p, e.near, around, 0.25, 0)
	}
	e.trials++
	if t = e.judge(p, e.near, t, bar.shortfall > 0); t.better(bar) {
		e.members[worst], e.idle = t, 0
	}
}

// seed returns the next member of a new population. Later ones reach further out.
func (e *evolution) seed() trial {
	pool := min(len(e.seeds), population<<(e.restarts%4))
	switch i := len(e.members); {
	case i >= pool:
		return e.settle(RandomDirection(e.rng, len(e.q)))
	case e.restarts > 0:
		return e.settle(slices.Clone(e.seeds[e.rng.IntN(pool)]))
	default:
		return e.settle(slices.Clone(e.seeds[i]))
	}
}

// breed returns new weights near the members.
func (e *evolution) breed() trial {
	pick := func() []float64 { return e.members[e.rng.IntN(len(e.members))].w }
	base, a, b := pick(), pick(), pick()
	w := slices.Clone(base)
	size := geom.Angle(a, b) + 1e-4
	scale := e.rng.Float64()
	pull := e.rng.Float64() * 0.1 * size / (geom.Angle(base, e.q) + size)
	for j := range w {
		w[j] += scale*(a[j]-b[j]) + pull*(e.q[j]-base[j])
	}
	if e.rng.IntN(2) == 0 {
		j := e.rng.IntN(len(w))
		w[j] += e.rng.NormFloat64() * size * e.rng.Float64()
	}
	for j := range w {
		if w[j] <= 0 {
			w[j] = base[j] * e.rng.Float64() * e.rng.Float64()
		}
	}
	return e.settle(w)
}
