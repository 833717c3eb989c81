package report

import (
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Package html/template is not used because it makes the linker keep every method, which adds
// three fifths to the size of the library.

// markup is HTML that is safe as it stands. Any other string is text.
type markup string

var escaper = strings.NewReplacer(
	"&", "&amp;",
	"<", "&lt;",
	">", "&gt;",
	`"`, "&quot;",
	"\r", "&#13;",
	"\x00", "\uFFFD",
)

// html formats markup with %s for each value. Text is escaped for an element or an attribute in
// double quotes, and whole numbers get their commas.
func html(format markup, values ...any) markup {
	safe := make([]any, len(values))
	for i, v := range values {
		switch v := v.(type) {
		case markup:
			safe[i] = v
		case int:
			safe[i] = prose.Whole(v)
		default:
			safe[i] = escaper.Replace(strings.ToValidUTF8(fmt.Sprint(v), "\uFFFD"))
		}
	}
	return markup(fmt.Sprintf(string(format), safe...))
}

// page is a document under way.
type page struct{ strings.Builder }

// add writes a line of [html].
func (p *page) add(format markup, values ...any) {
	p.WriteString(string(html(format, values...)))
	p.WriteByte('\n')
}

// say writes sentences as a paragraph, unless all are empty.
func (p *page) say(sentences ...string) {
	if text := prose.Paragraph(sentences...); text != "" {
		p.add(`<p>%s</p>`, text)
	}
}

// note writes sentences as small print, unless all are empty.
func (p *page) note(sentences ...string) {
	if text := prose.Paragraph(sentences...); text != "" {
		p.add(`<p class="note">%s</p>`, text)
	}
}

func (p *page) list(items []string) {
	p.add(`<ul>`)
	for _, item := range items {
		p.add(`<li>%s</li>`, item)
	}
	p.add(`</ul>`)
}

// startTable opens a table whose head has some cells.
func (p *page) startTable(class string, head markup) {
	p.add(`<table class="%s"><thead><tr>%s</tr></thead><tbody>`, class, head)
}

// row writes a row of a table, with a remark under its title.
func (p *page) row(title, remark string, cells markup) {
	var small markup
	if remark != "" {
		small = html(`<small>%s</small>`, remark)
	}
	p.add(`<tr><th scope="row">%s%s</th>%s</tr>`, title, small, cells)
}

func (p *page) endTable() { p.add(`</tbody></table>`) }

// fold folds away up to so many of some rows, which write is to put on the page.
func (p *page) fold(rows, most int, write func(rows int)) {
	switch {
	case most == 0:
		return
	case most < rows:
		p.add(`<details><summary>Show the first %s of them</summary>`, most)
	default:
		p.add(`<details><summary>Show them</summary>`)
	}
	write(min(rows, most))
	p.add(`</details>`)
}

// headings returns cells for a table's head.
func headings(titles ...any) markup { return each(`<th scope="col">%s</th>`, titles) }

// cells returns cells for a table's row.
func cells(values ...any) markup { return each(`<td>%s</td>`, values) }

// each formats every one of some values as [html] does.
func each[T any](format markup, values []T) markup {
	var all strings.Builder
	for _, v := range values {
		all.WriteString(string(html(format, v)))
	}
	return markup(all.String())
}

// figure writes a picture beside its legend and its notes.
func (p *page) figure(f plot.Figure) {
	p.add(`<figure><div class="picture">%s</div><figcaption><ul class="legend">`, markup(f.SVG))
	for _, k := range f.Keys {
		p.add(`<li>%s<span>%s</span></li>`, markup(k.SVG), k.Label)
	}
	p.add(`</ul>`)
	for _, note := range f.Notes {
		p.note(note)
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

// label returns a side's colour and its name, for a heading.
func (s *side) label() markup {
	return html(`<i class="%s"></i><span>%s</span>`, s.role, prose.Capital(string(s.role)))
}
