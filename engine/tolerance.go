package engine

// Margins between scores, as fractions of the greatest possible score. Rounding
// moves a score of sixteen terms by less than 1e-14 of that.
const (
	// nearTie is the definition: rows this close may fall in either order.
	nearTie = 1e-12

	// answerTie stands in for nearTie when an answer is confirmed. The surplus
	// pays for scaling the answer to the query's sum and printing it with 15
	// digits, which together move a score by less than 2e-14.
	answerTie = 1.1e-12

	// clearGap separates rows whose order is called certain all over a box. It
	// exceeds answerTie by far more than the rounding of the bounds.
	clearGap = 2e-12

	// crossTie is how far a row must get both above and below another before
	// their exchange counts as crossing a cell. Two rows within it of a third,
	// even with flatTie added, are still near-tied with each other.
	crossTie = 0.4e-12

	// flatTie is the spread under which all rows tie at a cell's vertex.
	flatTie = 0.1e-12
)

// Angles, in radians.
const (
	// DefaultTolerance is the gap between an answer and its lower bound at which
	// a search stops.
	DefaultTolerance = 1e-6

	// firstNudge is how far inside its region an answer is first tried: enough to
	// part rows that differ by a thousandth of a column's range.
	firstNudge = 1e-8

	// negligibleWeight is the size under which a weight of a unit vector is tried
	// as 0. Dropping several still leaves an answer within DefaultTolerance.
	negligibleWeight = 1e-7

	// angleSlack is taken off every lower bound, for the rounding of angles.
	angleSlack = 1e-12
)
