package proof

import "github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"

// NearTie is the gap, as a share of the greatest possible score, up to which scores are near-tied.
const NearTie = ties.NearTie

// LimitTolerance is how far outside a limit weights are still within it.
const LimitTolerance = limitTolerance

// The margins by which weights are judged. Package ties has those between scores.
const (
	// exact is the definition of satisfactory.
	exact ties.Margin = 0
	// printable leaves room to scale an answer and to print it.
	printable ties.Margin = 1
)

// Depths inside a limit, for weights that sum to 1.
const (
	// limitTolerance is the definition: weights this far outside are within it.
	limitTolerance = 1e-12

	// limitSlack widens each limit for cells, which gives an equality an inside. It is far
	// more than rounding, and far less than would part rows that tie on the limit.
	limitSlack = 2e-14
)

// Angles, in radians.
const (
	// FirstNudge is how far inside its region an answer is first tried: enough to
	// part rows that differ by a thousandth of a column's range.
	FirstNudge = 1e-8

	// farNudge is the distance from a cell's edge at which an answer shows that a wide
	// band of near-ties lies between them.
	farNudge = 2e-7

	// BorderHandicap is how much nearer than any region a border must be, to be the answer. It
	// is the furthest that an answer lies inside its region.
	BorderHandicap = 2 * farNudge

	// negligibleWeight is the size under which a weight of a unit vector is tried
	// as 0. Dropping several still leaves an answer within 1e-6.
	negligibleWeight = 1e-7

	// AngleSlack is taken off every lower bound, for the rounding of angles.
	AngleSlack = 1e-12
)
