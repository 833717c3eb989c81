package plot

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// panel is a chart of one count and its bounds, at each of some weights.
type panel struct {
	// axis says what the count is.
	axis  string
	count []float64
	// minimum and maximum are nil where there is no such bound.
	minimum, maximum []float64
}

// valuesOf returns one number for each finding.
func valuesOf(findings series, value func(engine.Finding) int) []float64 {
	values := make([]float64, len(findings))
	for i, f := range findings {
		values[i] = float64(value(f))
	}
	return values
}

// panelOf returns the lines that show how a rule fares.
func panelOf(rule engine.Requirement, findings series) panel {
	switch rule.Measure {
	case engine.MeasureCount, engine.MeasureShare, engine.MeasureImpactRatio, engine.MeasureFairStar:
		if rule.IsPrefix() {
			return prefixPanel(findings)
		}
		return countPanel(rule.Selection, findings)
	case engine.MeasureMean, engine.MeasureSum:
		return totalPanel(rule, findings)
	case engine.MeasurePasses, engine.MeasureWeights:
	}
	verdict := func(f engine.Finding) int {
		if f.OK {
			return 1
		}
		return 0
	}
	return panel{axis: "1 if it passes", count: valuesOf(findings, verdict)}
}

// prefixPanel shows how far down a rule holds. Its counts do not compare, since each is taken
// where the rule first fails.
func prefixPanel(findings series) panel {
	lastPlace := func(f engine.Finding) int {
		if f.OK {
			return f.K
		}
		return f.K - 1
	}
	return panel{
		axis:    "holds to place",
		count:   valuesOf(findings, lastPlace),
		minimum: valuesOf(findings, func(f engine.Finding) int { return f.Top }),
	}
}

func countPanel(selection engine.Selection, findings series) panel {
	p := panel{
		axis:  "in the top " + strconv.Itoa(findings[0].K),
		count: valuesOf(findings, func(f engine.Finding) int { return f.Count }),
	}
	if selection.AtMark() {
		p.axis = "reach the mark"
	}
	if slices.ContainsFunc(findings, engine.Finding.HasMinimum) {
		p.minimum = valuesOf(findings, func(f engine.Finding) int { return f.Needed })
	}
	if slices.ContainsFunc(findings, engine.Finding.HasMaximum) {
		p.maximum = valuesOf(findings, func(f engine.Finding) int { return f.AtMost })
	}
	return p
}

// frame places a panel's values in the picture.
type frame struct {
	topLeft       point
	width, height float64
	// samples is the number of values in a line, and least and most are the extremes of all lines.
	samples     int
	least, most float64
}

// place returns where a value of the i-th sample is.
func (f frame) place(i int, value float64) point {
	const padding = 19
	rise := 0.5
	if f.most > f.least {
		rise = (value - f.least) / (f.most - f.least)
	}
	return f.topLeft.moved(f.width*float64(i)/float64(f.samples-1), f.height-padding-(f.height-2*padding)*rise)
}

// corners returns the points at which a line starts, bends and ends.
// A value that is NaN leaves a gap, and so starts another line.
func (f frame) corners(values []float64) (lines [][]point) {
	for i, v := range values {
		switch {
		case math.IsNaN(v):
		case i == 0 || math.IsNaN(values[i-1]):
			lines = append(lines, []point{f.place(i, v)})
		case i == len(values)-1 || v != values[i-1] || v != values[i+1]:
			lines[len(lines)-1] = append(lines[len(lines)-1], f.place(i, v))
		}
	}
	return lines
}

// figure writes a value of a panel: a whole number as it is, and any other with so many digits.
func figure(value float64, digits int) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e7 {
		return prose.Exact(value)
	}
	return strconv.FormatFloat(value, 'g', digits, 64)
}

// panelHeight shares the room between so many panels.
func (c *canvas) panelHeight(panels int) float64 {
	const least, most = 96, 260
	return math.Round(max(least, min(c.span*0.45, most)/math.Sqrt(float64(panels))))
}

// drawPanel draws a count over a background. Its samples are spread evenly, and inset from the
// sides. The caller moves down past it.
func (d *drawing) drawPanel(findings series, height, inset float64, background func()) (panel, frame) {
	title := d.title(findings[0])
	if findings[0].Small {
		title += " (too small for the rule to apply)"
	}
	for _, line := range wrap(title, small, d.width-d.left-4, 2) {
		d.y += 15
		d.text(xy(d.left, d.y+4), "small", line)
	}
	d.y += 10
	p := panelOf(d.rules[findings[0].Rule], findings)
	values := slices.DeleteFunc(slices.Concat(p.count, p.minimum, p.maximum), math.IsNaN)
	if len(values) == 0 {
		values = []float64{0}
	}
	f := frame{
		topLeft: xy(d.left+inset, d.y), width: d.span - 2*inset, height: height,
		samples: len(findings), least: slices.Min(values), most: slices.Max(values),
	}
	background()
	d.rectangle("axis", xy(d.left, d.y), d.span, height)
	d.turnedText(xy(13, d.y+height/2), -90, p.axis)
	for _, tick := range slices.Compact([]float64{f.least, f.most}) {
		at := xy(d.left, f.place(0, tick).y)
		d.line("axis", at.moved(-4, 0), at)
		d.text(at.moved(-6, 4), "end small", figure(tick, 4))
	}
	for _, line := range f.corners(p.count) {
		d.line(curve, line...)
	}
	const above, below = -5, 14 // where a label is, from its line
	if p.minimum != nil && p.maximum != nil {
		d.drawBound(f, p.count, p.minimum, d.words.Minimum, below)
	} else {
		d.drawBound(f, p.count, p.minimum, d.words.Minimum, above)
	}
	d.drawBound(f, p.count, p.maximum, d.words.Maximum, above)
	return p, f
}

// drawBound draws a bound, unless it is nil. Its label goes where the count is furthest from it, and
// has its value if that is constant.
func (d *drawing) drawBound(f frame, count, values []float64, label func(count string) string, offset float64) {
	if values == nil {
		return
	}
	d.line(bound, f.corners(values)[0]...)
	gap := func(i int) float64 { return math.Abs(values[i] - count[i]) }
	places := []int{f.samples / 2, f.samples * 3 / 10, f.samples * 7 / 10}
	i := slices.MaxFunc(places, func(a, b int) int { return cmp.Compare(gap(a), gap(b)) })
	constant := ""
	if slices.Min(values) == slices.Max(values) {
		constant = figure(values[0], 8)
	}
	d.text(f.place(i, values[i]).moved(0, offset), "mid small halo", label(constant))
}
