package guess

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The valley lies along no axis, so the strategy must learn its shape to get through in so few generations.
func TestStrategyFindsTheBottomOfANarrowValley(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	bottom := []float64{1, 2, 3, 4}
	s := newStrategy(make([]float64, len(bottom)), 0.5, 18)
	for range 200 {
		samples := make([]*sample, 18)
		for i := range samples {
			x := &sample{}
			s.draw(rng, x)
			off := floats.SubTo(make([]float64, len(bottom)), x.point[:len(bottom)], bottom)
			across := floats.Sum(off)
			x.cost = floats.Dot(off, off) + 1e6*across*across
			samples[i] = x
		}
		slices.SortFunc(samples, func(a, b *sample) int { return cmp.Compare(a.cost, b.cost) })
		s.learn(samples)
	}
	if got := s.mean[:len(bottom)]; !floats.EqualApprox(got, bottom, 1e-6) {
		t.Errorf("ended at %v, want %v", got, bottom)
	}
}
