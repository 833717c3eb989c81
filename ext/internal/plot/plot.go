// Package plot draws an index's satisfactory weights as SVG: the line of weights for two
// columns, the triangle for three, and weights tried one by one for more.
//
// It promises that an area is called proved only where the index proves it, that every other
// verdict comes from trying those very weights, and that users' text stays text. It needs no database.
package plot

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Subject is what to draw.
type Subject struct {
	Index *engine.Index
	// Columns are the names of the scoring columns.
	Columns []string
	// WithCells returns the same index with cells for today's rows. It is called only for a
	// picture that shows cells, and may be nil if Index has them.
	WithCells func(context.Context) (*engine.Index, error)
}

// mostMapped is the most columns whose weights fit on a flat map.
const mostMapped = 3

// drawing is a picture under way.
type drawing struct {
	*canvas
	vocabulary
	ctx     context.Context
	index   *engine.Index
	words   engine.Words
	columns []string
	rules   []engine.Requirement
	// limits are about shares, as all of the drawing is. The index takes weights in points.
	limits []engine.Limit
	// query and answer are nil where they are not marked.
	query, answer *marker
}

// marker is a set of weights that a picture marks. It need not be satisfactory.
type marker struct {
	class, name string
	// shares are the weights, scaled to sum to 1. Scaling can move them across a tie, so shares
	// are only for placing the mark.
	weights, shares []float64
}

func newDrawing(ctx context.Context, subject Subject, c *canvas, v vocabulary) (d *drawing, err error) {
	d = &drawing{canvas: c, vocabulary: v, ctx: ctx, index: subject.Index, columns: subject.Columns}
	if d.isMap() && subject.WithCells != nil {
		d.index, err = subject.WithCells(ctx)
		if err != nil {
			return nil, err
		}
	}
	d.words = d.index.Words()
	d.rules = d.index.Requirements()
	for _, rule := range d.rules {
		for _, limit := range rule.Limits {
			limit.Min /= d.sum()
			limit.Max /= d.sum()
			d.limits = append(d.limits, limit)
		}
	}
	return d, nil
}

// sum returns what the weights in the picture add up to.
func (d *drawing) sum() float64 { return cmp.Or(d.index.Total(), 1) }

func (d *drawing) isMap() bool { return len(d.columns) <= mostMapped }

// ranks reports whether any rule is about the ranking.
func (d *drawing) ranks() bool {
	return slices.ContainsFunc(d.rules, func(r engine.Requirement) bool { return r.Measure != engine.MeasureWeights })
}

// Draw returns a picture that stands alone, with the oracle as its title. It marks the query, which
// may be nil, and the nearest satisfactory weights.
func Draw(ctx context.Context, subject Subject, oracle string, query []float64) (svg string, err error) {
	const width, leftMargin, rightMargin = 760, 70, 50
	c := newCanvas(width, leftMargin, rightMargin)
	title := "Weights that satisfy " + oracle
	c.paragraph("title", title)
	if query == nil && len(subject.Columns) > mostMapped {
		query = slices.Repeat([]float64{1}, len(subject.Columns))
		if subject.Index.Total() != 0 {
			query = subject.Index.InPoints(Shares(query))
		}
		c.paragraph("", "No weights were given, so the query is equal weights.")
	}
	var answer engine.Answer
	if query != nil {
		answer, err = subject.Index.Closest(ctx, engine.NewQuery(query...))
		if err != nil {
			return "", err
		}
	}
	d, err := newDrawing(ctx, subject, c, technical(subject.Index.Words()).inPoints(subject.Index.Total()))
	if err != nil {
		return "", err
	}
	keys, err := d.draw(query, answer.Weights)
	if err != nil {
		return "", err
	}
	c.legend(keys)
	for _, note := range c.notes {
		c.paragraph("", note)
	}
	if query != nil {
		label := "Query, scaled to sum to 1: "
		if d.index.Total() != 0 {
			label = "Query, in points: "
		}
		c.paragraph("", label+d.inBrackets(query))
		c.paragraph("", d.outcome(answer))
	}
	return c.document(title), nil
}

// inPoints returns the vocabulary that writes weights in points of a total, if that is not 0.
func (v vocabulary) inPoints(total float64) vocabulary {
	if total != 0 {
		v.weight = func(share float64) string { return prose.Significant(share*total, 4) }
		v.tick = v.weight
	}
	return v
}

// draw marks a query and an answer, either of which may be nil. It returns the legend.
func (d *drawing) draw(query, answer []float64) (keys []key, err error) {
	if query != nil {
		d.query = &marker{class: queryMark, name: d.queryName, weights: query, shares: Shares(query)}
	}
	if answer != nil && !slices.Equal(answer, query) {
		d.answer = &marker{class: answerMark, name: d.answerName, weights: answer, shares: Shares(answer)}
	}
	switch {
	case len(d.columns) < mostMapped:
		err = d.drawStrip()
	case len(d.columns) == mostMapped:
		err = d.drawTriangle()
	case d.answer != nil:
		err = d.drawPath()
	default:
		err = d.drawSurroundings()
	}
	if err != nil {
		return nil, err
	}
	return d.keys()
}

// markers returns the weights that are marked.
func (d *drawing) markers() []*marker {
	return slices.DeleteFunc([]*marker{d.query, d.answer}, func(m *marker) bool { return m == nil })
}

// drawMarkers draws the query and its answer, at the places that a projection gives.
func (d *drawing) drawMarkers(project func(shares []float64) point) {
	if d.answer != nil {
		d.line("link", project(d.query.shares), project(d.answer.shares))
	}
	for _, m := range d.markers() {
		d.mark(m.class, project(m.shares))
	}
}

// outcome says what answer the query got.
func (d *drawing) outcome(a engine.Answer) string {
	switch a.Status {
	case engine.Unchanged:
		return "Answer: the query is satisfactory as it stands."
	case engine.Adjusted:
		found := fmt.Sprintf("Answer: about %s, %.3f rad away", d.inBrackets(a.Weights), a.Angle)
		if a.Angle-a.LowerBound <= engine.DefaultTolerance {
			return found + "; proved nearest."
		}
		proved := math.Floor(1000*a.LowerBound) / 1000
		return fmt.Sprintf("%s; not proved nearest, but none is within %.3f.", found, proved)
	case engine.Unsatisfiable:
		return "No answer: it is proved that no " + d.words.Covered() + " satisfy the rules."
	case engine.Unknown, engine.TooCoarse, engine.Short:
	}
	return "No answer was found; that none exists is not proved."
}

// inBrackets writes weights, scaled to sum to the total, with three decimals.
func (d *drawing) inBrackets(weights []float64) string {
	return strings.ReplaceAll(fmt.Sprintf("%.3f", d.index.InPoints(Shares(weights))), " ", ", ")
}

// Shares returns weights scaled to sum to 1, even if their sum would overflow.
func Shares(weights []float64) []float64 {
	scaled := slices.Clone(weights)
	divide := func(divisor float64) {
		for j := range scaled {
			scaled[j] /= divisor
		}
	}
	divide(slices.Max(scaled))
	divide(floats.Sum(scaled))
	return scaled
}
