package plot

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const (
	// The curves' horizontal extent, in pixels.
	left, span = 70.0, 640
	// curveSamples is the number of weights at which counts are taken.
	curveSamples = 320
	// mostPanels keeps a picture of many groups readable, and small.
	mostPanels = 12
)

func across(w []float64) float64 { return left + span*w[0] }

// curves draws two columns: each rule's count against the first weight, over the
// stretches of each state. One column has only its one state.
func (d *drawing) curves() ([]key, error) {
	regions, err := d.Index.Regions(d.ctx)
	if err != nil {
		return nil, err
	}
	stretches := stretchesOf(regions)
	var keys []key
	if len(d.Columns) == 2 && len(d.limits) < len(d.Rules) {
		if err := d.panels(stretches); err != nil {
			return nil, err
		}
		keys = []key{d.stroke("curve", "count, at sampled weights"), d.stroke("bound", "the rule's bound")}
	}
	const height = 24
	d.y += 22
	d.text(point{left - 8, d.y + 16}, "end small", "all rules")
	d.shade(stretches, "map", height, true)
	d.excludeAcross(excluded, height)
	d.rectangle("axis", point{left, d.y}, span, height)
	if from, to := d.allowedWeights(); from != nil && len(from) == 2 && across(to)-across(from) < thin {
		if err := d.band(from, to, point{across(from), d.y + height/2}, point{across(to), d.y + height/2}); err != nil {
			return nil, err
		}
	}
	d.marks(func(w []float64) point { return point{across(w), d.y + height/2} })
	d.y += height
	for tenth := range 11 {
		x := left + span*float64(tenth)/10
		d.line("axis", point{x, d.y}, point{x, d.y + 4})
		d.text(point{x, d.y + 17}, "mid small", fmt.Sprintf("%.1f", float64(tenth)/10))
	}
	d.y += 38
	label := "weight of " + d.label(0, 36)
	if len(d.Columns) == 2 {
		label += " (the rest goes to " + d.label(1, 36) + ")"
	}
	d.text(point{left + span/2, d.y}, "mid", label)
	d.y += 6
	return keys, nil
}

// stretch is a run of pixel columns with one state.
type stretch struct {
	from, to int
	state    engine.State
}

