package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// evolution runs a strategy on the angle from the query, plus a price for each row by which
// the rules are missed.
//
// While its steps are large, it sees the counts averaged over many regions, and so follows
// their trend. As the steps shrink, it settles on a nearby region whose counts meet the rules.
// The price rises while too few samples are satisfactory, and falls otherwise, which keeps
// them on both sides of the border of the satisfactory weights.
type evolution struct {
	*estimator
	start
	goal *Goal

	trail []optimum // each sample that was the best so far
	price float64
}

const (
	mostGenerations = 400
	// patience is how many generations may pass with no gain.
	patience = 30
	// focusPeriod is how many generations use one choice of rows.
	focusPeriod = 3
	// satisfactoryShare is the share of the better samples that the price aims to keep satisfactory.
	satisfactoryShare = 0.25
	// barrierPrice is the price of a row, or of the samples' usual difference in rows, behind a barrier.
	barrierPrice = 0.02
)

// run returns the trail of its best samples, of which there is at least one.
func (ev *evolution) run() []optimum {
	s := newStrategy(ev.from, ev.size, ev.population)
	s.stretch(ev.scale)
	storage := make([]sample, ev.population)
	samples := make([]*sample, ev.population)
	for i := range samples {
		samples[i] = &storage[i]
	}
	w := make([]float64, len(ev.from))
	if ev.seeded {
		angle, _, _ := ev.goal.weigh(ev.meter, w, ev.from)
		ev.focus(w, nil, 0)
		ev.record(w, angle, ev.shortfall(w))
	}
	lastGain := 0 // a generation
	for generation := 0; generation < mostGenerations && generation-lastGain <= patience; generation++ {
		if generation%focusPeriod == 0 {
			_, length, _ := ev.goal.weigh(ev.meter, w, s.mean[:])
			floats.Scale(length, w)
			ev.follow(w, s.axes(), generation/focusPeriod)
		}
		ev.meter.Spend(len(samples) * (20 + len(w)*(len(w)+8)/6))
		var angles, shortfalls moments
		for _, x := range samples {
			s.draw(ev.rng, x)
			angle, _, stray := ev.goal.weigh(ev.meter, w, x.point[:])
			x.cost = ev.cost(angle) + stray
			x.shortfall = ev.shortfall(w)
			angles.add(angle)
			shortfalls.add(x.shortfall)
			if ev.record(w, angle, x.shortfall) {
				lastGain = generation
			}
		}
		switch best := ev.trail[len(ev.trail)-1]; {
		case ev.barrier > 0 && best.shortfall == 0 && best.angle < ev.barrier:
			ev.barrier = 0 // from here on, nearness counts in full
			ev.price = max(angles.deviation(), 1e-12)
			continue
		case ev.barrier > 0:
			ev.price = barrierPrice / max(shortfalls.deviation(), 1)
		case generation == 0:
			ev.price = max(2*angles.deviation()/max(shortfalls.deviation(), 0.5), 1e-12)
		}
		ev.rank(samples, len(s.weights))
		s.learn(samples)
		hopeless := generation > 8 && angles.mean()-6*angles.deviation() > ev.toBeat
		converged := angles.deviation() <= ev.precision*angles.mean() && (generation > 8 || shortfalls.mean() < 1)
		overflowed := !(angles.mean() < 2) // true of NaN
		if hopeless || converged || overflowed {
			break
		}
	}
	return ev.trail
}

// cost returns what a sample pays for its angle. Behind a barrier that is little, so that the
// strategy seeks the best counts among all weights that would improve on the answer.
func (ev *evolution) cost(angle float64) float64 {
	if ev.barrier == 0 {
		return angle
	}
	return angle/10 + 10*max(0, angle-ev.barrier)
}

// record adds a sample to the trail if it is the best yet, and reports whether it clearly is.
func (ev *evolution) record(w []float64, angle, shortfall float64) bool {
	next := optimum{angle: angle, shortfall: shortfall}
	last := optimum{shortfall: math.Inf(1)}
	if len(ev.trail) > 0 {
		last = ev.trail[len(ev.trail)-1]
	}
	if next.compare(last) >= 0 {
		return false
	}
	next.w = slices.Clone(w)
	ev.trail = append(ev.trail, next)
	return shortfall < last.shortfall || shortfall == 0 && angle < last.angle-1e-4
}

// rank sorts samples by their full costs, and adjusts the price by the better ones.
func (ev *evolution) rank(samples []*sample, better int) {
	for i, x := range samples {
		x.cost += ev.price * x.shortfall
		for ; i > 0 && samples[i-1].cost > x.cost; i-- {
			samples[i] = samples[i-1]
		}
		samples[i] = x
	}
	satisfactory := 0.0
	for _, x := range samples[:better] {
		if x.shortfall == 0 {
			satisfactory++
		}
	}
	if satisfactory < satisfactoryShare*float64(better) {
		ev.price *= 1.2
	} else {
		ev.price /= 1.2
	}
}

// moments sums some values and their squares.
type moments struct{ n, sum, squares float64 }

func (m *moments) add(x float64) {
	m.n++
	m.sum += x
	m.squares += x * x
}

func (m *moments) mean() float64 { return m.sum / m.n }

func (m *moments) deviation() float64 { return math.Sqrt(max(0, m.squares/m.n-m.mean()*m.mean())) }
