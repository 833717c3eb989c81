package plot

import (
	"fmt"
	"strings"
)

// margin is the room around a picture that stands alone, in pixels.
const margin = 24

// The classes that a legend can explain. The first three are the names of the engine's states.
const (
	satisfactory, violating, mixed = "satisfactory", "violating", "mixed"
	// tried is unproved ground whose own weights pass.
	tried = "tried"
	// passed and failed are single weights that were tried.
	passed, failed = "passed", "failed"
	// excluded is ground that limits on the weights rule out.
	excluded              = "excluded"
	allowed, curve, bound = "allowed", "curve", "bound"
	queryMark, answerMark = "query", "answer"
)

// Verdicts differ in lightness and texture, never in hue alone: dark passes, light fails,
// hatching is unproved, and a mesh is outside the limits. In a page, these styles reach all of it.
const definitions = `<style>
svg text{font:13px Helvetica,Arial,sans-serif;fill:#1a1a1a}svg .title{font-weight:bold}svg .small{font-size:12px}
svg .mid{text-anchor:middle}svg .end{text-anchor:end}svg .halo{paint-order:stroke;stroke:#fff;stroke-width:3;stroke-linejoin:round}
svg .satisfactory,svg .passed{fill:#2b6cb0}svg .violating,svg .failed{fill:#f1e3d3}svg .mixed{fill:url(#hatch)}svg .tried{fill:url(#dots)}
svg .excluded{fill:url(#mesh)}svg .allowed{fill:#c4d6e9}svg .limit{fill:none;stroke:#1a1a1a;stroke-width:1.5}
svg .map{shape-rendering:crispEdges}svg .faint{opacity:.4}
svg .axis,svg .curve,svg .bound,svg .grid,svg .link{fill:none;stroke:#1a1a1a}svg .axis{stroke:#666}svg .curve{stroke-width:1.8;stroke-linejoin:round}
svg .bound{stroke-dasharray:7 4;stroke-width:1.3}svg .grid{stroke:#777;stroke-width:.5;opacity:.5}svg .link{stroke-dasharray:2 3}
svg .query{fill:#fff;stroke:#000;stroke-width:2}svg .answer{fill:#ffc107;stroke:#000;stroke-width:1.5}
</style><defs>
<pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse"><path d="M0 0h5v5h-5z" fill="#fff"/><path d="M-1 1l2-2M0 5l5-5M4 6l2-2" stroke="#b45309"/></pattern>
<pattern id="dots" width="4" height="4" patternUnits="userSpaceOnUse"><path d="M0 0h4v4h-4z" fill="#fff"/><circle cx="2" cy="2" r="1.5" fill="#2b6cb0"/></pattern>
<pattern id="mesh" width="7" height="7" patternUnits="userSpaceOnUse"><path d="M0 0h7v7h-7z" fill="#fff"/><path d="M0 0l7 7M7 0l-7 7" stroke="#a8a8a8" stroke-width=".6"/></pattern>
</defs>`

// point is a place in the picture.
type point struct{ x, y float64 }

// canvas is a picture that grows downward.
type canvas struct {
	strings.Builder
	width float64
	// left and span are the horizontal extent of its charts.
	left, span float64
	y          float64 // where the next part starts
	// used has the classes of the shapes so far.
	used map[string]bool
	// notes are sentences to show after the picture.
	notes []string
}

func newCanvas(width, left, right float64) *canvas {
	return &canvas{width: width, left: left, span: width - left - right, y: 8, used: map[string]bool{}}
}

// isFigure reports whether the picture is for a page, and so is narrow.
func (c *canvas) isFigure() bool { return c.width <= figureWidth }

func (c *canvas) note(text string) { c.notes = append(c.notes, text) }

func (c *canvas) printf(format string, args ...any) { _, _ = fmt.Fprintf(c, format, args...) }

