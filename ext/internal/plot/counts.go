package plot

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// series is how one group fares under one rule, at each of some weights.
type series []engine.Finding

// survey is what audits found at each of some weights.
type survey struct {
	// shown has the counts that the picture has room for, out of all.
	shown []series
	all   int
	// verdicts has a class for each of the weights: passed, failed or excluded.
	verdicts []string
}

func isLimit(rule engine.Requirement) bool { return rule.Measure == engine.MeasureWeights }

// audit returns the findings about the ranking, and the class of their verdict.
func audit(ctx context.Context, s Subject, weights []float64) (findings []engine.Finding, verdict string, err error) {
	findings, err = s.Index.Audit(ctx, weights)
	verdict = passed
	for _, f := range findings {
		if !f.OK && isLimit(s.Rules[f.Rule]) {
			verdict = excluded
		} else if !f.OK && verdict == passed {
			verdict = failed
		}
	}
	return slices.DeleteFunc(findings, func(f engine.Finding) bool { return isLimit(s.Rules[f.Rule]) }), verdict, err
}

// surveyOf audits some weights. Of too many counts it keeps those that the query fails, and
// then those that fail most often at a few of the weights.
func surveyOf(ctx context.Context, s Subject, weights [][]float64, most int) (v survey, err error) {
	const probes = 8
	var failures, order []int
	for i := range min(probes, len(weights)) + 1 {
		w, worth := s.Query, probes+1
		if i > 0 {
			w, worth = weights[(i-1)*len(weights)/min(probes, len(weights))], 1
		} else if w == nil {
			continue
		}
		findings, _, err := audit(ctx, s, w)
		if err != nil {
			return v, err
		}
		for j, f := range findings {
			if j == len(order) {
				failures, order = append(failures, 0), append(order, j)
			}
			if !f.OK {
				failures[j] += worth
			}
		}
		if len(order) <= most {
			break
		}
	}
	if v.all = len(order); v.all > most {
		slices.SortStableFunc(order, func(a, b int) int { return failures[b] - failures[a] })
		order = order[:most]
		slices.Sort(order)
	}
	v.shown = make([]series, len(order))
	for _, w := range weights {
		findings, verdict, err := audit(ctx, s, w)
		if err != nil {
			return v, err
		}
		v.verdicts = append(v.verdicts, verdict)
		for i, j := range order {
			v.shown[i] = append(v.shown[i], findings[j])
		}
	}
	return v, nil
}

func (v survey) noteCut(c *canvas) {
	if len(v.shown) < v.all {
		c.note(fmt.Sprintf("Only %d of the %d counts are drawn. Those that fail were chosen first.", len(v.shown), v.all))
	}
}

// trace is one line of a panel: a value at each sampled weight.
type trace struct {
	class, label string
	values       []int
}

// tracesOf returns a rule's lines, of which the first is no bound, and what its vertical axis shows.
func tracesOf(rule engine.Requirement, findings series) (traces []trace, axis string) {
	of := func(class, label string, value func(engine.Finding) int) trace {
		t := trace{class: class, label: label}
		for _, f := range findings {
			t.values = append(t.values, value(f))
		}
		return t
	}
	axis = "in the top " + strconv.Itoa(findings[0].K)
	switch {
	case rule.Measure == engine.MeasurePasses:
		return []trace{of(curve, "", func(f engine.Finding) int { return map[bool]int{true: 1}[f.OK] })}, "1 if it passes"
	case rule.IsPrefix():
		// A prefix rule is counted where it first fails, so its counts do not compare.
		return []trace{
			of(curve, "", func(f engine.Finding) int { return f.K - map[bool]int{false: 1}[f.OK] }),
			of(bound, "at least", func(f engine.Finding) int { return f.Top }),
		}, "holds to place"
	case rule.Selection.AtMark():
		axis = "reach the mark"
	}
	traces = []trace{of(curve, "", func(f engine.Finding) int { return f.Count })}
	if slices.ContainsFunc(findings, func(f engine.Finding) bool { return f.AtLeast > 0 }) {
		traces = append(traces, of(bound, "at least", func(f engine.Finding) int { return f.AtLeast }))
	}
	if slices.ContainsFunc(findings, func(f engine.Finding) bool { return f.AtMost < f.K }) {
		traces = append(traces, of(bound, "at most", func(f engine.Finding) int { return f.AtMost }))
	}
	return traces, axis
}

// panelHeight shares the room between so many panels.
func (c *canvas) panelHeight(panels int) float64 {
	return math.Round(max(96, min(c.span*0.45, 260)/math.Sqrt(float64(panels))))
}

// drawPanel draws a count over some ground. Its samples are spread evenly, and inset from the sides.
// It returns the count's line, and where that starts and ends.
func drawPanel(d *drawing, findings series, height, inset float64, ground func()) (count trace, ends [2]point) {
	for _, line := range wrap(d.title(findings[0]), small, d.width-d.left-4, 2) {
		d.y += 15
		d.text(point{d.left, d.y + 4}, "small", line)
	}
	d.y += 10
	traces, axis := tracesOf(d.Rules[findings[0].Rule], findings)
	least, most := math.MaxInt, math.MinInt
	for _, t := range traces {
		least, most = min(least, slices.Min(t.values)), max(most, slices.Max(t.values))
	}
	place := func(i, value int) point {
		rise := 0.5
		if most > least {
			rise = float64(value-least) / float64(most-least)
		}
		return point{d.left + inset + (d.span-2*inset)*float64(i)/float64(len(findings)-1), d.y + height - 19 - (height-38)*rise}
	}
	ground()
	d.rectangle("axis", point{d.left, d.y}, d.span, height)
	d.turned(point{13, d.y + height/2}, -90, axis)
	for _, tick := range slices.Compact([]int{least, most}) {
		y := place(0, tick).y
		d.line("axis", point{d.left - 4, y}, point{d.left, y})
		d.text(point{d.left - 6, y + 4}, "end small", strconv.Itoa(tick))
	}
	for _, t := range traces {
		var points []point
		for i, v := range t.values {
			if i == 0 || i == len(t.values)-1 || v != t.values[i-1] || v != t.values[i+1] {
				points = append(points, place(i, v))
			}
		}
		if d.line(t.class, points...); t.label == "" {
			continue
		}
		// The label goes where the count is furthest from it.
		n := len(findings)
		gap := func(i int) int { return max(t.values[i]-traces[0].values[i], traces[0].values[i]-t.values[i]) }
		i := slices.MaxFunc([]int{n / 2, n * 3 / 10, n * 7 / 10}, func(a, b int) int { return gap(a) - gap(b) })
		label, at := t.label, place(i, t.values[i])
		if slices.Min(t.values) == slices.Max(t.values) {
			label += " " + strconv.Itoa(t.values[0])
		}
		if at.y -= 5; t.label == "at least" && len(traces) == 3 { // clear of the other bound
			at.y += 19
		}
		d.text(at, "mid small halo", label)
	}
	count, last := traces[0], len(findings)-1
	return count, [2]point{place(0, count.values[0]), place(last, count.values[last])}
}
