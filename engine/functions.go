package engine

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// functions are the satisfactory weights that a build found, as unit vectors.
type functions struct {
	kernel.Matrix
	all []int32
}

// none stands for no function, and for no node.
const none = -1

func newFunctions(columns int, weights [][]float64) functions {
	f := functions{kernel.NewMatrix(len(weights), columns), count32(len(weights))}
	for i, w := range weights {
		copy(f.Row(int32(i)), w)
	}
	return f
}

func (f *functions) len() int { return len(f.all) }

// cosines returns the cosine of the angle from the unit vector q to each of the
// given functions, in scratch if that has room.
func (f *functions) cosines(q []float64, among []int32, scratch []float64) []float64 {
	var v kernel.Vec
	copy(v[:], q)
	scratch = sized(scratch, len(among))
	f.Scores(scratch, among, &v)
	return scratch
}

// nearest returns the function that is nearest to q, or none.
func (f *functions) nearest(q []float64) int32 {
	var scratch [512]float64
	best, bestCosine := int32(none), -1.0
	for chunk := range slices.Chunk(f.all, len(scratch)) {
		cosines := f.cosines(q, chunk, scratch[:])
		if _, cosine := kernel.Extent(cosines); cosine > bestCosine {
			best, bestCosine = chunk[slices.Index(cosines, cosine)], cosine
		}
	}
	return best
}

// neighbours returns up to n functions, nearest to q first.
func (f *functions) neighbours(q []float64, n int) [][]float64 {
	entries := make([]scored, f.len())
	for i, cosine := range f.cosines(q, f.all, nil) {
		entries[i] = scored{cosine, int32(i), 1}
	}
	if n < len(entries) {
		nth(entries, int32(n))
		entries = entries[:n]
	}
	slices.SortFunc(entries, bestFirst)
	near := make([][]float64, len(entries))
	for i, e := range entries {
		near[i] = f.Row(e.item)
	}
	return near
}

// witness is a satisfactory unit vector and its angle from a query.
type witness struct {
	w     []float64
	angle float64
}

// noWitness is further from any query than any weights are.
var noWitness = witness{angle: 2}

// offer replaces the witness by w, which may be nil, if that is nearer to q.
func (best *witness) offer(q, w []float64) {
	if w == nil {
		return
	}
	if angle := geom.Angle(q, w); angle < best.angle {
		*best = witness{w, angle}
	}
}
