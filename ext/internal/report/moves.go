package report

import "github.com/sqlite-fair/sqlite-fair/internal/prose"

func writeMoves(p *page, f *facts) {
	switch {
	case !f.ranks():
		p.say("Nobody is selected, since only the weights themselves are limited.")
	case f.other == nil:
		p.say("Nobody moves, since there are no other weights to compare with.")
		return
	case f.changes == nil:
		p.say("Nobody enters or leaves, since the test looks at the whole ranking.")
	}
	for _, c := range f.changes {
		writeChange(p, f, c)
	}
	if f.moreChanges > 0 {
		p.note(prose.Counted(f.moreChanges, "more selection is", "more selections are") + " left out.")
	}
}

func writeChange(p *page, f *facts, c change) {
	selection := f.words.Selection(c.rule.index)
	order := "highest ranked first"
	if c.rule.Per != nil {
		selection += " in each list by " + f.vocabulary.ListedBy(c.rule.index)
		order += " in each list"
	}
	if len(f.changes) > 1 {
		p.add(`<h3>%s</h3>`, prose.Capital(selection))
	}
	among := "Among " + selection + ", "
	if c.in.count+c.out.count == 0 {
		p.say(among + f.other.name() + " select the same " + candidates(c.before) + " as the current ones.")
		return
	}
	staying := prose.Whole(c.before-c.out.count) + " of the " + prose.Whole(c.before)
	p.say(among+staying+" now selected stay in under "+f.other.name()+".",
		"The others are listed by "+f.key+" alone, "+order+".")
	p.add(`<div class="pair">`)
	writeMovers(p, "in", prose.Counted(c.in.count, "enters", "enter"), c.in)
	writeMovers(p, "out", prose.Counted(c.out.count, "leaves", "leave"), c.out)
	p.add(`</div>`)
}

func writeMovers(p *page, class, title string, m movers) {
	p.add(`<div class="card %s"><h4>%s</h4><ul class="keys">%s</ul>`, class, title, each(`<li>%s</li>`, m.keys))
	if rest := m.count - len(m.keys); rest > 0 {
		p.note("and " + prose.Whole(rest) + " more")
	}
	p.add(`</div>`)
}
