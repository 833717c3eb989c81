package search

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// subspace is the columns whose weights the limits let be above zero. Searches, and what is
// stored, know only of those.
type subspace struct {
	free    []int
	columns int // in all
}

func (s subspace) isWhole() bool { return len(s.free) == s.columns }

// shorten returns the direction of the unit vector w in the subspace, and the length that
// w has outside it. If w has no direction there, any will do.
func (s subspace) shorten(w []float64) (short []float64, outside float64) {
	if s.isWhole() {
		return w, 0
	}
	for j, x := range w {
		if slices.Contains(s.free, j) {
			short = append(short, x)
		} else {
			outside = math.Hypot(outside, x)
		}
	}
	if slices.Max(short) == 0 {
		return anyQuery(len(short)), 1
	}
	return geom.Direction(short), outside
}

// lengthen puts the other columns' zeros back into a list of values, unless it is nil.
func lengthen[T any](s subspace, short []T) []T {
	if s.isWhole() || short == nil {
		return short
	}
	long := make([]T, s.columns)
	for i, j := range s.free {
		long[j] = short[i]
	}
	return long
}

// widen turns an angle from q's direction in the subspace into the angle from q itself.
func (s subspace) widen(q []float64, angle float64) float64 {
	if s.isWhole() || math.IsInf(angle, 1) {
		return angle
	}
	_, outside := s.shorten(q)
	inside := 0.0
	for _, j := range s.free {
		inside = math.Hypot(inside, q[j])
	}
	sin, cos := math.Sincos(min(angle, math.Pi/2))
	return math.Atan2(math.Hypot(outside, inside*sin), inside*cos)
}
