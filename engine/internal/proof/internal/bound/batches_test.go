package bound

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

func TestBatchesOfALongListAreItsIntervals(t *testing.T) {
	points := brute.Random(rand.New(rand.NewPCG(1, 1)), heldItems+1001, 3, 10_000).Points(0)
	all := Everything(points, 0)
	frame := BoxFrame(points, geom.Face(3, 1))
	whole := &Intervals{Scorer: &rows.Scorer{Points: points, Meter: brute.Meter()}}
	wantLo, wantHi := whole.Of(&frame, all.Items, &all.Ref)

	batched := &Intervals{Scorer: &rows.Scorer{Points: points, Meter: brute.Meter()}}
	b := batched.inBatches(&frame, all.Items, &all.Ref)
	least, greatest := b.extent()
	if least != slices.Min(wantLo) || greatest != slices.Max(wantHi) {
		t.Errorf("the extent is %v to %v, want %v to %v", least, greatest, slices.Min(wantLo), slices.Max(wantHi))
	}
	var gotLo, gotHi []float64
	for first := 0; first < len(all.Items); first += batchItems {
		_, lo, hi := b.from(first)
		gotLo = append(gotLo, lo...)
		gotHi = append(gotHi, hi...)
	}
	if !slices.Equal(gotLo, wantLo) || !slices.Equal(gotHi, wantHi) || batched.Steps() != whole.Steps() {
		t.Error("the batches differ from the whole list's intervals, or in their steps")
	}
	if cap(batched.lo) > heldItems/2 {
		t.Errorf("%d intervals were held at once", cap(batched.lo))
	}
}
