package plot

import (
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// triangle is the map of three columns' weights. Each corner gives all the weight to one column:
// the left to the first, the right to the second, and the apex to the third.
type triangle struct {
	left, right, apex point
	side              float64
}

func newTriangle(topLeft point, side float64) triangle {
	left := topLeft.moved(0, side*math.Sqrt(3)/2)
	return triangle{left: left, right: left.moved(side, 0), apex: topLeft.moved(side/2, 0), side: side}
}

func (t triangle) corners() []point { return []point{t.left, t.right, t.apex} }

func (t triangle) place(shares []float64) (p point) {
	for j, corner := range t.corners() {
		p = p.moved(shares[j]*corner.x, shares[j]*corner.y)
	}
	return p
}

// sharesAt inverts place. For a point outside the triangle, it gives weights just inside, and about
// how many pixels outside the point is.
func (t triangle) sharesAt(p point) (shares []float64, outside float64) {
	const leastShare = 1e-4
	third := (t.left.y - p.y) / (t.left.y - t.apex.y)
	second := (p.x-t.left.x)/t.side - third/2
	first := 1 - second - third
	shares = []float64{max(first, leastShare), max(second, leastShare), max(third, leastShare)}
	return shares, -min(first, second, third) * t.side
}

// triangleStyle is the size of a triangle, of the squares that shade it, and of the room above it,
// in pixels, and the number of steps in its grid.
type triangleStyle struct {
	side, top     float64
	square, steps int
}

// drawTriangle draws three columns.
func (d *drawing) drawTriangle() error {
	style := triangleStyle{side: 600, top: 44, square: 2, steps: 10}
	if d.isFigure() {
		style = triangleStyle{side: 384, top: 20, square: 1, steps: 5}
	}
	t := newTriangle(xy((d.width-style.side)/2, d.y+style.top), style.side)
	if err := d.shadeTriangle(t, style.square); err != nil {
		return err
	}
	d.path("axis", outlineOf(t.corners()...))
	d.drawGrid(t, style.steps)
	d.labelTriangle(t)
	d.drawMarkers(t.place)
	d.y = t.left.y + 60
	return nil
}

// shadeTriangle draws what the limits rule out, and the verdicts on the rest.
func (d *drawing) shadeTriangle(t triangle, square int) error {
	whole := outlineOf(t.corners()...)
	allowed := polygon{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}.within(d.limits)
	if allowed == nil {
		d.path(excluded, whole)
		d.note(noWeights)
		return nil
	}
	var corners []point
	for _, w := range allowed {
		corners = append(corners, t.place(w))
	}
	from, to := allowed.ends()
	isThin := areaOf(corners) <= thin*t.place(from).distanceTo(t.place(to))/2+1e-6
	switch {
	case isThin:
		d.path(excluded, whole)
		return d.drawBand(from, to, t.place)
	case !d.ranks(): // so the limits are all that there is to meet
		d.path("map "+satisfactory, outlineOf(corners...))
	default:
		if err := d.fill(t, square); err != nil {
			return err
		}
	}
	if areaOf(corners) < areaOf(t.corners())-1 {
		d.shape("path", excluded, `d="%s%s" fill-rule="evenodd"`, whole, outlineOf(corners...))
		d.path("limit", outlineOf(corners...))
	}
	return nil
}

// mosaic is the squares that cover a triangle.
type mosaic struct {
	// left and top are where it starts, and square is the size of each, in pixels.
	left, top, square int
	// classes has a row of classes for each row of squares. It has "" for those that are not drawn.
	classes [][]string
	// unproved are the squares that are neither satisfactory nor violating.
	unproved []unprovedSquare
}

type unprovedSquare struct {
	class  *string
	shares []float64
}

// fill shades the triangle in squares, each by the state at its centre. Where that is unproved, the
// square's own weights are tried. It takes larger squares if there would be too many to try.
func (d *drawing) fill(t triangle, square int) error {
	const mostTries, largestSquare = 8000, 8
	m, err := d.mosaicOf(t, square)
	if err != nil {
		return err
	}
	if len(m.unproved) > mostTries && square < largestSquare {
		return d.fill(t, square+1)
	}
	for _, s := range m.unproved {
		passes, err := d.index.Check(d.ctx, d.index.InPoints(s.shares))
		if err != nil {
			return err
		}
		if passes {
			*s.class = tried
		}
	}
	d.printf(`<clipPath id="triangle"><path d="%s"/></clipPath><g clip-path="url(#triangle)">`,
		outlineOf(t.corners()...))
	paths := m.paths()
	for _, class := range []string{violating, mixed, tried, satisfactory} {
		d.path("map "+class, string(paths[class]))
	}
	d.WriteString("</g>\n")
	return nil
}

func (d *drawing) mosaicOf(t triangle, square int) (*mosaic, error) {
	m := &mosaic{left: int(t.left.x), top: int(t.apex.y), square: square}
	size := float64(square)
	for row := range int(t.left.y-t.apex.y)/square + 1 {
		if err := d.ctx.Err(); err != nil {
			return nil, err
		}
		classes := make([]string, int(t.side)/square+1)
		m.classes = append(m.classes, classes)
		for column := range classes {
			corner := xy(float64(m.left+column*square), float64(m.top+row*square))
			shares, outside := t.sharesAt(corner.moved(size/2, size/2))
			if outside > size || !d.isWithinLimits(shares) {
				continue
			}
			state, err := d.index.StateAt(d.index.InPoints(Shares(shares)))
			if err != nil {
				return nil, err
			}
			classes[column] = state.String()
			if state == engine.Mixed {
				m.unproved = append(m.unproved, unprovedSquare{class: &classes[column], shares: Shares(shares)})
			}
		}
	}
	return m, nil
}

// paths returns the data of a path for each class.
func (m *mosaic) paths() map[string][]byte {
	paths := map[string][]byte{}
	for row, classes := range m.classes {
		for _, r := range runsOf(classes) {
			x, y := m.left+r.first*m.square, m.top+row*m.square
			width := (r.end - r.first) * m.square
			paths[r.class] = fmt.Appendf(paths[r.class], "M%d %dh%dv%dh-%dz", x, y, width, m.square, width)
		}
	}
	return paths
}

// scales say, for each column, where its ticks end and their labels go, from the triangle's edge.
var scales = [3]struct {
	tick, label point
	anchor      string
}{
	{tick: xy(-2.5, -4.3), label: xy(-5, -4), anchor: "end"},
	{tick: xy(-2.5, 4.3), label: xy(-6, 17), anchor: "mid"},
	{tick: xy(5, 0), label: xy(8, 4), anchor: "start"},
}

// drawGrid draws a line at each step of each column's weight. Each runs on past an edge to its label.
func (d *drawing) drawGrid(t triangle, steps int) {
	// onEdge returns where one column has a share, and another has the rest.
	onEdge := func(column, other int, share float64) point {
		shares := make([]float64, len(scales))
		shares[column] = share
		shares[other%len(scales)] = 1 - share
		return t.place(shares)
	}
	for column, scale := range scales {
		for step := 1; step < steps; step++ {
			share := float64(step) / float64(steps)
			end := onEdge(column, column+2, share)
			d.line("grid", onEdge(column, column+1, share), end)
			d.line("axis", end, end.moved(scale.tick.x, scale.tick.y))
			d.text(end.moved(scale.label.x, scale.label.y), scale.anchor+" small", d.tick(share))
		}
	}
}

// labelTriangle names the corners and the edges.
func (d *drawing) labelTriangle(t triangle) {
	allOn := func(column int, room float64) string { return "all on " + fit(d.columns[column], normal, room) }
	d.text(t.left.moved(-14, 54), "", allOn(0, t.side/2-40))
	d.text(t.right.moved(14, 54), "end", allOn(1, t.side/2-40))
	d.line("grid", t.left, t.left.moved(0, 40))
	d.line("grid", t.right, t.right.moved(0, 40))
	d.text(t.apex.moved(0, -12), "mid", allOn(2, t.side-60))

	weightOf := func(column int) string { return "weight of " + fit(d.columns[column], small, t.side/2) }
	middle := (t.left.y+t.apex.y)/2 - 26
	d.turnedText(xy(t.left.x+t.side/4-42, middle), -60, weightOf(0))
	d.text(xy(t.apex.x, t.left.y+35), "mid small", weightOf(1))
	d.turnedText(xy(t.right.x-t.side/4+42, middle), 60, weightOf(2))
}
