package geom

import "math"

// fit is a non-negative least squares problem, solved by Lawson and Hanson's
// active set method. It is here, rather than gonum's QR, because it runs for every
// cell, on a handful of vectors, and must not allocate.
type fit struct {
	active       [maxColumns][]float64           // the vectors in use
	n            int                             // how many those are
	mix          [maxColumns]float64             // their coefficients, none negative
	next         [maxColumns]float64             // their best coefficients of any sign
	basis, upper [maxColumns][maxColumns]float64 // the QR factors of active
}

// solve stores in point the mix of some vectors that is nearest to target. Pick
// returns a vector whose product with the residual exceeds gain, or nil.
func (f *fit) solve(target, point []float64, pick func(residual []float64, gain float64) []float64) {
	residual := make([]float64, len(target))
	clear(point)
	f.n = 0
	for range 8 * len(target) {
		for j, x := range target {
			residual[j] = x - point[j]
		}
		v := pick(residual, 1e-15*float64(min(f.n, 1)))
		if v == nil || f.n == len(target) {
			return
		}
		f.active[f.n] = v
		f.mix[f.n] = 0
		f.n++
		if !f.leastSquares(target) || f.next[f.n-1] <= 0 {
			f.n--
			return
		}
		for f.advance() {
			if !f.leastSquares(target) {
				break
			}
		}
		clear(point)
		for i, v := range f.active[:f.n] {
			for j, x := range v {
				point[j] += f.mix[i] * x
			}
		}
	}
}

// advance moves mix toward next while it stays positive, and reports whether a
// vector had to leave the active set for that.
func (f *fit) advance() bool {
	step := 1.0
	blocking := -1 // the vector whose coefficient reaches zero first
	for i := range f.n {
		toZero := f.mix[i] / (f.mix[i] - f.next[i])
		if f.next[i] < 0 && toZero <= step {
			step = toZero
			blocking = i
		}
	}
	for i := range f.n {
		f.mix[i] = max(0, f.mix[i]+step*(f.next[i]-f.mix[i]))
	}
	if blocking >= 0 {
		f.n--
		f.active[blocking] = f.active[f.n]
		f.mix[blocking] = f.mix[f.n]
	}
	return blocking >= 0
}

// leastSquares sets next to the mix of the active vectors nearest to target, by
// modified Gram-Schmidt: the vertices of a small cell are too nearly parallel for
// the normal equations. It returns false if they are dependent.
func (f *fit) leastSquares(target []float64) bool {
	var rest [maxColumns]float64
	d := copy(rest[:], target)
	for i, vector := range f.active[:f.n] {
		v := f.basis[i][:d]
		copy(v, vector)
		for k := range i {
			f.upper[k][i] = Dot(v, f.basis[k][:])
			for j := range v {
				v[j] -= f.upper[k][i] * f.basis[k][j]
			}
		}
		f.upper[i][i] = math.Sqrt(Dot(v, v))
		if f.upper[i][i] < 1e-14 {
			return false
		}
		for j := range v {
			v[j] /= f.upper[i][i]
		}
		f.next[i] = Dot(v, rest[:])
		for j, x := range v {
			rest[j] -= f.next[i] * x
		}
	}
	for i := f.n - 1; i >= 0; i-- {
		for k := i + 1; k < f.n; k++ {
			f.next[i] -= f.upper[i][k] * f.next[k]
		}
		f.next[i] /= f.upper[i][i]
	}
	return true
}
