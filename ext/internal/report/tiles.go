package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// tile is a figure to take in at a glance. One with no figure is left out.
type tile struct{ figure, caption string }

func writeTiles(p *page, f *facts) {
	deciding := decidingLine(f)
	p.add(`<dl class="tiles">`)
	for _, t := range []tile{countTile(f, deciding), weightTile(f), movesTile(f, deciding), chanceTile(f)} {
		if t.figure != "" {
			p.add(`<div><dt>%s</dt><dd>%s</dd></div>`, t.figure, t.caption)
		}
	}
	p.add(`</dl>`)
}

// decidingLine returns the line of the first failure that the verdict states. If all weights pass, it
// is the count that the last ones meet with least to spare. It is nil if there is neither.
func decidingLine(f *facts) line {
	for _, s := range f.sides() {
		if worst, fails := engine.WorstFinding(s.findings); fails {
			return f.lineOf(worst)
		}
	}
	isUnbound := func(c engine.Finding) bool { return c.Group == nil || c.Small }
	counts := slices.DeleteFunc(slices.Clone(f.last().findings), isUnbound)
	if len(counts) == 0 {
		return nil
	}
	return f.lineOf(slices.MaxFunc(counts, func(a, b engine.Finding) int { return a.Miss() - b.Miss() }))
}

// lineOf returns the line that has a finding.
func (f *facts) lineOf(finding engine.Finding) line {
	lines := f.rules[finding.Rule].lines
	isSame := func(l line) bool { return l[0].Group == finding.Group && l[0].List == finding.List }
	return lines[slices.IndexFunc(lines, isSame)]
}

// countTile shows a line's count, or its rule's ratio, under each side.
func countTile(f *facts, l line) tile {
	const longestLine = 96
	if l == nil || l[0].Group == nil {
		return totalTile(f, l)
	}
	last := l[len(l)-1].Finding
	r := f.rules[last.Rule]
	var figures []string
	for _, c := range l {
		if r.isRatio() {
			figures = append(figures, f.words.Ratio(r.index, c.side.findings))
		} else {
			figures = append(figures, prose.Whole(c.InTop))
		}
	}
	t := tile{figure: strings.Join(figures, " → ")}
	who := prose.Visible(f.vocabulary.Members(r.index, last.Group)+f.vocabulary.inList(last), longestLine)
	ruleName := f.words.Name(r.index)
	switch {
	case r.isRatio():
		t.caption = "the lowest selection rate as a share of the highest; " +
			ruleName + " needs " + f.words.Bounds(r.index)
	case r.hasMark():
		t.caption = "at the pass mark or above " + who
	case r.Terms.IsPrefix():
		t.caption = "in the top " + prose.Whole(last.Top) + " " + who
	default:
		t.caption = "in the top " + prose.Whole(last.Top) + " " + who + "; " + ruleName + " " + f.words.Demand(last)
	}
	return t
}

// totalTile shows a line's total or mean under each side, if it has one.
func totalTile(f *facts, l line) tile {
	if l == nil || l[0].Total == nil {
		return tile{}
	}
	var figures []string
	for _, c := range l {
		figures = append(figures, f.words.Reached(c.Finding))
	}
	last := l[len(l)-1].Finding
	return tile{
		figure:  strings.Join(figures, " → "),
		caption: f.vocabulary.line(last) + "; " + f.words.Name(last.Rule) + " " + f.words.Demand(last),
	}
}

// weightTile shows the weight that moves most. Of two that move as far, it takes the one that rises.
func weightTile(f *facts) tile {
	const favourRise = 1.000001
	if f.other == nil {
		return tile{}
	}
	size := func(j int) float64 { return max(favourRise*shift(f, j), -shift(f, j)) }
	moved := 0
	for j := range f.columns {
		if size(j) > size(moved) {
			moved = j
		}
	}
	from := f.weightInWords(f.current.shares[moved])
	to := f.weightInWords(f.other.shares[moved])
	if from == to {
		return tile{figure: "almost no change", caption: "in any weight"}
	}
	t := tile{figure: from + " → " + to, caption: "the weight of " + f.columns[moved].name}
	if f.isInPoints() {
		t.caption = "points for " + f.columns[moved].name
	}
	if len(f.columns) > 2 {
		t.caption += ", which moves most"
	}
	return t
}

// movesTile shows how much of a line's selection changes, or else of the first.
func movesTile(f *facts, l line) tile {
	if len(f.changes) == 0 {
		return tile{}
	}
	c := &f.changes[0]
	if l != nil {
		c = cmp.Or(f.changeUnder(f.rules[l[0].Rule]), c)
	}
	selection := f.words.Selection(c.rule.index)
	switch {
	case f.other == nil && c.rule.hasMark():
		return tile{figure: prose.Whole(c.before), caption: "selected, of " + candidates(f.rows)}
	case f.other == nil:
		return tile{}
	case c.rule.hasMark():
		return tile{
			figure: prose.Whole(c.before) + " → " + prose.Whole(c.after),
			caption: "selected in all: " + prose.Counted(c.in.count, "enters", "enter") + ", and " +
				prose.Counted(c.out.count, "leaves", "leave"),
		}
	}
	t := tile{figure: prose.Whole(c.in.count) + " of " + prose.Whole(c.after), caption: "places go to someone else"}
	if len(f.changes) > 1 {
		t.caption = "places among " + selection + " go to someone else"
	}
	return t
}

func chanceTile(f *facts) tile {
	if !f.hasChances || !f.last().passes {
		return tile{}
	}
	return tile{
		figure:  chanceInWords(f.last().chance),
		caption: "chance that " + f.last().name() + " pass on a cohort redrawn from today’s; a real one is riskier",
	}
}
