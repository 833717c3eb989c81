package rows

import "math"

// Sum adds up numbers in twice the precision, so that their order does not matter. The zero
// value is the sum of none.
type Sum struct {
	high, low float64
	// Known counts the numbers.
	Known int32
}

// Add adds a number, unless it is NaN.
func (s *Sum) Add(x float64) {
	if !math.IsNaN(x) {
		*s = s.Plus(Sum{high: x, Known: 1})
	}
}

// Plus returns the sum of the numbers of both.
func (s Sum) Plus(other Sum) Sum {
	high := s.high + other.high
	taken := high - s.high
	lost := (s.high - (high - taken)) + (other.high - taken)
	return Sum{high: high, low: s.low + other.low + lost, Known: s.Known + other.Known}
}

// Value returns the sum, rounded.
func (s Sum) Value() float64 { return s.high + s.low }

// Over returns by how much the sum exceeds a number.
func (s Sum) Over(x float64) float64 { return (s.high - x) + s.low }

// Less reports whether the sum is less than another.
func (s Sum) Less(other Sum) bool { return (s.high-other.high)+(s.low-other.low) < 0 }
