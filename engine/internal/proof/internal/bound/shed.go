package bound

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
)

// Shed returns a lasting copy of a cutoff without the rows that are surely selected, or surely not,
// all over a frame. It is about the top k, or for a k of 0 the cutoff's mark. What it sheds depends
// on no group, and the copy has no checks.
func (h *Histogram) Shed(b Cutoff, k int32, f *Frame) Cutoff {
	b.Open = []*check.Check{{K: k, Min: math.MaxInt32}} // never met, so never closed
	left := *h.Narrow(&b, f, true)
	left.Open = nil
	left.weak = weakSpot{}
	left.Items = slices.Clone(left.Items)
	left.classes = slices.Clone(left.classes)
	left.AboveIn = slices.Clone(left.AboveIn)
	if left.Mark == 0 {
		left.Ref = h.Typical(left.Items)
	}
	return left
}
