package proof

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Limits are the weights that some limits allow. With its constant multiplied by the sum of
// the weights, a limit is a half-space through the origin. The zero value allows all.
type Limits struct {
	cone  geom.Cone // each normal's largest value is about 1 at most, and it is widened by limitSlack
	empty bool      // whether the limits contradict each other
}

// NewLimits returns the weights that some limits allow, and the columns whose weights they
// let be above zero. If there are no such weights, it returns all the columns.
func NewLimits(limits []rule.Limit, columns int) (l Limits, free []int) {
	var strict geom.Cone
	for _, limit := range limits {
		strict = append(strict, halfSpaces(limit)...)
	}
	for j := range columns {
		// No unit vector of a cone has more of a weight than the length of that axis's projection.
		axis := make([]float64, columns)
		axis[j] = 1
		if strict != nil {
			axis, _ = strict.Project(axis, nil)
		}
		if floats.Norm(axis, 2) > limitTolerance/2 {
			free = append(free, j)
		}
	}
	if free == nil {
		l.empty = true
		free = combin.Combinations(columns, columns)[0]
	}
	for _, normal := range strict {
		floats.AddConst(limitSlack, normal)
	}
	l.cone = strict
	return l, free
}

// halfSpaces returns the normals of a limit's ends, other than those that any weights meet.
func halfSpaces(l rule.Limit) (cone geom.Cone) {
	for side, end := range []float64{l.Min, l.Max} {
		sign := float64(1 - 2*side)
		scale := max(1, floats.Norm(l.Coefficients, math.Inf(1)), math.Abs(end))
		normal := make([]float64, len(l.Coefficients))
		for j, c := range l.Coefficients {
			normal[j] = sign * (c/scale - end/scale)
		}
		if !math.IsInf(end, 0) && slices.Min(normal) < 0 {
			cone = append(cone, normal)
		}
	}
	return cone
}

// Keep returns the limits on some of the columns, for weights that are 0 in the others.
func (l Limits) Keep(columns []int) Limits {
	kept := Limits{empty: l.empty}
	for _, normal := range l.cone {
		short := make([]float64, len(columns))
		for i, j := range columns {
			short[i] = normal[j]
		}
		if slices.Min(short) < 0 {
			kept.cone = append(kept.cone, short)
		}
	}
	return kept
}

// Cone returns the allowed weights, which must not be changed. It is nil if all are.
func (l Limits) Cone() geom.Cone { return l.cone }

// Verdict returns the verdict on all weights: they are ruled out if the limits contradict each other.
func (l Limits) Verdict() Verdict {
	if l.empty {
		return violating
	}
	return mixed
}

// At returns what the limits alone say of w: that it is ruled out, or nothing.
func (l Limits) At(w []float64) Verdict {
	if !l.Allow(w) {
		return violating
	}
	return mixed
}

// Allow reports whether w is within the limits.
func (l Limits) Allow(w []float64) bool { return l.allow(w, exact) }

func (l Limits) allow(w []float64, margin ties.Margin) bool {
	return !l.empty && (l.cone == nil || l.depth(w) >= limitSlack-limitTolerance*(1-float64(margin)/2))
}

func (l Limits) depth(w []float64) float64 {
	depth, _ := l.cone.Depth(w)
	return depth
}

// Border reports whether w may lie in a cell that was ruled out by the limits, although their
// tolerance allows it.
func (l Limits) Border(w []float64) bool { return l.cone != nil && l.depth(w) < limitSlack }

// Admit returns a witness of the same rules under fewer limits, if it is one under these.
func (l Limits) Admit(w Witness) Witness {
	if w.Found() && !l.allow(w.w, printable) {
		return Witness{}
	}
	return w
}

// Nearest returns about the nearest allowed weights to the unit vector q, or nil, and a
// lower bound on the angle to any.
func (l Limits) Nearest(q []float64) (w []float64, bound float64) {
	if l.cone == nil || l.depth(q) >= 0 {
		return q, 0
	}
	return l.cone.Nearest(q, nil)
}

// refit returns the nearest allowed weights to the unit vector w that have all its zeros, or else w.
func (l Limits) refit(w []float64) []float64 {
	if l.allow(w, printable) {
		return w
	}
	cone := slices.Clone(l.cone)
	for j, x := range w {
		if x == 0 {
			cone = append(cone, make([]float64, len(w)))
			cone[len(cone)-1][j] = -1
		}
	}
	near, _ := cone.Nearest(w, nil)
	if near == nil || geom.Angle(w, near) > 4*negligibleWeight {
		return w
	}
	for j, x := range w {
		if x == 0 {
			near[j] = 0
		}
	}
	return near
}

// reach reports whether all of a shape is outside one limit, and whether some of it is outside any.
func (l Limits) reach(shape geom.Shape) (outside, crossed bool) {
	var slack kernel.Vec
	floats.AddConst(limitSlack/2, slack[:])
	for _, normal := range l.cone {
		least, greatest := shape.Reach(normal, slack[:])
		outside = outside || greatest < 0
		crossed = crossed || least < 0
	}
	return outside || l.empty, crossed
}

// Cross reports whether some of a cell's weights are outside the limits.
func (l Limits) Cross(c *Cell) bool {
	if l.cone == nil {
		return false
	}
	_, crossed := l.reach(c.Shape())
	return crossed
}

// crop cuts a cell down to the limits, as far as its kind of shape can follow them. It
// returns false if nothing is left.
func (l Limits) crop(c *Cell) bool {
	for _, normal := range l.cone {
		outside, crossed := Limits{cone: geom.Cone{normal}}.reach(c.Shape())
		switch {
		case outside:
			return false
		case !crossed:
		case c.poly == nil:
			c.box = c.box.Trim(normal, 0)
		default:
			if _, inside := c.poly.Split(normal); inside != nil {
				c.poly = inside
			}
		}
	}
	return !l.empty
}

// shape returns the allowed part of a cell. That of a polytope is all of it, unless it is cropped.
func (l Limits) shape(c *Cell) geom.Shape {
	if c.poly == nil && l.Cross(c) {
		return geom.Section{Box: c.box, Cone: l.cone}
	}
	return c.Shape()
}

// cropWhole is crop for a box of whole numbers with a given total.
func (l Limits) cropWhole(box geom.Box, total float64) bool {
	for _, normal := range l.cone {
		// The numbers sum to the total, so a constant can move from the normal to an offset. Moving
		// its median leaves most of the normal 0, which trims the box further.
		usual := slices.Sorted(slices.Values(normal))[len(normal)/2]
		rest := slices.Clone(normal)
		floats.AddConst(-usual, rest)
		trimmed := box.Trim(rest, usual*total)
		if trimmed == nil {
			return false
		}
		for j := range normal {
			box.Lo()[j] = math.Ceil(trimmed.Lo()[j])
			box.Hi()[j] = math.Floor(trimmed.Hi()[j])
			if box.Width(j) < 0 {
				return false
			}
		}
	}
	return !l.empty
}
