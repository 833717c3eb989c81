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
// is a projection, however thin the cone. That point lies on some exchanges, which are said to
// bind. A binding exchange that keeps the rules is made at once. One that breaks them is tried
// together with a repair: another exchange, of two rows whose scores are nearly equal.
type exchanger struct {
	*estimator
	q      []float64
	limits geom.Cone
	rng    *rand.Rand

	corner  geom.Corner
	pairs   []pair    // that the projection under way has met
	normals []float64 // theirs, one after another
	exact   []float64 // the scores of the items that were last given to score
	margin  float64   // by which a row above a cut must outscore one below it
}

const (
	// itemsPerColumn is how many rows around a cut take part. At most one exchange a column binds.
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
	const mostMoves = 64
	moves := 0
	for i := 0; i < len(r.binding) && moves < mostMoves; {
		p := r.place(r.binding[i])
		r.swap(p)
		short := x.miss(r)
		if short > r.short || !x.project(r, r.angle-1e-9) {
			r.swap(p)
			i++
			continue
		}
		r.short = short
		moves++
		// Other exchanges bind now, so start again.
		x.rng.Shuffle(len(r.binding), func(a, b int) { r.binding[a], r.binding[b] = r.binding[b], r.binding[a] })
		i = 0
	}
}

// repair makes exchanges of rows near a cut until the rules are met, within an angle. It
// never undoes the exchange that is to be kept.
func (x *exchanger) repair(r *region, keep exchange, limit float64) bool {
	for r.short > 0 {
		p, short, found := x.chooseRepair(r, keep)
		if !found {
			return false
		}
		r.swap(p)
		if !x.project(r, limit) {
			return false
		}
		r.short = short
	}
	return true
}

// chooseRepair draws a few exchanges after which the rules are missed by less. It returns the
// one that needs the least change of the weights, and by how many rows they are missed then.
func (x *exchanger) chooseRepair(r *region, keep exchange) (best pair, short float64, found bool) {
	const mostTries, enough = 48, 3
	distance := func() int { return int(x.rng.ExpFloat64() * float64(len(x.q)+4) * 0.4) }
	cheapest := math.Inf(1)
	helpful := 0
	for try := 0; try < mostTries && helpful < enough; try++ {
		i := x.rng.IntN(len(x.cuts))
		order := r.orders[i]
		borders := x.borders(&x.cuts[i], order)
		if len(borders) == 0 {
			continue
		}
		at := borders[x.rng.IntN(len(borders))]
		p := pair{cut: i, above: max(0, at-1-distance()), below: min(len(order)-1, at+distance())}
		a, b := order[p.above], order[p.below]
		x.meter.Spend(8 + at/4)
		if a == keep.below && b == keep.above || x.alike(a, b) {
			continue
		}
		r.swap(p)
		after := x.miss(r)
		r.swap(p)
		if after >= r.short {
			continue
		}
		helpful++
		rowA, rowB := x.points.Gains.Row(a), x.points.Gains.Row(b)
		gap := geom.Dot(rowA, r.w) - geom.Dot(rowB, r.w) + float64(x.cuts[i].spacing)*x.rng.Float64()
		cost := gap / floats.Distance(rowA, rowB, 2)
		if cost < cheapest {
			best = p
			cheapest = cost
			short = after
		}
	}
	return best, short, !math.IsInf(cheapest, 1)
}

// alike reports whether exchanging two points plainly changes no count.
func (x *exchanger) alike(a, b int32) bool {
	if x.hasTotals() {
		return false
	}
	ps := x.points
	return ps.Items[a].Class == ps.Items[b].Class && len(ps.RowsAt(a)) == 1 && len(ps.RowsAt(b)) == 1
}

// improve returns weights that seem to meet the rules and to be nearer than w, or nil.
func (x *exchanger) improve(w []float64) (best []float64) {
	nearest := 2.0
	for range 8 {
		r := x.enter(w)
		if r.short == 0 {
			if r.angle > nearest-1e-7 {
				break
			}
			best = w
			nearest = r.angle
		}
		if r.short > mostRepairs || !x.project(&r, r.angle+1e-3) || !x.repair(&r, exchange{}, nearest+detour) {
			break
		}
		x.descend(&r)
		x.tryBinding(&r)
		if r.angle >= nearest {
			break
		}
		w = r.w
	}
	return best
}

// tryBinding makes binding exchanges at random, each with its repair, and keeps those that bring the region nearer.
func (x *exchanger) tryBinding(r *region) {
	for failed := 0; failed < mostFailures && len(r.binding) > 0; failed++ {
		trial := r.clone()
		tried := r.binding[x.rng.IntN(len(r.binding))]
		trial.swap(trial.place(tried))
		trial.short = x.miss(&trial)
		if !x.project(&trial, r.angle) {
			continue
		}
		x.descend(&trial)
		if !x.repair(&trial, tried, r.angle+detour) {
			continue
		}
		x.descend(&trial)
		if trial.angle < r.angle-1e-7 {
			*r = trial
			failed = 0
		}
	}
}
