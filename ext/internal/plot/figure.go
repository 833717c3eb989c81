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
}

// Definitions is the markup of the styles and patterns that figures share.
const Definitions = `<svg width="0" height="0" aria-hidden="true" style="position:absolute">` + definitions + `</svg>`

// Map returns the picture of a subject in everyday words. It leaves the weights' values and
// the counts at its ends to the page.
func Map(ctx context.Context, subject Subject, names Names) (Figure, error) {
	c := newCanvas(figureWidth, 58, 20)
	keys, err := newDrawing(ctx, subject, c, everyday(names)).draw()
	return newFigure(c, "Map of the weights", keys), err
}

func newFigure(c *canvas, title string, keys []key) Figure {
	f := Figure{SVG: c.inline(title), Notes: c.notes}
	for _, k := range keys {
		swatch := newCanvas(22, 0, 0)
		k.draw(swatch, point{11, 9})
		f.Keys = append(f.Keys, Key{`<svg viewBox="0 0 22 18" aria-hidden="true">` + swatch.String() + "</svg>", k.label})
	}
	return f
}
