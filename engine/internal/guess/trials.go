package guess

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// Trials has weights judged, and keeps the best.
type Trials struct {
	Best proof.Incumbent
	// Snap, if set, moves a trial to the weights that are allowed.
	Snap func(w []float64)

	q       []float64
	root    *proof.Subproblem
	rng     *rand.Rand
	fittest trial // of all so far, satisfactory or not
}

type trial struct {
	w         []float64
	angle     float64
	shortfall int32
	witness   proof.Witness
}

var noTrial = trial{angle: 2, shortfall: math.MaxInt32}

func (t trial) better(other trial) bool {
	return t.shortfall < other.shortfall || t.shortfall == other.shortfall && t.angle < other.angle
}

func newTrials(q []float64, root *proof.Subproblem, rng *rand.Rand) Trials {
	return Trials{Best: proof.NewIncumbent(q), q: q, root: root, rng: rng, fittest: noTrial}
}

// Fittest returns the weights that came nearest to meeting the rules, and about how
// many rows they miss by.
func (ts *Trials) Fittest() (w []float64, shortfall int32) { return ts.fittest.w, ts.fittest.shortfall }

// settle makes w into allowed weights of length 1.
func (ts *Trials) settle(w []float64) trial {
	for j := range w {
		w[j] = max(w[j], proof.FirstNudge) // the search covers weights above zero
	}
	if ts.Snap != nil {
		ts.Snap(w)
	}
	geom.Normalize(w)
	return trial{w: w, angle: geom.Angle(ts.q, w)}
}

// judge fills in a trial's verdict. Without measure, any miss counts as one row.
func (ts *Trials) judge(p *proof.Prover, near *proof.Subproblem, t trial, measure bool) trial {
	if measure {
		t.witness, t.shortfall = p.Judge.Measure(near, t.w)
	} else if t.witness = p.Judge.Confirm(near, t.w); !t.witness.Found() {
		t.shortfall = 1
	}
	if t.better(ts.fittest) {
		ts.fittest = t
	}
	ts.Best.Offer(t.witness)
	return t
}

// neighbourhood returns the subproblem of a box around some weights, widened on each side
// by a share of its width and a share of its greatest value. If that box is violating, it returns old.
func (ts *Trials) neighbourhood(p *proof.Prover, old *proof.Subproblem, around [][]float64, ofWidth, ofValue float64) *proof.Subproblem {
	d, face := len(ts.q), p.Problem.Space.FaceOf(around[0])
	box := make(geom.Box, 2*d)
	for j := range d {
		least, greatest := math.Inf(1), 0.0
		for _, w := range around {
			x := w[j] / max(w[face], proof.FirstNudge)
			least, greatest = min(least, x), max(greatest, x)
		}
		margin := ofWidth*(greatest-least) + ofValue*greatest
		box.Lo()[j], box.Hi()[j] = max(0, least-margin), greatest+margin
	}
	return cmp.Or(p.Narrow(ts.root, box), old)
}
