package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// The most lines that are in view, and that are folded away after them, over all rules. Every rule has
// at least the fewest.
const mostLines, mostFolded, fewestLines = 24, 1024, 6

func writeCounts(p *page, f *facts) {
	long := 0
	for _, r := range f.Rules {
		long += either(r.Limits == nil && len(r.Lines) > fewestLines, 1, 0)
	}
	for _, r := range f.Rules {
		if r.Limits != nil {
			continue
		}
		p.add(`<h3>%s%s</h3>`, either(len(f.Rules) == 1, "Among ", capital(f.nameOf(r))+": among "), selection(r)+either(r.Per == nil, "", " of each list"))
		lines, room := slices.Clone(r.Lines), max(mostLines/max(long, 1), fewestLines)
		if len(lines) > room {
			slices.SortStableFunc(lines, func(a, b line) int { return cmp.Or(b.failures()-a.failures(), b.Size-a.Size) })
		}
		shown := min(len(lines), room)
		writeLines(p, f, r, lines[:shown], true)
		if r.Kind == "impact_ratio" {
			ratios := ratiosOf(f, r)
			for i, side := range f.Sides {
				ratios[i] += " under the " + side.Name + " weights"
			}
			p.aside("The lowest selection rate, as a share of the highest" + either(r.Per == nil, "", " in its list") + ", is " + series(ratios, "and") + ".")
		}
		rest := lines[shown:]
		if len(rest) == 0 {
			continue
		}
		folded := min(len(rest), mostFolded/long)
		p.aside(restInWords(f, rest))
		if folded > 0 {
			p.add(`<details><summary>Show %s</summary>`, either(folded == len(rest), "them", "the first "+whole(folded)+" of them"))
			writeLines(p, f, r, rest[:folded], false)
			p.add(`</details>`)
		}
	}
	if !f.ranks() {
		p.say("There are no groups to count, since only the weights themselves are limited.")
	}
	writeLimits(p, f)
}

// ratiosOf returns each side's impact ratio in the list where it is lowest, rounded down.
func ratiosOf(f *facts, r *rule) (ratios []string) {
	for i := range f.Sides {
		highest, ratio := map[*engine.Group]float64{}, 1.0
		rate := func(l line) float64 { return float64(l.Cells[i].Count) / float64(max(l.Size, 1)) }
		for _, l := range r.Lines {
			highest[l.Cells[i].List] = max(highest[l.Cells[i].List], rate(l))
		}
		for _, l := range r.Lines {
			if best := highest[l.Cells[i].List]; best > 0 {
				ratio = min(ratio, rate(l)/best)
			} else if r.Mark != nil || r.Strict { // which need somebody
				ratio = math.NaN()
			}
		}
		ratios = append(ratios, either(math.IsNaN(ratio), "undefined", percent(math.Floor(1000*ratio+1e-9)/1000, 1)))
	}
	return ratios
}

func (l line) failures() (n int) {
	for _, c := range l.Cells {
		n += either(c.OK, 0, 1)
	}
	return n
}

func restInWords(f *facts, rest []line) string {
	var failing []string
	for i, side := range f.Sides {
		n := 0
		for _, l := range rest {
			n += either(l.Cells[i].OK, 0, 1)
		}
		if n > 0 {
			failing = append(failing, counted(n, "fails", "fail")+" under the "+side.Name+" weights")
		}
	}
	if failing == nil {
		return "The rule is met for the other " + whole(len(rest)) + "."
	}
	return "Those that fail come first. Of the other " + whole(len(rest)) + ", " + series(failing, "and") + "."
}

func writeHead(p *page, f *facts, first string) {
	p.add(`<table class="counts"><thead><tr><th scope="col">%s</th>`, first)
	for _, side := range f.Sides {
		p.add(`<th scope="col"><i class="%s"></i>%s</th>`, side.Name, capital(side.Name))
	}
	p.add(`</tr></thead><tbody>`)
}

func writeLimits(p *page, f *facts) {
	if !f.hasRule(func(r *rule) bool { return r.Limits != nil }) {
		return
	}
	p.add(`<h3>Limits on the weights</h3>`)
	writeHead(p, f, "Limit")
	for _, r := range f.Rules {
		if r.Limits == nil {
			continue
		}
		var cells markup
		for i := range f.Sides {
			cells += html(`<td>%s</td>`, badge(r.holds(i), either(r.holds(i), "met", "broken")))
		}
		p.add(`<tr><th scope="row">%s<small>%s</small></th>%s</tr>`, capital(f.nameOf(r)), visible(ruleInWords(r, f.Columns), 200), cells)
	}
	p.add(`</tbody></table>`)
}

