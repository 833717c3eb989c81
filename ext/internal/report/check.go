package report

import (
	"math"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

func writeCheck(p *page, f *facts) {
	needs := "It needs no extension."
	if f.check.NeedsExtension {
		needs = "It needs the extension only to read numbers that are kept as text, with fair_number."
	}
	p.say("This part is for whoever keeps the database. As written, " + f.words.Oracle() +
		prose.Plural(len(f.rules), " is:", " are:"))
	p.add(`<ol class="written">`)
	for _, r := range f.rules {
		p.add(`<li><code>%s</code></li>`, prose.Visible(r.Text, math.MaxInt))
	}
	p.add(`</ol>`)
	p.say("The query below ranks the candidates again and applies "+f.words.Oracle()+" afresh,",
		"in SQLite 3.34 or later.",
		needs,
		"It prints a row for each rule, set of weights, list and group, where ok is 1 if the rule is met.")
	var expected, exact []string
	for _, s := range f.sides() {
		expected = append(expected, "For "+s.name()+", "+expectedRows(s))
		array := string(number.AppendArray(nil, s.weights))
		exact = append(exact, string(s.role)+" "+strings.ReplaceAll(array, ",", ", "))
	}
	p.list(expected)
	p.add(`<pre><code>%s</code></pre>`, f.check.SQL)
	p.note("The exact weights, in the columns’ order: " + prose.Series(exact, "and") + ".")
}

// expectedRows says what the query prints for a side. Its rounding may order near-ties otherwise
// than the engine's, so a failure is promised only if it does not depend on their order.
func expectedRows(s *side) string {
	isUntied := !s.hasFinding(engine.Finding.HasTies)
	switch {
	case s.passes:
		return "every row has 1."
	case s.hasFinding(engine.Finding.FailsInEveryOrder), isUntied && s.hasFinding(engine.Finding.IsCertain):
		return "some row has 0."
	}
	return "some row has 0, unless ties happen to fall well: the query tries only one order of them."
}
