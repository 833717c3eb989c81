// Package plot draws an index's satisfactory weights as SVG: the line of weights for two
// columns, the triangle for three, and weights tried one by one for more.
//
// It promises that ground is called proved only where the index proves it, that every other
// verdict comes from trying those very weights, and that users' text stays text. It assumes
// that it is given the rules of the index, and weights that the index accepts.
package plot

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// Subject is what to draw.
type Subject struct {
	Index   *engine.Index
	Columns []string
	// Rules are those of the index's oracle.
	Rules []engine.Requirement
	// Query is nil for a picture with nothing marked, and Answer for one with only the query.
	// Neither has to be satisfactory.
	Query, Answer []float64
}

// NeedsCells reports whether the picture of so many columns shows the index's cells.
func NeedsCells(columns int) bool { return columns <= 3 }

// drawing is a picture under way.
type drawing struct {
	*canvas
	Subject
	words
	ctx    context.Context
	limits []engine.Limit
	// query and answer sum to 1. The answer is nil where it would only hide the query.
	query, answer []float64
}

func newDrawing(ctx context.Context, subject Subject, c *canvas, w words) *drawing {
	d := &drawing{c, subject, w, ctx, limitsOf(subject.Rules), Shares(subject.Query), Shares(subject.Answer)}
	if slices.Equal(subject.Query, subject.Answer) {
		d.answer = nil
	}
	return d
}

// Draw returns a picture that stands alone, with the oracle as its title. The outcome is that of
// the subject's query, if it has one.
func Draw(ctx context.Context, subject Subject, oracle string, outcome engine.Answer) (svg string, err error) {
	c, title := newCanvas(760, 70, 50), "Weights that satisfy "+oracle
	c.paragraph("title", title)
	if subject.Query == nil && !NeedsCells(len(subject.Columns)) {
		subject.Query = slices.Repeat([]float64{1}, len(subject.Columns))
		if outcome, err = subject.Index.Closest(ctx, engine.NewQuery(subject.Query...)); err != nil {
			return "", err
		}
		subject.Answer = outcome.Weights
		c.paragraph("", "No weights were given, so the query is equal weights.")
	}
	d := newDrawing(ctx, subject, c, technical)
	keys, err := d.draw()
	if err != nil {
		return "", err
	}
	c.legend(keys)
	for _, text := range slices.Concat(c.notes, caption(subject, outcome)) {
		c.paragraph("", text)
	}
	return c.document(title), nil
}

// draw returns the legend, which has only what the picture shows.
func (d *drawing) draw() (keys []key, err error) {
	switch columns := len(d.Columns); {
	case columns <= 2:
		err = d.curves()
	case columns == 3:
		err = triangle{d}.draw()
	case d.answer != nil:
		err = d.way()
	default:
		err = d.surroundings()
	}
	if err != nil {
		return nil, err
	}
	for _, entry := range d.legendOf {
		if d.used[entry.class] {
			keys = append(keys, keyOf(entry.class, entry.label))
		}
	}
	for _, m := range []struct {
		class, name string
		weights     []float64
	}{{queryMark, d.queryName, d.Query}, {answerMark, d.answerName, d.Answer}} {
		if !d.used[m.class] {
			continue
		}
		passes, err := d.Index.Check(d.ctx, m.weights)
		if err != nil {
			return nil, err
		}
		keys = append(keys, keyOf(m.class, m.name+d.verdicts[passes]))
		// On a map, a mark can seem to lie on the wrong ground.
		switch state, _ := d.Index.StateAt(m.weights); {
		case !NeedsCells(len(d.Columns)) || !d.isWithinLimits(m.weights):
		case !passes && state == engine.Satisfactory:
			d.note(fmt.Sprintf(d.hairline, m.name))
		case passes && state != engine.Satisfactory && d.used[violating]:
			d.note("The patch that passes around the " + m.name + " can be too small to see.")
		}
	}
	return keys, nil
}

// Shares returns weights scaled to sum to 1.
func Shares(weights []float64) []float64 {
	if weights == nil {
		return nil
	}
	scaled, largest := slices.Clone(weights), slices.Max(weights)
	for j := range scaled {
		scaled[j] /= largest
	}
	sum := floats.Sum(scaled)
	for j := range scaled {
		scaled[j] /= sum
	}
	return scaled
}

func caption(subject Subject, a engine.Answer) []string {
	if subject.Query == nil {
		return nil
	}
	show := func(w []float64) string { return strings.ReplaceAll(fmt.Sprintf("%.3f", Shares(w)), " ", ", ") }
	var outcome string
	switch {
	case a.Status == engine.Unchanged:
		outcome = "Answer: the query is satisfactory as it stands."
	case a.Status == engine.Unsatisfiable:
		outcome = "No answer: it is proved that no weights satisfy the rules."
	case a.Weights == nil:
		outcome = "No answer was found; that none exists is not proved."
	case a.Angle-a.LowerBound <= engine.DefaultTolerance:
		outcome = fmt.Sprintf("Answer: about %s, %.3f rad away; proved nearest.", show(a.Weights), a.Angle)
	default:
		outcome = fmt.Sprintf("Answer: about %s, %.3f rad away; not proved nearest, but none is within %.3f.",
			show(a.Weights), a.Angle, float64(int(1000*a.LowerBound))/1000)
	}
	return []string{"Query, scaled to sum to 1: " + show(subject.Query), outcome}
}

// marks draws the query and its answer, at the places that a projection gives.
func (d *drawing) marks(project func(w []float64) point) {
	if d.answer != nil {
		d.line("link", project(d.query), project(d.answer))
	}
	if d.query != nil {
		d.mark(queryMark, project(d.query))
	}
	if d.answer != nil {
		d.mark(answerMark, project(d.answer))
	}
}
