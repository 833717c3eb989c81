package engine

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// satisfies reports whether the oracle holds for w, with a margin, however near-ties
// fall. The view must be a strict one of a box that holds w.
func (p *prover) satisfies(v *view, w []float64, m margin) bool {
	return p.shortfall(v, w, m, false) == 0
}

// shortfall returns 0 for satisfactory weights. For others it returns a positive
// number, which with measure is about how many rows the rules miss by.
func (p *prover) shortfall(v *view, w []float64, m margin, measure bool) (rows int32) {
	p.spend(cellSteps / 4)
	f := p.singleFrame(w)
	for i := range v.bands {
		b := p.narrow(&v.bands[i], &f, measure)
		if b == nil {
			return 1
		}
		if len(b.open) == 0 {
			continue
		}
		l := p.climbBand(b, w, m)
		for _, c := range b.open {
			if rows += l.shortfall(c); rows > 0 && !measure {
				return rows
			}
		}
	}
	if rows > 0 && v.window != nil {
		return rows + 1
	}
	if v.window != nil && p.consult(v.window, w, m) != passed {
		return 1
	}
	return rows
}

func (p *prover) climbBand(b *band, w []float64, m margin) *ladder {
	l := p.climb(b.items, w, m)
	l.above, l.aboveIn = b.above, b.aboveIn
	return l
}

// climbTops returns a ladder of a band's rows under w that serves every top from
// one k to another, whatever the band's own checks are.
func (p *prover) climbTops(b band, w []float64, m margin, from, to int32) *ladder {
	f := p.singleFrame(w)
	b.open = []*check{{k: from, min: from + 1}, {k: to, min: to + 1}} // never met, so never closed
	return p.climbBand(p.narrow(&b, &f, true), w, m)
}

// approach returns confirmed weights of a satisfactory cell, as close to its
// point edge as near-ties allow. It returns nil for a cell too thin to hold any.
// Unless they are close to the edge, it also returns the last weights that failed.
func (p *prover) approach(c *cell, edge []float64) (passing, failing []float64) {
	edge = geom.Unit(edge)
	passing, failing = p.nudge(c, edge, c.shape().Inside())
	if failing != nil && p.columns() > 2 && p.columns() <= geom.MaxPolytopeColumns {
		// In a long, thin cell, the way to its centre barely leaves the edge's facet.
		if w, _ := p.nudge(c, edge, c.polytope().InsideNear(edge, farNudge/8)); w != nil && geom.Angle(edge, w) < 2*farNudge {
			return w, nil
		}
	}
	return passing, failing
}

func (p *prover) nudge(c *cell, edge, inside []float64) (passing, failing []float64) {
	room := geom.Angle(edge, inside)
	for nudge := firstNudge; ; nudge *= 4 {
		share := min(1, nudge/room)
		w := make([]float64, len(edge))
		for j := range w {
			w[j] = edge[j] + share*(inside[j]-edge[j])
		}
		if geom.Normalize(w); p.satisfies(c.strict, w, printable) {
			if min(nudge, room) < farNudge {
				failing = nil
			}
			return p.tidy(w), failing
		}
		if failing = w; share == 1 {
			return nil, failing
		}
	}
}

// tidy returns the satisfactory unit vector w with its negligible weights set to
// 0, as far as it stays satisfactory.
func (p *prover) tidy(w []float64) []float64 {
	try := func(from, to int) bool {
		trial := slices.Clone(w)
		for j := from; j < to; j++ {
			if w[j] < negligibleWeight {
				trial[j] = 0
			}
		}
		if slices.Equal(trial, w) {
			return true
		}
		if geom.Normalize(trial); !p.satisfies(p.root, trial, printable) {
			return false
		}
		w = trial
		return true
	}
	if !try(0, len(w)) {
		for j := range w {
			try(j, j+1)
		}
	}
	return w
}
