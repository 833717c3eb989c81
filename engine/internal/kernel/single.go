package kernel

// These loops work in single precision, at twice the rows a register. They serve guesses,
// and nothing that is proved.

const (
	// Lanes32 is the number of float32 values in one vector register. The length of a list for
	// [Above], [Between], [Near] or [AddSquares] must be a multiple of it.
	Lanes32 = 8
	// BlockRows is the number of rows in one block of a [Blocks].
	BlockRows = 4 * Lanes32
)

// Blocks stores rows in blocks, each column by column, to be scored in one sweep.
type Blocks struct {
	data    []float32
	columns int
}

// Resize makes room for a multiple of [BlockRows] rows, whose values are then unspecified.
func (b *Blocks) Resize(rows, columns int) {
	b.columns = columns
	if cap(b.data) < rows*columns {
		b.data = make([]float32, rows*columns, rows*columns*5/4)
	}
	b.data = b.data[:rows*columns]
}

// Set makes row i the difference of two rows.
func (b *Blocks) Set(i int, row, ref []float64) {
	at := b.data[i/BlockRows*BlockRows*b.columns+i%BlockRows:]
	for j, x := range row {
		at[j*BlockRows] = float32(x - ref[j])
	}
}

// Scores sets out[i] to the dot product of w and row i, for every row.
func (b *Blocks) Scores(out []float32, w *[MaxColumns]float32) {
	out = out[:len(b.data)/b.columns]
	if len(out) == 0 || b.vectorScores(out, w) {
		return
	}
	clear(out)
	for data := b.data; len(data) > 0; out = out[BlockRows:] {
		sums := (*[BlockRows]float32)(out)
		for _, weight := range w[:b.columns] {
			for i, x := range (*[BlockRows]float32)(data) {
				sums[i] += weight * x
			}
			data = data[BlockRows:]
		}
	}
}

// Above returns the total size of the values that exceed each of two levels.
func Above(values []float32, sizes []int32, first, second float32) (overFirst, overSecond int32) {
	sizes = sizes[:len(values)]
	if useVector && len(values) > 0 {
		return vectorAbove(values, sizes, first, second)
	}
	for i, v := range values {
		if v > first {
			overFirst += sizes[i]
		}
		if v > second {
			overSecond += sizes[i]
		}
	}
	return overFirst, overSecond
}

// Between returns the places of the values over lo and up to hi. It puts them in room,
// which must be as long as values.
func Between(room []int32, values []float32, lo, hi float32) []int32 {
	room = room[:len(values)]
	if useVector && len(values) > 0 {
		return room[:vectorBetween(room, values, lo, hi)]
	}
	n := 0
	for i, v := range values {
		if v > lo && v <= hi {
			room[n] = int32(i)
			n++
		}
	}
	return room[:n]
}

// Near returns the places of the values that are within so many standard deviations of the range
// from lo to hi. It puts them in room, which must be as long as values.
func Near(room []int32, values, variances []float32, lo, hi, deviations float32) []int32 {
	room = room[:len(values)]
	variances = variances[:len(values)]
	if useVector && len(values) > 0 {
		return room[:vectorNear(room, values, variances, lo, hi, deviations*deviations)]
	}
	n := 0
	for i, v := range values {
		apart := max(v-hi, lo-v, 0)
		if apart*apart <= deviations*deviations*variances[i] {
			room[n] = int32(i)
			n++
		}
	}
	return room[:n]
}

// AddSquares adds to each sum the square of its value's distance from a centre.
func AddSquares(sums, values []float32, centre float32) {
	sums = sums[:len(values)]
	if useVector && len(values) > 0 {
		vectorAddSquares(sums, values, centre)
		return
	}
	for i, v := range values {
		sums[i] += (v - centre) * (v - centre)
	}
}
