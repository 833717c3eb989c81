package report

func writeMoves(p *page, f *facts) {
	switch {
	case !f.ranks():
		p.say("Nobody is selected, since only the weights themselves are limited.")
	case f.other() == nil:
		p.say("Nobody moves, since there are no other weights to compare with.")
	case f.Changes == nil:
		p.say("Nobody enters or leaves, since the test looks at the whole ranking.")
	}
	for _, c := range f.Changes {
		what := selection(c.Rule)
		if c.Rule.Per != nil {
			what += " of each list by " + groupedBy(c.Rule.Per)
		}
		if len(f.Changes) > 1 {
			p.add(`<h3>%s</h3>`, capital(what))
		}
		if c.In.Count+c.Out.Count == 0 {
			p.say("Among " + what + ", the " + f.other().Name + " weights select the same " + counted(c.Before, "candidate", "candidates") + " as the current ones.")
			continue
		}
		p.say("Among "+what+", "+whole(c.Before-c.Out.Count)+" of the "+whole(c.Before)+" now selected stay in under the "+f.other().Name+" weights.",
			"The others are listed by "+f.Key+" alone, highest ranked first"+either(c.Rule.Per == nil, ".", " in each list."))
		p.add(`<div class="pair">`)
		writeMovers(p, "in", counted(c.In.Count, "enters", "enter"), c.In)
		writeMovers(p, "out", counted(c.Out.Count, "leaves", "leave"), c.Out)
		p.add(`</div>`)
	}
	if f.MoreChanges > 0 {
		p.aside(counted(f.MoreChanges, "more selection is", "more selections are") + " left out.")
	}
}

func writeMovers(p *page, class, title string, m movers) {
	var keys markup
	for _, key := range m.Keys {
		keys += html(`<li>%s</li>`, key)
	}
	p.add(`<div class="card %s"><h4>%s</h4><ul class="keys">%s</ul>`, class, title, keys)
	if rest := m.Count - len(m.Keys); rest > 0 {
		p.aside("and " + whole(rest) + " more")
	}
	p.add(`</div>`)
}
