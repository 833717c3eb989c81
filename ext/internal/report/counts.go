package report

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

const (
	// Every rule has room for fewestLines. Longer ones share mostLines that are in view, and
	// mostFolded that are folded away after those.
	fewestLines = 6
	mostLines   = 24
	mostFolded  = 1024
)

func writeCounts(p *page, f *facts) {
	longRules := 0
	for _, r := range f.rules {
		if len(r.lines) > fewestLines {
			longRules++
		}
	}
	longRules = max(longRules, 1)
	for _, r := range f.rules {
		if !r.isLimit() {
			writeRuleCounts(p, f, r, max(mostLines/longRules, fewestLines), mostFolded/longRules)
		}
	}
	if !f.ranks() {
		p.say("There are no groups to count, since only the weights themselves are limited.")
	}
	if f.hasRule((*rule).isLimit) {
		writeLimits(p, f)
	}
}

// writeRuleCounts writes up to so many of a rule's lines in view, and so many folded away. If it
// cannot show all, those that fail come first, and then the largest groups.
func writeRuleCounts(p *page, f *facts, r *rule, inView, folded int) {
	p.add(`<h3>%s</h3>`, selectionTitle(f, r, "among "))
	lines := slices.Clone(r.lines)
	if len(lines) > inView {
		slices.SortStableFunc(lines, func(a, b line) int {
			return cmp.Or(b.failures()-a.failures(), b[0].Size-a[0].Size)
		})
	}
	inView = min(inView, len(lines))
	writeLines(p, f, r, lines[:inView], !r.Terms.IsPrefix())
	if r.isRatio() {
		p.note(ratioInWords(f, r)...)
	}
	rest := lines[inView:]
	if len(rest) == 0 {
		return
	}
	p.note(restInWords(f, rest))
	p.fold(len(rest), folded, func(n int) { writeLines(p, f, r, rest[:n], false) })
}

// selectionTitle names whom a rule selects, after some words.
func selectionTitle(f *facts, r *rule, lead string) string {
	title := lead + f.words.Selection(r.index)
	if r.Per != nil {
		title += " in each list"
	}
	if f.hasSeveralRules() {
		title = f.words.Name(r.index) + ", " + title
	}
	return prose.Capital(title)
}

// ratioInWords gives each side's impact ratio, and names any tiny group that it rests on.
func ratioInWords(f *facts, r *rule) (sentences []string) {
	if !slices.ContainsFunc(r.lines, func(l line) bool { return !l[0].Small }) {
		return []string{"No group is large enough for " + f.words.Name(r.index) + " to apply."}
	}
	var ratios, cautions []string
	for _, s := range f.sides() {
		ratios = append(ratios, f.words.Ratio(r.index, s.findings)+" under "+s.name())
		if caution := f.words.RatioCaution(r.index, s.name(), s.findings); caution != "" {
			cautions = append(cautions, caution)
		}
	}
	highest := "the highest"
	if r.Per != nil {
		highest += " in its list"
	}
	ratio := "The lowest selection rate, as a share of " + highest + ", is " + prose.Series(ratios, "and") + "."
	if slices.ContainsFunc(r.lines, func(l line) bool { return l[0].Small }) {
		ratio += " That leaves out the groups that are too small to bind."
	}
	return append([]string{ratio}, cautions...)
}

// failures counts the sides that fail a line.
func (l line) failures() (n int) {
	for _, c := range l {
		if !c.OK {
			n++
		}
	}
	return n
}

// restInWords says how the lines that are not in view fare.
func restInWords(f *facts, rest []line) string {
	failures := map[*side]int{}
	for _, c := range slices.Concat(rest...) {
		if !c.OK {
			failures[c.side]++
		}
	}
	var clauses []string
	for _, s := range f.sides() {
		if failures[s] > 0 {
			clauses = append(clauses, prose.Counted(failures[s], "fails", "fail")+" under "+s.name())
		}
	}
	others := "the other " + prose.Whole(len(rest))
	if clauses == nil {
		return "The rule is met for " + others + "."
	}
	return "Those that fail come first. Of " + others + ", " + prose.Series(clauses, "and") + "."
}

