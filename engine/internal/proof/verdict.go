package proof

import "slices"

// Verdict is what is proved about a cell, for weights that are all above zero. The zero
// value proves nothing: the cell is mixed.
type Verdict struct{ code uint8 }

var (
	mixed = Verdict{code: 0}
	// satisfactory means all its weights are, except next to an exchange, where
	// near-ties may fall badly.
	satisfactory = Verdict{code: 1}
	violating    = Verdict{code: 2}
	// throughout is satisfactory with no exception, borders and zero weights included.
	throughout = Verdict{code: 3}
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
func StoredVerdict(code uint8) Verdict { return Verdict{code: code & 3} }
