package engine

import (
	"context"
	"math"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// interval is a stretch of two-column weights. Its position is the slope, the
// second weight over the first, which keeps full precision next to both axes.
type interval struct {
	end   float64 // it starts where the one before ends; the last ends at +Inf
	state State
	// first and last are the functions just inside the ends of a satisfactory one.
	// A mixed one may have them too.
	first, last int32
}

func slope(w []float64) float64 { return w[1] / math.Abs(w[0]) }

func atSlope(s float64) []float64 {
	if s > 1 {
		return geom.Unit([]float64{1 / s, 1})
	}
	return geom.Unit([]float64{1, s})
}

func (ix *Index) findInterval(w []float64) int {
	s := slope(w)
	return sort.Search(len(ix.intervals)-1, func(i int) bool { return ix.intervals[i].end >= s })
}

// lookUpInterval returns the nearest stored function to the unsatisfactory unit
// vector q, and a lower bound, which is +Inf if no weights are satisfactory.
func (ix *Index) lookUpInterval(ctx context.Context, q []float64) (best witness, lower float64) {
	best, lower = noWitness, math.Inf(1)
	at := ix.findInterval(q)
	if ix.intervals[at].state != Violating {
		// The query lies on an exchange, or on an axis. Either side of it may do.
		lower = 0
		p, angle := ix.ready(ctx).lead(), math.Atan2(q[1], q[0])
		for _, nudge := range []float64{firstNudge, -firstNudge, 32 * firstNudge, -32 * firstNudge} {
			sin, cos := math.Sincos(angle + nudge)
			if w := []float64{cos, sin}; sin > 0 && cos > 0 && p.satisfies(p.root, w, printable) {
				return witness{w, geom.Angle(q, w)}, 0
			}
		}
	}
	for _, step := range [2]int{-1, 1} {
		for i := at; i >= 0 && i < len(ix.intervals); i += step {
			iv := &ix.intervals[i]
			if iv.state != Violating && i != at {
				lower = min(lower, geom.Angle(q, atSlope(ix.intervals[min(i, i-step)].end)))
			}
			if iv.first != none && iv.last != none {
				best.offer(q, ix.functions.Row(iv.first))
				best.offer(q, ix.functions.Row(iv.last))
				break
			}
		}
	}
	return best, lower
}
