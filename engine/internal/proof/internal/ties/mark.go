package ties

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Side says where a score lies beside a pass mark.
type Side int

// The sides of a pass mark. A score that is near-tied with the mark reaches it.
const (
	FallsShort Side = iota
	// InDoubt means that moving the weights by the margin could change the side. With no
	// margin, no score is in doubt.
	InDoubt
	Reaches
)

// SideOfMark returns the side of a pass mark on which an item's score lies under w.
func SideOfMark(ps *rows.Points, item, mark int32, w []float64, margin Margin) Side {
	greatest := ps.Greatest(w)
	gap, spread := gapToMark(ps, item, mark, w)
	room := gap + NearTie*greatest
	doubt := float64(margin) * (Drift*min(spread, 2*greatest) + plainRounding*greatest)
	switch {
	case room >= doubt:
		return Reaches
	case room < -doubt:
		return FallsShort
	}
	return InDoubt
}

// TiesWithMark reports whether an item's score is near-tied with a pass mark under w.
func TiesWithMark(ps *rows.Points, item, mark int32, w []float64) bool {
	gap, _ := gapToMark(ps, item, mark, w)
	return math.Abs(gap) <= NearTie*ps.Greatest(w)
}

// gapToMark returns an item's score less the mark, and the same sum with every term made positive.
func gapToMark(ps *rows.Points, item, mark int32, w []float64) (gap, spread float64) {
	level := ps.Gains.Row(mark)
	for j, gain := range ps.Gains.Row(item) {
		term := w[j] * (gain - level[j])
		gap += term
		spread += math.Abs(term)
	}
	return gap, spread
}

// IsMark reports whether an item stands for a pass mark. No other item is without rows.
func IsMark(ps *rows.Points, item int32) bool { return ps.Items[item].Rows == 0 }
