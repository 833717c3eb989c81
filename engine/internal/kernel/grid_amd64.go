//go:build !purego

package kernel

func (m *Matrix) vectorGridScores(out []Levels, rows []GridRow, axes []GridAxis) bool {
	if useVector {
		gridScoresAVX(&out[0], &rows[0], len(rows), &axes[0], len(axes), &m.data[0], m.stride*8)
	}
	return useVector
}

func vectorGridAbove(counts *Counts, scores []Levels, rows []GridRow, levels *Levels) bool {
	if useVector {
		gridAboveAVX(counts, &scores[0], &rows[0], len(rows), levels)
	}
	return useVector
}

func vectorBisect(b *Bisection, places int32, stride float32) bool {
	if useVector {
		bisectAVX(b, places, stride)
	}
	return useVector
}

//go:noescape
func gridScoresAVX(out *Levels, rows *GridRow, n int, axes *GridAxis, count int, data *float64, stride int)

//go:noescape
func gridAboveAVX(counts *Counts, scores *Levels, rows *GridRow, n int, levels *Levels)

//go:noescape
func bisectAVX(b *Bisection, places int32, stride float32)
