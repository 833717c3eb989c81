// Package kernel holds the inner loops that score and bound rows. Each has a
// portable form and, on amd64, an AVX2 form that may round differently.
//
// It promises scores within rounding of the exact sums. It assumes finite values and
// valid row numbers, and checks neither.
package kernel

import "math"

// MaxColumns is the widest row that a Matrix holds.
const MaxColumns = 16

// lanes is the number of float64 values in one vector register.
const lanes = 4

// Vec has one value per column, and zeros after the last.
type Vec [MaxColumns]float64

// Frame describes a box of weights, and the row that scores are relative to.
type Frame struct {
	Ref  Vec // the row
	Mid  Vec // the box's centre
	Half Vec // half of its width
}

// Matrix stores rows side by side. A row that fits in one vector register has no padding: what the
// register takes from the next row is multiplied by a [Vec]'s zeros. Longer ones fill whole registers.
// Methods that take a list of rows do not check it: every entry must be valid.
type Matrix struct {
	data            []float64
	columns, stride int
}

// NewMatrix returns a matrix of zeros.
func NewMatrix(rows, columns int) Matrix {
	stride := columns
	if columns > lanes {
		stride = (columns + lanes - 1) / lanes * lanes
	}
	return Matrix{data: make([]float64, rows*stride+lanes), columns: columns, stride: stride}
}

// Row returns row i, to read or to fill.
func (m *Matrix) Row(i int32) []float64 {
	return m.data[int(i)*m.stride:][:m.columns]
}

// Scores sets out[i] to the dot product of w and row rows[i].
func (m *Matrix) Scores(out []float64, rows []int32, w *Vec) {
	out = out[:len(rows)]
	for i := m.vectorScores(out, rows, w); i < len(rows); i++ {
		sum := 0.0
		for j, x := range m.Row(rows[i]) {
			sum += x * w[j]
		}
		out[i] = sum
	}
}

// Bounds sets lo[i] and hi[i] to the least and the greatest score of row
// rows[i] minus f.Ref, over all weights within f.Half of f.Mid.
func (m *Matrix) Bounds(lo, hi []float64, rows []int32, f *Frame) {
	lo, hi = lo[:len(rows)], hi[:len(rows)]
	for i := m.vectorBounds(lo, hi, rows, f); i < len(rows); i++ {
		centre, radius := 0.0, 0.0
		for j, x := range m.Row(rows[i]) {
			x -= f.Ref[j]
			centre += x * f.Mid[j]
			radius += math.Abs(x) * f.Half[j]
		}
		lo[i], hi[i] = centre-radius, centre+radius
	}
}

// Spread sums, for each column, the rows' distances from ref.
func (m *Matrix) Spread(rows []int32, ref *Vec) (sum Vec) {
	for _, row := range rows[m.vectorSpread(&sum, rows, ref):] {
		for j, x := range m.Row(row) {
			sum[j] += math.Abs(x - ref[j])
		}
	}
	clear(sum[m.columns:])
	return sum
}

// Quantize sets out[i] to (values[i]-base)*scale, rounded down and held within
// 0 and top. A greater result always means a greater value.
func Quantize(out []int32, values []float64, base, scale float64, top int32) {
	out = out[:len(values)]
	limit := float64(top)
	for i := vectorQuantize(out, values, base, scale, limit); i < len(values); i++ {
		out[i] = int32(min(max((values[i]-base)*scale, 0), limit))
	}
}

// Extent returns the least and the greatest of values, which has no NaN.
func Extent(values []float64) (least, greatest float64) {
	done, least, greatest := vectorExtent(values)
	for _, v := range values[done:] {
		if v < least {
			least = v
		}
		if v > greatest {
			greatest = v
		}
	}
	return least, greatest
}

// Widen stretches each interval from lo[i] to hi[i] to hold values[i]-offset.
// With reset, the intervals hold nothing else.
func Widen(lo, hi, values []float64, offset float64, reset bool) {
	lo, hi = lo[:len(values)], hi[:len(values)]
	if reset {
		for i, v := range values {
			lo[i], hi[i] = v-offset, v-offset
		}
		return
	}
	for i := vectorWiden(lo, hi, values, offset); i < len(values); i++ {
		lo[i] = min(lo[i], values[i]-offset)
		hi[i] = max(hi[i], values[i]-offset)
	}
}
