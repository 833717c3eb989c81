package report

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// headlineOf returns the verdict in a sentence or two, and the class that colours it.
func headlineOf(f *facts) (first, second, mood string) {
	current, other := f.current(), f.other()
	first = "The current weights " + either(current.Passes, "meet", "do not meet") + " the " + f.theRule() + "."
	switch {
	case other == nil && current.Passes:
		return first, "", "good"
	case other != nil && other.Passes && current.Passes:
		return first, "So do the " + other.Name + " weights.", "good"
	case other != nil && other.Passes:
		return first, "The " + other.Name + " weights do.", "change"
	case current.Passes:
		return first, "The " + other.Name + " weights do not.", "bad"
	case other != nil:
		return first, "Nor do the " + other.Name + " weights.", "bad"
	case f.Nearest.Status == engine.Unsatisfiable:
		return first, either(len(f.Columns) == 1, "With one column, no others can.", "No other mix of these columns can."), "bad"
	case f.Nearest.Weights == nil:
		return first, "None were found that do.", "bad"
	}
	return first, "", "bad"
}

func writeVerdict(p *page, f *facts) {
	var sentences []string
	for i, side := range f.Sides {
		if !side.Passes {
			sentences = append(sentences, failureInWords(f, i))
		}
	}
	switch last := f.Sides[len(f.Sides)-1]; {
	case last.Name == "proposed" && largestShift(f) < 1e-5:
		sentences = append(sentences, "The proposed weights differ from them only in far decimals, which is enough to pass.",
			either(f.Round == nil, "", "The round figures below are easier to publish."))
	case last.Name == "proposed" && isProvedNearest(f.Nearest):
		sentences = append(sentences, "The proposed weights are the smallest change that puts this right.")
	case last.Name == "proposed":
		sentences = append(sentences, "The proposed weights are the smallest change that was found to put this right. A smaller one may exist.")
	case f.current().Passes:
		sentences = append(sentences, "No change is needed.")
	case last.Passes:
	case f.Nearest.Weights != nil:
		sentences = append(sentences, "Other weights do meet the "+f.theRule()+either(f.Round == nil, ".", ": see “The weights” below."))
	case f.Nearest.Status == engine.Unsatisfiable:
		sentences = append(sentences, f.Obstacle, "It is proved that no weights pass "+covered(f)+".")
	default:
		sentences = append(sentences, "The search found no weights that pass, but did not prove that there are none.")
	}
	p.say(sentences...)
	p.add(`<dl class="tiles">`)
	for _, t := range tilesOf(f) {
		p.add(`<div><dt>%s</dt><dd>%s</dd></div>`, t.figure, t.caption)
	}
	p.add(`</dl>`)
}

func isProvedNearest(a engine.Answer) bool { return a.Angle-a.LowerBound <= engine.DefaultTolerance }

// covered says which weights the engine's proofs are about.
func covered(f *facts) string {
	if f.hasRule(func(r *rule) bool { return r.Limits != nil }) {
		return "that use every column which the limits allow"
	}
	return "that use every column"
}

// closestCall returns the line that a side misses by most in the first rule that it breaks, or else the
// count that it meets with least to spare. The rule is nil if there is neither.
func closestCall(f *facts, side int) (r *rule, worst line) {
	for _, candidate := range f.Rules {
		if r != nil && !worst.Cells[side].OK {
			break
		}
		for _, l := range candidate.Lines {
			switch c := l.Cells[side]; {
			case c.OK && c.Group == nil:
			case r == nil, !c.OK && worst.Cells[side].OK, c.OK == worst.Cells[side].OK && c.miss() > worst.Cells[side].miss():
				r, worst = candidate, l
			}
		}
	}
	return r, worst
}

