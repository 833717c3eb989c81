package report

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

func writeRules(p *page, f *facts) {
	p.add(`<ol class="rules %s">`, prose.Plural(len(f.rules), "single", "several"))
	for _, r := range f.rules {
		p.add(`<li>%s<span class="written">As written: <code>%s</code></span></li>`,
			f.words.Statement(r.index), prose.Visible(r.Text, math.MaxInt))
	}
	p.add(`</ol>`)
	if where := f.definition.Where; where != nil {
		p.say("Only those " + whose(where.Group[0]) + " are candidates.")
	}
	if eligible := f.definition.Eligible; eligible != nil {
		p.say("Only those " + whose(eligible.Group[0]) + " are eligible. The others are never ranked or selected, " +
			"but they count in the size of their group, and so in every rate.")
	}
}
