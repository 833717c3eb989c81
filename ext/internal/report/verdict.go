package report

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// writeVerdict writes the top of the page.
func writeVerdict(p *page, f *facts) {
	p.add(`<header class="%s">`, moodOf(f))
	p.add(`<p class="kicker"><b>Ranking report</b> <span>%s</span> <span>%s</span></p>`, f.table, candidates(f.rows))
	p.add(`<h1>%s <span>%s</span></h1>`, headline(f), subheading(f))
	var sentences []string
	for _, s := range f.sides() {
		if !s.passes {
			sentences = append(sentences, f.words.Verdict(s.name(), s.findings))
		}
	}
	sentences = append(sentences, conclusion(f))
	p.say(sentences...)
	writeTiles(p, f)
	p.add(`</header>`)
}

func candidates(n int) string { return prose.Counted(n, "candidate", "candidates") }

// moodOf returns the class that colours the verdict.
func moodOf(f *facts) string {
	switch {
	case !f.last().passes:
		return "bad"
	case f.current.passes:
		return "good"
	}
	return "change"
}

// headline gives the verdict on the current weights.
func headline(f *facts) string {
	if f.current.passes {
		return "The current weights meet " + f.words.Oracle() + "."
	}
	return "The current weights do not meet " + f.words.Oracle() + "."
}

// subheading follows the headline with the verdict on other weights. It may be "".
func subheading(f *facts) string {
	switch {
	case f.other != nil:
		return comparison(f.current, f.other)
	case f.nearest.Status == engine.Unsatisfiable && len(f.columns) == 1:
		return "With one column, no others can."
	case f.nearest.Status == engine.Unsatisfiable:
		return "No other mix of these columns can."
	case f.nearest.Weights == nil:
		return "None were found that do."
	}
	return ""
}

func comparison(current, other *side) string {
	switch {
	case current.passes && other.passes:
		return "So do " + other.name() + "."
	case other.passes:
		return prose.Capital(other.name()) + " do."
	case current.passes:
		return prose.Capital(other.name()) + " do not."
	}
	return "Nor do " + other.name() + "."
}

// conclusion says what can be done. It is "" where the headline says it all.
func conclusion(f *facts) string {
	parted := f.words.PartedAtMark(f.last().name(), f.current.name(), f.partedAtMark)
	switch {
	case f.last().role == proposed:
		return proposal(f, parted)
	case f.current.passes:
		return "No change is needed."
	case f.last().passes:
		return parted
	case f.round != nil:
		return "Other weights do meet " + f.words.Oracle() + ": see “The weights” below."
	case f.nearest.Weights != nil:
		return "Other weights do meet " + f.words.Oracle() + "."
	case f.nearest.Status == engine.Unsatisfiable:
		return f.obstacle + " It is proved that no " + f.words.Covered() + " pass."
	}
	return "The search found no weights that pass, but did not prove that there are none."
}

// proposal introduces the proposed weights, with any caution that goes with them.
func proposal(f *facts, caution string) string {
	const farDecimals = "The proposed weights differ from them only in far decimals, which is enough to pass."
	switch isTiny := largestShift(f) < leastShownShift; {
	case isTiny && f.round != nil:
		return prose.Paragraph(farDecimals, caution, "The round figures below are easier to publish.")
	case isTiny:
		return prose.Paragraph(farDecimals, caution)
	case isProvedNearest(f.nearest):
		return prose.Paragraph("The proposed weights are the smallest change that puts this right.", caution)
	}
	return prose.Paragraph("The proposed weights are the smallest change that was found to put this right.",
		"A smaller one may exist.", caution)
}
