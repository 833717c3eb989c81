package report

import (
	"math"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// mostImpactsInView is how many groups of one table are not folded away.
const mostImpactsInView = 24

// impactTable is the adverse-impact table of one rule.
type impactTable struct {
	rule *rule
	// rows are places in each side's impacts, which all have the same order.
	rows []int
}

// impactTables returns a table for each rule that has one, unless an earlier rule has the same.
func impactTables(f *facts) (tables []impactTable) {
	byRule := make([][]int, len(f.rules))
	for i, impact := range f.current.impacts {
		byRule[impact.Rule] = append(byRule[impact.Rule], i)
	}
	for _, r := range f.rules {
		isSame := func(t impactTable) bool {
			return f.selectSame(t.rule, r) && t.rule.Each == r.Each && sameSQL(t.rule.Group, r.Group)
		}
		if byRule[r.index] != nil && !slices.ContainsFunc(tables, isSame) {
			tables = append(tables, impactTable{rule: r, rows: byRule[r.index]})
		}
	}
	return tables
}

func writeImpact(p *page, f *facts) {
	tables := impactTables(f)
	if tables == nil {
		p.say("This is left out. It needs a rule about a group’s share, count or selection rate in a top or at a mark.")
		return
	}
	p.say("A group’s selection rate is the share of its candidates who are selected.",
		"Its ratio is that rate as a share of the highest.")
	for _, t := range tables {
		p.add(`<h3>%s</h3>`, selectionTitle(f, t.rule, "selected: "))
		inView := min(len(t.rows), max(mostImpactsInView/len(tables), fewestLines))
		writeImpactRows(p, f, t.rule, t.rows[:inView])
		if rest := t.rows[inView:]; len(rest) > 0 {
			p.note(prose.Counted(len(rest), "more group follows.", "more groups follow."))
			p.fold(len(rest), mostFolded/len(tables), func(n int) { writeImpactRows(p, f, t.rule, rest[:n]) })
		}
	}
	knockedOut := ""
	if f.knockedOut > 0 {
		knockedOut = "Those who were knocked out count as candidates who are not selected."
	}
	p.note("Ratios are rounded down.", knockedOut,
		"The p-value is how often chance alone would give a gap this large from the group with the highest rate",
		"(Fisher’s exact test, two-sided), and z is that gap in standard errors.",
		"A small p-value says that chance is an unlikely cause. A large one does not show that there is no gap,",
		"least of all in a small group. These figures are arithmetic, not legal advice.")
}

func writeImpactRows(p *page, f *facts, r *rule, rows []int) {
	greatest := 0.0
	for _, i := range rows {
		for _, s := range f.sides() {
			if s.impacts[i].Rate > greatest {
				greatest = s.impacts[i].Rate
			}
		}
	}
	p.startTable("impact", headings("Group")+`<td></td>`+headings("Selected", "Rate")+`<td class="bars"></td>`+
		headings("Ratio")+`<th scope="col" class="z">z</th>`+headings("p-value"))
	knockedOut := knockedOutOf(r)
	var list *engine.Group
	for _, i := range rows {
		group := f.current.impacts[i]
		if group.List != list {
			list = group.List
			p.add(`<tr class="list"><th colspan="8">%s</th></tr>`, "The list where "+f.vocabulary.List(r.index, list))
		}
		title := html(`<th scope="row" rowspan="%s">%s<small>%s</small></th>`,
			len(f.sides()), impactTitle(f, group), impactRemark(group, knockedOut))
		for _, s := range f.sides() {
			p.add(`<tr class="of-%s">%s%s</tr>`, s.role, title, impactCells(s, s.impacts[i], greatest))
			title = ""
		}
	}
	p.endTable()
}

func impactTitle(f *facts, impact engine.Impact) string {
	switch {
	case impact.IsOthers:
		return "All others"
	case impact.Group == nil:
		return "Group not known"
	}
	return f.vocabulary.group(impact.Rule, impact.Group)
}

// listedGroup is a group within a list. Where a rule has one group, isOthers marks the rest.
type listedGroup struct {
	list, group *engine.Group
	isOthers    bool
}

// knockedOutOf counts those of each group who are not eligible, where a rule's findings tell.
func knockedOutOf(r *rule) map[listedGroup]int {
	counts := map[listedGroup]int{}
	for _, l := range r.lines {
		finding := l[0].Finding
		if finding.Ineligible > 0 {
			counts[listedGroup{list: finding.List, group: finding.Group}] = finding.Ineligible
		}
		if !r.Each && finding.Ungrouped == 0 {
			counts[listedGroup{list: finding.List, isOthers: true}] = finding.ListIneligible - finding.Ineligible
		}
	}
	return counts
}

// impactRemark says why a group is not compared, and how many of it were knocked out.
func impactRemark(impact engine.Impact, knockedOut map[listedGroup]int) string {
	var remarks []string
	if impact.Role == engine.RoleSmall {
		remarks = append(remarks, "too small to compare")
	}
	if n := knockedOut[listedGroup{list: impact.List, group: impact.Group, isOthers: impact.IsOthers}]; n > 0 {
		remarks = append(remarks, prose.Whole(n)+" knocked out")
	}
	return strings.Join(remarks, "; ")
}

// absent stands for a figure that does not apply.
const absent = "–"

// impactCells writes one side's figures for a group. The bar of the greatest rate has the full width.
func impactCells(s *side, impact engine.Impact, greatest float64) markup {
	rate, ratio := absent, absent
	z := absent
	var bar markup
	if !math.IsNaN(impact.Rate) {
		rate = engine.EverydayWords{}.Rate(impact.Rate)
	}
	if impact.Rate > 0 {
		bar = html(`<div class="%s" style="width:%s"></div>`, s.role, prose.Percent(impact.Rate/greatest, 1))
	}
	if !math.IsNaN(impact.Ratio) {
		ratio = engine.EverydayWords{}.RatioOfRates(impact.Ratio)
	}
	if !math.IsNaN(impact.Z) {
		z = prose.Signed(prose.Fixed(impact.Z, 2))
	}
	if impact.Role == engine.RoleReference && impact.Selected > 0 {
		ratio = "highest"
	}
	return html(`<td class="side">%s</td><td class="count">%s of %s</td><td><b>%s</b></td><td class="bars">%s</td>`+
		`<td>%s</td><td class="z">%s</td><td>%s</td>`,
		s.label(), impact.Selected, impact.Candidates, rate, bar, ratio, z, pValueInWords(impact.PValue))
}

func pValueInWords(p float64) string {
	const leastShown = 0.001
	switch {
	case math.IsNaN(p):
		return absent
	case p < leastShown:
		return "<0.001"
	}
	return prose.Fixed(p, 3)
}
