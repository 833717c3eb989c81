//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

var useVector = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// vectorPart returns how many of n values the vector code takes; the portable code
// finishes the rest.
func vectorPart(n int) int {
	if !useVector {
		return 0
	}
	return n &^ (lanes - 1)
}

func (m *Matrix) vectorScores(out []float64, rows []int32, w *Vec) int {
	n := vectorPart(len(rows))
	if n > 0 {
		scoresAVX(&out[0], &m.data[0], m.stride*8, &rows[0], n, w)
	}
	return n
}

func (m *Matrix) vectorBounds(lo, hi []float64, rows []int32, f *Frame) int {
	n := vectorPart(len(rows))
	if n > 0 {
		boundsAVX(&lo[0], &hi[0], &m.data[0], m.stride*8, &rows[0], n, f)
	}
	return n
}

func (m *Matrix) vectorSpread(sum *Vec, rows []int32, ref *Vec) int {
	n := vectorPart(len(rows))
	if n > 0 {
		spreadAVX(sum, &m.data[0], m.stride*8, &rows[0], n, ref)
	}
	return n
}

func vectorQuantize(out []int32, values []float64, base, scale, top float64) int {
	n := vectorPart(len(values))
	if n > 0 {
		quantizeAVX(&out[0], &values[0], n, base, scale, top)
	}
	return n
}

func vectorExtent(values []float64) (n int, least, greatest float64) {
	n = vectorPart(len(values))
	if n == 0 {
		return 0, math.Inf(1), math.Inf(-1)
	}
	least, greatest = extentAVX(&values[0], n)
	return n, least, greatest
}

func vectorWiden(lo, hi, values []float64, offset float64) int {
	n := vectorPart(len(values))
	if n > 0 {
		widenAVX(&lo[0], &hi[0], &values[0], n, offset)
	}
	return n
}

//go:noescape
func widenAVX(lo, hi, values *float64, n int, offset float64)

//go:noescape
func scoresAVX(out, data *float64, stride int, rows *int32, n int, w *Vec)

//go:noescape
func boundsAVX(lo, hi, data *float64, stride int, rows *int32, n int, f *Frame)

//go:noescape
func spreadAVX(sum *Vec, data *float64, stride int, rows *int32, n int, ref *Vec)

//go:noescape
func quantizeAVX(out *int32, values *float64, n int, base, scale, top float64)

//go:noescape
func extentAVX(values *float64, n int) (least, greatest float64)
