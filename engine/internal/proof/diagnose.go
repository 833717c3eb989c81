package proof

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// diagnose gives a cause to each finding that is not OK. The rules are all that one written
// rule demands of one list. Ties are blamed only if an order of them is found that meets those.
func (a *auditor) diagnose(rules []rule.Rule, findings []cause.Finding) {
	if !slices.ContainsFunc(findings, func(f cause.Finding) bool { return !f.OK }) {
		return
	}
	onlyTies := a.someOrderPasses(rules, findings)
	for i := range findings {
		switch f := &findings[i]; {
		case f.OK:
		case onlyTies:
			f.Cause = cause.OnlyTies
		default:
			f.Cause = causeOf(&rules[min(i, len(rules)-1)], f)
		}
	}
}

// causeOf says why a finding fails, given that its rule is not known to be met by any order of ties.
func causeOf(r *rule.Rule, f *cause.Finding) cause.Cause {
	switch r.Kind {
	case rule.BlackBox:
		return cause.Refused
	case rule.Total:
	case rule.MarkShare:
		if f.K == 0 {
			return cause.NobodySelected
		}
		if f.AtLeast > f.AtMost {
			return cause.NoCountFits
		}
	case rule.Quota, rule.PrefixQuota:
		if f.AtLeast > f.AtMost && f.AtMost < f.K {
			return cause.NoCountFits
		}
	case rule.Ratio:
		if r.AtMark() && f.Leader.Selected == 0 {
			return cause.NobodySelected
		}
		if f.Needed <= f.Count && f.Count < f.AtLeast || r.Lower.Strict && f.Group == f.Leader.Group {
			return cause.RateTooLow
		}
	}
	switch {
	case f.Count < f.Needed:
		return cause.TooFew
	case f.Count > f.AtMost:
		return cause.TooMany
	}
	return cause.AlsoTies
}

// someOrderPasses looks for an order of near-ties that meets all the rules.
func (a *auditor) someOrderPasses(rules []rule.Rule, findings []cause.Finding) bool {
	r := &rules[0]
	if r.AtMark() || !slices.ContainsFunc(findings, func(f cause.Finding) bool { return f.Fewest < f.Most }) {
		return false
	}
	switch r.Kind {
	case rule.Quota:
		return a.someOrderMeetsQuotas(r, findings)
	case rule.PrefixQuota:
		return a.someOrderMeetsPrefixes(rules)
	case rule.Ratio:
		return a.someOrderMeetsRatio(r, findings)
	case rule.MarkShare, rule.BlackBox, rule.Total:
	}
	return false
}

func (a *auditor) someOrderMeetsQuotas(r *rule.Rule, findings []cause.Finding) bool {
	failing := 0
	for _, f := range findings {
		if max(f.Fewest, f.AtLeast) > min(f.Most, f.AtMost) {
			return false
		}
		if !f.OK {
			failing++
		}
	}
	// One count takes every value from its fewest to its most, and the others hold in any order.
	if failing == 1 {
		return true
	}
	urgency := func(i, count int) float64 {
		switch f := &findings[i]; {
		case count < f.AtLeast:
			return float64(f.AtLeast - count)
		case count >= f.AtMost:
			return -1
		}
		return 0
	}
	return a.someTopPasses(r, findings, urgency, func(counts []int) bool {
		for i, f := range findings {
			if counts[i] < f.AtLeast || counts[i] > f.AtMost {
				return false
			}
		}
		return true
	})
}

func (a *auditor) someOrderMeetsRatio(r *rule.Rule, findings []cause.Finding) bool {
	ratio := check.OfRatio(a.problem.Points, r).Ratio
	passes := func(counts []int) bool {
		rates := make([]check.Rate, len(counts))
		for i, count := range counts {
			rates[i] = ratio.Rate(i, int32(count))
		}
		return ratio.Allows(slices.MinFunc(rates, check.Rate.Compare), slices.MaxFunc(rates, check.Rate.Compare))
	}
	// One order raises the lowest rate first, and the other keeps the highest down.
	for _, ahead := range []int{0, 1} {
		urgency := func(i, count int) float64 { return 1 - float64(count+ahead)/float64(findings[i].Size) }
		if a.someTopPasses(r, findings, urgency, passes) {
			return true
		}
	}
	return false
}

