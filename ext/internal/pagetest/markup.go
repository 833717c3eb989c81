// Package pagetest helps to test reports and plots: it reads their markup, and builds small indexes
// with no database. Only tests import it.
package pagetest

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// Hostile is text that would do harm as markup, as SQL or as a format.
const Hostile = `</style></pre><script>alert(1)</script>&amp;"'%s]]>--`

// The only elements that a picture and a page may have.
const (
	pictureElements = "svg title style defs pattern clipPath g path rect circle polyline text"
	pageElements    = pictureElements + " html head meta body main header aside section footer h1 h2 h3 h4 p b i u" +
		" span small div dl dt dd ol ul li table thead tbody tr th td code pre figure figcaption details summary"
)

// Element is part of a page or a picture.
type Element struct {
	Name string
	// Text includes that of the children.
	Text       string
	Attributes map[string]string
	Children   []*Element
}

// ReadPicture parses an SVG, and fails the test if that has a script or refers to anything outside itself.
func ReadPicture(t testing.TB, svg string) *Element {
	t.Helper()
	return read(t, svg, pictureElements)
}

// ReadPage is [ReadPicture] for a report. It also fails if a section is missing, empty or garbled.
func ReadPage(t testing.TB, page string) *Element {
	t.Helper()
	const fewestSections = 10
	// XML has no place for most control characters, and wants every element closed.
	asXML := strings.NewReplacer("\x01", "", "\">\n<meta", `"/><meta`, "'\">\n<title>", `'"/><title>`)
	root := read(t, asXML.Replace(page), pageElements)
	text := root.Says("main")
	if len(root.All("section")) < fewestSections || strings.Contains(text, "%!") || strings.Contains(text, "NaN") {
		t.Errorf("the report is garbled: %s", text)
	}
	for _, section := range root.All("section") {
		if len(section.Children) < 2 {
			t.Errorf("%s is left out without a word", section.Text)
		}
	}
	return root
}

func read(t testing.TB, text, elements string) *Element {
	t.Helper()
	// outerLevels are the root, html and body, whose text no test reads.
	const outerLevels = 3
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	open := []*Element{{}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0]
		}
		if err != nil {
			t.Fatalf("%v in %.3000s", err, text[max(0, decoder.InputOffset()-1000):])
		}
		innermost := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			e := newElement(t, token, elements)
			innermost.Children = append(innermost.Children, e)
			open = append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if innermost.Name == "style" && fetches(string(token)) {
				t.Errorf("a style fetches something: %s", token)
			}
			for _, e := range open[min(outerLevels, len(open)-1):] {
				e.Text += string(token)
			}
		}
	}
}

func fetches(style string) bool {
	return strings.Contains(style, "@import") || strings.Count(style, "url(") != strings.Count(style, "url(#")
}

func newElement(t testing.TB, start xml.StartElement, elements string) *Element {
	t.Helper()
	e := &Element{Name: start.Name.Local, Attributes: map[string]string{}}
	if !slices.Contains(strings.Fields(elements), e.Name) {
		t.Errorf("there is a %s element", e.Name)
	}
	for _, a := range start.Attr {
		name := a.Name.Local
		e.Attributes[name] = a.Value
		isActive := strings.HasPrefix(name, "on") || name == "href" || name == "src"
		if isActive || strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
			t.Errorf("a %s element has %s=%q", e.Name, name, a.Value)
		}
	}
	return e
}

// All returns what a path such as "#moves .in li" selects.
func (e *Element) All(path string) (found []*Element) {
	step, rest, goesOn := strings.Cut(path, " ")
	for _, child := range e.Children {
		switch {
		case !child.matches(step):
			found = append(found, child.All(path)...)
		case goesOn:
			found = append(found, child.All(rest)...)
		default:
			found = append(found, child)
		}
	}
	return found
}

// matches reports whether the element has a name, an #id or a .class.
func (e *Element) matches(step string) bool {
	if class, isClass := strings.CutPrefix(step, "."); isClass {
		return slices.Contains(strings.Fields(e.Attributes["class"]), class)
	}
	return step == e.Name || step == "#"+e.Attributes["id"]
}

// Texts returns the text of each element that a path selects.
func (e *Element) Texts(path string) (texts []string) {
	for _, found := range e.All(path) {
		texts = append(texts, strings.TrimSpace(found.Text))
	}
	return texts
}

// Says returns [Element.Texts], one to a line.
func (e *Element) Says(path string) string { return strings.Join(e.Texts(path), "\n") }

// Number returns an attribute as a number, or 0.
func (e *Element) Number(attribute string) float64 {
	x, _ := strconv.ParseFloat(e.Attributes[attribute], 64)
	return x
}
