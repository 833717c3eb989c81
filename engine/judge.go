package engine

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// satisfies reports whether the oracle holds for w however rows within tie of
// each other fall. The view must be a strict one of a box that holds w.
func (p *prover) satisfies(v *view, w []float64, tie float64) bool {
	return p.shortfall(v, w, tie, false) == 0
}

// shortfall returns 0 for satisfactory weights. For others it returns a positive
// number, which with measure is about how many rows the rules miss by.
func (p *prover) shortfall(v *view, w []float64, tie float64, measure bool) (rows int32) {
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
		l := p.climbBand(b, w, tie)
		for _, c := range b.open {
			if rows += l.shortfall(c); rows > 0 && !measure {
				return rows
			}
		}
	}
	if rows > 0 && v.window != nil {
		return rows + 1
	}
	if v.window != nil && p.consult(v.window, w, tie) != passed {
		return 1
	}
	return rows
}

func (p *prover) climbBand(b *band, w []float64, tie float64) *ladder {
	l := p.climb(b.items, w, tie)
	l.above, l.aboveIn = b.above, b.aboveIn
	return l
}

// climbTops returns a ladder of a band's rows under w that serves every top from
// one k to another, whatever the band's own checks are.
func (p *prover) climbTops(b band, w []float64, tie float64, from, to int32) *ladder {
	f := p.singleFrame(w)
	b.open = []*check{{k: from, min: from + 1}, {k: to, min: to + 1}} // never met, so never closed
	return p.climbBand(p.narrow(&b, &f, true), w, tie)
}

// approach returns confirmed weights of a satisfactory cell, as close to its
// point edge as near-ties allow. It returns nil for a cell too thin to hold any.
func (p *prover) approach(c *cell, edge []float64) []float64 {
	edge, inside := geom.Unit(edge), c.shape().Inside()
	room := geom.Angle(edge, inside)
	for nudge := firstNudge; ; nudge *= 4 {
		share := min(1, nudge/room)
		w := make([]float64, len(edge))
		for j := range w {
			w[j] = edge[j] + share*(inside[j]-edge[j])
		}
		if geom.Normalize(w); p.satisfies(c.strict, w, answerTie) {
			return p.tidy(w)
		}
		if share == 1 {
			return nil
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
		if geom.Normalize(trial); !p.satisfies(p.root, trial, answerTie) {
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
