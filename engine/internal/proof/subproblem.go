package proof

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
)

// Subproblem is what remains undecided of the rules over some weights: the checks that
// are still open, and the rows that can still matter to them. Smaller cells inherit it and
// narrow it further. It is never changed once it is shared.
type Subproblem struct {
	cutoffs []Cutoff
	windows []blackbox.Window // one for each list with black boxes
	// A strict subproblem has dropped only what clear gaps decide, so it holds for all weights in
	// its box, on borders and with zeros too. Any other has no root, and serves only its own cell.
	box  geom.Box // nil for all weights
	root *Subproblem
}

// Cutoff and Check are the parts of a subproblem. Other packages may read them, to guess better.
type (
	Cutoff = bound.Cutoff
	Check  = check.Check
)

func newRoot(cutoffs ...Cutoff) *Subproblem {
	root := &Subproblem{cutoffs: cutoffs}
	root.root = root
	return root
}

// At returns the subproblem itself if it holds for w, and else that of all weights.
func (s *Subproblem) At(w []float64) *Subproblem {
	if s.box == nil || s.box.Contains(w) {
		return s
	}
	return s.root
}

// Cutoffs returns the open checks with their rows, which must not be changed.
func (s *Subproblem) Cutoffs() []Cutoff { return s.cutoffs }

// AsksBlackBoxes reports whether judging weights may take a question to a black box.
func (s *Subproblem) AsksBlackBoxes() bool { return s.windows != nil }

// Size returns the number of items that examining the subproblem visits.
func (s *Subproblem) Size() (items int) {
	for i := range s.cutoffs {
		items += len(s.cutoffs[i].Items)
	}
	for i := range s.windows {
		items += len(s.windows[i].Items)
	}
	return items
}

// Bytes estimates the memory that the subproblem holds.
func (s *Subproblem) Bytes() int {
	total := 64
	for i := range s.cutoffs {
		total += s.cutoffs[i].Bytes()
	}
	for i := range s.windows {
		total += 96 + 4*len(s.windows[i].Items) + 64*len(s.windows[i].Exchanges)
	}
	return total
}