// stretchesOf gives each pixel column the state of all the regions that reach into
// it, or Mixed if they differ. So no region is too narrow to show.
func stretchesOf(regions []engine.Region) (stretches []stretch) {
	var states [span][]engine.State
	for _, r := range regions {
		from, to := min(int(r.Bounds[0][0]*span), span-1), int(math.Ceil(r.Bounds[0][1]*span))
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

func (d *drawing) shade(stretches []stretch, class string, height float64, violating bool) {
	for _, state := range []engine.State{engine.Violating, engine.Mixed, engine.Satisfactory} {
		d.printf(`<path class="%s %s" d="`, class, state)
		for _, s := range stretches {
			if s.state == state && (violating || state != engine.Violating) {
				d.printf("M%d %.0fh%dv%.0fh%dz", int(left)+s.from, d.y, s.to-s.from, height, s.from-s.to)
			}
		}
		d.WriteString("\"/>\n")
	}
}

// panels draws a panel for each rule about the ranking, group and list.
func (d *drawing) panels(stretches []stretch) error {
	var series [][]engine.Finding
	for i := range curveSamples {
		share := (float64(i) + math.Sqrt2/3) / curveSamples // off the round weights, where rows tie
		findings, err := d.Index.Audit(d.ctx, []float64{share, 1 - share})
		if err != nil {
			return err
		}
		findings = slices.DeleteFunc(findings, func(f engine.Finding) bool { _, is := d.Rules[f.Rule].(engine.Limit); return is })
		if series == nil {
			series = make([][]engine.Finding, len(findings))
		}
		for j, f := range findings {
			series[j] = append(series[j], f)
		}
	}
	if len(series) > mostPanels {
		// Groups that always pass are the first to go.
		fails := func(s []engine.Finding) int {
			return min(0, -1-slices.IndexFunc(s, func(f engine.Finding) bool { return !f.OK }))
		}
		slices.SortStableFunc(series, func(a, b []engine.Finding) int { return max(-1, fails(a)) - max(-1, fails(b)) })
		d.paragraph("", fmt.Sprintf("Showing %d of %d counts, those that can fail first.", mostPanels, len(series)))
	}
	for _, findings := range series[:min(len(series), mostPanels)] {
		d.panel(findings, stretches, 260/math.Sqrt(float64(min(len(series), 6))))
	}
	return nil
}

// trace is one line of a panel: a value at each sampled weight.
type trace struct {
	class, label string
	values       []int
}

// tracesOf returns a rule's lines, and what its vertical axis shows.
func tracesOf(rule engine.Rule, findings []engine.Finding) (traces []trace, axis string) {
	of := func(class, label string, value func(engine.Finding) int) trace {
		t := trace{class: class, label: label}
		for _, f := range findings {
			t.values = append(t.values, value(f))
		}
		return t
	}
	some := func(test func(engine.Finding) bool) bool { return slices.ContainsFunc(findings, test) }
	first, marked := findings[0], hasMark(rule)
	switch {
	case first.Group == nil:
		return []trace{of("curve", "", func(f engine.Finding) int { return map[bool]int{true: 1}[f.OK] })}, "passes (1) or not"
	case !marked && some(func(f engine.Finding) bool { return f.K != first.K }):
		// A prefix rule is counted where it first fails, so its counts do not compare.
		return []trace{of("curve", "", func(f engine.Finding) int { return f.K - map[bool]int{false: 1}[f.OK] })}, "prefixes that hold"
	}
	traces = []trace{of("curve", "", func(f engine.Finding) int { return f.Count })}
	if some(func(f engine.Finding) bool { return f.AtLeast > 0 }) {
		traces = append(traces, of("bound", "at least", func(f engine.Finding) int { return f.AtLeast }))
	}
	if some(func(f engine.Finding) bool { return f.AtMost < f.K }) {
		traces = append(traces, of("bound", "at most", func(f engine.Finding) int { return f.AtMost }))
	}
	if marked {
		return traces, "reach the mark"
	}
	return traces, "in the top " + strconv.Itoa(first.K)
}

func hasMark(rule engine.Rule) bool {
	switch rule := rule.(type) {
	case engine.Per:
		return hasMark(rule.Rule)
	case engine.MarkQuota, engine.MarkShare, engine.MarkRatio:
		return true
	}
	return false
}

func (d *drawing) panel(findings []engine.Finding, stretches []stretch, height float64) {
	title := shorten(findings[0].Name, 96)
	if g := findings[0].Group; g != nil && !strings.Contains(findings[0].Name, "("+g.Name) {
		title = shorten(g.Name, 30) + ": " + shorten(title, 66)
	}
	if list := findings[0].List; list != nil {
		title = "list " + shorten(list.Name, 20) + ", " + shorten(title, 80)
	}
	d.y += 30
	d.text(point{left, d.y - 6}, "small", title)
	traces, axis := tracesOf(d.Rules[findings[0].Rule], findings)
	least, most := math.MaxInt, math.MinInt
	for _, t := range traces {
		least, most = min(least, slices.Min(t.values)), max(most, slices.Max(t.values))
	}
	up := func(value int) float64 {
		return d.y + height*(0.88-0.76*float64(value-least)/float64(max(1, most-least)))
	}
	d.shade(stretches, "map faint", height, false)
	d.excludeAcross(excluded+" faint", height)
	d.rectangle("axis", point{left, d.y}, span, height)
	d.upward(point{16, d.y + height/2}, axis)
	for _, tick := range slices.Compact([]int{least, (least + most) / 2, most}) {
		d.line("axis", point{left - 4, up(tick)}, point{left, up(tick)})
		d.text(point{left - 7, up(tick) + 4}, "end small", strconv.Itoa(tick))
	}
	for _, t := range traces {
		var points []point
		for i, v := range t.values {
			if i == 0 || i == len(t.values)-1 || v != t.values[i-1] || v != t.values[i+1] {
				points = append(points, point{left + span*float64(i)/(curveSamples-1), up(v)})
			}
		}
		if d.line(t.class, points...); t.label != "" {
			label := t.label
			if len(points) == 2 {
				label += " " + strconv.Itoa(t.values[0])
			}
			d.text(point{left + span - 6, points[len(points)-1].y - 4}, "end small", label)
		}
	}
	for _, w := range [][]float64{d.query, d.answer} {
		if w != nil {
			d.line("link", point{across(w), d.y}, point{across(w), d.y + height})
		}
	}
	d.y += math.Round(height)
}
