package plot

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// vocabulary is what a picture calls things.
type vocabulary struct {
	queryName, answerName string
	// passes and fails follow those names in the legend.
	passes, fails string
	// onThinLine is the format of a note on named weights that fail inside a satisfactory area.
	onThinLine string
	// labels are the legend's, by class. A class with none is left out.
	labels map[string]string
	// tick writes a round weight, and weight any.
	tick, weight func(share float64) string
	// title names a count, and mostCounts is how many there is room for.
	title      func(engine.Finding) string
	mostCounts int
}

// technical returns the words of the manual.
func technical(words engine.Words) vocabulary {
	return vocabulary{
		queryName:  "query",
		answerName: "answer",
		passes:     " (passes)",
		fails:      " (fails)",
		onThinLine: "The %s fails in a satisfactory area: " +
			"it lies on a line, too thin to draw, where rows tie at the cut.",
		labels: map[string]string{
			satisfactory: "satisfactory (proved)",
			violating:    "violating (proved)",
			mixed:        "mixed or unproved",
			tried:        "unproved; passes where tried",
			passed:       "passes where tried",
			failed:       "fails where tried",
			excluded:     "outside the limits",
			allowed:      "counts that the rule allows",
			curve:        "count, at sampled weights",
			bound:        "the rule's bound",
		},
		tick:       func(share float64) string { return prose.Fixed(share, 1) },
		weight:     func(share float64) string { return prose.Fixed(share, 3) },
		title:      words.Title,
		mostCounts: 12,
	}
}

// everyday returns words for readers who have not seen the manual.
func everyday(names Names) vocabulary {
	return vocabulary{
		queryName:  names.Query,
		answerName: names.Answer,
		passes:     " (pass)",
		fails:      " (fail)",
		onThinLine: "The %s fail although those around them pass: " +
			"they lie on a line, too thin to draw, where candidates tie at the cut-off.",
		labels: map[string]string{
			satisfactory: "weights that pass (proved)",
			violating:    "weights that fail (proved)",
			mixed:        "not proved either way",
			tried:        "not proved, but pass where tried",
			passed:       "tried, and pass",
			failed:       "tried, and fail",
			excluded:     "outside the limits on the weights",
			curve:        "the count",
			bound:        "what the rule requires",
		},
		tick:       func(share float64) string { return prose.Percent(share, 0) },
		weight:     func(share float64) string { return prose.Percent(share, 1) },
		title:      names.Count,
		mostCounts: 4,
	}
}

// key is an entry of the legend.
type key struct{ class, label string }

// legendOrder has the classes of areas and lines, as a legend lists them.
var legendOrder = []string{satisfactory, violating, mixed, tried, passed, failed, excluded, allowed, curve, bound}

// keys returns the legend, which has only what the picture shows.
func (d *drawing) keys() (keys []key, err error) {
	for _, class := range legendOrder {
		if d.used[class] && d.labels[class] != "" {
			keys = append(keys, key{class: class, label: d.labels[class]})
		}
	}
	for _, m := range d.markers() {
		passes, err := d.index.Check(d.ctx, m.weights)
		if err != nil {
			return nil, err
		}
		verdict := d.fails
		if passes {
			verdict = d.passes
		}
		keys = append(keys, key{class: m.class, label: m.name + verdict})
		if d.isMap() && d.isWithinLimits(m.weights) {
			d.noteMisplaced(m, passes)
		}
	}
	return keys, nil
}

// noteMisplaced explains a mark that seems to lie in the wrong area of a map.
func (d *drawing) noteMisplaced(m *marker, passes bool) {
	state, _ := d.index.StateAt(m.weights) // Check has accepted the weights
	switch {
	case !passes && state == engine.Satisfactory:
		d.note(fmt.Sprintf(d.onThinLine, m.name))
	case passes && state != engine.Satisfactory && d.used[violating]:
		d.note("The patch that passes around the " + m.name + " can be too small to see.")
	}
}

// swatch draws a sample of a class, centred on a point.
func (c *canvas) swatch(class string, at point) {
	switch class {
	case queryMark, answerMark, levelMark:
		c.mark(class, at)
	case curve, bound:
		c.line(class, at.moved(-10, 0), at.moved(10, 0))
	default:
		c.rectangle(class, at.moved(-9, -7), 18, 14)
		c.rectangle("grid", at.moved(-9, -7), 18, 14)
	}
}

// legend draws some keys in rows.
func (c *canvas) legend(keys []key) {
	const perRow = 3
	c.WriteString(`<g id="legend">`)
	for i, k := range keys {
		if i%perRow == 0 {
			c.y += 22
		}
		at := xy(margin+10+float64(i%perRow)*(c.width-2*margin)/perRow, c.y)
		c.swatch(k.class, at)
		c.text(at.moved(16, 4), "", k.label)
	}
	c.WriteString("</g>\n")
	c.y += 10
}
