//go:build !purego

package kernel

func (b *Blocks) vectorScores(out []float32, w *[MaxColumns]float32) bool {
	if useVector {
		blockScoresAVX(&out[0], &b.data[0], len(out), b.columns, w)
	}
	return useVector
}

func vectorAbove(values []float32, sizes []int32, first, second float32) (overFirst, overSecond int32) {
	return aboveAVX(&values[0], &sizes[0], len(values)&^(Lanes32-1), first, second)
}

func vectorBetween(room []int32, values []float32, lo, hi float32) int {
	return betweenAVX(&room[0], &values[0], len(values)&^(Lanes32-1), lo, hi)
}

func vectorNear(room []int32, values, variances []float32, lo, hi, factor float32) int {
	return nearAVX(&room[0], &values[0], &variances[0], len(values)&^(Lanes32-1), lo, hi, factor)
}

func vectorAddSquares(sums, values []float32, centre float32) {
	addSquaresAVX(&sums[0], &values[0], len(values)&^(Lanes32-1), centre)
}

//go:noescape
func blockScoresAVX(out, data *float32, n, columns int, w *[MaxColumns]float32)

//go:noescape
func aboveAVX(values *float32, sizes *int32, n int, first, second float32) (overFirst, overSecond int32)

//go:noescape
func betweenAVX(out *int32, values *float32, n int, lo, hi float32) int

//go:noescape
func nearAVX(out *int32, values, variances *float32, n int, lo, hi, factor float32) int

//go:noescape
func addSquaresAVX(sums, values *float32, n int, centre float32)
