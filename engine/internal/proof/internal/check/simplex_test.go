package check

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// randomProgram returns a program whose last row bounds the sum of its variables.
func randomProgram(rng *rand.Rand, variables, constraints int) program {
	values := func() []float64 {
		row := make([]float64, variables)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		return row
	}
	p := program{gain: values()}
	for range constraints {
		p.rows = append(p.rows, values())
		p.limits = append(p.limits, rng.Float64())
	}
	p.rows = append(p.rows, slices.Repeat([]float64{1}, variables))
	p.limits = append(p.limits, 10)
	return p
}

func meterUnder(ctx context.Context) *work.Meter {
	return work.NewPool(ctx, true, func(m *work.Meter) *work.Meter { return m }).Lead()
}

func TestSimplexAgreesWithGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		variables := 1 + rng.IntN(12)
		p := randomProgram(rng, variables, rng.IntN(12))
		withSlacks := mat.NewDense(len(p.rows), variables+len(p.rows), nil)
		cost := make([]float64, variables+len(p.rows))
		floats.ScaleTo(cost[:variables], -1, p.gain)
		for i, row := range p.rows {
			copy(withSlacks.RawRowView(i), row)
			withSlacks.Set(i, variables+i, 1)
		}
		limits := slices.Clone(p.limits)
		want, _, err := lp.Simplex(cost, withSlacks, limits, 1e-10, nil)
		if err != nil {
			t.Fatal(err)
		}
		x := p.solve(meterUnder(t.Context()))
		if got := floats.Dot(x, cost[:variables]); math.Abs(got-want) > 1e-7 {
			t.Fatalf("the least cost is %v, want %v", got, want)
		}
		for i, limit := range limits {
			if floats.Dot(x, withSlacks.RawRowView(i)[:variables]) > limit+1e-7 {
				t.Fatalf("%v breaks row %d", x, i)
			}
		}
	}
}

func TestSimplexStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := randomProgram(rand.New(rand.NewPCG(3, 4)), 400, 400)
	if err := work.Guard(func() { p.solve(meterUnder(ctx)) }); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled program gives %v", err)
	}
}
