package engine

// Margins between scores, as fractions of the greatest possible score. Rounding
// moves a score of sixteen terms by less than 1e-14 of that.
const (
	// nearTie is the definition: rows this close may fall in either order.
	nearTie = 1e-12

	// clearGap separates rows whose order is called certain all over a box. It
	// exceeds nearTie, with any margin, by far more than the rounding of the bounds.
	clearGap = 2e-12

	// crossTie is how far a row must get both above and below another before
	// their exchange counts as crossing a cell. Two rows within it of a third,
	// even with flatTie added, are still near-tied with each other.
	crossTie = 0.4e-12

	// flatTie is the spread under which all rows tie at a cell's vertex.
	flatTie = 0.1e-12
)

// drift is the share of itself by which a weight may move without notice. Scaling
// an answer to the query's sum and printing it with 15 digits move it by less than 2e-14.
const drift = 1e-13

// margin is how many times drift the weights must be able to move, and stay satisfactory.
type margin float64

const (
	exact     margin = 0
	printable margin = 1
)

// closeRows is the difference, in every column, under which two rows stay near-tied
// over a band of weights that is wide enough to matter: up to 1e-7 rad or more.
const closeRows = 1e-5

// Angles, in radians.
const (
	// DefaultTolerance is the gap between an answer and its lower bound at which
	// a search stops.
	DefaultTolerance = 1e-6

	// firstNudge is how far inside its region an answer is first tried: enough to
	// part rows that differ by a thousandth of a column's range.
	firstNudge = 1e-8

	// farNudge is the distance from a cell's edge at which an answer shows that a wide
	// band of near-ties lies between them.
	farNudge = 2e-7

	// negligibleWeight is the size under which a weight of a unit vector is tried
	// as 0. Dropping several still leaves an answer within DefaultTolerance.
	negligibleWeight = 1e-7

	// angleSlack is taken off every lower bound, for the rounding of angles.
	angleSlack = 1e-12
)
