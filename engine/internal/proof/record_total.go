package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
)

// totalGauge measures the gain of the first form of a problem's last total.
type totalGauge struct {
	// parts has that form's check in each list of its pool.
	parts []*check.Total
}

// NewTotalRecord returns a record of what the last total gains toward its first bound, among weights that meet all
// the other rules. It returns nil if there is no such bound. The problem's own checks are left as they are.
//
// A mean's gains are measured from its bound, so where the number of values varies, more gain need not be a better
// mean. Use the record to find weights, and not to prove anything of means.
func NewTotalRecord(pr *Problem) *Record {
	cutoffs := slices.Clone(pr.root.cutoffs)
	pool := lastPool(cutoffs)
	if pool == nil || pool[0].Open[0].Total.CountsKnown() || pr.root.AsksBlackBoxes() {
		return nil
	}
	g := &totalGauge{}
	for i := range pool {
		rising, total := *pool[i].Open[0], *pool[i].Open[0].Total
		total.Rises = true
		total.Need = -math.MaxFloat64
		rising.Total = &total
		pool[i].Open = slices.Concat([]*Check{&rising}, pool[i].Open[1:])
		g.parts = append(g.parts, &total)
	}
	return &Record{root: newRoot(cutoffs...), gauge: g}
}

// lastPool returns the cutoffs of the last total, or nil.
func lastPool(cutoffs []Cutoff) (pool []Cutoff) {
	if len(cutoffs) == 0 || !cutoffs[len(cutoffs)-1].IsTotal() {
		return nil
	}
	for i := len(cutoffs) - 1; pool == nil; i-- {
		pool = bound.PoolAt(cutoffs, i)
	}
	return pool
}

func (g *totalGauge) measure(j *Judge, near *Subproblem, w []float64) float64 {
	return j.leastTotals(lastPool(near.cutoffs), w, printable)[0].Value()
}

func (g *totalGauge) admits(j *Judge, near *Subproblem, w []float64) bool {
	return j.confirm(near, w).Found()
}

func (g *totalGauge) exceed(value float64) {
	// leastGain is the share of an exchange's usual gain under which two totals count as equal.
	const leastGain = 1e-6
	for _, total := range g.parts {
		total.Need = value + leastGain*total.Unit
	}
}