// someTopPasses tries the groups' counts in the plain top, and in the one that fills its tied
// places with the rows whose groups are most urgent.
func (a *auditor) someTopPasses(r *rule.Rule, findings []cause.Finding,
	urgency func(finding, count int) float64, passes func(counts []int) bool,
) bool {
	counts := make([]int, len(findings))
	for i, f := range findings {
		counts[i] = f.Count
	}
	if passes(counts) {
		return true
	}
	ranking := a.rank(r, r.K, r.K)
	k := int32(r.K) - ranking.Above
	top := a.newTally(findings)
	for i, f := range findings {
		top.counts[i] = int(ranking.AboveIn[a.problem.GroupID[f.Group]])
	}
	top.fill(ranking, int(k), urgency, nil)
	return passes(top.counts)
}

func (a *auditor) someOrderMeetsPrefixes(rules []rule.Rule) bool {
	findings := make([]cause.Finding, len(rules))
	for i := range rules {
		findings[i].Group = rules[i].Groups[0]
	}
	k := rules[0].K
	passes := true
	var top *tally
	// A group is as urgent as the prefix is near at which it needs one more row.
	urgency := func(i, count int) float64 {
		r := &rules[i]
		if count >= r.Prefix(top.placed+1).Max {
			return -1
		}
		due, _ := slices.BinarySearch(r.Minimums, count+1)
		return float64(len(r.Minimums) - due)
	}
	top = a.newTally(findings)
	top.fill(a.rank(&rules[0], 1, k), k, urgency, func() bool {
		for i := range rules {
			q := rules[i].Prefix(top.placed)
			passes = passes && q.Min <= top.counts[i] && top.counts[i] <= q.Max
		}
		return passes
	})
	return passes
}

// tally counts some groups in a top that is being filled.
type tally struct {
	problem *Problem
	place   map[int32]int // by a group's number: where its count is
	counts  []int
	placed  int
}

func (a *auditor) newTally(findings []cause.Finding) *tally {
	t := &tally{problem: a.problem, place: map[int32]int{}, counts: make([]int, len(findings))}
	for i, f := range findings {
		t.place[a.problem.GroupID[f.Group]] = i
	}
	return t
}

// eachGroupOf visits the places of the counted groups that a row is in.
func (t *tally) eachGroupOf(row int32, visit func(i int)) {
	for _, g := range t.problem.GroupsOf[t.problem.ClassOf[row]] {
		if i, counted := t.place[g]; counted {
			visit(i)
		}
	}
}

// fill places k rows of a ranking in an order that its near-ties allow. Of the rows that may
// come next, it takes the most urgent. It stops early if goOn, which may be nil, says so.
func (t *tally) fill(ranking *ties.Ranking, k int, urgency func(i, count int) float64, goOn func() bool) {
	// mostChoices bounds the work where a great many blocks are near-tied.
	const mostChoices = 1024
	blocks := slices.Clone(ranking.Blocks)
	urgencyOf := func(b ties.Block) (total float64) {
		t.eachGroupOf(ranking.Rows[b.Start], func(i int) { total += urgency(i, t.counts[i]) })
		return total
	}
	for t.placed < k {
		choices := 1
		for choices < min(len(blocks), mostChoices) && blocks[0].Position-blocks[choices].Position <= ranking.Tie {
			choices++
		}
		ranking.Spend(8 * choices)
		next := 0
		for i := 1; i < choices; i++ {
			if cmp.Less(urgencyOf(blocks[next]), urgencyOf(blocks[i])) {
				next = i
			}
		}
		t.eachGroupOf(ranking.Rows[blocks[next].Start], func(i int) { t.counts[i]++ })
		t.placed++
		blocks[next].Start++
		if blocks[next].Start == blocks[next].End {
			copy(blocks[1:], blocks[:next])
			blocks = blocks[1:]
		}
		if goOn != nil && !goOn() {
			return
		}
	}
}
