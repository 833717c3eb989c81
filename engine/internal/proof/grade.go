package proof

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
)

// grade says how unlikely a cell seems to hold satisfactory weights. It orders a search, and proves nothing.
//
// A bound lets each row have its own best weights in the cell, so real counts move far less than it allows.
// The further a box can shrink and still not be ruled out, the likelier it is. This also finds the narrow
// basins where a block of similar rows crosses a cut together, which a count at the centre says nothing of.
type grade uint8

const (
	likeliest grade = 0
	// unlikeliest is the grade of a box that is ruled out once it shrinks at all far.
	unlikeliest = grade(len(gradeWidths))
)

// gradeWidths has, for each grade but the last, the share of its width at which a box must still be open.
var gradeWidths = [...]float64{0.1, 0.22, 0.4}

// gradeWidths are for a box of gradedItems undecided items. With fewer, a bound is nearer to the real counts,
// and a box shrinks by less, though never to over widestGrade.
const (
	gradedItems   = 256
	gradeExponent = 0.2
	widestGrade   = 0.9
)

// gradeParts returns the grades of some parts of the grid, which was laid over so many undecided items.
func (p *Prover) gradeParts(parts bound.Parts, items int) (grades [kernel.GridBoxes]grade) {
	scale := math.Pow(gradedItems/float64(items), gradeExponent)
	for g := unlikeliest; parts != 0; g-- {
		for i := range parts.All() {
			grades[i] = g
		}
		if g == likeliest {
			break
		}
		parts = p.grid.SiftShrunk(parts, min(scale*gradeWidths[g-1], widestGrade))
	}
	return grades
}
