package store

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// none stands for no function.
const none = -1

// Directions is a list of unit vectors.
type Directions struct {
	matrix kernel.Matrix
	all    []int32 // their numbers, from 0
}

func newDirections(columns, n int) Directions {
	return Directions{matrix: kernel.NewMatrix(n, columns), all: work.Iota(n)}
}

// Len returns how many there are.
func (d *Directions) Len() int { return len(d.all) }

// cosines returns the cosine of the angle from the unit vector q to each of the
// given directions, in scratch if that has room.
func (d *Directions) cosines(q []float64, among []int32, scratch []float64) []float64 {
	var v kernel.Vec
	copy(v[:], q)
	scratch = work.Sized(scratch, len(among))
	d.matrix.Scores(scratch, among, &v)
	return scratch
}

// nearest returns the number of the direction that is nearest to q, or none.
func (d *Directions) nearest(q []float64) int32 {
	var scratch [512]float64
	best := int32(none)
	bestCosine := -1.0
	for chunk := range slices.Chunk(d.all, len(scratch)) {
		cosines := d.cosines(q, chunk, scratch[:])
		if _, cosine := kernel.Extent(cosines); cosine > bestCosine {
			best = chunk[slices.Index(cosines, cosine)]
			bestCosine = cosine
		}
	}
	return best
}

// Neighbours returns up to n directions, nearest to q first. They must not be changed.
func (d *Directions) Neighbours(q []float64, n int) [][]float64 {
	entries := make([]rows.Scored, d.Len())
	for i, cosine := range d.cosines(q, d.all, nil) {
		entries[i] = rows.Scored{Score: cosine, Item: int32(i), Rows: 1}
	}
	if n < len(entries) {
		rows.Nth(entries, int32(n))
		entries = entries[:n]
	}
	slices.SortFunc(entries, rows.BestFirst)
	near := make([][]float64, len(entries))
	for i, e := range entries {
		near[i] = d.matrix.Row(e.Item)
	}
	return near
}

// Functions is a list of witnesses.
type Functions struct{ Directions }

// NewFunctions returns the list of some witnesses.
func NewFunctions(columns int, witnesses []proof.Witness) Functions {
	f := Functions{newDirections(columns, len(witnesses))}
	for i, w := range witnesses {
		copy(f.matrix.Row(int32(i)), w.Weights())
	}
	return f
}

// At returns a function by its number, and no witness for none.
func (f *Functions) At(i int32) proof.Witness {
	if i == none {
		return proof.Witness{}
	}
	return proof.StoredWitness(f.matrix.Row(i))
}

// Nearest returns the function that is nearest to q, if there is any.
func (f *Functions) Nearest(q []float64) proof.Witness { return f.At(f.nearest(q)) }