// startCounts opens a table with a column for each side.
func startCounts(p *page, f *facts, firstHeading string) {
	head := headings(firstHeading)
	for _, s := range f.sides() {
		head += headings(s.label())
	}
	p.startTable("counts", head)
}

func writeLimits(p *page, f *facts) {
	const longestLimit = 200
	p.add(`<h3>Limits on the weights</h3>`)
	startCounts(p, f, "Limit")
	for _, r := range f.rules {
		if r.isLimit() {
			statement := prose.Visible(f.words.Statement(r.index), longestLimit)
			p.row(prose.Capital(f.words.Name(r.index)), statement, verdictCells(f, r.lines[0]))
		}
	}
	p.endTable()
}

// verdictCells returns the cells of a line that counts nobody.
func verdictCells(f *facts, l line) (row markup) {
	for _, c := range l {
		row += cells(badge(c.OK, f.words.Outcome(c.Finding)))
	}
	return row
}

func writeLines(p *page, f *facts, r *rule, lines []line, withGauges bool) {
	if r.Terms.IsTotal() {
		writeTotals(p, f, r, lines)
		return
	}
	if r.isCustom() {
		startCounts(p, f, "Ranking")
		for _, l := range lines {
			p.row(f.vocabulary.line(l[0].Finding), "", verdictCells(f, l))
		}
		p.endTable()
		return
	}
	startCounts(p, f, "Group")
	for _, l := range lines {
		var row markup
		for _, c := range l {
			var bar markup
			if withGauges && !c.Small {
				bar = gauge(c, l.gaugeScale())
			}
			row += html(`<td><span class="count"><b>%s</b> selected</span> %s%s<small>%s</small></td>`,
				c.InTop, c.badge(f), bar, f.words.Detail(c.Finding))
		}
		title, size := groupInWords(f, l[0].Finding)
		p.row(title, size, row)
	}
	p.endTable()
}

// badge says how a cell fares. A small group neither passes nor fails.
func (c cell) badge(f *facts) markup {
	if c.Small {
		return html(`<span class="unbound">%s</span>`, f.words.Outcome(c.Finding))
	}
	return badge(c.OK, f.words.Outcome(c.Finding))
}

// groupInWords names a finding's group, and gives its size.
func groupInWords(f *facts, finding engine.Finding) (title, size string) {
	title = f.vocabulary.group(finding.Rule, finding.Group)
	share := float64(finding.Size) / float64(finding.ListRows)
	whole := "all"
	if finding.List != nil {
		title += "; " + f.vocabulary.List(finding.Rule, finding.List)
		whole = "this list"
	}
	size = candidates(finding.Size) + ", " + f.words.Rate(share) + " of " + whole
	if finding.Ineligible > 0 {
		size += "; " + prose.Whole(finding.Ineligible) + " knocked out"
	}
	return title, size
}

// ticks returns the bounds that a cell's gauge marks. Where a rate is too low although the count
// is past its minimum, a tick there would look like a pass.
func (c cell) ticks() (bounds []int) {
	if c.HasMinimum() && c.Cause != engine.RateTooLow {
		bounds = append(bounds, c.Needed)
	}
	if c.HasMaximum() {
		bounds = append(bounds, max(c.AtMost, 0))
	}
	return bounds
}

// gaugeScale returns the count at the full width of a line's gauges, which is a little past all they show.
// Each line has its own, so that a small group can be seen beside a large one.
func (l line) gaugeScale() float64 {
	greatest := 1
	for _, c := range l {
		greatest = slices.Max(append(c.ticks(), c.InTop, greatest))
	}
	return 1.1 * float64(greatest)
}

// gauge draws a count, with a tick at each bound.
func gauge(c cell, scale float64) markup {
	at := func(count int) string { return prose.Percent(float64(count)/scale, 1) }
	bar := html(`<div class="%s" style="width:%s"></div>`, c.side.role, at(c.InTop))
	for _, bound := range c.ticks() {
		bar += html(`<u style="left:%s"></u>`, at(bound))
	}
	return html(`<div class="gauge">%s</div>`, bar)
}
