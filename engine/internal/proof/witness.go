package proof

import "github.com/sqlite-fair/sqlite-fair/engine/internal/geom"

// Witness is a satisfactory unit vector. The zero value is none.
type Witness struct{ w []float64 }

// StoredWitness reads a witness's weights back. Only the store may call it.
func StoredWitness(w []float64) Witness { return Witness{w: w} }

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
		best.Witness = w
		best.angle = angle
	}
}
