package report

import (
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

func writeRules(p *page, f *facts) {
	p.add(`<ol class="rules %s">`, prose.Plural(len(f.rules), "single", "several"))
	for _, r := range f.rules {
		var places markup
		if r.Top != nil && r.Per != nil {
			places = html(`<small class="places">%s</small>`, placesInWords(f, r))
		}
		p.add(`<li>%s%s</li>`, f.words.Statement(r.index), places)
	}
	p.add(`</ol>`)
	if where := f.definition.Where; where != nil {
		p.say("Only those " + f.vocabulary.whose(where.Group[0]) + " are candidates.")
	}
	if eligible := f.definition.Eligible; eligible != nil {
		p.say("Only those "+f.vocabulary.whose(eligible.Group[0])+" are eligible.", knockOutInWords(f))
	}
}

// placesInWords gives the first few lists' own numbers of places.
func placesInWords(f *facts, r *rule) string {
	const mostLists = 24
	var clauses []string
	for _, list := range r.lists[:min(len(r.lists), mostLists)] {
		clauses = append(clauses, prose.Whole(list.Top)+" where "+f.vocabulary.List(r.index, list.Members))
	}
	if rest := len(r.lists) - len(clauses); rest > 0 {
		clauses = append(clauses, "those of "+prose.Counted(rest, "more list", "more lists"))
	}
	return "The places are " + prose.Series(clauses, "and") + "."
}

func knockOutInWords(f *facts) string {
	if f.knockedOut == 0 {
		return "That knocks out nobody."
	}
	return "That knocks out " + prose.Whole(f.knockedOut) + " of the " + candidates(f.rows) + ". " +
		"They are never ranked or selected, but they count in the size of their group, and so in every rate."
}
