package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSinglePrecisionKernelsAgreeWithPlainLoops(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		n, d := BlockRows*(1+rng.IntN(4)), 1+rng.IntN(MaxColumns)
		m, _, f := randomCase(rng, n, d)
		var blocks Blocks
		var w [MaxColumns]float32
		for j := range d {
			w[j] = float32(f.Mid[j])
		}
		blocks.Resize(n, d)
		for i := range n {
			blocks.Set(i, m.Row(int32(i)), f.Ref[:])
		}
		scores := make([]float32, n)
		sums := slices.Repeat([]float32{1}, n)
		sizes := make([]int32, n)
		blocks.Scores(scores, &w)
		AddSquares(sums, scores, 0.5)
		lo, hi := min(scores[0], scores[1]), max(scores[0], scores[1])
		var overLo, overHi int32
		var between []int32
		for i, score := range scores {
			want := floats.Dot(m.Row(int32(i)), f.Mid[:d]) - floats.Dot(f.Ref[:d], f.Mid[:d])
			if math.Abs(float64(score)-want) > 1e-4 || math.Abs(float64(sums[i])-1-(want-0.5)*(want-0.5)) > 1e-3 {
				t.Fatalf("row %d scores %v and sums to %v, but its score is %v", i, score, sums[i], want)
			}
			sizes[i] = rng.Int32N(9)
			if score > hi {
				overHi += sizes[i]
			} else if score > lo {
				overLo += sizes[i]
				between = append(between, int32(i))
			}
		}
		if a, b := Above(scores, sizes, lo, hi); a != overLo+overHi || b != overHi {
			t.Fatalf("%d and %d are above, want %d and %d", a, b, overLo+overHi, overHi)
		}
		if got := Between(make([]int32, n), scores, lo, hi); !slices.Equal(got, between) {
			t.Fatalf("%v are between, want %v", got, between)
		}
	}
}
