package report

import (
	"math"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
)

func writeProof(p *page, f *facts) {
	proved, open := claimsOf(f)
	p.add(`<div class="pair"><div class="card proved"><h4>Proved</h4>`)
	p.list(proved)
	p.add(`</div><div class="card unproved"><h4>Not proved</h4>`)
	p.list(open)
	p.add(`</div></div>`)
	if f.Nearest.Status != engine.Unchanged {
		p.aside("The size of a change is the angle between the two sets of weights, from 0° to 90°, and “nearest” is exact to 0.0001°. " +
			"Proofs about other weights cover those " + covered(f) + ".")
	}
	p.add(`<h3>On a new cohort</h3>`)
	switch {
	case !f.ranks():
		p.say("Limits on the weights do not depend on the candidates, so a new cohort changes nothing.")
	case !f.hasChance():
		p.say("The chance of passing on a new cohort is left out, since it cannot be estimated for a custom test.")
	default:
		var chances []string
		for _, side := range f.Sides {
			chances = append(chances, chanceInWords(side.Chance)+" for the "+side.Name+" weights")
		}
		last := f.Sides[len(f.Sides)-1]
		p.say("On another "+counted(f.Rows, "candidate", "candidates")+" like these, the chance of meeting the "+f.theRule()+" is "+series(chances, "and")+".",
			either(last.Passes && last.Chance < 0.8, "Weights that pass with little to spare can easily miss next time. Check them on each cohort, or choose weights that meet a stricter level.", ""))
		p.aside("This is an estimate, from cohorts drawn at random from today’s candidates and scaled as today. " +
			"It tends to be too hopeful for weights that were fitted to these candidates, and says nothing of a change in who applies.")
	}
}

// claimsOf returns what is proved, and what is not.
func claimsOf(f *facts) (proved, open []string) {
	rule, a := "the "+f.theRule(), f.Nearest
	for i, side := range f.Sides {
		switch weights := "The " + side.Name + " weights "; {
		case !f.ranks():
			proved = append(proved, weights+either(side.Passes, "are within the limits.", "are outside the limits."))
		case side.Passes && f.AnyTies:
			proved = append(proved, weights+"meet "+rule+" on all "+whole(f.Rows)+" candidates, however ties and the computer’s rounding fall.")
		case side.Passes:
			proved = append(proved, weights+"meet "+rule+" on all "+whole(f.Rows)+" candidates, however the computer’s rounding falls. "+
				"Candidates with the same values are put in order of "+f.Key+".")
		case isSureToFail(f, i):
			proved = append(proved, weights+"do not meet "+rule+" on these candidates.")
		default:
			proved = append(proved, weights+"cannot be counted on to meet "+rule+": they fail, at least when ties fall badly.")
		}
	}
	isProposed := f.Sides[len(f.Sides)-1].Name == "proposed"
	switch {
	case a.Status == engine.Unsatisfiable:
		proved = append(proved, "No weights "+covered(f)+" meet "+rule+".")
	case a.Status == engine.Unknown:
		open = append(open, "Weights that meet "+rule+" may exist. None were found, but a longer search might find some.")
	case a.Status == engine.Unchanged:
	case isProvedNearest(a):
		proved = append(proved, either(isProposed, "The proposed weights are the nearest that pass: they", "The nearest weights that pass")+
			" are "+degrees(a.Angle, math.Round)+" from the current ones.")
	default:
		open = append(open, either(isProposed, "The proposed weights", "The nearest passing weights that were found")+" are "+
			degrees(a.Angle, math.Round)+" from the current ones. Nearer weights may pass too.")
	}
	if (a.Status == engine.Unknown || a.Status == engine.Adjusted && !isProvedNearest(a)) && a.LowerBound > engine.DefaultTolerance {
		proved = append(proved, "No weights within "+degrees(a.LowerBound, math.Floor)+" of the current ones pass.")
	}
	if points := pointsOf(f); points != nil {
		proved = append(proved, "Each level in the table of costs is met by the weights found for it.")
		if slices.ContainsFunc(points, func(p engine.TradeoffPoint) bool { return !isProvedNearest(p.Answer) }) {
			open = append(open, "Some levels may be met by nearer weights than those found.")
		}
		open = append(open, "Other weights may meet a level and move fewer candidates. The search changes the weights as little as it can, not the selection.")
	}
	if f.ranks() {
		open = append(open, "Weights that pass today may fail on other candidates.")
	}
	return proved, append(open, "Nothing here shows that "+rule+either(len(f.Rules) == 1, " is", " are")+" just, or lawful where you are, or that the columns measure merit.")
}

// isSureToFail reports whether a side breaks some rule however ties fall.
func isSureToFail(f *facts, side int) bool {
	return f.hasRule(func(r *rule) bool {
		switch {
		case r.holds(side) || r.Query != nil:
			return false
		case !r.isTied(side):
			return true
		case r.Kind == "impact_ratio" || r.Kind == "share" && r.Mark != nil: // whose bounds move as ties fall
			return false
		}
		return slices.ContainsFunc(r.Lines, func(l line) bool { return !l.Cells[side].isWithinReach() })
	})
}

func writeCheck(p *page, f *facts) {
	p.say("This part is for whoever keeps the database. The query below ranks the candidates again and applies the "+f.theRule()+" afresh, in SQLite 3.34 or later.",
		either(f.Check.NeedsExtension, "It needs the extension only to read numbers that are kept as text, with fair_number.", "It needs no extension."),
		"It prints a row for each rule, set of weights, list and group, where ok is 1 if the rule is met.")
	var expected []string
	for i, side := range f.Sides {
		switch weights := "For the " + side.Name + " weights, "; {
		case side.Passes:
			expected = append(expected, weights+"every row has 1.")
		case isSureToFail(f, i):
			expected = append(expected, weights+"some row has 0.")
		default:
			expected = append(expected, weights+"some row has 0, unless ties happen to fall well: the query tries only one order of them.")
		}
	}
	p.list(expected)
	p.add(`<pre><code>%s</code></pre>`, f.Check.SQL)
	var exact []string
	for _, side := range f.Sides {
		exact = append(exact, side.Name+" "+strings.ReplaceAll(string(number.AppendArray(nil, side.Weights)), ",", ", "))
	}
	p.aside("The exact weights, in the columns’ order: " + series(exact, "and") + ".")
}
