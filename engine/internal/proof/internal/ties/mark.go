package ties

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Side returns 1 if an item surely reaches a pass mark under w, -1 if it surely does not,
// and 0 if it is near-tied with it, or could be after the weights had moved by the margin.
func Side(ps *rows.Points, item, mark int32, w []float64, margin Margin) int {
	if ps.EqualsMark(item, mark, w) {
		return 1
	}
	tie, spread := NearTie*ps.Greatest(w), 0.0
	for j, x := range ps.Gains.Row(item) {
		spread += w[j] * math.Abs(x-ps.Gains.Row(mark)[j])
	}
	gap := ps.PreciseScore(ps.Lead[item], w).Minus(ps.PreciseScore(mark, w))
	if math.Abs(gap) <= tie+float64(margin)*Drift*(min(spread, 2*ps.Greatest(w))+4*tie) {
		return 0
	}
	return int(math.Copysign(1, gap))
}
