package impact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// exactFisher is the test by its definition, in whole numbers.
func exactFisher(a, b rate) float64 {
	selected := a.part + b.part
	ways := func(part int) *big.Int {
		inA := new(big.Int).Binomial(int64(a.whole), int64(part))
		return inA.Mul(inA, new(big.Int).Binomial(int64(b.whole), int64(selected-part)))
	}
	seen := ways(a.part)
	asRare := new(big.Int)
	for part := range selected + 1 {
		if w := ways(part); w.Cmp(seen) <= 0 {
			asRare.Add(asRare, w)
		}
	}
	p, _ := new(big.Rat).SetFrac(asRare, new(big.Int).Binomial(int64(a.whole+b.whole), int64(selected))).Float64()
	return p
}

func TestFisherAgreesWithItsDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 600 {
		most := []int{3, 12, 120}[trial%3]
		draw := func(whole int) rate { return rate{part: rng.IntN(whole + 1), whole: whole} }
		a := draw(1 + rng.IntN(most))
		b := draw(1 + rng.IntN(most))
		if trial%4 == 0 { // the two tails then tie exactly
			b = draw(a.whole)
		}
		if got, want := fisherExact(a, b), exactFisher(a, b); math.Abs(got-want) > 1e-12*want {
			t.Errorf("%+v against %+v: p is %v, want %v", a, b, got, want)
		}
	}
}

// With groups of one size and half selected, the normal curve with a correction for continuity is
// right to many digits.
func TestFisherOnMillionsOfRows(t *testing.T) {
	const size = 8_000_000
	for _, gap := range []int{0, 1, 700, 3000, 9000} {
		a := rate{part: size/2 - gap, whole: size}
		b := rate{part: size/2 + gap, whole: size}
		deviation := math.Sqrt(size / 8.0)
		want := min(1, math.Erfc((float64(gap)-0.5)/deviation/math.Sqrt2))
		if got := fisherExact(a, b); math.Abs(got-want) > 1e-3*want {
			t.Errorf("a gap of %d: p is %v, want %v", gap, got, want)
		}
		if got, want := pooledZ(a, b), -float64(gap)/deviation; math.Abs(got-want) > 1e-12 {
			t.Errorf("a gap of %d: z is %v, want %v", gap, got, want)
		}
	}
	if p := fisherExact(rate{part: 0, whole: size}, rate{part: size, whole: size}); p != 0 {
		t.Errorf("a chance too small for a float is %v", p)
	}
}
