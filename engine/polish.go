package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// polishSeeds is how many of the nearest stored functions a local search draws on.
const polishSeeds = 256

// polisher is a local search for satisfactory weights near a query, by
// differential evolution. It proves nothing, but where the search of cells cannot
// finish, it finds the answer long before that would.
//
// A small population moves by the differences between its members, which adapts
// to columns of any scale. Each better trial replaces the worst member. Once the
// population has shrunk to a point, it starts again from other seeds.
type polisher struct {
	q   []float64
	rng *rand.Rand
	// snap, if set, moves a trial to the weights that are allowed.
	snap func(w []float64)

	best    witness
	fittest member // of all members so far, satisfactory or not

	root     *view
	seeds    [][]float64
	members  []member
	restarts int
	trials   int // since the last start
	idle     int // trials since a member was replaced
	// local is the view of box, which surrounds the members.
	local *view
	box   geom.Box
}

type member struct {
	witness
	shortfall int32
}

func (m member) better(other member) bool {
	return m.shortfall < other.shortfall || m.shortfall == other.shortfall && m.angle < other.angle
}

// start readies the polisher for the rules of a view. The seeds, nearest first,
// need not be satisfactory.
func (po *polisher) start(root *view, seeds [][]float64) {
	po.root, po.seeds, po.best, po.fittest = root, seeds, noWitness, member{noWitness, math.MaxInt32}
}

// run searches for about the given steps.
func (po *polisher) run(p *prover, steps int64) {
	for end := p.steps + steps; p.steps < end; {
		p.spend(cellSteps / 8)
		if len(po.members) < tune.size {
			po.members = append(po.members, po.judge(p, po.seed()))
			continue
		}
		worst, best := 0, 0
		for i, m := range po.members {
			if po.members[worst].better(m) {
				worst = i
			}
			if m.better(po.members[best]) {
				best = i
			}
		}
		bar := po.members[worst]
		if po.idle > 400 || bar.shortfall == 0 && bar.angle-po.members[best].angle < 2e-4 {
			po.members, po.local, po.trials, po.idle = po.members[:0], nil, 0, 0
			po.restarts++
			continue
		}
		po.idle++
		trial := po.trial()
		if bar.shortfall == 0 && trial.angle >= bar.angle {
			continue
		}
		if po.trials%64 == 0 && bar.shortfall == 0 {
			po.focus(p)
		}
		po.trials++
		if m := po.judge(p, trial); m.better(bar) {
			po.members[worst], po.idle = m, 0
		}
	}
}

// seed returns the next member of a new population. Later ones reach further out.
func (po *polisher) seed() witness {
	pool := min(len(po.seeds), tune.size<<(po.restarts%5))
	switch i := len(po.members); {
	case i >= pool:
		return po.settle(randomDirection(po.rng, len(po.q)))
	case po.restarts > 0:
		return po.settle(slices.Clone(po.seeds[po.rng.IntN(pool)]))
	default:
		return po.settle(slices.Clone(po.seeds[i]))
	}
}

// trial returns new weights near the members.
func (po *polisher) trial() witness {
	pick := func() []float64 { return po.members[po.rng.IntN(len(po.members))].w }
	base, a, b := pick(), pick(), pick()
	w := slices.Clone(base)
	size := geom.Angle(a, b) + 1e-4
	scale := po.rng.Float64()
	pull := po.rng.Float64() * 0.3 * size / (geom.Angle(base, po.q) + size)
	for j := range w {
		w[j] += scale*(a[j]-b[j]) + pull*(po.q[j]-base[j])
	}
	if po.rng.IntN(2) == 0 {
		j := po.rng.IntN(len(w))
		w[j] += po.rng.NormFloat64() * size * po.rng.Float64()
	}
	for j := range w {
		if w[j] <= 0 {
			w[j] = base[j] * po.rng.Float64() * po.rng.Float64()
		}
	}
	return po.settle(w)
}

// settle makes w into allowed weights of length 1.
func (po *polisher) settle(w []float64) witness {
	for j := range w {
		w[j] = max(w[j], firstNudge) // the search covers weights above zero
	}
	if po.snap != nil {
		po.snap(w)
	}
	geom.Normalize(w)
	return witness{w, geom.Angle(po.q, w)}
}

func (po *polisher) judge(p *prover, trial witness) member {
	v := po.root
	if po.local != nil && po.box.Contains(trial.w) {
		v = po.local
	}
	// How far a trial falls short matters only until satisfactory ones are known.
	m := member{trial, p.shortfall(v, trial.w, answerTie, po.best.w == nil || po.local == nil)}
	if m.better(po.fittest) {
		if po.fittest = m; m.shortfall == 0 {
			po.best = trial
		}
	}
	return m
}

// focus narrows the view to a box around the members, where most trials fall.
func (po *polisher) focus(p *prover) {
	first := po.members[0].w
	face := slices.Index(first, slices.Max(first))
	box := make(geom.Box, 2*len(first))
	for j := range first {
		least, greatest := math.Inf(1), 0.0
		for _, m := range po.members {
			x := m.w[j] / max(m.w[face], firstNudge)
			least, greatest = min(least, x), max(greatest, x)
		}
		margin := (greatest - least) / 2
		box.Lo()[j], box.Hi()[j] = max(0, least-margin), greatest+margin
	}
	if c := (cell{box: box, view: po.root, strict: po.root}); p.narrowBox(&c) {
		po.local, po.box = c.strict, box
	}
}
