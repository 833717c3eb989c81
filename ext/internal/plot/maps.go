package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// The classes of unproved weights that were tried, and are satisfactory or are not.
const tried, failed = "tried", "failed"

// simplex is a triangle of weights: three columns, or groups of them, share all
// the weight between them, and each corner gives it all to one.
type simplex struct {
	corners [3]point // lower left, lower right, top
	// weights returns the weights for the corners' shares.
	weights func(shares [3]float64) []float64
}

func newSimplex(at point, side float64, weights func([3]float64) []float64) simplex {
	bottom := at.y + side*math.Sqrt(3)/2
	return simplex{[3]point{{at.x, bottom}, {at.x + side, bottom}, {at.x + side/2, at.y}}, weights}
}

func (s simplex) place(shares [3]float64) (p point) {
	for i, corner := range s.corners {
		p.x, p.y = p.x+shares[i]*corner.x, p.y+shares[i]*corner.y
	}
	return p
}

// sharesAt inverts place. Outside the triangle, it gives a point just inside.
func (s simplex) sharesAt(p point) (shares [3]float64, outside float64) {
	a, b, top := s.corners[0], s.corners[1], s.corners[2]
	shares[2] = (a.y - p.y) / (a.y - top.y)
	shares[1] = (p.x-a.x)/(b.x-a.x) - shares[2]/2
	shares[0] = 1 - shares[1] - shares[2]
	outside = -slices.Min(shares[:]) * (b.x - a.x)
	for i := range shares {
		shares[i] = max(shares[i], 1e-4)
	}
	return shares, outside
}

// fill shades the triangle in squares, each by the state at its centre. Where that
// is unproved, up to so many squares' own weights are tried.
func (d *drawing) fill(s simplex, square int, tries int) error {
	x0, y0 := int(s.corners[0].x), int(s.corners[2].y)
	columns, rows := int(s.corners[1].x-s.corners[0].x)/square+1, int(s.corners[0].y-s.corners[2].y)/square+1
	classes, unproved := make([]string, columns*rows), map[int][]float64{}
	for i := range classes {
		if err := d.ctx.Err(); err != nil {
			return err
		}
		shares, outside := s.sharesAt(point{float64(x0+i%columns*square) + float64(square)/2, float64(y0+i/columns*square) + float64(square)/2})
		if outside > float64(square) {
			continue
		}
		state, err := d.Index.StateAt(s.weights(shares))
		if err != nil {
			return err
		}
		if classes[i] = state.String(); state == engine.Mixed {
			unproved[i] = s.weights(shares)
		}
	}
	if len(unproved) > tries && square < 8 {
		return d.fill(s, square+1, tries)
	}
	for i, w := range unproved {
		if ok, err := d.Index.Check(d.ctx, w); err != nil {
			return err
		} else if ok {
			classes[i] = tried
		}
	}
	id := fmt.Sprintf("clip%d-%d", x0, y0)
	outline := outlineOf(s.corners[:])
	d.printf(`<clipPath id="%s"><path d="%s"/></clipPath><g clip-path="url(#%s)">`, id, outline, id)
	for _, class := range []string{engine.Violating.String(), engine.Mixed.String(), tried, engine.Satisfactory.String()} {
		d.printf(`<path class="map %s" d="`, class)
		for i := 0; i < len(classes); {
			run := 1
			for (i+run)%columns != 0 && classes[i+run] == classes[i] {
				run++
			}
			if classes[i] == class {
				d.printf("M%d %dh%dv%dh-%dz", x0+i%columns*square, y0+i/columns*square, run*square, square, run*square)
			}
			i += run
		}
		d.WriteString("\"/>\n")
	}
	d.printf(`</g><path class="axis" d="%s"/>`+"\n", outline)
	return d.exclude(s)
}

// rule draws a line at each step of each corner's share, labelled on an edge.
func (d *drawing) rule(s simplex, steps int) {
	offsets := [3]point{{-16, 0}, {0, 15}, {16, 0}}
	for corner := range 3 {
		for step := 1; step < steps; step++ {
			share := float64(step) / float64(steps)
			var from, to [3]float64
			from[corner], from[(corner+1)%3] = share, 1-share
			to[corner], to[(corner+2)%3] = share, 1-share
			d.line("grid", s.place(from), s.place(to))
			at := s.place(to)
			d.text(point{at.x + offsets[corner].x, at.y + offsets[corner].y}, "mid small", fmt.Sprint(share))
		}
	}
}

