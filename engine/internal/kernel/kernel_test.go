package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomCase(rng *rand.Rand, n, d int) (m Matrix, rows []int32, f Frame) {
	m = NewMatrix(n, d)
	for i := range int32(n) {
		rows = append(rows, rng.Int32N(int32(n)))
		for j := range d {
			m.Row(i)[j] = rng.NormFloat64()
		}
	}
	for j := range d {
		f.Ref[j] = rng.NormFloat64()
		f.Mid[j] = rng.Float64()
		f.Half[j] = rng.Float64()
	}
	return m, rows, f
}

func TestKernelsAgreeWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n, d := 1+rng.IntN(30), 1+rng.IntN(MaxColumns)
		m, rows, f := randomCase(rng, n, d)
		scores := make([]float64, n)
		lo, hi := make([]float64, n), make([]float64, n)
		m.Scores(scores, rows, &f.Mid)
		m.Bounds(lo, hi, rows, &f)
		buckets := make([]int32, n)
		Quantize(buckets, scores, -1, 4, 7)
		var spread Vec
		for i, row := range rows {
			x := floats.SubTo(make([]float64, d), m.Row(row), f.Ref[:d])
			worst, best := make([]float64, d), make([]float64, d)
			for j := range d {
				step := math.Copysign(f.Half[j], x[j])
				worst[j], best[j] = f.Mid[j]-step, f.Mid[j]+step
				spread[j] += math.Abs(x[j])
			}
			got := []float64{scores[i], lo[i], hi[i], float64(buckets[i])}
			want := []float64{
				floats.Dot(m.Row(row), f.Mid[:d]), floats.Dot(x, worst), floats.Dot(x, best),
				min(7, max(0, math.Floor((scores[i]+1)*4))),
			}
			if !floats.EqualApprox(got, want, 1e-12) {
				t.Fatalf("row %d of %d, %d columns: got %v, want %v", i, n, d, got, want)
			}
		}
		if got := m.Spread(rows, &f.Ref); !floats.EqualApprox(got[:], spread[:], 1e-12) {
			t.Fatalf("spread %v, want %v", got, spread)
		}
		narrowest := slices.Clone(lo)
		Widen(lo, hi, scores, 2, false)
		for i, score := range scores {
			if lo[i] != min(narrowest[i], score-2) || hi[i] < score-2 {
				t.Fatalf("%v to %v is not %v widened to %v", lo[i], hi[i], narrowest[i], score-2)
			}
		}
		if least, greatest := Extent(scores); least != slices.Min(scores) || greatest != slices.Max(scores) {
			t.Fatalf("extent of %v is not %v to %v", scores, least, greatest)
		}
	}
}
