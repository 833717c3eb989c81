package search

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// outlook predicts whether a branch and bound will finish, from how its bound has risen.
// The bound rises by about the same angle with each doubling of the steps.
type outlook struct {
	steps       int64     // at the last doubling
	bounds      []float64 // at each doubling of the steps
	latestSteps int64
	latestBound float64
}

// note records the bound after so many steps of proving.
func (o *outlook) note(steps int64, bound float64) {
	o.latestSteps = steps
	o.latestBound = bound
	if steps > 2*o.steps {
		o.steps = steps
		o.bounds = append(o.bounds, bound)
	}
}

// localShare returns the share of the steps spent that local search should have had. A
// proof finds the answer by itself, so local search gets little while one is in sight, and
// most once it is not. Past the default effort, users are mostly asking for the proof.
func (o *outlook) localShare(b budget, spent int64, best proof.Incumbent, repeats int) float64 {
	least, most := 0.12, 0.85
	n := len(o.bounds)
	budget := float64(max(b.unfinished(), spent))
	switch {
	case float64(spent) < float64(b.ranking())/4:
		return 0 // many queries need no more
	case !best.Found():
		return 0.5
	case n < 3 || float64(o.steps) < budget/64:
		return least
	}
	rise := max((o.bounds[n-1]-o.bounds[n-3])/2, 1e-9) // with each doubling
	// doublings is how many more of them the bound needs to reach the incumbent.
	doublings := (best.Angle() - o.bounds[n-1]) / rise
	share := min(max(least+0.1*(math.Log2(float64(o.steps)/budget)+doublings-1), least), most)
	if o.isOutOfReach(best.Angle(), rise, spent, b.unfinished()) {
		share = most
	}
	// A local search that keeps finding the same answer gets less.
	return min(least+(share-least)/(1+float64(repeats)/4), 0.35+0.5*float64(b.unfinished())/budget)
}

// isOutOfReach reports whether the bound plainly cannot reach an angle within a budget. That
// shows only once a fair part of the budget is spent.
func (o *outlook) isOutOfReach(angle, rise float64, spent, budget int64) bool {
	const margin = 3 // for a nearer answer, and for a bound that speeds up toward the end
	needed := float64(o.latestSteps) * (math.Exp2((angle-o.latestBound)/rise) - 1)
	return budget/5 < spent && spent < budget && needed > margin*float64(budget-spent)
}
