package plot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const (
	noWeights = "The limits on the weights leave no weights at all."
	// slack keeps the line of an equality, whose ends rounding may put just outside.
	slack = 1e-13
	// thin is the width in pixels under which the ground that limits leave is drawn as a line.
	thin = 4
)

func limitsOf(rules []engine.Requirement) (limits []engine.Limit) {
	for _, rule := range rules {
		limits = append(limits, rule.Limits...)
	}
	return limits
}

// ranks reports whether any rule is about the ranking.
func (d *drawing) ranks() bool {
	return slices.ContainsFunc(d.Rules, func(r engine.Requirement) bool { return !isLimit(r) })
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

func (d *drawing) isWithinLimits(weights []float64) bool {
	return d.limits == nil || ground{Shares(weights)}.within(d.limits) != nil
}

// cover draws a triangle's ground: what the limits rule out, and the rest by fill.
func (d *drawing) cover(s simplex, fill func() error) error {
	whole := outlineOf(s.corners[:])
	defer d.path("axis", whole)
	allowed := ground{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}.within(d.limits)
	if allowed == nil {
		d.path(excluded, whole)
		d.note(noWeights)
		return nil
	}
	var corners []point
	for _, w := range allowed {
		corners = append(corners, s.place(w))
	}
	from, to := allowed.ends()
	switch a, b := s.place(from), s.place(to); {
	case areaOf(corners) <= thin*math.Hypot(a.x-b.x, a.y-b.y)/2+1e-6:
		d.path(excluded, whole)
		return d.band(from, to, a, b)
	case !d.ranks(): // so the limits are all that there is to meet
		d.path("map "+satisfactory, outlineOf(corners))
	default:
		if err := fill(); err != nil {
			return err
		}
	}
	if areaOf(corners) < areaOf(s.corners[:])-1 {
		d.shape("path", excluded, `d="%s%s" fill-rule="evenodd"`, whole, outlineOf(corners))
		d.path("limit", outlineOf(corners))
	}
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
	const halfWidth, pieceLength = 10, 2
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
			d.path("band "+map[bool]string{true: passed, false: failed}[passes[first]], piece(first, last))
			first = last
		}
	}
	d.path("limit", piece(0, pieces))
	if length < thin {
		d.note("The limits leave only a point, or little more, which is drawn as a square.")
	} else {
		d.note("The limits leave only a line, or little more, which is drawn wide. A stretch of it can be too short to see.")
	}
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
