// Package plot draws an index's satisfactory weights as a self-contained SVG.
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
	Title   string
	Columns []string
	// Rules are those of the index's oracle.
	Rules []engine.Rule
	// Query is nil for a picture with nothing marked.
	Query  []float64
	Answer engine.Answer
}

// drawing is a picture under way. Its weights sum to 1.
type drawing struct {
	canvas
	Subject
	ctx           context.Context
	query, answer []float64
	limits        []engine.Limit
	// banded says that limits left only a line or a point, which has been drawn.
	banded bool
}

// Draw returns the picture.
func Draw(ctx context.Context, subject Subject) (string, error) {
	d := &drawing{Subject: subject, ctx: ctx, query: shares(subject.Query), answer: shares(subject.Answer.Weights)}
	d.y, d.limits = 8, limitsOf(subject.Rules)
	d.paragraph("title", "Weights that satisfy "+subject.Title)
	draw := d.slices
	switch len(subject.Columns) {
	case 1, 2:
		draw = d.curves
	case 3:
		draw = d.triangle
	}
	keys, err := draw()
	if err != nil {
		return "", err
	}
	keys = append(keys, d.limitKeys()...)
	if d.query != nil {
		keys = append(keys, key{"query", d.queryMark})
	}
	if d.answer != nil {
		keys = append(keys, key{"answer", d.answerMark})
	}
	d.legend(append(d.stateKeys(), keys...))
	d.caption()
	return d.finish("Weights that satisfy " + subject.Title), nil
}

func shares(weights []float64) []float64 {
	if weights == nil {
		return nil
	}
	scaled, largest := slices.Clone(weights), slices.Max(weights)
	for j := range scaled {
		scaled[j] /= largest
	}
	floats.Scale(1/floats.Sum(scaled), scaled)
	return scaled
}

func (d *drawing) caption() {
	if d.query == nil {
		return
	}
	show := func(w []float64) string { return strings.ReplaceAll(fmt.Sprintf("%.3f", w), " ", ", ") }
	a := d.Answer
	d.paragraph("", "Query, scaled to sum to 1: "+show(d.query))
	switch {
	case a.Status == engine.Unchanged:
		d.paragraph("", "Answer: the query is satisfactory as it stands.")
	case a.Status == engine.Unsatisfiable:
		d.paragraph("", "No answer: it is proved that no weights satisfy the rules.")
	case a.Weights == nil:
		d.paragraph("", "No answer was found; that none exists is not proved.")
	case a.Angle-a.LowerBound <= engine.DefaultTolerance:
		d.paragraph("", fmt.Sprintf("Answer: about %s, %.3f rad away; proved nearest.", show(d.answer), a.Angle))
	default:
		d.paragraph("", fmt.Sprintf("Answer: about %s, %.3f rad away; not proved nearest, but none is within %.3f.", show(d.answer), a.Angle, a.LowerBound))
	}
}

// marks draws the query and its answer, at the places that a projection gives.
func (d *drawing) marks(project func(w []float64) point) {
	if d.answer != nil {
		d.line("link", project(d.query), project(d.answer))
	}
	if d.query != nil {
		d.queryMark(project(d.query))
	}
	if d.answer != nil {
		d.answerMark(project(d.answer))
	}
}

// label returns a column's name, cut to fit.
func (d *drawing) label(column, most int) string { return shorten(d.Columns[column], most) }
