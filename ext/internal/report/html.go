package report

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
)

// Package html/template is not used because it makes the linker keep every method, which adds
// three fifths to the size of the library.

// markup is HTML that is safe as it stands. Any other string is text.
type markup string

var escaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "\r", "&#13;", "\x00", "\uFFFD")

// html formats markup with %s for each value. Text is escaped for an element or an attribute in
// double quotes, and whole numbers get their commas.
func html(format markup, values ...any) markup {
	safe := make([]any, len(values))
	for i, v := range values {
		switch v := v.(type) {
		case markup:
			safe[i] = v
		case int:
			safe[i] = whole(v)
		default:
			safe[i] = escaper.Replace(strings.ToValidUTF8(fmt.Sprint(v), "\uFFFD"))
		}
	}
	return markup(fmt.Sprintf(string(format), safe...))
}

// visible returns users' text cut to a length, and without characters that would not show, or that
// would turn the text around it backwards.
func visible(text string, most int) string {
	var kept []rune
	for _, r := range text {
		switch {
		case len(kept) == most:
			return string(kept[:most-1]) + "…"
		case unicode.IsSpace(r):
			r = ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			r = unicode.ReplacementChar
		}
		kept = append(kept, r)
	}
	return string(kept)
}

// name is [visible] for a name or a value.
func name(text string) string { return visible(text, 80) }

// page is a document under way.
type page struct{ strings.Builder }

// add writes a line of [html].
func (p *page) add(format markup, values ...any) {
	p.WriteString(string(html(format, values...)))
	p.WriteByte('\n')
}

// say writes sentences as a paragraph.
func (p *page) say(sentences ...string) {
	if text := joined(sentences); text != "" {
		p.add(`<p>%s</p>`, text)
	}
}

// aside writes sentences as small print.
func (p *page) aside(sentences ...string) {
	if text := joined(sentences); text != "" {
		p.add(`<p class="note">%s</p>`, text)
	}
}

func joined(sentences []string) (text string) {
	for _, s := range sentences {
		if s != "" {
			text += " " + s
		}
	}
	return strings.TrimSpace(text)
}

func (p *page) list(items []string) {
	p.add(`<ul>`)
	for _, item := range items {
		p.add(`<li>%s</li>`, item)
	}
	p.add(`</ul>`)
}

// figure writes a picture beside its legend, and more that follows that.
func (p *page) figure(f plot.Figure, more ...string) {
	p.add(`<figure><div class="picture">%s</div><figcaption><ul class="legend">`, markup(f.SVG))
	for _, k := range f.Keys {
		p.add(`<li>%s<span>%s</span></li>`, markup(k.SVG), k.Label)
	}
	p.add(`</ul>`)
	for _, note := range append(more, f.Notes...) {
		p.aside(note)
	}
	p.add(`</figcaption></figure>`)
}

// badge says whether something passes, in a sign and in words as well as in colour.
func badge(passes bool, words string) markup {
	if passes {
		return html(`<span class="yes">✓&nbsp;%s</span>`, words)
	}
	return html(`<span class="no">✕&nbsp;%s</span>`, words)
}
