package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// stripHeight is that of a strip of verdicts, in pixels.
const stripHeight = 24

// drawStrip draws two columns: each rule's count against the first weight, over a strip of
// verdicts. One column has only its one verdict.
func (d *drawing) drawStrip() error {
	regions, err := d.index.Regions(d.ctx)
	if err != nil {
		return err
	}
	for _, r := range regions {
		for j, points := range r.Bounds {
			r.Bounds[j] = [2]float64{points[0] / d.sum(), points[1] / d.sum()}
		}
	}
	stretches := stretchesOf(regions, int(d.span))
	if len(d.columns) == 2 && d.ranks() {
		if err := d.drawCurves(stretches); err != nil {
			return err
		}
	}
	d.y += 14
	d.text(xy(d.left-6, d.y+16), "end small", "all rules")
	d.shade(stretches, "map", stripHeight)
	d.rectangle("axis", xy(d.left, d.y), d.span, stripHeight)
	place := func(shares []float64) point { return xy(d.across(shares), d.y+stripHeight/2) }
	switch from, to := d.allowedStretch(); {
	case from == nil:
		d.note(noWeights)
	case len(d.columns) == 2 && d.across(to)-d.across(from) < thin:
		if err := d.drawBand(from, to, place); err != nil {
			return err
		}
	}
	d.drawMarkers(place)
	d.y += stripHeight
	d.weightAxis(d.left, d.span, 1, d.tick)
	d.y += 20
	label := "weight of " + fit(d.columns[0], normal, d.span/4)
	if len(d.columns) == 2 {
		label += " (the rest goes to " + fit(d.columns[1], normal, d.span/4) + ")"
	}
	d.text(xy(d.width/2, d.y), "mid", label)
	d.y += 6
	return nil
}

// across returns how far from the left some weights are.
func (c *canvas) across(shares []float64) float64 { return c.left + c.span*shares[0] }

// allowedStretch returns the weights that the limits allow with the least and the greatest first
// weight. Both are nil if they allow none.
func (d *drawing) allowedStretch() (from, to []float64) {
	whole := polygon{{0, 1}, {1, 0}}
	if len(d.columns) == 1 {
		whole = polygon{{1}}
	}
	allowed := whole.within(d.limits)
	if allowed == nil {
		return nil, nil
	}
	from, to = allowed.ends()
	if from[0] > to[0] {
		return to, from
	}
	return from, to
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
		from, to := pixelsOf(r, span)
		for x := from; x < to; x++ {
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
		if last := len(stretches) - 1; last >= 0 && stretches[last].state == state {
			stretches[last].to++
		} else {
			stretches = append(stretches, stretch{from: x, to: x + 1, state: state})
		}
	}
	return stretches
}

// pixelsOf returns the pixel columns that a region reaches into, which are at least one.
func pixelsOf(r engine.Region, span int) (from, to int) {
	if len(r.Bounds) == 1 {
		return 0, span
	}
	least, greatest := r.Bounds[0][0], r.Bounds[0][1]
	from = min(int(least*float64(span)), span-1)
	to = max(int(math.Ceil(greatest*float64(span))), from+1)
	return from, min(to, span)
}

// shade draws the stretches within the limits, and marks off the rest.
func (d *drawing) shade(stretches []stretch, class string, height float64) {
	right := d.left + d.span
	from, to := d.left, right
	switch least, greatest := d.allowedStretch(); {
	case least == nil:
		to = from
	case len(d.columns) == 2:
		from, to = d.across(least), d.across(greatest)
	}
	for _, state := range []engine.State{engine.Violating, engine.Mixed, engine.Satisfactory} {
		var data []byte
		for _, s := range stretches {
			start, end := max(from, d.left+float64(s.from)), min(to, d.left+float64(s.to))
			if s.state == state && end-start > 0.5 {
				data = fmt.Appendf(data, "M%.0f %.0fH%.0fv%.0fH%.0[1]fz", start, d.y, end, height)
			}
		}
		d.path(class+" "+state.String(), string(data))
	}
	if from > d.left {
		d.rectangle(excluded, xy(d.left, d.y), from-d.left, height)
		d.line("limit", xy(from, d.y), xy(from, d.y+height))
	}
	if to < right {
		d.rectangle(excluded, xy(to, d.y), right-to, height)
		d.line("limit", xy(to, d.y), xy(to, d.y+height))
	}
}

// drawCurves draws a panel for each rule about the ranking, group and list.
func (d *drawing) drawCurves(stretches []stretch) error {
	weights := make([][]float64, int(d.span)/2)
	for i := range weights {
		share := (float64(i) + offCentre) / float64(len(weights))
		weights[i] = d.index.InPoints([]float64{share, 1 - share})
	}
	v, err := d.survey(weights, d.mostCounts)
	if err != nil {
		return err
	}
	d.noteCounts(v)
	height := d.panelHeight(len(v.shown))
	for _, findings := range v.shown {
		d.drawPanel(findings, height, 0, func() { d.shade(stretches, "map faint", height) })
		for _, m := range d.markers() {
			top := xy(d.across(m.shares), d.y)
			d.line("link", top, top.moved(0, height))
		}
		d.y += height
	}
	return nil
}
