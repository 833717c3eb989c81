package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
)

// A score that equals a pass mark reaches it, so weights can be satisfactory on a border of a
// cell although the inside is not. Such a cell is cut until no exchange crosses it, and then
// each of its faces is judged.
//
// Weights within a near-tie of an exchange with a mark count as on it, as they would on paper.
// The edges of two such bands can differ by 1e-12 where the exchanges coincide, and the sliver
// between them is neither searched nor covered by a bound.

// HasMarks reports whether a check about a pass mark is open.
func (s *Subproblem) HasMarks() bool {
	for i := range s.cutoffs {
		if s.cutoffs[i].Mark != 0 {
			return true
		}
	}
	return false
}

// SkipsBorders reports whether weights may pass at a mark, on a border, in a cell that is ruled
// out. That is so beside a black box, which would have to be asked on every face.
func (s *Subproblem) SkipsBorders() bool { return s.HasMarks() && s.AsksBlackBoxes() }

// PassingBorders returns weights in the midst of each border on which an examined cell is
// satisfactory, if its inside is not.
func (c *Cell) PassingBorders() (weights [][]float64) {
	for _, face := range c.passing {
		weights = append(weights, face.Inside())
	}
	return weights
}

// NearMark reports whether an examined cell's verdict may not hold within a near-tie of its borders.
func (c *Cell) NearMark() bool { return c.strict.HasMarks() && (c.poly != nil || c.byFaces) }

// borders describes the cell's borders to a pivot.
func (c *Cell) borders() bound.Borders {
	b := bound.Borders{Care: bound.PassingBorders, Polytope: c.poly, Excluded: c.excluded}
	if c.open.AsksBlackBoxes() {
		b.Care = bound.IgnoreBorders
	} else if c.byFaces {
		b.Care = bound.EveryBorder
	}
	return b
}

// turnToFaces has the cell examined face by face from now on, and reports whether that is new
// and can be done. It opens again the checks that were closed for the inside alone.
func (c *Cell) turnToFaces() bool {
	if c.byFaces || !c.strict.HasMarks() || c.strict.SkipsBorders() || len(c.box.Lo()) > geom.MaxPolytopeColumns {
		return false
	}
	c.byFaces = true
	c.open = c.strict
	return true
}

// examineFaces returns the verdict on a cell that no exchange crosses, and notes the borders that
// pass if its inside does not.
func (p *Prover) examineFaces(c *Cell) Verdict {
	limits := p.Problem.Limits
	allowed := *c
	allowed.poly = c.polytope()
	if !limits.crop(&allowed) {
		return violating
	}
	if c.blurred || limits.Cross(&allowed) {
		return mixed
	}
	faces, complete := allowed.borders().Faces(p.histogram.Scorer, c.open.cutoffs)
	if !complete || p.Judge.Passes(c.strict, allowed.poly.Inside()) {
		return mixed
	}
	faces = slices.DeleteFunc(faces, func(face *geom.Polytope) bool { return !p.Judge.Passes(c.strict, face.Inside()) })
	if len(faces) == 0 {
		return violating
	}
	c.passing = faces
	return mixed
}

// approachBorders offers best a witness on each of a cell's passing borders, as near to the query
// as it can. It returns a lower bound on the angle to them all.
func (j *Judge) approachBorders(c *Cell, best *Incumbent) (lowerBound float64) {
	lowerBound = math.Inf(1)
	for _, face := range c.passing {
		nearest := make([]float64, len(best.q))
		lowerBound = min(lowerBound, face.Nearest(best.q, nearest))
		geom.Normalize(nearest)
		w := j.Confirm(c.strict, nearest)
		if !w.Found() { // it lies on a smaller face, which fails
			w, _ = j.nudge(c, nearest, face.Inside())
		}
		best.Offer(w)
	}
	return lowerBound
}
