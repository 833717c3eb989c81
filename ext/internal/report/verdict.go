package report

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// writeVerdict writes the top of the page.
func writeVerdict(p *page, f *facts) {
	p.add(`<header class="%s">`, moodOf(f))
	p.add(`<p class="kicker"><b>Ranking report</b>%s</p>`, each(` <span>%s</span>`, particulars(f)))
	if f.title != "" {
		p.add(`<p class="subject">%s</p>`, f.title)
	}
	p.add(`<h1>%s <span>%s</span></h1>`, headline(f), subheading(f))
	var sentences []string
	for _, s := range f.sides() {
		if !s.passes && s.role != best {
			sentences = append(sentences, f.words.Verdict(s.name(), s.findings))
		}
	}
	p.say(append(sentences, conclusion(f))...)
	p.say(shortfall(f))
	p.say(append(passMarkInWords(f), outcomeInWords(f))...)
	writeTiles(p, f)
	p.add(`</header>`)
}

// particulars say what the page is about.
func particulars(f *facts) []string {
	all := []string{f.table, candidates(f.rows)}
	if f.knockedOut > 0 {
		all[1] += ", " + prose.Whole(f.knockedOut) + " of them knocked out"
	}
	if f.date != "" {
		all = append(all, f.date)
	}
	return all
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
	case f.other != nil && f.other.role != best:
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
		return prose.Paragraph(proposalInWords(f), parted)
	case f.current.passes:
		return "No change is needed."
	case f.last().passes:
		return parted
	case f.nearest.Weights != nil:
		return "Other weights do meet " + f.words.Oracle() + "."
	case f.nearest.Status == engine.Unsatisfiable:
		return prose.Paragraph(f.obstacle, "It is proved that no "+f.words.Covered()+" pass.")
	}
	return "The search found no weights that pass, but did not prove that there are none."
}

// proposalInWords introduces the proposed weights.
func proposalInWords(f *facts) string {
	change := "The proposed weights are the smallest change" + f.stepInWords(f.proposal.step)
	switch {
	case largestShift(f) < leastShownShift:
		return "The proposed weights differ from them only in far decimals, which is enough to pass."
	case isProvedNearest(f.proposal.Answer):
		return change + " that meets " + f.words.Oracle() + "."
	}
	return change + " that was found to meet " + f.words.Oracle() + ". A smaller one may exist."
}

// shortfall says how close any weights come, where none pass. Otherwise it is "".
func shortfall(f *facts) string {
	p := f.proposal
	if p == nil || !p.isShort {
		return ""
	}
	if f.other == nil {
		return "No weights were found that come closer than the current ones."
	}
	closest := "come closest of all that were found"
	if p.isProvedBest {
		closest = "come as close as any can" + otherRulesHeld(f)
	}
	return "The best weights, shown below, " + closest + ", but they still fall short. " +
		f.words.Verdict(f.other.name(), f.other.findings)
}

// passMarkInWords says how many reach a pass mark, since that changes with the weights.
func passMarkInWords(f *facts) (sentences []string) {
	for _, c := range f.changes {
		if !c.rule.hasMark() {
			continue
		}
		sentence := "Of the " + candidates(f.rows) + ", " + prose.Counted(c.before, "reaches", "reach") +
			" the pass mark of " + prose.Significant(c.rule.Terms.Selection.Mark, formulaDigits) +
			" under the current weights"
		if f.other != nil {
			sentence += ", and " + prose.Whole(c.after) + " under " + f.other.name()
		}
		sentences = append(sentences, sentence+".")
	}
	return append(sentences, lossAtMark(f))
}

// lossAtMark names the group that loses most, of those that fell short at a pass mark. It is "" if none loses.
func lossAtMark(f *facts) (sentence string) {
	greatestLoss := 0
	for i, before := range f.current.findings {
		after := f.last().findings[i]
		fellShort := !before.OK && before.Group != nil && before.Cause != engine.TooMany
		if loss := before.Count - after.Count; fellShort && f.rules[before.Rule].hasMark() && loss > greatestLoss {
			greatestLoss = loss
			who := f.vocabulary.Members(after.Rule, after.Group) + f.vocabulary.inList(after)
			sentence = "Note that fewer candidates " + who + " then pass: their number falls from " +
				prose.Whole(before.Count) + " to " + prose.Whole(after.Count) + "."
		}
	}
	return sentence
}
