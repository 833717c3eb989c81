package kernel

const (
	// GridBoxes is how many boxes are bounded side by side.
	GridBoxes = 32
	// GridRounding bounds the error of [Matrix.GridScores], as a share of the sum of a row's absolute
	// terms. Each term is rounded three times, and each of up to sixteen sums once, by less than 6e-8.
	GridRounding = 2e-6
)

// Levels has a score for each box of a grid, and Counts a number of rows.
type (
	Levels [GridBoxes]float32
	Counts [GridBoxes]int32
)

// GridRow is a row of a matrix, with its score at the centre of a grid.
type GridRow struct {
	Row  int32
	Base float32
	Rows int32 // how many it stands for
	End  int32 // 0 for its least score in each box, and 1 for its greatest
}

// GridAxis is a column along which the boxes of a grid extend.
type GridAxis struct {
	Column int
	// A row's slope along the axis is its value less Ref, times Reach.
	Ref, Reach float64
	// Ends has where each box starts, and where it ends, from -1 to 1.
	Ends [2]Levels
}

// GridScores sets out[i] to one end of the score of rows[i] in each box.
func (m *Matrix) GridScores(out []Levels, rows []GridRow, axes []GridAxis) {
	out = out[:len(rows)]
	if len(rows) > 0 && len(axes) > 0 && m.vectorGridScores(out, rows, axes) {
		return
	}
	for i, row := range rows {
		scores := &out[i]
		for box := range scores {
			scores[box] = row.Base
		}
		for a := range axes {
			axis := &axes[a]
			slope := float32((m.Row(row.Row)[axis.Column] - axis.Ref) * axis.Reach)
			end := row.End
			if slope < 0 {
				end = 1 - end
			}
			for box, place := range &axis.Ends[end] {
				scores[box] += slope * place
			}
		}
	}
}

// GridAbove sets counts to the number of rows whose score exceeds the level, in each box.
func GridAbove(counts *Counts, scores []Levels, rows []GridRow, levels *Levels) {
	scores = scores[:len(rows)]
	if len(rows) > 0 && vectorGridAbove(counts, scores, rows, levels) {
		return
	}
	*counts = Counts{}
	for i := range rows {
		for box, level := range levels {
			if scores[i][box] > level {
				counts[box] += rows[i].Rows
			}
		}
	}
}

// Bisection seeks, in each box, the level above which two sides together have so many rows.
type Bisection struct {
	Levels      Levels
	Own, Rivals Counts // each side's rows above the levels
	// Most is the least, over the levels so far, of the greater of Own and the places that Rivals leave.
	Most Counts
}

// Step takes the counts into Most, and moves each level by a stride toward filling the places.
func (b *Bisection) Step(places int32, stride float32) {
	if vectorBisect(b, places, stride) {
		return
	}
	for box, own := range b.Own {
		left := places - b.Rivals[box]
		b.Most[box] = min(b.Most[box], max(own, left))
		if own > left {
			b.Levels[box] += stride
		} else {
			b.Levels[box] -= stride
		}
	}
}
