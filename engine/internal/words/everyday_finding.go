package words

import (
	"cmp"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Verdict says why some weights fail, given their name, such as "the current weights", and their
// audit. It states the [Worst] failure, and counts the others.
func (e Everyday) Verdict(weights string, findings []cause.Finding) string {
	worst, found := Worst(findings)
	if !found {
		return prose.Capital(weights) + " lie within rounding of breaking a rule."
	}
	lowest := lowestRatio(findings, worst.Rule)
	if e.rules[worst.Rule].Measure == rule.ImpactRatio && lowest.FailsInEveryOrder() {
		worst = lowest // so that the ratio which it states is that of the rule
	}
	caution := cmp.Or(e.fewRows(worst), e.fewRows(lowest))
	text := prose.Paragraph(e.whyBroken(weights, worst), prose.Capital(caution))
	switch others := countFailures(findings) - 1; others {
	case 0:
		return text
	case 1:
		return text + " One other check fails too."
	default:
		return text + " Another " + prose.Whole(others) + " checks fail too."
	}
}

// whyBroken states one failure in whole sentences.
func (e Everyday) whyBroken(weights string, f cause.Finding) string {
	name := e.Name(f.Rule)
	demand := prose.Capital(name) + " " + e.Demand(f)
	if f.HasNobodyEligible() {
		return "Nobody" + e.inList(f) + " is eligible, so nobody there is selected, which breaks " + name + "."
	}
	if f.Total != nil {
		return e.whyTotalBroken(weights, f)
	}
	switch f.Cause {
	case cause.Met, cause.TotalTooLow, cause.TotalTooHigh, cause.NoKnownValue:
	case cause.TooFew:
		if f.Ineligible > 0 && f.Needed > f.Eligible() {
			demand += ", but the group has only " + prose.Whole(f.Eligible()) + " eligible"
		} else if f.Needed > f.Size {
			demand += ", but the group has only " + prose.Whole(f.Size)
		}
		if rates := e.rates(f); rates != "" && f.Needed <= f.Eligible() {
			demand = rates + " " + prose.Capital(name) + " needs " + e.Bounds(f.Rule)
		}
		return e.selects(weights, f) + ". " + demand + "."
	case cause.TooMany:
		return e.selects(weights, f) + ". " + demand + "."
	case cause.NoCountFits:
		return e.selects(weights, f) + ". No whole number meets " + name + " there."
	case cause.RateTooLow:
		demand = prose.Capital(name) + " needs " + e.Bounds(f.Rule) + "."
		return prose.Paragraph(e.selects(weights, f)+".", e.rates(f), demand)
	case cause.NobodySelected:
		nobody := "nobody"
		if f.K > 0 {
			nobody = "nobody with a known group"
		}
		return "Under " + weights + ", " + nobody + e.inList(f) + " reaches the pass mark of " + name + "."
	case cause.OnlyTies:
		return e.asTiesFall(weights, f) + " Ties at the cut-off decide, and a rule must hold however they fall."
	case cause.AlsoTies:
		return e.asTiesFall(weights, f) + " No order of the tied candidates was found that meets " + name + " in full."
	case cause.Refused:
		return "Under " + weights + ", " + e.Selection(f.Rule) + e.inList(f) + " does not pass the test of " + name +
			", or is not sure to however ties fall."
	case cause.OutsideLimit:
		return prose.Capital(weights) + " are outside the limit that " + name + " sets."
	}
	return ""
}

// rates compares a group's selection rate with the highest. It is "" but for an impact ratio.
func (e Everyday) rates(f cause.Finding) string {
	if f.Leader.Selected == 0 || f.Leader.Group == f.Group {
		return ""
	}
	return "That is " + rateOf(f.Rate()) + " of the group, against " + rateOf(f.Leader) + " of those " +
		e.vocabulary.Members(f.Rule, f.Leader.Group) + ": a ratio of " + e.RatioOfRates(ratioOf(f)) + "."
}

// selects says how many of a group some weights select.
func (e Everyday) selects(weights string, f cause.Finding) string {
	return e.put(weights, prose.Counted(f.Count, "candidate", "candidates"), f)
}

// asTiesFall says which counts ties allow, and which the rule does.
func (e Everyday) asTiesFall(weights string, f cause.Finding) string {
	text := e.selects(weights, f)
	if f.HasTies() {
		text = e.put(weights, "from "+tiedCounts(f)+" candidates", f)
	}
	name := prose.Capital(e.Name(f.Rule))
	if f.Fewest >= f.Needed && f.Most <= f.AtMost && e.rules[f.Rule].Measure == rule.ImpactRatio {
		return text + ". " + name + " needs their rate to be " + e.Bounds(f.Rule) + " of the highest."
	}
	return text + ". " + name + " " + e.Demand(f) + "."
}

func (e Everyday) put(weights, count string, f cause.Finding) string {
	place := " in the top " + prose.Whole(f.K)
	if e.rules[f.Rule].Selection.AtMark() {
		place = " among the " + prose.Whole(f.K) + " who " + prose.Plural(f.K, "reaches", "reach") + " the pass mark"
	}
	return prose.Capital(weights) + " put " + count + " " + e.vocabulary.Members(f.Rule, f.Group) + place + e.inList(f)
}

func (e Everyday) inList(f cause.Finding) string {
	if f.List == nil {
		return ""
	}
	return " in the list " + e.listName(f.Rule, f.List)
}

func tiedCounts(f cause.Finding) string { return prose.Whole(f.Fewest) + " to " + prose.Whole(f.Most) }

func rateOf(r cause.Rate) string { return Everyday{}.Rate(r.Share()) }

// shareOfTop writes a group's share of all who are selected. A share that misses its bound is rounded
// away from that, so that it never looks like a pass.
func shareOfTop(f cause.Finding) string {
	share := float64(f.InTop) / float64(f.Top)
	if f.Cause == cause.TooFew {
		share = prose.RoundDown(share, 3)
	}
	if f.Cause == cause.TooMany {
		share = -prose.RoundDown(-share, 3)
	}
	return prose.Percent(share, 1)
}

// Outcome says in a few words how a finding fares.
func (e Everyday) Outcome(f cause.Finding) string {
	if f.Small {
		return "too small a group"
	}
	if !f.OK && f.HasNobodyEligible() {
		return "nobody is eligible"
	}
	if e.rules[f.Rule].IsPrefix() && f.IsCertain() {
		return "fails at place " + prose.Whole(f.K)
	}
	switch f.Cause {
	case cause.Met:
		return "met"
	case cause.TooFew:
		return prose.Whole(f.Miss()) + " too few"
	case cause.TooMany:
		return prose.Whole(f.Miss()) + " too many"
	case cause.NoCountFits:
		return "no count fits"
	case cause.RateTooLow:
		return "rate too low"
	case cause.NobodySelected:
		return "nobody reaches the mark"
	case cause.OnlyTies:
		return "ties can break it"
	case cause.AlsoTies:
		return "not sure to hold"
	case cause.Refused:
		return "fails"
	case cause.TotalTooLow:
		return "too low"
	case cause.TotalTooHigh:
		return "too high"
	case cause.NoKnownValue:
		return "nothing to average"
	case cause.OutsideLimit:
	}
	return "broken"
}

// Detail gives the figures behind the [Everyday.Outcome] of a finding that has a group or a total.
func (e Everyday) Detail(f cause.Finding) (text string) {
	r := e.rules[f.Rule]
	switch {
	case f.Total != nil:
		return totalDetail(f)
	case r.Measure == rule.ImpactRatio && f.Size > 0:
		text = rateOf(f.Rate()) + " of the group; "
	case f.Top > 0:
		text = "they hold " + shareOfTop(f) + " of the " + prose.Counted(f.Top, "place", "places") + "; "
	}
	switch {
	case f.Small:
		return text + "the rule does not apply to it"
	case f.HasNobodyEligible():
		return text + "nobody is selected"
	case r.IsPrefix() && f.OK:
		return text + "holds at every place"
	case r.IsPrefix():
		text += "has " + prose.Whole(f.Count) + " of the first " + prose.Whole(f.K) + ", and " + e.Demand(f)
	case f.Cause == cause.RateTooLow:
		text += "needs " + e.Bounds(f.Rule) + " of the highest rate, " + rateOf(f.Leader)
	case f.Cause == cause.NobodySelected:
		text += "needs somebody to reach it"
	default:
		text += "the rule " + e.Demand(f)
	}
	if f.HasTies() {
		text += "; ties make it " + tiedCounts(f)
	}
	return text
}

// PartedAtMark warns that some weights pass only by failing so many candidates, who score exactly
// a pass mark under others. It is "" for none.
func (Everyday) PartedAtMark(weights, others string, candidates int) string {
	if candidates == 0 {
		return ""
	}
	return prose.Capital(weights) + " pass only by parting candidates who tie at the pass mark: they fail " +
		prose.Counted(candidates, "who scores", "who score") + " exactly the mark under " + others + "."
}