// lineInWords names a finding's group and list.
func lineInWords(r *rule, f engine.Finding) string {
	switch {
	case f.Group == nil && f.List == nil:
		return "the custom test"
	case f.Group == nil:
		return valueInWords(r.Per, f.List)
	case f.List == nil:
		return groupInWords(r, f.Group)
	}
	return groupInWords(r, f.Group) + ", in the list where " + valueInWords(r.Per, f.List)
}

func writeLines(p *page, f *facts, r *rule, lines []line, withBars bool) {
	writeHead(p, f, either(r.Query == nil, "Group", "Ranking"))
	scale := 1
	for _, l := range lines {
		for _, c := range l.Cells {
			scale = max(scale, c.InTop, c.AtLeast, either(c.AtMost < c.K, c.AtMost, 0))
		}
	}
	for _, l := range lines {
		var cells markup
		first := l.Cells[0].Finding
		title, size := lineInWords(r, first), ""
		if first.Group != nil {
			title, size = groupInWords(r, first.Group), whole(l.Size)+" of "+counted(l.ListRows, "candidate", "candidates")+" ("+percent(float64(l.Size)/float64(l.ListRows), 1)+")"
		}
		if first.Group != nil && first.List != nil {
			title += "; " + valueInWords(r.Per, first.List)
			size += " in this list"
		}
		for i, c := range l.Cells {
			if c.Group == nil {
				cells += html(`<td>%s</td>`, badge(c.OK, either(c.OK, "passes", "fails")))
				continue
			}
			cells += html(`<td><span class="count"><b>%s</b> of %s</span> %s%s<small>%s</small></td>`, c.InTop, c.Top, badge(c.OK, outcomeOf(r, c, i)),
				either(withBars && !r.isPrefix(), barOf(c, f.Sides[i].Name, scale), ""), detailOf(r, l, c))
		}
		p.add(`<tr><th scope="row">%s<small>%s</small></th>%s</tr>`, title, size, cells)
	}
	p.add(`</tbody></table>`)
}

// isNobody reports whether a rule fails for want of anybody who reaches its pass mark.
func isNobody(r *rule, c cell) bool { return r.Mark != nil && r.Kind != "count" && c.K == 0 }

func outcomeOf(r *rule, c cell, side int) string {
	switch {
	case c.OK:
		return "met"
	case isNobody(r, c):
		return "nobody reaches the mark"
	case r.isPrefix():
		return "fails at place " + whole(c.K)
	case c.AtLeast > c.AtMost && c.AtMost < c.K:
		return "no count fits"
	case c.Count < c.AtLeast:
		return whole(c.AtLeast-c.Count) + " too few"
	case c.Count > c.AtMost:
		return whole(c.Count-c.AtMost) + " too many"
	case r.isTied(side):
		return "ties can break it"
	}
	return "broken"
}

// demandOf says what a rule requires of a count, as the rest of a sentence.
func demandOf(c cell) string {
	switch capped := c.AtMost < c.K; {
	case c.AtLeast == c.AtMost && capped:
		return "needs exactly " + whole(c.AtLeast)
	case c.AtLeast > 0 && capped:
		return "needs at least " + whole(c.AtLeast) + " and at most " + whole(c.AtMost)
	case c.AtMost < 0:
		return "allows no count at all"
	case capped:
		return "allows at most " + whole(c.AtMost)
	case c.AtLeast == 0:
		return "allows any count"
	}
	return "needs at least " + whole(c.AtLeast)
}

func detailOf(r *rule, l line, c cell) (text string) {
	switch {
	case r.Kind == "impact_ratio" && l.Size > 0:
		text = percent(float64(c.InTop)/float64(l.Size), 1) + " of the group; "
	case c.Top > 0:
		text = percent(float64(c.InTop)/float64(c.Top), 1) + "; "
	}
	switch {
	case r.isPrefix() && c.OK:
		return text + "holds at every place"
	case r.isPrefix():
		text += "has " + whole(c.Count) + " of the first " + whole(c.K) + ", and " + demandOf(c)
	default:
		text += demandOf(c)
	}
	if c.Fewest < c.Most {
		text += "; ties make it " + whole(c.Fewest) + " to " + whole(c.Most)
	}
	return text
}

// barOf draws a count, with a tick at each bound.
func barOf(c cell, class string, scale int) markup {
	at := func(count int) string { return percent(float64(max(count, 0))/(1.1*float64(scale)), 1) }
	bar := html(`<div class="%s" style="width:%s"></div>`, class, at(c.InTop))
	if c.AtLeast > 0 {
		bar += html(`<u style="left:%s"></u>`, at(c.AtLeast))
	}
	if c.AtMost < c.K {
		bar += html(`<u style="left:%s"></u>`, at(c.AtMost))
	}
	return html(`<div class="gauge">%s</div>`, bar)
}
