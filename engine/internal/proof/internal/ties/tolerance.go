package ties

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Gaps between scores, as fractions of the greatest possible score. Rounding moves a
// score of sixteen terms by less than 1e-14 of that.
const (
	// NearTie is the definition: rows this close may fall in either order.
	NearTie = 1e-12

	// ClearGap separates rows whose order is called certain all over a box. It
	// exceeds NearTie, with any [Margin], by far more than the rounding of the bounds.
	ClearGap = 2e-12

	// CrossTie is how far a row must get both above and below another before
	// their exchange counts as crossing a cell. Two rows within it of a third,
	// even with FlatTie added, are still near-tied with each other.
	CrossTie = 0.4e-12

	// FlatTie is the spread under which all rows tie at a cell's vertex.
	FlatTie = 0.1e-12

	// Touch is the gap under which two rows are surely inside their band of near-ties,
	// and not on a cell's border that runs along the band's edge.
	Touch = 0.99 * NearTie

	// plainRounding is the room that an answer leaves at a pass mark, for the rounding of
	// the score by whoever confirms it.
	plainRounding = 1e-15
)

// Drift is the share of itself by which a weight may move without notice. Scaling an
// answer to the query's sum and printing it with 15 digits move it by less than 2e-14.
const Drift = 1e-13

// Margin is how many times [Drift] some weights must be able to move, and keep their verdict.
type Margin float64

// CloseRows is the difference, in every column, under which two rows stay near-tied
// over a band of weights that is wide enough to matter: 1e-7 rad or more.
const CloseRows = 1e-5

// Close reports whether two items differ, but so little that their band may be wide.
func Close(ps *rows.Points, a, b int32) bool {
	apart := floats.Distance(ps.Gains.Row(a), ps.Gains.Row(b), math.Inf(1))
	return apart > 0 && apart < CloseRows
}

// Edge returns the normal of the plane past which lead item a is ahead of b by more than a gap.
func Edge(ps *rows.Points, a, b int32, gap float64) []float64 {
	var normal []float64
	if IsMark(ps, a) { // a mark is given on the scale of the scores, not in the table's values
		normal = ps.Normal(a, b)
	} else {
		normal = ps.PreciseNormal(a, b)
	}
	floats.Add(normal, ps.Slack(-gap))
	return normal
}
