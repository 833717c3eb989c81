package plot

import (
	_ "embed" // for the definitions
	"fmt"
	"math"
	"slices"
	"strings"
)

// margin is the room around a picture that stands alone, in pixels.
const margin = 24

// The classes that a legend can explain.
const (
	// These are areas, named as the engine's states are.
	satisfactory = "satisfactory"
	violating    = "violating"
	mixed        = "mixed"
	// tried is an unproved area whose own weights pass.
	tried = "tried"
	// excluded is an area that limits on the weights rule out.
	excluded = "excluded"
	// passed and failed are single weights that were tried.
	passed = "passed"
	failed = "failed"

	// curve is a count, bound a rule's bound on it, and allowed the counts within its bounds.
	curve   = "curve"
	bound   = "bound"
	allowed = "allowed"

	queryMark  = "query"
	answerMark = "answer"
	levelMark  = "level"
)

// verdictClass returns the class of single weights that were tried.
func verdictClass(passes bool) string {
	if passes {
		return passed
	}
	return failed
}

// definitions has the styles and the patterns. Verdicts differ in lightness and texture, never in hue
// alone: dark passes, light fails, hatching is unproved, and a mesh is outside the limits. In a page,
// these styles reach all of it.
//
//go:embed definitions.xml
var definitions string

// point is a place in the picture.
type point struct{ x, y float64 }

func xy(x, y float64) point { return point{x: x, y: y} }

func (p point) moved(right, down float64) point { return xy(p.x+right, p.y+down) }

func (p point) distanceTo(q point) float64 { return math.Hypot(q.x-p.x, q.y-p.y) }

// canvas is a picture that grows downward.
type canvas struct {
	strings.Builder
	width float64
	// left and span are the horizontal extent of its charts.
	left, span float64
	// y is where the next part starts.
	y float64
	// used has the classes of the shapes so far.
	used map[string]bool
	// notes are sentences to show after the picture.
	notes []string
}

func newCanvas(width, leftMargin, rightMargin float64) *canvas {
	span := width - leftMargin - rightMargin
	return &canvas{width: width, left: leftMargin, span: span, y: 8, used: map[string]bool{}}
}

// isFigure reports whether the picture is for a page, and so is narrow.
func (c *canvas) isFigure() bool { return c.width <= figureWidth }

// note adds a sentence, unless it is empty or there already.
func (c *canvas) note(text string) {
	if text != "" && !slices.Contains(c.notes, text) {
		c.notes = append(c.notes, text)
	}
}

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

// turnedText writes text that is centred on a point, and turned clockwise by some degrees.
func (c *canvas) turnedText(at point, degrees int, text string) {
	c.printf(`<text transform="translate(%.1f %.1f) rotate(%d)" class="mid small">%s</text>`+"\n",
		at.x, at.y, degrees, escape(text))
}

// paragraph writes text across the picture, on up to three lines.
func (c *canvas) paragraph(class, text string) {
	size := normal
	if class == "title" {
		size = bold
	}
	for _, line := range wrap(text, size, c.width-1.5*margin, 3) {
		c.y += 18
		c.text(xy(margin, c.y), class, line)
	}
}

// heading writes the title of a part. A figure leaves that to its page.
func (c *canvas) heading(text string) {
	if !c.isFigure() {
		c.y += 14
		c.paragraph("title", text)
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
func outlineOf(corners ...point) string {
	var parts []string
	for _, p := range corners {
		parts = append(parts, fmt.Sprintf("%.1f %.1f", p.x, p.y))
	}
	return "M" + strings.Join(parts, "L") + "z"
}

func (c *canvas) rectangle(class string, topLeft point, width, height float64) {
	c.shape("rect", class, `x="%.2f" y="%.1f" width="%.2f" height="%.1f"`, topLeft.x, topLeft.y, width, height)
}

// mark draws a queryMark as a ring, an answerMark as a diamond, or a levelMark as a dot.
func (c *canvas) mark(class string, at point) {
	switch class {
	case queryMark:
		c.shape("circle", class, `cx="%.1f" cy="%.1f" r="5.5"`, at.x, at.y)
	case answerMark:
		c.path(class, fmt.Sprintf("M%.1f %.1fl6.5 6.5l-6.5 6.5l-6.5-6.5z", at.x, at.y-6.5))
	case levelMark:
		c.shape("circle", passed, `cx="%.1f" cy="%.1f" r="3.5"`, at.x, at.y)
	}
}

// weightAxis draws the ticks of an axis of weights, from 0 to a greatest one.
func (c *canvas) weightAxis(left, span, greatest float64, label func(share float64) string) {
	const roomForTenths = 450 // pixels, for weights from 0 to 1
	step := 1
	if span/greatest < roomForTenths {
		step = 2
	}
	for tenth := 0; tenth <= int(math.Round(10*greatest)); tenth += step {
		share := float64(tenth) / 10
		at := xy(left+span*share/greatest, c.y)
		c.line("axis", at, at.moved(0, 4))
		c.text(at.moved(0, 17), "mid small", label(share))
	}
	c.y += 18
}

// document returns the picture as a file of its own.
func (c *canvas) document(title string) string {
	const format = `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" ` +
		`viewBox="0 0 %.0[1]f %.0[2]f" role="img">
<title>%s</title>
%s<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`
	return fmt.Sprintf(format, c.width, c.y+margin, escape(fit(title, 1, 200)), definitions, c.String())
}

// inline returns the picture as an element of a page.
func (c *canvas) inline(title string) string {
	const format = `<svg viewBox="0 0 %.0f %.0f" role="img" aria-label="%s">` + "\n%s</svg>"
	return fmt.Sprintf(format, c.width, c.y+4, escape(title), c.String())
}
