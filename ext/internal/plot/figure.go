package plot

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// figureWidth is narrow enough that a figure's text can be read on a phone.
const figureWidth = 420

// Figure is a picture to set in an HTML page, which must also hold [Definitions].
type Figure struct {
	// SVG is markup. It has no legend.
	SVG  string
	Keys []Key
	// Notes are sentences, as plain text, to show beside it.
	Notes []string
}

// Key is an entry of a figure's legend.
type Key struct{ SVG, Label string }

// Names are what a page calls the query, the answer, and the count of a finding.
type Names struct {
	Query, Answer string
	Count         func(engine.Finding) string
	// Weight, if set, writes a share of the weight as the page does.
	Weight func(share float64) string
}

// Definitions is the markup of the styles and patterns that figures share.
var Definitions = `<svg width="0" height="0" aria-hidden="true" style="position:absolute">` + definitions + `</svg>`

// Map returns the picture of a subject in everyday words. It marks a query and an answer, which may
// be nil, and neither of which has to be satisfactory. It leaves their values to the page.
func Map(ctx context.Context, subject Subject, query, answer []float64, names Names) (Figure, error) {
	const leftMargin, rightMargin = 58, 20
	words := everyday(names).inPoints(subject.Index.Total())
	if names.Weight != nil {
		words.weight = names.Weight
	}
	d, err := newDrawing(ctx, subject, newCanvas(figureWidth, leftMargin, rightMargin), words)
	if err != nil {
		return Figure{}, err
	}
	keys, err := d.draw(query, answer)
	if err != nil {
		return Figure{}, err
	}
	return d.figure("Map of the weights", keys), nil
}

// figure returns the picture as part of a page.
func (c *canvas) figure(title string, keys []key) Figure {
	f := Figure{SVG: c.inline(title), Notes: c.notes}
	for _, k := range keys {
		sample := newCanvas(22, 0, 0)
		sample.swatch(k.class, xy(11, 9))
		svg := `<svg viewBox="0 0 22 18" aria-hidden="true">` + sample.String() + "</svg>"
		f.Keys = append(f.Keys, Key{SVG: svg, Label: k.label})
	}
	return f
}
