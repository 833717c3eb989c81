package guess

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// exchanger improves weights by exchanging rows across the cuts.
//
// The weights that keep every top as it is form a cone, and its point nearest to the query
// is a projection, however thin the cone. The projection ends on the exchanges that hold it
// back. Those that the rules allow are made at once. One that they do not allow is made on
// trial, and paid for by another that is nearly made already.
type exchanger struct {
	*estimator
	q      []float64
	limits geom.Cone
	rng    *rand.Rand

	corner  geom.Corner
	pairs   []pair    // that the projection under way has met
	normals []float64 // theirs, one after another
	exact   []float64
	margin  float64
}

const (
	// itemsPerColumn is how many rows around a cut take part. A corner rests on one a column.
	itemsPerColumn = 12
	// mostRepairs is the most rows by which weights may miss the rules, and be worth repairing.
	mostRepairs = 3
	// mostFailures is how many trials in a row may fail.
	mostFailures = 8
	// detour is the angle by which a repair may lose ground that later exchanges might win back.
	detour = 0.01
)

// descend makes the exchanges that bring a region nearer and miss the rules by no more.
func (x *exchanger) descend(r *region) {
	for moves, i := 0, 0; i < len(r.holding) && moves < 64; i++ {
		p := r.place(r.holding[i])
		r.swap(p)
		if short := x.miss(r); short <= r.short {
			if before := r.angle; x.project(r, before-1e-9) {
				r.short, i, moves = short, -1, moves+1
				x.rng.Shuffle(len(r.holding), func(a, b int) { r.holding[a], r.holding[b] = r.holding[b], r.holding[a] })
				continue
			}
		}
		r.swap(p)
	}
}

// repair makes exchanges of rows near a cut until the rules are met, within an angle. It
// does not exchange back both items of undone.
func (x *exchanger) repair(r *region, undone [3]int32, limit float64) bool {
	for r.short > 0 {
		best, cheapest, short := pair{}, math.Inf(1), 0.0
		for tries, found := 0, 0; tries < 48 && found < 3; tries++ {
			i := x.rng.IntN(len(x.cuts))
			order := r.orders[i]
			borders := x.borders(&x.cuts[i], order)
			if len(borders) == 0 {
				continue
			}
			at := borders[x.rng.IntN(len(borders))]
			reach := func() int { return int(x.rng.ExpFloat64() * float64(len(x.q)+4) * 0.4) }
			p := pair{i, max(0, at-1-reach()), min(len(order)-1, at+reach())}
			a, b := order[p.above], order[p.below]
			x.meter.Spend(8 + at/4)
			if a == undone[2] && b == undone[1] || x.alike(a, b) {
				continue
			}
			r.swap(p)
			after := x.miss(r)
			if r.swap(p); after >= r.short {
				continue
			}
			found++
			rowA, rowB := x.points.Gains.Row(a), x.points.Gains.Row(b)
			if cost := (geom.Dot(rowA, r.w) - geom.Dot(rowB, r.w) + float64(x.cuts[i].spacing)*x.rng.Float64()) / floats.Distance(rowA, rowB, 2); cost < cheapest {
				best, cheapest, short = p, cost, after
			}
		}
		if math.IsInf(cheapest, 1) {
			return false
		}
		if r.swap(best); !x.project(r, limit) {
			return false
		}
		r.short = short
	}
	return true
}

// alike reports whether exchanging two points plainly changes no count.
func (x *exchanger) alike(a, b int32) bool {
	ps := x.points
	return ps.Items[a].Class == ps.Items[b].Class && len(ps.RowsAt(a)) == 1 && len(ps.RowsAt(b)) == 1
}

// improve returns weights that seem to meet the rules and to be nearer than w, or nil.
func (x *exchanger) improve(w []float64) (best []float64) {
	nearest := 2.0
	for round := 0; round < 8; round++ {
		r := x.enter(w)
		if r.short == 0 {
			if r.angle > nearest-1e-7 {
				break
			}
			best, nearest = w, r.angle
		}
		if r.short > mostRepairs || !x.project(&r, r.angle+1e-3) || !x.repair(&r, [3]int32{}, nearest+detour) {
			break
		}
		x.descend(&r)
		for failed := 0; failed < mostFailures && len(r.holding) > 0; failed++ {
			trial, h := r.clone(), r.holding[x.rng.IntN(len(r.holding))]
			trial.swap(trial.place(h))
			if trial.short = x.miss(&trial); !x.project(&trial, r.angle) {
				continue
			}
			if x.descend(&trial); !x.repair(&trial, h, r.angle+detour) {
				continue
			}
			if x.descend(&trial); trial.angle < r.angle-1e-7 {
				r, failed = trial, 0
			}
		}
		if w = r.w; r.angle >= nearest {
			break
		}
	}
	return best
}