// shape writes an element, whose attributes after its class are formatted.
func (c *canvas) shape(element, class, format string, args ...any) {
	for word := range strings.FieldsSeq(class) {
		c.used[word] = true
	}
	c.printf("<%s class=\"%s\" %s/>\n", element, class, fmt.Sprintf(format, args...))
}

func (c *canvas) text(at point, class, text string) {
	c.printf(`<text x="%.1f" y="%.1f" class="%s">%s</text>`+"\n", at.x, at.y, class, escape(text))
}

// turned writes text that is centred on a point, and turned clockwise by some degrees.
func (c *canvas) turned(at point, degrees int, text string) {
	c.printf(`<text transform="translate(%.1f %.1f) rotate(%d)" class="mid small">%s</text>`+"\n", at.x, at.y, degrees, escape(text))
}

// paragraph writes text across the picture, on up to three lines.
func (c *canvas) paragraph(class, text string) {
	size := normal
	if class == "title" {
		size = bold
	}
	for _, line := range wrap(text, size, c.width-1.5*margin, 3) {
		c.y += 18
		c.text(point{margin, c.y}, class, line)
	}
}

func (c *canvas) line(class string, points ...point) {
	var list []byte
	for _, p := range points {
		list = fmt.Appendf(list, "%.1f,%.1f ", p.x, p.y)
	}
	c.shape("polyline", class, `points="%s"`, list)
}

// path draws a shape, unless it is empty.
func (c *canvas) path(class, data string) {
	if data != "" {
		c.shape("path", class, `d="%s"`, data)
	}
}

// outlineOf returns a polygon as the data of a path.
func outlineOf(corners []point) string {
	var parts []string
	for _, p := range corners {
		parts = append(parts, fmt.Sprintf("%.1f %.1f", p.x, p.y))
	}
	if parts == nil {
		return ""
	}
	return "M" + strings.Join(parts, "L") + "z"
}

func (c *canvas) rectangle(class string, at point, w, h float64) {
	c.shape("rect", class, `x="%.2f" y="%.1f" width="%.2f" height="%.1f"`, at.x, at.y, w, h)
}

// mark draws a [queryMark] or an [answerMark].
func (c *canvas) mark(class string, at point) {
	if class == queryMark {
		c.shape("circle", class, `cx="%.1f" cy="%.1f" r="5.5"`, at.x, at.y)
	} else {
		c.path(class, fmt.Sprintf("M%.1f %.1fl6.5 6.5l-6.5 6.5l-6.5-6.5z", at.x, at.y-6.5))
	}
}

// key is an entry of the legend.
type key struct {
	label string
	draw  func(c *canvas, at point)
}

func keyOf(class, label string) key {
	return key{label, func(c *canvas, at point) {
		switch class {
		case queryMark, answerMark:
			c.mark(class, at)
		case curve, bound:
			c.line(class, point{at.x - 10, at.y}, point{at.x + 10, at.y})
		default:
			c.rectangle(class, point{at.x - 9, at.y - 7}, 18, 14)
			c.rectangle("grid", point{at.x - 9, at.y - 7}, 18, 14)
		}
	}}
}

func (c *canvas) legend(keys []key) {
	const perRow = 3
	c.WriteString(`<g id="legend">`)
	for i, k := range keys {
		if i%perRow == 0 {
			c.y += 22
		}
		at := point{margin + 10 + float64(i%perRow)*(c.width-2*margin)/perRow, c.y}
		k.draw(c, at)
		c.text(point{at.x + 16, at.y + 4}, "", k.label)
	}
	c.WriteString("</g>\n")
	c.y += 10
}

// document returns the picture as a file of its own.
func (c *canvas) document(title string) string {
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f" role="img">`+
		"\n<title>%s</title>\n%s\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n",
		c.width, c.y+margin, escape(fit(title, 1, 200)), definitions, c.String())
}

// inline returns the picture as part of a page.
func (c *canvas) inline(title string) string {
	return fmt.Sprintf(`<svg viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">`+"\n%s</svg>", c.width, c.y+4, escape(title), c.String())
}
