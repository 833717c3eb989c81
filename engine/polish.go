package engine

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

const (
	// polishSeeds is how many of the nearest stored functions a local search draws on.
	polishSeeds = 1024
	// population is the number of members. Half as many settle too early.
	population = 32
)

// polisher is a local search for satisfactory weights near a query. It proves
// nothing, but where the search of cells cannot finish, it finds the answer long
// before that would.
//
// It shares its time between walks from region to region, and differential
// evolution: a population moves by the differences between its members, which
// adapts to columns of any scale, and each better trial replaces the worst member.
// Once the population has shrunk to a point, it starts again from other seeds.
type polisher struct {
	q     []float64
	rng   *rand.Rand
	root  *view
	seeds [][]float64
	// snap, if set, moves a trial to the weights that are allowed.
	snap func(w []float64)

	best    witness
	fittest member // of all trials so far, satisfactory or not

	members  []member
	near     lens // around the members
	restarts int
	trials   int // since the last start
	idle     int // trials since a member was replaced

	walks, nextSeed int
	ends            []witness // of the best walks, nearest first
	balance         int64     // how far the walks are past their share of the steps
}

type member struct {
	witness
	shortfall int32
}

func (m member) better(other member) bool {
	return m.shortfall < other.shortfall || m.shortfall == other.shortfall && m.angle < other.angle
}

// newPolisher returns a polisher for the rules of a view. The seeds, nearest first,
// need not be satisfactory. Polishers in different streams make different trials.
func newPolisher(q []float64, root *view, seeds [][]float64, stream uint64) *polisher {
	return &polisher{
		q: q, rng: rand.New(rand.NewPCG(stream, 2)), root: root, seeds: seeds,
		best: noWitness, fittest: member{noWitness, math.MaxInt32},
	}
}

// run searches for about the given steps.
func (po *polisher) run(p *prover, steps int64) {
	walking := int64(1) // tenths of the steps
	if p.shortTop() {
		walking = 9
	}
	for end := p.steps + steps; p.steps < end; {
		before := p.steps
		p.spend(cellSteps / 8)
		if po.balance < 0 && po.snap == nil && po.root.window == nil && po.best.w != nil {
			po.descend(p)
			po.balance += (p.steps - before) * (10 - walking)
		} else {
			po.evolve(p)
			po.balance -= (p.steps - before) * walking
		}
	}
}

// evolve makes one trial.
func (po *polisher) evolve(p *prover) {
	if len(po.members) < population {
		po.members = append(po.members, po.judge(p, &po.near, po.seed(), true))
		return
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
	if po.idle > 300 || bar.shortfall == 0 && bar.angle-po.members[best].angle < max(1e-4, (bar.angle-po.best.angle)/8) {
		po.members, po.near, po.trials, po.idle = po.members[:0], lens{}, 0, 0
		po.restarts++
		return
	}
	po.idle++
	trial := po.trial()
	if bar.shortfall == 0 && trial.angle >= bar.angle {
		return
	}
	if po.trials%64 == 0 {
		around := make([][]float64, len(po.members))
		for i, m := range po.members {
			around[i] = m.w
		}
		po.near.focus(p, po.root, around, 0.25, 0)
	}
	po.trials++
	if m := po.judge(p, &po.near, trial, bar.shortfall > 0); m.better(bar) {
		po.members[worst], po.idle = m, 0
	}
}

// seed returns the next member of a new population. Later ones reach further out.
func (po *polisher) seed() witness {
	pool := min(len(po.seeds), population<<(po.restarts%4))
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
	pull := po.rng.Float64() * 0.1 * size / (geom.Angle(base, po.q) + size)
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

func (po *polisher) judge(p *prover, near *lens, trial witness, measure bool) member {
	m := member{trial, p.shortfall(near.at(po.root, trial.w), trial.w, printable, measure)}
	if m.better(po.fittest) {
		po.fittest = m
	}
	if m.shortfall == 0 && m.angle < po.best.angle {
		po.best = trial
	}
	return m
}

// lens is the view of a box in which most of a local search's trials fall.
type lens struct {
	box  geom.Box
	view *view
}

// focus sets the box around some weights, and widens it on each side by a share of
// its width and a share of its greatest value.
func (l *lens) focus(p *prover, root *view, around [][]float64, ofWidth, ofValue float64) {
	d, face := p.columns(), p.faceOf(around[0])
	box := make(geom.Box, 2*d)
	for j := range d {
		least, greatest := math.Inf(1), 0.0
		for _, w := range around {
			x := w[j] / max(w[face], firstNudge)
			least, greatest = min(least, x), max(greatest, x)
		}
		margin := ofWidth*(greatest-least) + ofValue*greatest
		box.Lo()[j], box.Hi()[j] = max(0, least-margin), greatest+margin
	}
	if c := (cell{box: box, view: root, strict: root}); p.narrowBox(&c) {
		l.box, l.view = box, c.strict
	}
}

// at returns the narrowest view that holds at w.
func (l *lens) at(root *view, w []float64) *view {
	if l.view != nil && l.box.Contains(w) {
		return l.view
	}
	return root
}
