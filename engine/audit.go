package engine

import (
	"context"
	"sort"
)

// Finding is how one group fares under one rule.
type Finding struct {
	// Rule is the rule's index in the oracle, and Name its name.
	Rule int
	Name string
	// Group is nil for a black box, which has only K and OK.
	Group *Group
	// K is the top that is counted: for a prefix rule, the first prefix that
	// fails, or else the longest.
	K int
	// Count is the group's rows among the first K of [Table.Rank]. Other orders of
	// near-ties give from Fewest to Most.
	Count, Fewest, Most int
	// AtLeast and AtMost are the counts allowed. For an impact ratio they follow
	// from the other groups' counts.
	AtLeast, AtMost int
	// OK says that the rule holds for the group however near-ties fall.
	OK bool
}

// Audit returns a finding for each rule and group. The weights are satisfactory
// exactly when all of them are OK.
func (ix *Index) Audit(ctx context.Context, weights []float64) (findings []Finding, err error) {
	if err := ix.table.checkWeights(weights); err != nil {
		return nil, err
	}
	err = ix.serve(func() {
		a := auditor{p: ix.ready(ctx).lead(), weights: weights, w: direction(weights)}
		boxes := 0
		for i, rule := range ix.oracle.Rules {
			first := len(findings)
			switch r := rule.(type) {
			case Quota:
				findings = append(findings, a.quota(r))
			case PrefixQuota:
				findings = append(findings, a.prefixes(r))
			case ImpactRatio:
				findings = append(findings, a.ratio(r)...)
			case BlackBox:
				l := a.p.climbWindow(a.p.root.window, a.w, exact)
				findings = append(findings, Finding{K: r.K, OK: a.p.ask(boxes, l.rows[:r.K]) && a.p.passesEveryOrder(boxes, l, r.K)})
				a.ladder, boxes = nil, boxes+1
			}
			for j := range findings[first:] {
				findings[first+j].Rule, findings[first+j].Name = i, rule.name()
			}
		}
	})
	return findings, err
}

type auditor struct {
	p          *prover
	weights, w []float64
	ranking    []Ranked // made only if near-ties leave a count in doubt
	ladder     *ladder
	from, to   int // the tops that ladder serves
}

// climb returns a ladder that serves every top in a range.
func (a *auditor) climb(from, to int) *ladder {
	if a.ladder == nil || a.from != from || a.to != to {
		a.ladder, a.from, a.to = a.p.climbTops(a.p.everything(), a.w, exact, int32(from), int32(to)), from, to
	}
	return a.ladder
}

func (a *auditor) quota(q Quota) Finding {
	least, most := a.climb(q.K, q.K).count(a.p.groupID[q.Group], int32(q.K))
	return a.finding(q, least, most)
}

func (a *auditor) finding(q Quota, least, most int32) Finding {
	f := Finding{Group: q.Group, K: q.K, Count: int(least), Fewest: int(least), Most: int(most), AtLeast: max(q.Min, 0), AtMost: min(q.Max, q.K)}
	if f.OK = f.Fewest >= q.Min && f.Most <= q.Max; least < most {
		if a.ranking == nil {
			a.ranking = a.p.table.rank(a.p.team.ctx, a.weights)
		}
		f.Count = 0
		for _, r := range a.ranking[:q.K] {
			if a.p.inGroup(a.p.classOf[r.Row], a.p.groupID[q.Group]) {
				f.Count++
			}
		}
	}
	return f
}

func (a *auditor) prefixes(r PrefixQuota) Finding {
	l, group := a.climb(1, r.top()), a.p.groupID[r.Group]
	var counted, sure int32
	for k := 1; ; k++ {
		settled := l.settled(int32(k))
		if settled > counted {
			sure += a.p.countIn(l.rows[counted:settled], group)
		} else {
			sure -= a.p.countIn(l.rows[settled:counted], group)
		}
		counted = settled
		least, most := l.doubtful(group, int32(k))
		if q := r.at(k); k == r.top() || int(sure+least) < q.Min || int(sure+most) > q.Max {
			return a.finding(q, sure+least, sure+most)
		}
	}
}

func (a *auditor) ratio(r ImpactRatio) []Finding {
	c, findings := a.p.ratioCheck(r), make([]Finding, len(r.Groups))
	for i, g := range r.Groups {
		findings[i] = a.quota(Quota{Group: g, K: r.K, Max: r.K})
	}
	for i := range findings {
		f, highest := &findings[i], rate{0, 1}
		for j, other := range findings {
			if x := (rate{uint64(other.Count), uint64(len(other.Group.Rows))}); j != i && x.compare(highest) > 0 {
				highest = x
			}
		}
		size := len(f.Group.Rows)
		f.AtLeast = sort.Search(size+1, func(count int) bool { return c.ratio.allows(rate{uint64(count), uint64(size)}, highest) })
		f.OK = a.ladder.keepsUp(c, i)
	}
	return findings
}
