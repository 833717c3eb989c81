package plot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const (
	// excluded is the class of ground that limits on the weights rule out.
	excluded = "excluded"
	// slack keeps the line of an equality, whose ends rounding may put just outside.
	slack = 1e-13
	// thin is the width in pixels under which the ground that limits leave is drawn as a line.
	thin = 4
)

func limitsOf(rules []engine.Rule) (limits []engine.Limit) {
	for _, rule := range rules {
		if limit, is := rule.(engine.Limit); is {
			limits = append(limits, limit)
		}
	}
	return limits
}

// ground is a convex polygon of weights, which may be only a line, a point or nothing.
type ground [][]float64

// within returns the part of the ground that some limits allow.
func (g ground) within(limits []engine.Limit) ground {
	for _, l := range limits {
		g = g.clip(func(w []float64) float64 { return floats.Dot(l.Coefficients, w) - l.Min })
		g = g.clip(func(w []float64) float64 { return l.Max - floats.Dot(l.Coefficients, w) })
	}
	return g
}

// clip returns the part where a linear function is not negative.
func (g ground) clip(margin func([]float64) float64) (kept ground) {
	for i, from := range g {
		to := g[(i+1)%len(g)]
		a, b := margin(from), margin(to)
		if a >= -slack {
			kept = append(kept, from)
		}
		if min(a, b) < -slack && max(a, b) > slack {
			kept = append(kept, between(from, to, a/(a-b)))
		}
	}
	return kept
}

func between(from, to []float64, part float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(from)), floats.ScaleTo(make([]float64, len(from)), 1-part, from), part, to)
}

// ends returns the two corners that are furthest apart.
func (g ground) ends() (from, to []float64) {
	from, to = g[0], g[0]
	for _, a := range g {
		for _, b := range g {
			if floats.Distance(a, b, 2) > floats.Distance(from, to, 2) {
				from, to = a, b
			}
		}
	}
	return from, to
}

// exclude covers the part of a triangle that the limits rule out.
func (d *drawing) exclude(s simplex) error {
	if d.limits == nil {
		return nil
	}
	// Each corner carries its shares after its weights, where the limits do not look.
	columns := len(d.Columns)
	var whole ground
	for _, shares := range [][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}} {
		whole = append(whole, slices.Concat(s.weights(shares), shares[:]))
	}
	limits := slices.Clone(d.limits)
	for i := range limits {
		limits[i].Coefficients = slices.Concat(limits[i].Coefficients, make([]float64, 3))
	}
	allowed, place := whole.within(limits), func(w []float64) point { return s.place([3]float64(w[columns:])) }
	var corners []point
	for _, w := range allowed {
		corners = append(corners, place(w))
	}
	d.printf(`<path class="%s" d="%s%s" fill-rule="evenodd"/>`+"\n", excluded, outlineOf(s.corners[:]), outlineOf(corners))
	if allowed == nil {
		return nil
	}
	from, to := allowed.ends()
	if a, b := place(from), place(to); areaOf(corners) <= thin*math.Hypot(a.x-b.x, a.y-b.y)/2+1e-6 {
		return d.band(from[:columns], to[:columns], a, b)
	}
	d.printf(`<path class="limit" d="%s"/>`+"\n", outlineOf(corners))
	return nil
}

func areaOf(corners []point) (area float64) {
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		area += (a.x*b.y - a.y*b.x) / 2
	}
	return math.Abs(area)
}

// band draws a line of weights wide enough to see, each piece by the weights at its middle.
// No cell is so thin, so a piece shows only what trying those weights does.
func (d *drawing) band(from, to []float64, a, b point) error {
	const halfWidth, pieceLength = 5, 2
	length, along := math.Hypot(b.x-a.x, b.y-a.y), point{1, 0}
	pieces := max(1, int(length/pieceLength))
	if length > 0 {
		along = point{(b.x - a.x) / length, (b.y - a.y) / length}
	}
	start := min(0, length/2-halfWidth) // a point becomes a square
	piece := func(first, last int) string {
		at := func(i int, side float64) point {
			x := start + (length-2*start)*float64(i)/float64(pieces)
			return point{a.x + x*along.x - side*along.y, a.y + x*along.y + side*along.x}
		}
		return outlineOf([]point{at(first, halfWidth), at(last, halfWidth), at(last, -halfWidth), at(first, -halfWidth)})
	}
	passes := make([]bool, pieces)
	for i := range passes {
		var err error
		if passes[i], err = d.Index.Check(d.ctx, between(from, to, (float64(i)+0.5)/float64(pieces))); err != nil {
			return err
		}
	}
	for first, last := 0, 1; first < pieces; last++ {
		if last == pieces || passes[last] != passes[first] {
			d.printf(`<path class="band %s" d="%s"/>`+"\n", map[bool]string{true: tried, false: failed}[passes[first]], piece(first, last))
			first = last
		}
	}
	d.printf(`<path class="limit" d="%s"/>`+"\n", piece(0, pieces))
	d.banded = true
	return nil
}

// allowedWeights returns the least and greatest first weight that the limits allow, among one
// or two columns. Both are nil if they allow none.
func (d *drawing) allowedWeights() (from, to []float64) {
	whole := ground{{0, 1}, {1, 0}}
	if len(d.Columns) == 1 {
		whole = ground{{1}}
	}
	allowed := whole.within(d.limits)
	if allowed == nil {
		return nil, nil
	}
	if from, to = allowed.ends(); from[0] > to[0] {
		return to, from
	}
	return from, to
}

// excludeAcross covers the stretches of a panel or strip that the limits rule out.
func (d *drawing) excludeAcross(class string, height float64) {
	cover := func(from, to float64) {
		if to > from {
			d.rectangle(class, point{from, d.y}, to-from, height)
		}
	}
	switch from, to := d.allowedWeights(); {
	case from == nil:
		cover(left, left+span)
	case len(d.Columns) == 2:
		cover(left, across(from))
		cover(across(to), left+span)
	}
}

// limitKeys returns the legend's entries for limits.
func (d *drawing) limitKeys() (keys []key) {
	if d.limits != nil {
		keys = append(keys, d.swatch(excluded, "outside the limits"))
	}
	if d.banded && len(d.Columns) <= 2 {
		keys = append(keys, d.mapKeys()...)
	}
	if d.banded {
		keys = append(keys, d.swatch(failed, "within limits; fails where tried"))
	}
	return keys
}
