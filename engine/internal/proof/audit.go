package proof

import (
	"context"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Finding is how one group fares under one rule. The engine's own Finding describes its fields.
type Finding struct {
	Rule                int
	Group               *rows.Group
	K                   int
	Count, Fewest, Most int
	AtLeast, AtMost     int
	OK                  bool
}

// auditor judges one set of weights rule by rule.
type auditor struct {
	ctx        context.Context
	judge      *Judge
	problem    *Problem
	weights, w []float64
	plain      []rows.Ranked // made only if near-ties leave a count in doubt
	from, to   int           // the tops that the judge's ranking serves
}

// Audit returns a finding for each rule and group. The weights, of any length, are
// satisfactory exactly when all of them are OK.
func Audit(ctx context.Context, j *Judge, weights []float64) (findings []Finding) {
	a, boxes := auditor{ctx: ctx, judge: j, problem: j.problem, weights: weights, w: j.problem.Table.Direction(weights)}, 0
	for i, r := range j.problem.Rules {
		first := len(findings)
		switch r := r.(type) {
		case rule.Quota:
			findings = append(findings, a.quota(r))
		case rule.PrefixQuota:
			findings = append(findings, a.prefixes(r))
		case rule.ImpactRatio:
			findings = append(findings, a.ratio(r)...)
		case rule.BlackBox:
			ranking := j.boxes.rank(j.problem.root.window, a.w, exact)
			findings = append(findings, Finding{K: r.K, OK: j.boxes.ask(boxes, ranking.Rows[:r.K]) && j.boxes.passesEveryOrder(boxes, ranking)})
			a.to, boxes = 0, boxes+1
		}
		for n := first; n < len(findings); n++ {
			findings[n].Rule = i
		}
	}
	return findings
}

// rank returns a ranking that serves every top in a range.
func (a *auditor) rank(from, to int) *ties.Ranking {
	if a.from != from || a.to != to {
		a.from, a.to = from, to
		a.judge.rankTops(a.problem.everything, a.w, exact, int32(from), int32(to))
	}
	return a.judge.ranking
}

func (a *auditor) quota(q rule.Quota) Finding {
	least, most := a.rank(q.K, q.K).Count(a.problem.GroupID[q.Group], int32(q.K))
	return a.finding(q, least, most)
}

func (a *auditor) finding(q rule.Quota, least, most int32) Finding {
	f := Finding{Group: q.Group, K: q.K, Count: int(least), Fewest: int(least), Most: int(most), AtLeast: max(q.Min, 0), AtMost: min(q.Max, q.K)}
	if f.OK = f.Fewest >= q.Min && f.Most <= q.Max; least < most {
		if a.plain == nil {
			a.plain = rows.Rank[rows.Ranked](a.ctx, a.problem.Table, a.weights)
		}
		f.Count = 0
		for _, r := range a.plain[:q.K] {
			if a.problem.InGroup(a.problem.ClassOf[r.Row], a.problem.GroupID[q.Group]) {
				f.Count++
			}
		}
	}
	return f
}

func (a *auditor) prefixes(quota rule.PrefixQuota) Finding {
	r, group := a.rank(1, quota.Top()), a.problem.GroupID[quota.Group]
	var counted, sure int32
	for k := 1; ; k++ {
		settled := r.Settled(int32(k))
		if settled > counted {
			sure += r.CountIn(r.Rows[counted:settled], group)
		} else {
			sure -= r.CountIn(r.Rows[settled:counted], group)
		}
		counted = settled
		least, most := r.Doubtful(group, int32(k))
		if q := quota.At(k); k == quota.Top() || int(sure+least) < q.Min || int(sure+most) > q.Max {
			return a.finding(q, sure+least, sure+most)
		}
	}
}

func (a *auditor) ratio(r rule.ImpactRatio) []Finding {
	c, findings := check.OfRatio(&a.problem.Classes, r), make([]Finding, len(r.Groups))
	for i, g := range r.Groups {
		findings[i] = a.quota(rule.Quota{Group: g, K: r.K, Max: r.K})
	}
	for i := range findings {
		f, highest := &findings[i], check.Rate{Size: 1}
		for j, other := range findings {
			if x := c.Ratio.Rate(j, int32(other.Count)); j != i && x.Compare(highest) > 0 {
				highest = x
			}
		}
		f.AtLeast = sort.Search(len(f.Group.Rows)+1, func(count int) bool { return c.Ratio.Allows(c.Ratio.Rate(i, int32(count)), highest) })
		f.OK = a.rank(r.K, r.K).KeepsUp(c, i)
	}
	return findings
}
