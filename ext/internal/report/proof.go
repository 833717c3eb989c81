package report

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// claims are sentences about what is proved, and what is not.
type claims struct{ proved, unproved []string }

func (c *claims) prove(sentence string) { c.proved = append(c.proved, sentence) }

func (c *claims) doubt(sentence string) { c.unproved = append(c.unproved, sentence) }

func writeProof(p *page, f *facts) {
	c := claimsOf(f)
	p.add(`<div class="pair"><div class="card proved"><h4>Proved</h4>`)
	p.list(c.proved)
	p.add(`</div><div class="card unproved"><h4>Not proved</h4>`)
	p.list(c.unproved)
	p.add(`</div></div>`)
	if f.nearest.Status != engine.Unchanged {
		p.note("The size of a change is the angle between the two sets of weights, from 0° to 90°, "+
			"and “nearest” is exact to 0.0001°.", coverage(f))
	}
	p.add(`<h3>On a new cohort</h3>`)
	switch {
	case !f.ranks():
		p.say("Limits on the weights do not depend on the candidates, so a new cohort changes nothing.")
	case !f.hasChances:
		p.say("The chance of passing on a new cohort is left out, since it cannot be estimated for a custom test.")
	default:
		writeChances(p, f)
	}
}

// coverage says which weights the engine's proofs are about.
func coverage(f *facts) string {
	if f.words.CoversAll() {
		return "Proofs about other weights cover all of them, even those that leave a column out."
	}
	return "Proofs about other weights cover only " + f.words.Covered() + "."
}

func claimsOf(f *facts) (c claims) {
	for _, s := range f.sides() {
		c.prove(prose.Capital(s.name()) + " " + provedOf(f, s))
	}
	c.addSearch(f)
	if levels := levelsOf(f); levels != nil {
		c.prove("Each level in the table of costs is met by the weights found for it.")
		if slices.ContainsFunc(levels, func(l level) bool { return !isProvedNearest(l.Answer) }) {
			c.doubt("Some levels may be met by nearer weights than those found.")
		}
		c.doubt("Other weights may meet a level and move fewer candidates. " +
			"The search changes the weights as little as it can, not the selection.")
	}
	if f.ranks() {
		c.doubt("Weights that pass today may fail on other candidates.")
	}
	c.doubt("Nothing here shows that " + f.words.Oracle() + prose.Plural(len(f.rules), " is", " are") +
		" just, or lawful where you are, or that the columns measure merit.")
	return c
}

// provedOf gives the verdict on one side, as the rest of a sentence about its weights.
func provedOf(f *facts, s *side) string {
	meet := "meet " + f.words.Oracle()
	onAll := " on all " + candidates(f.rows)
	switch {
	case !f.ranks() && s.passes:
		return "are within the limits."
	case !f.ranks():
		return "are outside the limits."
	case s.passes && f.definition.AnyTies:
		return meet + onAll + ", however ties and the computer’s rounding fall."
	case s.passes:
		return meet + onAll + ", however the computer’s rounding falls. " +
			"Candidates with the same values are put in order of " + f.key + "."
	case s.hasFinding(engine.Finding.IsCertain):
		return "do not " + meet + " on these candidates."
	}
	return "cannot be counted on to " + meet + ": they fail, at least when ties fall badly."
}

// addSearch adds what the searches for other weights have shown.
func (c *claims) addSearch(f *facts) {
	a := f.nearest
	switch {
	case a.Status == engine.Unchanged:
		return
	case a.Status == engine.Unsatisfiable:
		c.prove("No " + f.words.Covered() + " meet " + f.words.Oracle() + ".")
		c.addBest(f)
		return
	case f.last().role == proposed:
		c.addProposed(f)
		if f.proposal.step == 0 && isProvedNearest(a) {
			return
		}
	case a.Weights == nil:
		c.doubt("Weights that meet " + f.words.Oracle() + " may exist. " +
			"None were found, but a longer search might find some.")
		c.addBest(f)
	case isProvedNearest(a):
		c.prove("The nearest weights that pass" + distanceInWords(a))
		return
	default:
		c.doubt("The nearest passing weights that were found" + distanceInWords(a) + " Nearer weights may pass too.")
	}
	if a.LowerBound > engine.DefaultTolerance {
		c.prove("No weights within " + degrees(a.LowerBound, math.Floor) + " of the current ones pass.")
	}
}

func distanceInWords(a engine.Answer) string {
	return " are " + degrees(a.Angle, math.Round) + " from the current ones."
}

// addProposed adds whether nearer weights than the proposed ones pass, of those that are as round.
func (c *claims) addProposed(f *facts) {
	a, round := f.proposal.Answer, f.stepInWords(f.proposal.step)
	if isProvedNearest(a) {
		c.prove("The proposed weights are the nearest" + round + " that pass: they" + distanceInWords(a))
	} else {
		c.doubt("The proposed weights" + distanceInWords(a) + " Nearer weights" + round + " may pass too.")
	}
}

// addBest adds whether any weights come closer than a proposal that falls short.
func (c *claims) addBest(f *facts) {
	switch {
	case f.proposal == nil || !f.proposal.isShort:
	case f.proposal.isProvedBest:
		c.prove("No " + f.words.Covered() + " come closer than " + f.last().name() + otherRulesHeld(f) + ".")
	default:
		c.doubt("Other weights may come closer than " + f.last().name() + ".")
	}
}

func otherRulesHeld(f *facts) string {
	if f.hasSeveralRules() {
		return " without breaking another rule"
	}
	return ""
}

// degrees writes an angle with three digits, rounded by a function.
func degrees(radians float64, round func(float64) float64) string {
	const digits = 3
	angle := radians * 180 / math.Pi
	if angle <= 0 {
		return "0°"
	}
	lastDigit := math.Pow(10, math.Floor(math.Log10(angle))+1-digits)
	return prose.Significant(round(angle/lastDigit)*lastDigit, digits) + "°"
}

func writeChances(p *page, f *facts) {
	const safeChance = 0.8
	var chances []string
	for _, s := range f.sides() {
		chances = append(chances, chanceInWords(s.chance)+" for "+s.name())
	}
	sentences := []string{
		"On another " + candidates(f.rows) + " like these, the chance of meeting " + f.words.Oracle() + " is " +
			prose.Series(chances, "and") + ".",
	}
	if f.last().passes && f.last().chance < safeChance {
		sentences = append(sentences, "Weights that pass with little to spare can easily miss next time.",
			"Check them on each cohort, or choose weights that meet a stricter level.")
	}
	p.say(sentences...)
	p.note("This is an estimate, from cohorts drawn at random from today’s candidates and scaled as today.",
		"It tends to be too hopeful for weights that were fitted to these candidates,",
		"and says nothing of a change in who applies.")
}

// chanceInWords claims no certainty, since a chance is an estimate.
func chanceInWords(chance float64) string {
	percent := prose.Percent(chance, 0)
	if percent == "0%" || percent == "100%" {
		return "near " + percent
	}
	return "about " + percent
}
