// Package proof gives every verdict: on one set of weights, and on a whole cell of them.
//
// It promises that a [Witness] is satisfactory, that a cell whose [Verdict] rules it out
// holds no satisfactory weights above zero, and that the bound of a [Frontier] or a
// [Lattice] is no further than any cell not ruled out. No other package can make any of
// these, so no choice of what to try next can make an answer untrue.
//
// It assumes that a black box gives the same rows the same verdict, and that what
// [StoredVerdict] and [StoredWitness] are given was made here, for the same rows and rules.
// It has no budget, and draws no random numbers.
package proof

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Verdict is what is proved about a cell, for weights that are all above zero. The zero
// value proves nothing: the cell is mixed.
type Verdict struct{ code uint8 }

var (
	mixed = Verdict{0}
	// satisfactory means all its weights are, except next to an exchange, where
	// near-ties may fall badly.
	satisfactory = Verdict{1}
	violating    = Verdict{2}
	// throughout is satisfactory with no exception, borders and zero weights included.
	throughout = Verdict{3}
)

// Mixed reports whether nothing is proved.
func (v Verdict) Mixed() bool { return v == mixed }

// RuledOut reports whether the cell is violating: none of its weights is satisfactory.
func (v Verdict) RuledOut() bool { return v == violating }

// Satisfactory reports whether all its weights are, except perhaps next to an exchange.
func (v Verdict) Satisfactory() bool { return v == satisfactory || v == throughout }

// Throughout reports whether all its weights are satisfactory, with no exception.
func (v Verdict) Throughout() bool { return v == throughout }

// On says whether the weights w, which lie in the cell, are satisfactory, if the verdict settles that.
func (v Verdict) On(w []float64) (passes, settled bool) {
	return v == throughout, v == throughout || v == violating && !slices.Contains(w, 0)
}

// Join returns the verdict on a cell, given those on all its parts.
func Join(parts ...Verdict) Verdict {
	switch {
	case len(parts) == 0:
		return mixed
	case !slices.ContainsFunc(parts, func(v Verdict) bool { return v != parts[0] }):
		return parts[0]
	case !slices.ContainsFunc(parts, func(v Verdict) bool { return !v.Satisfactory() }):
		return satisfactory
	}
	return mixed
}

// Code returns the verdict as it is stored, in two bits.
func (v Verdict) Code() uint8 { return v.code }

// StoredVerdict reads a [Verdict.Code] back. Only the store may call it.
func StoredVerdict(code uint8) Verdict { return Verdict{code & 3} }

// Witness is a satisfactory unit vector. The zero value is none.
type Witness struct{ w []float64 }

// StoredWitness reads a witness's weights back. Only the store may call it.
func StoredWitness(w []float64) Witness { return Witness{w} }

// Found reports whether there is a witness.
func (w Witness) Found() bool { return w.w != nil }

// Weights returns the unit vector, which must not be changed, or nil.
func (w Witness) Weights() []float64 { return w.w }

// Incumbent is the witness that is nearest to a query, of those found so far.
type Incumbent struct {
	Witness
	q     []float64
	angle float64
}

// NewIncumbent returns an incumbent for the unit vector q, with no witness yet.
func NewIncumbent(q []float64) Incumbent { return Incumbent{q: q, angle: 2} }

// Query returns the unit vector that angles are measured from.
func (best Incumbent) Query() []float64 { return best.q }

// Angle returns the angle to the witness. With none, it is further than any weights are.
func (best Incumbent) Angle() float64 { return best.angle }

// Offer replaces the witness by w, which may be none, if that is nearer.
func (best *Incumbent) Offer(w Witness) {
	if !w.Found() {
		return
	}
	if angle := geom.Angle(best.q, w.w); angle < best.angle {
		best.Witness, best.angle = w, angle
	}
}
