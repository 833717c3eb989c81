package cause

import "math"

// Total is what a [Finding] adds about a total or a mean. Its Value is that of a plain ranking,
// and NaN for the mean of no values.
type Total struct {
	// Known counts the selected rows whose value is known.
	Known int
	// Least and Greatest are the values that other orders of ties give. They are NaN if some order
	// leaves a mean with no known value.
	Least, Greatest float64
	// AtLeast and AtMost are the bounds, with any population worked out. An open end is an infinity.
	AtLeast, AtMost float64
}

// HasMinimum reports whether the total has a lower bound.
func (t *Total) HasMinimum() bool { return !math.IsInf(t.AtLeast, 0) }

// HasMaximum reports whether the total has an upper bound.
func (t *Total) HasMaximum() bool { return !math.IsInf(t.AtMost, 0) }

// MayBeUnknown reports whether some order of ties leaves a mean with no known value.
func (t *Total) MayBeUnknown() bool { return math.IsNaN(t.Least) }

// Miss returns by how much a value is outside the bounds. It is 0 or less within them.
func (t *Total) Miss(value float64) float64 { return max(t.AtLeast-value, value-t.AtMost) }
