package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// stripHeight is that of a strip of verdicts, in pixels.
const stripHeight = 24

func (c *canvas) across(w []float64) float64 { return c.left + c.span*w[0] }

// curves draws two columns: each rule's count against the first weight, over the
// stretches of each state. One column has only its one state.
func (d *drawing) curves() error {
	regions, err := d.Index.Regions(d.ctx)
	if err != nil {
		return err
	}
	stretches := stretchesOf(regions, int(d.span))
	if len(d.Columns) == 2 && d.ranks() {
		if err := d.curvePanels(stretches); err != nil {
			return err
		}
	}
	d.y += 14
	d.text(point{d.left - 6, d.y + 16}, "end small", "all rules")
	d.shade(stretches, "map", stripHeight)
	d.rectangle("axis", point{d.left, d.y}, d.span, stripHeight)
	place := func(w []float64) point { return point{d.across(w), d.y + stripHeight/2} }
	if from, to := d.allowedWeights(); len(from) == 2 && d.across(to)-d.across(from) < thin {
		if err := d.band(from, to, place(from), place(to)); err != nil {
			return err
		}
	} else if from == nil {
		d.note(noWeights)
	}
	d.marks(place)
	d.y += stripHeight
	d.weightAxis(d.left, d.span, 1, d.tick)
	d.y += 20
	label := "weight of " + fit(d.Columns[0], normal, d.span/4)
	if len(d.Columns) == 2 {
		label += " (the rest goes to " + fit(d.Columns[1], normal, d.span/4) + ")"
	}
	d.text(point{d.width / 2, d.y}, "mid", label)
	d.y += 6
	return nil
}

// weightAxis draws an axis of weights from 0 to a greatest one.
func (c *canvas) weightAxis(left, span, greatest float64, tick func(float64) string) {
	step := 1
	if span/greatest < 450 {
		step = 2
	}
	for tenth := 0; float64(tenth) <= 10*greatest+1e-9; tenth += step {
		x := left + span*float64(tenth)/10/greatest
		c.line("axis", point{x, c.y}, point{x, c.y + 4})
		c.text(point{x, c.y + 17}, "mid small", tick(float64(tenth)/10))
	}
	c.y += 18
}

// stretch is a run of pixel columns with one state.
type stretch struct {
	from, to int
	state    engine.State
}

// stretchesOf gives each pixel column the state of all the regions that reach into
// it, or Mixed if they differ. So no region is too narrow to show.
func stretchesOf(regions []engine.Region, span int) (stretches []stretch) {
	states := make([][]engine.State, span)
	for _, r := range regions {
		from, to := min(int(r.Bounds[0][0]*float64(span)), span-1), int(math.Ceil(r.Bounds[0][1]*float64(span)))
		if len(r.Bounds) == 1 {
			from = 0
		}
		for x := from; x < min(max(to, from+1), span); x++ {
			if !slices.Contains(states[x], r.State) {
				states[x] = append(states[x], r.State)
			}
		}
	}
	for x, here := range states {
		state := engine.Mixed
		if len(here) == 1 {
			state = here[0]
		}
		if n := len(stretches); n > 0 && stretches[n-1].state == state {
			stretches[n-1].to++
		} else {
			stretches = append(stretches, stretch{x, x + 1, state})
		}
	}
	return stretches
}

// shade draws the stretches within the limits, and marks off the rest.
func (d *drawing) shade(stretches []stretch, class string, height float64) {
	from, to := d.left, d.left+d.span
	switch least, greatest := d.allowedWeights(); {
	case least == nil:
		to = from
	case len(d.Columns) == 2:
		from, to = d.across(least), d.across(greatest)
	}
	for _, state := range []engine.State{engine.Violating, engine.Mixed, engine.Satisfactory} {
		var data []byte
		for _, s := range stretches {
			if a, b := max(from, d.left+float64(s.from)), min(to, d.left+float64(s.to)); s.state == state && b-a > 0.5 {
				data = fmt.Appendf(data, "M%.0f %.0fH%.0fv%.0fH%.0[1]fz", a, d.y, b, height)
			}
		}
		d.path(class+" "+state.String(), string(data))
	}
	for i, outside := range [][2]float64{{d.left, from}, {to, d.left + d.span}} {
		if edge := outside[1-i]; outside[1] > outside[0] {
			d.rectangle(excluded, point{outside[0], d.y}, outside[1]-outside[0], height)
			d.line("limit", point{edge, d.y}, point{edge, d.y + height})
		}
	}
}

// curvePanels draws a panel for each rule about the ranking, group and list.
func (d *drawing) curvePanels(stretches []stretch) error {
	weights := make([][]float64, int(d.span)/2)
	for i := range weights {
		share := (float64(i) + math.Sqrt2/3) / float64(len(weights)) // off the round weights, where rows tie
		weights[i] = []float64{share, 1 - share}
	}
	v, err := surveyOf(d.ctx, d.Subject, weights, d.mostCounts)
	if err != nil {
		return err
	}
	v.noteCut(d.canvas)
	height := d.panelHeight(len(v.shown))
	for _, findings := range v.shown {
		drawPanel(d, findings, height, 0, func() { d.shade(stretches, "map faint", height) })
		for _, w := range [][]float64{d.query, d.answer} {
			if w != nil {
				d.line("link", point{d.across(w), d.y}, point{d.across(w), d.y + height})
			}
		}
		d.y += height
	}
	return nil
}
