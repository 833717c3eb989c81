package geom

import (
	"math"
	"slices"
)

// Box is the set of weights between two corners: the least value of each
// weight, then the greatest. A box on a face of the unit cube has one weight
// fixed at 1. Boxes are never changed once made.
type Box []float64

// Face returns the face of the unit cube on which weight face is the largest.
func Face(columns, face int) Box {
	b := make(Box, 2*columns)
	for j := range columns {
		b.Hi()[j] = 1
	}
	b.Lo()[face] = 1
	return b
}

// Lo returns the least value of each weight.
func (b Box) Lo() []float64 { return b[:len(b)/2] }

// Hi returns the greatest value of each weight.
func (b Box) Hi() []float64 { return b[len(b)/2:] }

// Mid returns the value at which Split cuts an axis.
func (b Box) Mid(axis int) float64 { return (b.Lo()[axis] + b.Hi()[axis]) / 2 }

// Width returns the box's extent along an axis.
func (b Box) Width(axis int) float64 { return b.Hi()[axis] - b.Lo()[axis] }

// Widest returns the axis of greatest width.
func (b Box) Widest() int {
	best := 0
	for j := range b.Lo() {
		if b.Width(j) > b.Width(best) {
			best = j
		}
	}
	return best
}

// Split halves the box along an axis.
func (b Box) Split(axis int) (below, above Box) {
	below, above = slices.Clone(b), slices.Clone(b)
	below.Hi()[axis] = b.Mid(axis)
	above.Lo()[axis] = b.Mid(axis)
	return below, above
}

// Inside returns a unit vector near the box's centre.
func (b Box) Inside() []float64 {
	w := make([]float64, len(b)/2)
	for j, lo := range b.Lo() {
		w[j] = lo + offCentre(j)*b.Width(j)
	}
	Normalize(w)
	return w
}

// Diameter bounds the angle between any two weights of a box on a face.
func (b Box) Diameter() float64 {
	diagonal := 0.0
	for j := range b.Lo() {
		diagonal += b.Width(j) * b.Width(j)
	}
	return math.Sqrt(diagonal / Dot(b.Lo(), b.Lo()))
}

// Contains reports whether a multiple of w lies in the box, up to rounding.
func (b Box) Contains(w []float64) bool {
	least, most := 0.0, math.Inf(1)
	for j, x := range w {
		if x > 0 {
			least = max(least, b.Lo()[j]/x)
			most = min(most, b.Hi()[j]/x)
		} else if b.Lo()[j] > 0 {
			return false
		}
	}
	return least <= most*(1+1e-14)
}

// Nearest returns the least angle from the unit vector q to the box, and
// stores in point a vector of the cone at that angle.
func (b Box) Nearest(q, point []float64) float64 {
	lo, hi := b.Lo(), b.Hi()
	// The distance from q to t times the box is convex and piecewise quadratic
	// in t. Newton's method lands on each piece's minimum; the bracket stops it
	// from cycling between pieces.
	t := Dot(hi, q) / Dot(hi, hi)
	if t == 0 {
		copy(point, hi)
		return math.Pi / 2
	}
	left, right := 0.0, math.Inf(1)
	for range 200 {
		// On t's piece, the minimum is at linear / quadratic.
		var linear, quadratic float64
		for j, x := range q {
			if lo[j]*t > x {
				linear += lo[j] * x
				quadratic += lo[j] * lo[j]
			} else if hi[j]*t < x {
				linear += hi[j] * x
				quadratic += hi[j] * hi[j]
			}
		}
		next := linear / quadratic
		if quadratic == 0 || math.Abs(next-t) <= 1e-15*t {
			break
		}
		if next > t {
			left = t
		} else {
			right = t
		}
		t = next
		if t <= left || t >= right {
			t = (left + right) / 2
		}
	}
	across := 0.0
	for j, x := range q {
		point[j] = min(max(x, lo[j]*t), hi[j]*t)
		across += (x - point[j]) * (x - point[j])
	}
	return math.Asin(min(1, math.Sqrt(across)))
}

// Shares returns each weight's least and greatest value over the box, for
// weights scaled to sum to 1.
func (b Box) Shares() [][2]float64 {
	shares := make([][2]float64, len(b)/2)
	for j := range shares {
		least, most := 0.0, 0.0
		for other := range shares {
			if other != j {
				least += b.Lo()[other]
				most += b.Hi()[other]
			}
		}
		shares[j] = [2]float64{b.Lo()[j] / (b.Lo()[j] + most), b.Hi()[j] / (b.Hi()[j] + least)}
	}
	return shares
}

// Holds reports whether another box lies within this one. Unlike Contains, it tries no multiples.
func (b Box) Holds(other Box) bool {
	for j, lo := range b.Lo() {
		if other.Lo()[j] < lo || other.Hi()[j] > b.Hi()[j] {
			return false
		}
	}
	return true
}

// Within returns a box, inside this one, that holds all its weights within an angle of the
// unit vector q. The box must have some such weights.
func (b Box) Within(q []float64, angle float64) Box {
	var normal [maxColumns]float64
	offset := b.Tangent(q, angle, normal[:len(q)])
	if within := b.Trim(normal[:len(q)], offset); within != nil {
		return within
	}
	return b
}

// Tangent stores in normal, and returns the offset of, a half-space that holds all the box's weights
// within an angle of the unit vector q. It touches that cone toward the box's centre.
func (b Box) Tangent(q []float64, angle float64, normal []float64) (offset float64) {
	var toward [maxColumns]float64
	for j := range q {
		toward[j] = b.Mid(j)
	}
	along := Dot(q, toward[:])
	for j, x := range q {
		toward[j] -= along * x
	}
	length := math.Sqrt(Dot(toward[:len(q)], toward[:]))
	if length < 1e-6*along {
		clear(normal)
		return 1
	}
	sin, cos := math.Sincos(angle)
	for j, x := range q {
		normal[j] = sin*x - cos*toward[j]/length
	}
	return 1e-9 * along
}

// Trim returns the least box that holds all of this one's weights w with normal·w+offset at
// least 0, or nil if there are none. That may be this one itself.
func (b Box) Trim(normal []float64, offset float64) Box {
	var room [2 * maxColumns]float64
	trimmed := append(Box(room[:0]), b...)
	switch {
	case !trimmed.Shrink(normal, offset):
		return nil
	case slices.Equal(trimmed, b):
		return b
	}
	return append(make(Box, 0, len(b)), trimmed...)
}

// Shrink is [Box.Trim] in place, for a box that is still being made. It reports whether any weights are left.
func (b Box) Shrink(normal []float64, offset float64) bool {
	lo, hi := b.Lo()[:len(normal)], b.Hi()[:len(normal)]
	room := offset
	for j, x := range normal {
		if x > 0 {
			room += x * hi[j]
		} else {
			room += x * lo[j]
		}
	}
	if room < 0 {
		return false
	}
	for j, x := range normal {
		switch {
		case math.Abs(x)*(hi[j]-lo[j]) <= room:
		case x > 0:
			lo[j] = max(lo[j], hi[j]-room/x)
		default:
			hi[j] = min(hi[j], lo[j]-room/x)
		}
	}
	return true
}