// labelCorners names the corners.
func (d *drawing) labelCorners(s simplex, names [3]string) {
	d.text(point{s.corners[0].x - 10, s.corners[0].y + 32}, "", names[0])
	d.text(point{s.corners[1].x + 10, s.corners[1].y + 32}, "end", names[1])
	d.text(point{s.corners[2].x, s.corners[2].y - 12}, "mid", names[2])
}

func (d *drawing) mapKeys() []key { return []key{d.swatch(tried, "unproved; passes where tried")} }

// triangle draws three columns.
func (d *drawing) triangle() ([]key, error) {
	const side = 600
	s := newSimplex(point{(width - side) / 2, d.y + 44}, side, func(shares [3]float64) []float64 { return shares[:] })
	if err := d.fill(s, 2, 8000); err != nil {
		return nil, err
	}
	d.rule(s, 10)
	d.labelCorners(s, [3]string{"all on " + d.label(0, 22), "all on " + d.label(1, 22), "all on " + d.label(2, 60)})
	middle := (s.corners[0].y + s.corners[2].y) / 2
	d.text(point{s.corners[0].x + side/4 - 40, middle}, "end small", "weight of "+d.label(0, 20))
	d.text(point{width / 2, s.corners[0].y + 32}, "mid small", "weight of "+d.label(1, 20))
	d.text(point{s.corners[1].x - side/4 + 40, middle}, "small", "weight of "+d.label(2, 20))
	d.marks(func(w []float64) point { return s.place([3]float64(w)) })
	d.y = s.corners[0].y + 40
	return d.mapKeys(), nil
}

// slices draws more columns, as triangles through the answer. In each, two columns
// have a corner, and the others share the third in the answer's proportions.
func (d *drawing) slices() ([]key, error) {
	const side, perRow, most = 300, 2, 6
	through, name, err := d.centre()
	if err != nil {
		return nil, err
	}
	// The columns that the answer moved most come first.
	order := make([]int, len(through))
	for j := range order {
		order[j] = j
	}
	if d.answer != nil {
		moved := func(j int) float64 { return math.Abs(d.answer[j] - d.query[j]) }
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(moved(b), moved(a)) })
	}
	d.paragraph("", "Slices through "+name+": in each, the other columns keep its proportions. A query lies off the slice, and is marked by its two weights.")
	pairs := [][2]int{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}
	if len(order) > 4 {
		pairs = pairs[:3]
		for i := 3; i < len(order) && len(pairs) < most; i += 2 {
			pairs = append(pairs, [2]int{i, (i + 1) % len(order)})
		}
	}
	top := d.y
	for i, pair := range pairs {
		a, b := order[pair[0]], order[pair[1]]
		s := newSimplex(point{50 + float64(i%perRow)*(side+60), top + 40 + float64(i/perRow)*(side+30)}, side, sliceOf(through, a, b, d.limits))
		if err := d.fill(s, 3, 3000); err != nil {
			return nil, err
		}
		d.rule(s, 5)
		d.labelCorners(s, [3]string{d.label(a, 22), d.label(b, 22), "the other columns"})
		d.marks(func(w []float64) point { return s.place([3]float64{w[a], w[b], 1 - w[a] - w[b]}) })
		d.y = s.corners[0].y + 40
	}
	return d.mapKeys(), nil
}

// centre returns the weights that slices pass through, and what they are.
func (d *drawing) centre() ([]float64, string, error) {
	switch {
	case d.answer != nil:
		return d.answer, "the answer", nil
	case d.query != nil:
		return d.query, "the query", nil
	}
	equal := shares(slices.Repeat([]float64{1}, len(d.Columns)))
	a, err := d.Index.Closest(d.ctx, engine.NewQuery(equal...))
	if a.Weights == nil {
		return equal, "equal weights", err
	}
	return a.Weights, "the answer for equal weights", err
}

func sliceOf(through []float64, a, b int, limits []engine.Limit) func([3]float64) []float64 {
	others := slices.Clone(through)
	for j := range others {
		others[j] = max(others[j], 1e-9) // states are proved for weights above zero
	}
	if (ground{shares(others)}).within(limits) == nil { // unless limits hold one there
		for j := range others {
			others[j] = max(through[j], 1e-300)
		}
	}
	others[a], others[b] = 0, 0
	others = shares(others)
	return func(corners [3]float64) []float64 {
		w := floats.ScaleTo(make([]float64, len(others)), corners[2], others)
		w[a], w[b] = corners[0], corners[1]
		return w
	}
}
