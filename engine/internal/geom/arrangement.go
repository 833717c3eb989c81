package geom

import "math"

// Shape is a box or a polytope.
type Shape interface {
	// Inside returns a unit vector well within the shape.
	Inside() []float64
	// Nearest returns a lower bound on the angle from the unit vector q to the
	// shape, and stores the shape's nearest direction in point.
	Nearest(q, point []float64) float64
	// Shares bounds each weight, for weights that sum to 1.
	Shares() [][2]float64
	// Reach returns the least of (normal+slack)·w and the greatest of
	// (normal-slack)·w. Signs that differ mean that the plane crosses the shape
	// by more than the slack.
	Reach(normal, slack []float64) (least, greatest float64)
}

// Exchange is the hyperplane Normal·w = 0, on which rows A and B swap places.
type Exchange struct {
	A, B   int32
	Normal []float64
}

// Crossing returns the exchanges that cross a shape, the one that halves it best
// first. This is one node of the arrangement tree: the first exchange splits the
// node, and the subtrees never see an exchange that missed it.
func Crossing(shape Shape, exchanges []*Exchange, slack []float64) []*Exchange {
	var crossing []*Exchange
	best := 0.0
	for i, e := range exchanges {
		least, greatest := shape.Reach(e.Normal, slack)
		if least >= 0 || greatest <= 0 {
			continue
		}
		if crossing == nil {
			crossing = make([]*Exchange, 0, len(exchanges)-i)
		}
		crossing = append(crossing, e)
		balance := min(-least, greatest) / (greatest - least)
		if balance > best {
			best = balance
			crossing[0], crossing[len(crossing)-1] = e, crossing[0]
		}
	}
	return crossing
}

// Reach implements [Shape].
func (b Box) Reach(normal, slack []float64) (least, greatest float64) {
	lo, hi := b.Lo(), b.Hi()
	for j, x := range normal {
		least += min((x+slack[j])*lo[j], (x+slack[j])*hi[j])
		greatest += max((x-slack[j])*lo[j], (x-slack[j])*hi[j])
	}
	return least, greatest
}

// Reach implements [Shape].
func (p *Polytope) Reach(normal, slack []float64) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	slack = slack[:len(normal)]
	for rest := p.vertices; len(rest) > 0; rest = rest[len(normal):] {
		value, margin := 0.0, 0.0
		for j, x := range rest[:len(normal)] {
			value += normal[j] * x
			margin += slack[j] * x
		}
		least = min(least, value+margin)
		greatest = max(greatest, value-margin)
	}
	return least, greatest
}
