package proof

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Tidy returns a witness with its negligible weights set to 0, as far as it stays one.
func (j *Judge) Tidy(w Witness) Witness {
	// dropped sets the negligible weights in a range of columns to 0, and reports whether it could.
	dropped := func(from, to int) bool {
		trial := slices.Clone(w.w)
		for i := from; i < to; i++ {
			if trial[i] < negligibleWeight {
				trial[i] = 0
			}
		}
		if slices.Equal(trial, w.w) {
			return true
		}
		geom.Normalize(trial)
		tidier := j.confirm(j.problem.root, j.problem.Limits.refit(trial))
		if tidier.Found() {
			w = tidier
		}
		return tidier.Found()
	}
	if !dropped(0, len(w.w)) {
		for i := range w.w {
			dropped(i, i+1)
		}
	}
	return w
}

// approach returns a witness in a cell, as close to the weights edge as near-ties allow, or none.
// If it found none close to edge, it also returns the last weights that failed.
func (j *Judge) approach(c *Cell, edge []float64) (passing Witness, failing []float64) {
	edge = geom.Unit(edge)
	passing, failing = j.nudge(c, edge, j.problem.Limits.shape(c).Inside())
	if failing != nil && len(edge) > 2 && len(edge) <= geom.MaxPolytopeColumns {
		// In a long, thin cell, the way to its centre barely leaves the edge's facet.
		w, _ := j.nudge(c, edge, c.polytope().InsideNear(edge, farNudge/8))
		if w.Found() && geom.Angle(edge, w.w) < 2*farNudge {
			return w, nil
		}
	}
	return passing, failing
}

// nudge is approach along the line from edge to inside, in growing steps.
func (j *Judge) nudge(c *Cell, edge, inside []float64) (passing Witness, failing []float64) {
	room := geom.Angle(edge, inside)
	for step := FirstNudge; ; step *= 4 {
		share := min(1, step/room)
		w := make([]float64, len(edge))
		for i := range w {
			w[i] = edge[i] + share*(inside[i]-edge[i])
		}
		geom.Normalize(w)
		passing = j.Confirm(c.strict, w)
		switch {
		case passing.Found() && min(step, room) < farNudge:
			return j.Tidy(passing), nil
		case passing.Found():
			return j.Tidy(passing), failing
		case share == 1:
			return Witness{}, w
		}
		failing = w
	}
}
