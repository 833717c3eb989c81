package plot

import (
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// The picture's width and margin, in pixels.
const (
	width  = 760
	margin = 24
)

// States differ in lightness and texture, never in hue alone: solid dark is proved
// satisfactory, solid light is proved violating, hatching is unproved, and a
// grey mesh is outside the limits.
const style = `<style>
text{font:13px sans-serif;fill:#1a1a1a}.title{font-weight:bold}.small{font-size:11px}
.mid{text-anchor:middle}.end{text-anchor:end}
.satisfactory{fill:#2b6cb0}.violating{fill:#ececec}.mixed{fill:url(#hatch)}.tried{fill:url(#dots)}
.excluded{fill:url(#mesh)}.failed{fill:#fff}.limit{fill:none;stroke:#1a1a1a;stroke-width:1.5}
.map{shape-rendering:crispEdges}.faint{opacity:.28}
.axis,.curve,.bound,.grid,.link{fill:none;stroke:#1a1a1a}.curve{stroke-width:1.8}
.bound{stroke-dasharray:7 4;stroke-width:1.3}.grid{stroke:#777;stroke-width:.5;opacity:.5}.link{stroke-dasharray:2 3}
.query{fill:#fff;stroke:#000;stroke-width:2}.answer{fill:#ffc107;stroke:#000;stroke-width:1.5}
</style><defs>
<pattern id="hatch" width="5" height="5" patternUnits="userSpaceOnUse"><path d="M0 0h5v5h-5z" fill="#fff"/><path d="M-1 1l2-2M0 5l5-5M4 6l2-2" stroke="#b45309"/></pattern>
<pattern id="dots" width="4" height="4" patternUnits="userSpaceOnUse"><path d="M0 0h4v4h-4z" fill="#fff"/><circle cx="2" cy="2" r="1.5" fill="#2b6cb0"/></pattern>
<pattern id="mesh" width="8" height="8" patternUnits="userSpaceOnUse"><path d="M0 0h8v8h-8z" fill="#bdbdbd"/><path d="M0 0l8 8M8 0l-8 8" stroke="#8a8a8a" stroke-width=".7"/></pattern>
</defs>`

// point is a place in the picture.
type point struct{ x, y float64 }

// canvas is a picture that grows downward.
type canvas struct {
	strings.Builder
	y float64 // where the next part starts
}

func (c *canvas) printf(format string, args ...any) { _, _ = fmt.Fprintf(c, format, args...) }

// escape makes any text safe as XML content, with U+FFFD for what XML cannot hold.
func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}

// shorten returns text on one line, cut to a number of characters.
func shorten(text string, most int) string {
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return string(runes)
}

func (c *canvas) text(at point, class, text string) {
	c.printf(`<text x="%.1f" y="%.1f" class="%s">%s</text>`+"\n", at.x, at.y, class, escape(text))
}

// upward writes text that reads upward, centred on a point.
func (c *canvas) upward(at point, text string) {
	c.printf(`<text transform="translate(%.1f %.1f) rotate(-90)" class="mid small">%s</text>`+"\n", at.x, at.y, escape(text))
}

// paragraph writes text across the picture, on up to three lines.
func (c *canvas) paragraph(class, text string) {
	const perLine, lines = 92, 3
	rest := []rune(shorten(text, perLine*lines-30))
	for len(rest) > 0 {
		n := min(len(rest), perLine)
		for cut := n; n < len(rest) && cut > perLine/2; cut-- {
			if rest[cut] == ' ' {
				n = cut
				break
			}
		}
		c.y += 18
		c.text(point{margin, c.y}, class, strings.TrimSpace(string(rest[:n])))
		rest = rest[n:]
	}
}

func (c *canvas) line(class string, points ...point) {
	c.printf(`<polyline class="%s" points="`, class)
	for _, p := range points {
		c.printf("%.1f,%.1f ", p.x, p.y)
	}
	c.WriteString("\"/>\n")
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
	c.printf(`<rect class="%s" x="%.2f" y="%.1f" width="%.2f" height="%.1f"/>`+"\n", class, at.x, at.y, w, h)
}

func (c *canvas) queryMark(at point) {
	c.printf(`<circle class="query" cx="%.1f" cy="%.1f" r="6"/>`+"\n", at.x, at.y)
}

func (c *canvas) answerMark(at point) {
	c.printf(`<path class="answer" d="M%.1f %.1fl7 7l-7 7l-7-7z"/>`+"\n", at.x, at.y-7)
}

// key is an entry of the legend.
type key struct {
	label string
	draw  func(at point)
}

func (c *canvas) swatch(class, label string) key {
	return key{label, func(at point) {
		c.rectangle(class, point{at.x - 9, at.y - 7}, 18, 14)
		c.rectangle("grid", point{at.x - 9, at.y - 7}, 18, 14)
	}}
}

func (c *canvas) stroke(class, label string) key {
	return key{label, func(at point) { c.line(class, point{at.x - 10, at.y}, point{at.x + 10, at.y}) }}
}

func (c *canvas) stateKeys() []key {
	return []key{
		c.swatch(engine.Satisfactory.String(), "satisfactory (proved)"),
		c.swatch(engine.Violating.String(), "violating (proved)"),
		c.swatch(engine.Mixed.String(), "mixed or unproved"),
	}
}

func (c *canvas) legend(keys []key) {
	const perRow = 3
	c.WriteString(`<g id="legend">`)
	for i, k := range keys {
		if i%perRow == 0 {
			c.y += 22
		}
		at := point{margin + 10 + float64(i%perRow)*(width-2*margin)/perRow, c.y}
		k.draw(at)
		c.text(point{at.x + 16, at.y + 4}, "", k.label)
	}
	c.WriteString("</g>\n")
	c.y += 10
}

// finish returns the whole document.
func (c *canvas) finish(title string) string {
	height := c.y + margin
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" viewBox="0 0 %d %.0f" role="img">`+
		"\n<title>%s</title>\n%s\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n%s</svg>\n",
		width, height, width, height, escape(shorten(title, 300)), style, c.String())
}
