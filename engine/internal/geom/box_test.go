package geom

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWithinKeepsAllWeightsInsideTheAngle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	shrunk := 0
	for range 2000 {
		d := 2 + rng.IntN(7)
		box := Face(d, rng.IntN(d))
		q := make([]float64, d)
		for j := range q {
			q[j] = rng.Float64()
			if box.Width(j) > 0 {
				box.Lo()[j] = rng.Float64() * 0.9
				box.Hi()[j] = box.Lo()[j] + 0.1*rng.Float64()
			}
		}
		Normalize(q)
		angle := box.Nearest(q, make([]float64, d)) + box.Diameter()*rng.Float64()/4
		within := box.Within(q, angle)
		if !slices.Equal(within, box) {
			shrunk++
		}
		for range 100 {
			w := make([]float64, d)
			for j := range w { // often at an end, where the nearest weights are
				w[j] = box.Lo()[j] + box.Width(j)*min(max(2*rng.Float64()-0.5, 0), 1)
			}
			if !box.Holds(within) || Angle(q, Unit(w)) < angle && !within.Contains(w) {
				t.Fatalf("%v, within %v of %v, is in %v but not in %v", w, angle, q, box, within)
			}
		}
	}
	if shrunk < 500 {
		t.Errorf("only %d boxes shrank", shrunk)
	}
}