// failureInWords says why a side fails.
func failureInWords(f *facts, side int) (text string) {
	r, l := closestCall(f, side)
	weights := "the " + f.Sides[side].Name + " weights"
	if r == nil || l.Cells[side].OK {
		return capital(weights) + " lie within rounding of breaking a rule."
	}
	c, others := l.Cells[side], -1
	for _, r := range f.Rules {
		for _, l := range r.Lines {
			if others += either(l.Cells[side].OK, 0, 1); !l.Cells[side].OK && r.Limits != nil {
				break
			}
		}
	}
	where := ""
	if c.List != nil {
		where = " in the list where " + valueInWords(r.Per, c.List)
	}
	switch {
	case r.Limits != nil:
		text = capital(weights) + " are outside the limit that " + f.nameOf(r) + " sets."
	case r.Query != nil:
		text = "Under " + weights + ", " + selection(r) + where + " does not pass the test of " + f.nameOf(r) + ", or is not sure to however ties fall."
	case isNobody(r, c):
		text = "Under " + weights + ", nobody" + where + " reaches the pass mark of " + f.nameOf(r) + "."
	default:
		members := whose(r.Group[0])
		if r.Each {
			members = "whose " + groupInWords(r, c.Group)
		}
		count := counted(c.Count, "candidate", "candidates")
		if c.isWithinReach() && c.Fewest < c.Most {
			count = "from " + whole(c.Fewest) + " to " + whole(c.Most) + " candidates"
		}
		text = capital(weights) + " put " + count + " " + members + either(r.Mark == nil, " in the top "+whole(c.K), " among the "+whole(c.K)+" who reach the pass mark") + where + ". "
		if c.AtLeast > c.AtMost && c.AtMost < c.K {
			text += "No whole number meets " + f.nameOf(r) + " there."
		} else {
			text += capital(f.nameOf(r)) + " " + demandOf(c) + "."
		}
		if c.isWithinReach() && r.isTied(side) {
			text += " Ties at the cut-off decide, and a rule must hold however they fall."
		}
	}
	if others > 0 {
		text += either(others == 1, " One other check fails too.", " Another "+whole(others)+" checks fail too.")
	}
	return text
}

// tile is a figure to take in at a glance.
type tile struct{ figure, caption string }

func tilesOf(f *facts) (tiles []tile) {
	last := len(f.Sides) - 1
	r, l := closestCall(f, either(f.current().Passes, last, 0))
	if r != nil && r.Kind == "impact_ratio" {
		tiles = append(tiles, tile{strings.Join(ratiosOf(f, r), " → "),
			"the lowest selection rate as a share of the highest; " + f.nameOf(r) + " needs " + ratioDemand(r)})
	} else if r != nil && l.Cells[0].Group != nil {
		c, figure := l.Cells[last], whole(l.Cells[0].InTop)
		if last > 0 {
			figure += " → " + whole(c.InTop)
		}
		caption := either(r.Mark == nil, "in the top "+whole(c.Top), "at the pass mark or above") + " whose " + visible(lineInWords(r, c.Finding), 90)
		if r.Mark == nil && !r.isPrefix() {
			caption += "; " + f.nameOf(r) + " " + demandOf(c)
		}
		tiles = append(tiles, tile{figure, caption})
	}
	if last > 0 {
		moved, decimals := 0, decimalsOf(f)
		size := func(j int) float64 { return max(shift(f, j)*1.000001, -shift(f, j)) } // of two alike, the one that rises
		for j := range f.Columns {
			if size(j) > size(moved) {
				moved = j
			}
		}
		if from, to := percent(f.current().Shares[moved], decimals), percent(f.other().Shares[moved], decimals); from != to {
			tiles = append(tiles, tile{from + " → " + to, "the weight of " + f.Columns[moved].Name + either(len(f.Columns) > 2, ", which moves most", "")})
		} else {
			tiles = append(tiles, tile{"almost no change", "in any weight"})
		}
	}
	if len(f.Changes) > 0 {
		c := f.Changes[max(0, slices.IndexFunc(f.Changes, func(c change) bool { return r != nil && selectionID(c.Rule) == selectionID(r) }))]
		if c.Rule.Mark != nil {
			tiles = append(tiles, tile{whole(c.In.Count) + " in, " + whole(c.Out.Count) + " out", "of " + selection(c.Rule)})
		} else {
			tiles = append(tiles, tile{whole(c.In.Count) + " of " + whole(c.After), "places" + either(len(f.Changes) > 1, " in "+selection(c.Rule), "") + " go to someone else"})
		}
	}
	if side := f.Sides[last]; f.hasChance() {
		tiles = append(tiles, tile{chanceInWords(side.Chance), "chance that the " + side.Name + " weights pass on a cohort redrawn from today’s; a real one is riskier"})
	}
	return tiles
}
