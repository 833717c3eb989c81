package plot

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const (
	noWeights = "The limits on the weights leave no weights at all."
	// thin is the width in pixels under which the area that limits leave is drawn as a line.
	thin = 4
)

// polygon is the corners of a convex set of weights, which may be only a line, a point or nothing.
type polygon [][]float64

// within returns the part of the polygon that some limits allow.
func (p polygon) within(limits []engine.Limit) polygon {
	for _, l := range limits {
		p = p.clip(func(w []float64) float64 { return floats.Dot(l.Coefficients, w) - l.Min })
		p = p.clip(func(w []float64) float64 { return l.Max - floats.Dot(l.Coefficients, w) })
	}
	return p
}

// clip returns the part where a linear function is not negative. The limits' tolerance keeps the
// line of an equality, whose ends rounding may put just outside.
func (p polygon) clip(room func([]float64) float64) (kept polygon) {
	for i, from := range p {
		to := p[(i+1)%len(p)]
		a, b := room(from), room(to)
		if a >= -engine.LimitTolerance {
			kept = append(kept, from)
		}
		if min(a, b) < -engine.LimitTolerance && max(a, b) > engine.LimitTolerance {
			kept = append(kept, between(from, to, a/(a-b)))
		}
	}
	return kept
}

// between returns the weights that are some part of the way from one set to another.
func between(from, to []float64, part float64) []float64 {
	weights := floats.ScaleTo(make([]float64, len(from)), 1-part, from)
	floats.AddScaled(weights, part, to)
	return weights
}

// ends returns the two corners that are furthest apart.
func (p polygon) ends() (from, to []float64) {
	from, to = p[0], p[0]
	for _, a := range p {
		for _, b := range p {
			if floats.Distance(a, b, 2) > floats.Distance(from, to, 2) {
				from, to = a, b
			}
		}
	}
	return from, to
}

func (d *drawing) isWithinLimits(weights []float64) bool {
	return d.limits == nil || polygon{Shares(weights)}.within(d.limits) != nil
}

// band is a line in the picture that is drawn wide, in pieces.
type band struct {
	start point
	// along is the line's direction, with a length of 1.
	along  point
	length float64
	pieces int
}

const bandHalfWidth = 10

// newBand returns the band between two points. If they are close together, it is a square.
func newBand(a, b point) band {
	const pieceLength = 2
	length := a.distanceTo(b)
	along := xy(1, 0)
	if length > 0 {
		along = xy((b.x-a.x)/length, (b.y-a.y)/length)
	}
	extra := max(0, bandHalfWidth-length/2)
	return band{
		start:  a.moved(-extra*along.x, -extra*along.y),
		along:  along,
		length: length + 2*extra,
		pieces: max(1, int(length/pieceLength)),
	}
}

// outline returns the path around the pieces from first up to end.
func (b band) outline(first, end int) string {
	corner := func(piece int, aside float64) point {
		ahead := b.length * float64(piece) / float64(b.pieces)
		return b.start.moved(ahead*b.along.x-aside*b.along.y, ahead*b.along.y+aside*b.along.x)
	}
	return outlineOf(
		corner(first, bandHalfWidth), corner(end, bandHalfWidth),
		corner(end, -bandHalfWidth), corner(first, -bandHalfWidth))
}

// drawBand draws a line of weights wide enough to see. No stored cell is so thin, so each piece
// shows the verdict on the weights at its middle.
func (d *drawing) drawBand(from, to []float64, place func(shares []float64) point) error {
	b := newBand(place(from), place(to))
	classes := make([]string, b.pieces)
	for i := range classes {
		middle := between(from, to, (float64(i)+0.5)/float64(b.pieces))
		passes, err := d.index.Check(d.ctx, d.index.InPoints(middle))
		if err != nil {
			return err
		}
		classes[i] = verdictClass(passes)
	}
	for _, r := range runsOf(classes) {
		d.path("band "+r.class, b.outline(r.first, r.end))
	}
	d.path("limit", b.outline(0, b.pieces))
	if place(from).distanceTo(place(to)) < thin {
		d.note("The limits leave only a point, or little more, which is drawn as a square.")
	} else {
		d.note("The limits leave only a line, or little more, which is drawn wide. " +
			"A stretch of it can be too short to see.")
	}
	return nil
}

// run is the items from first up to end, which have the same class.
type run struct {
	class      string
	first, end int
}

func runsOf(classes []string) (runs []run) {
	for i, class := range classes {
		if i == 0 || class != classes[i-1] {
			runs = append(runs, run{class: class, first: i})
		}
		runs[len(runs)-1].end = i + 1
	}
	return runs
}

// areaOf returns the area of a polygon in the picture.
func areaOf(corners []point) (area float64) {
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		area += (a.x*b.y - a.y*b.x) / 2
	}
	return math.Abs(area)
}
