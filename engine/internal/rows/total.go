package rows

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// sumTolerance is the share of a total by which the sum of some weights may miss it.
const sumTolerance = 1e-9

// Total is what weights add up to, for a scorecard in points. The zero value is no total: weights
// may then have any sum, and marks and limits are about weights that sum to 1.
type Total float64

// Sum returns the sum of the weights that marks and limits are about.
func (t Total) Sum() float64 { return cmp.Or(float64(t), 1) }

// String writes that sum.
func (t Total) String() string { return prose.Exact(t.Sum()) }

// Share returns some points as a share of the total. It divides the decimals that the two print
// as, and rounds once, so that 0.3 of 3 is the very number that 0.1 is.
func (t Total) Share(points float64) float64 {
	if t == 0 || math.IsInf(points, 0) || math.IsNaN(points) {
		return points
	}
	share, _ := new(big.Rat).Quo(Decimal(points), Decimal(t.Sum())).Float64()
	return max(-math.MaxFloat64, min(share, math.MaxFloat64))
}

// Points returns shares of the total in points. With no total, it returns the slice itself.
func (t Total) Points(shares []float64) []float64 {
	if t == 0 || shares == nil {
		return shares
	}
	return floats.ScaleTo(make([]float64, len(shares)), t.Sum(), shares)
}

// check refuses weights with another sum.
func (t Total) check(weights []float64) error {
	if t == 0 {
		return nil
	}
	sum := floats.Sum(weights)
	if math.Abs(sum-t.Sum()) <= sumTolerance*t.Sum() {
		return nil
	}
	const digits = 12 // enough to show the difference, and too few to show the rounding of the sum
	return fmt.Errorf("the weights sum to %s, but the total is %v: give points that add up to %[2]v",
		prose.Significant(sum, digits), t)
}

// Decimal returns the shortest decimal that reads back as a finite number.
func Decimal(x float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return exact
}

// Total returns what the table's weights add up to.
func (t *Table) Total() Total { return t.total }

// WithTotal returns the same rows, for weights in points.
func (t *Table) WithTotal(total Total) *Table {
	inPoints := *t
	inPoints.total = total
	return &inPoints
}

// WithAnySum returns the same table, which takes weights of any sum as if they were scaled to its
// total. It is for weights that a search makes up.
func (t *Table) WithAnySum() *Table {
	lenient := *t
	lenient.anySum = true
	return &lenient
}
