//go:build !amd64 || purego

package kernel

import "math"

// Without vector code, each step reports that it has done no values.

func (*Matrix) vectorScores([]float64, []int32, *Vec) int { return 0 }

func (*Matrix) vectorBounds(_, _ []float64, _ []int32, _ *Frame) int { return 0 }

func (*Matrix) vectorSpread(*Vec, []int32, *Vec) int { return 0 }

func vectorQuantize(_ []int32, _ []float64, _, _, _ float64) int { return 0 }

func vectorExtent([]float64) (n int, least, greatest float64) {
	return 0, math.Inf(1), math.Inf(-1)
}

func vectorWiden(_, _, _ []float64, _ float64) int { return 0 }

// The single-precision loops test useVector first, so most of what follows is never called.

const useVector = false

func (*Blocks) vectorScores([]float32, *[MaxColumns]float32) bool { return false }

func vectorAbove([]float32, []int32, float32, float32) (overFirst, overSecond int32) { return 0, 0 }

func vectorBetween([]int32, []float32, float32, float32) int { return 0 }

func vectorNear(_ []int32, _, _ []float32, _, _, _ float32) int { return 0 }

func vectorAddSquares(_, _ []float32, _ float32) {}

func (*Matrix) vectorGridScores([]Levels, []GridRow, []GridAxis) bool { return false }

func vectorGridAbove(*Counts, []Levels, []GridRow, *Levels) bool { return false }

func vectorBisect(*Bisection, int32, float32) bool { return false }
