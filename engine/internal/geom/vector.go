// Package geom is the geometry of weight space. Only a weight vector's
// direction matters, so every shape here stands for the cone that it spans.
//
// It promises that an angle which it calls a bound is one, however well its solvers
// converged. It assumes weights that are not negative, and knows nothing of rows.
package geom

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// maxColumns sizes the scratch arrays that keep the hot paths off the heap.
const maxColumns = 16

// Dot returns the dot product of a and the first len(a) values of b.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	sum := 0.0
	for j, x := range a {
		sum += x * b[j]
	}
	return sum
}

// Unit returns w scaled to length 1. Its values are not negative, not all
// zero, and may be of any size.
func Unit(w []float64) []float64 {
	unit := make([]float64, len(w))
	copy(unit, w)
	Normalize(unit)
	return unit
}

// Normalize is Unit in place.
func Normalize(w []float64) {
	largest := 0.0
	for _, x := range w {
		largest = max(largest, x)
	}
	for j := range w {
		w[j] /= largest
	}
	length := math.Sqrt(Dot(w, w))
	for j := range w {
		w[j] /= length
	}
}

// Angle returns the angle between two unit vectors, accurately when it is tiny.
func Angle(a, b []float64) float64 {
	chord := 0.0
	for j, x := range a {
		chord += (x - b[j]) * (x - b[j])
	}
	return 2 * math.Asin(math.Sqrt(chord)/2)
}

// offCentre returns the i-th of a sequence of fractions near one half that no
// small integers relate. Exchanges of integer columns pass through the exact
// centres of cells, and miss points mixed by these.
func offCentre(i int) float64 {
	x := math.Sqrt(float64(i) + math.Pi)
	return 0.45 + 0.1*(x-math.Floor(x))
}

// Direction returns weights as a unit vector in which only zeros are zero.
func Direction(weights []float64) []float64 {
	w := Unit(weights)
	for j, x := range weights {
		if x > 0 && w[j] == 0 {
			w[j] = math.SmallestNonzeroFloat64
		}
	}
	return w
}

// Shares returns w scaled to sum to 1.
func Shares(w []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(w)), 1/floats.Sum(w), w)
}
