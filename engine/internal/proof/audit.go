package proof

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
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
	Value               float64
}

// auditor judges one set of weights rule by rule.
type auditor struct {
	ctx        context.Context
	judge      *Judge
	problem    *Problem
	weights, w []float64
	plain      []rows.Ranked // made only if near-ties leave a count in doubt
	list       int32         // of the rule at hand
	ranked     [3]int        // the list, and the range of tops, that the judge's ranking serves
}

// Audit returns a finding for each rule and group. The weights, of any length, are
// satisfactory exactly when all of them are OK.
func Audit(ctx context.Context, j *Judge, weights []float64) (findings []Finding) {
	a := auditor{ctx: ctx, judge: j, problem: j.problem, weights: weights, w: j.problem.Table.Direction(weights)}
	for i, r := range j.problem.Rules {
		first := len(findings)
		a.list = j.problem.ListID(r.About().List)
		switch r := r.(type) {
		case rule.Quota:
			findings = append(findings, a.quota(r))
		case rule.PrefixQuota:
			findings = append(findings, a.prefixes(r))
		case rule.ImpactRatio:
			findings = append(findings, a.ratio(r)...)
		case rule.BlackBox:
			win := blackbox.NewWindow(j.problem.Points, r)
			findings = append(findings, Finding{K: r.K, OK: j.asker.Consult(win.Panel, j.asker.Rank(&win, a.w, exact)) == blackbox.Passed})
			a.ranked = [3]int{}
		case rule.PassMark:
			findings = append(findings, a.passMark(r)...)
		}
		for n := first; n < len(findings); n++ {
			findings[n].Rule = i
		}
	}
	return findings
}

// rank returns a ranking that serves every top in a range.
func (a *auditor) rank(from, to int) *ties.Ranking {
	if wanted := [3]int{int(a.list), from, to}; a.ranked != wanted {
		a.ranked = wanted
		a.judge.rankTops(a.problem.everything[a.list], a.w, exact, int32(from), int32(to))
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
		for i, placed := 0, 0; placed < q.K; i++ {
			row := int32(a.plain[i].Row)
			if a.judge.ranking.Spend(4); q.List != nil {
				if _, listed := slices.BinarySearch(q.List.Rows, row); !listed {
					continue
				}
			}
			if placed++; a.problem.InGroup(a.problem.ClassOf[row], a.problem.GroupID[q.Group]) {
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

func (a *auditor) ratio(r rule.ImpactRatio) (findings []Finding) {
	c := check.OfRatio(a.problem.Points, r)
	for i, g := range c.Ratio.Groups {
		findings = append(findings, a.quota(rule.Quota{Scope: r.Scope, Group: a.problem.Groups[g], K: r.K, Max: r.K}))
		findings[i].OK = a.rank(r.K, r.K).KeepsUp(c, i)
	}
	return withLeastCounts(findings, c.Ratio)
}

// withLeastCounts sets how many rows each of a ratio's groups needs, beside the others' counts.
func withLeastCounts(findings []Finding, r *check.Ratio) []Finding {
	for i := range findings {
		highest := check.Rate{Size: 1}
		for j, other := range findings {
			if x := r.Rate(j, int32(other.Count)); j != i && x.Compare(highest) > 0 {
				highest = x
			}
		}
		findings[i].AtLeast = sort.Search(int(r.Sizes[i])+1, func(count int) bool { return r.Allows(r.Rate(i, int32(count)), highest) })
	}
	return findings
}

// passMark counts rows that are near-tied with the mark as reaching it.
func (a *auditor) passMark(r rule.PassMark) (findings []Finding) {
	c := check.OfPassMark(a.problem.Points, r)
	s := a.judge.selectAll(a.problem.everything[a.list].AtMark(a.problem.Points, r.Mark), a.w, exact)
	k := s.Sure.All + s.Tied.All
	low, high := func(g int32) int32 { return s.Sure.In[g] }, func(g int32) int32 { return s.Sure.In[g] + s.Tied.In[g] }
	finding := func(g, atLeast, atMost int32, ok bool) Finding {
		return Finding{
			Group: a.problem.Groups[g], K: int(k), Count: int(high(g)), Fewest: int(low(g)), Most: int(high(g)),
			AtLeast: int(atLeast), AtMost: int(min(atMost, k)), OK: ok,
		}
	}
	switch ok := c.AtMark(s) == check.Holds; {
	case c.Ratio != nil:
		for i, keepsUp := range c.Ratio.KeepUp(low, high) {
			findings = append(findings, finding(c.Ratio.Groups[i], 0, k, keepsUp))
		}
		if findings == nil { // with nobody in the list, it selects nobody
			return []Finding{finding(a.problem.GroupID[r.Groups[0]], 0, k, false)}
		}
		return withLeastCounts(findings, c.Ratio)
	case c.Share != nil:
		return []Finding{finding(c.Group, c.Share.Own.Of(k), k-c.Share.Others.Of(k), ok)}
	default:
		return []Finding{finding(c.Group, int32(min(max(r.Min, 0), math.MaxInt32)), c.Max, ok)}
	}
}

// AuditLimit returns the finding on a limit.
func AuditLimit(l rule.Limit, weights []float64) Finding {
	w := geom.Shares(geom.Unit(weights))
	depth, _ := halfSpaces(l).Depth(w)
	return Finding{Value: floats.Dot(l.Coefficients, w), OK: depth >= -limitTolerance}
}
