package proof

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// auditor judges one set of weights rule by rule.
type auditor struct {
	ctx     context.Context
	judge   *Judge
	problem *Problem
	// weights are as they were given, and unit is their direction.
	weights, unit []float64
	// ranked is what the judge's ranking serves.
	ranked rankedTops
	// plain has each list's rows as a plain sort orders them. It is made only if near-ties leave
	// a count in doubt.
	plain map[*rows.Group][]int32
}

// rankedTops is a range of tops in one list.
type rankedTops struct {
	list     *rows.Group
	from, to int
}

// Audit returns a finding for each rule about the ranking, list and group. The weights, of any
// length, meet those rules exactly when all of them are OK.
func Audit(ctx context.Context, j *Judge, weights []float64) (findings []cause.Finding) {
	a := auditor{ctx: ctx, judge: j, problem: j.problem, weights: weights, unit: j.problem.Table.Direction(weights)}
	for rules := j.problem.Rules; len(rules) > 0; {
		if rules[0].StandsFor != nil {
			rules = rules[1:]
			continue
		}
		if rules[0].Kind == rule.Total {
			pooled := rule.PoolAt(rules)
			findings = append(findings, a.total(pooled))
			rules = rules[len(pooled):]
			continue
		}
		// A rule as it is written holds or fails for a list as a whole, so its groups go together.
		n := 1
		for n < len(rules) && isJudgedWith(&rules[n], &rules[0]) {
			n++
		}
		first := len(findings)
		for i := range n {
			findings = append(findings, a.audit(&rules[i])...)
		}
		a.diagnose(rules[:n], findings[first:])
		rules = rules[n:]
	}
	return findings
}

// isJudgedWith reports whether two rules are parts of one verdict on one list.
func isJudgedWith(a, b *rule.Rule) bool {
	return a.From == b.From && a.List == b.List && a.Small == b.Small
}

// audit returns a rule's findings, with no causes yet.
func (a *auditor) audit(r *rule.Rule) []cause.Finding {
	switch r.Kind {
	case rule.Quota, rule.MarkShare:
		if r.AtMark() {
			return a.passMark(r)
		}
		return []cause.Finding{a.count(r.Range(), r.Groups[0])}
	case rule.PrefixQuota:
		return []cause.Finding{a.prefixes(r)}
	case rule.Ratio:
		if r.AtMark() {
			return a.passMark(r)
		}
		return a.ratio(r)
	case rule.BlackBox:
		return []cause.Finding{a.blackBox(r)}
	case rule.Total:
	}
	return nil
}

func (a *auditor) listOf(r *rule.Rule) *rows.List { return &a.problem.Lists[a.problem.ListID(r.List)] }

// newFinding returns what is known of a group under a rule, whatever the weights.
func (a *auditor) newFinding(r *rule.Rule, g *rows.Group) cause.Finding {
	list := a.listOf(r)
	f := cause.Finding{
		Rule: r.From.Number, Name: r.Name(), Group: g, List: r.List,
		K: r.K, Top: r.K, ListRows: int(list.Rows), Ineligible: r.Ineligible[g], Small: r.Small,
	}
	if r.Census != nil {
		f.Ungrouped = r.Census.Ungrouped
		f.ListIneligible = r.Census.Ineligible
		f.ListRows += f.ListIneligible
	}
	if g != nil {
		f.Size = int(list.GroupRows[a.problem.GroupID[g]]) + f.Ineligible
	}
	return f
}

// rank returns a ranking of a rule's list that serves every top in a range.
func (a *auditor) rank(r *rule.Rule, from, to int) *ties.Ranking {
	if wanted := (rankedTops{list: r.List, from: from, to: to}); a.ranked != wanted {
		a.ranked = wanted
		a.judge.rankTops(a.problem.everything[a.problem.ListID(r.List)], a.unit, exact, int32(from), int32(to))
	}
	return a.judge.ranking
}

// plainOrder returns a list's rows as a plain sort orders them.
func (a *auditor) plainOrder(list *rows.Group) []int32 {
	if a.plain == nil {
		a.plain = rankLists(a.ctx, a.problem, a.weights)
	}
	return a.plain[list]
}

// rankLists returns the rows of each of a problem's lists, best first.
func rankLists(ctx context.Context, pr *Problem, weights []float64) map[*rows.Group][]int32 {
	ranking := rows.Rank[rows.Ranked](ctx, pr.Table, weights)
	whole, place := make([]int32, len(ranking)), make([]int32, len(ranking))
	for i, ranked := range ranking {
		whole[i] = int32(ranked.Row)
		place[ranked.Row] = int32(i)
	}
	orders := map[*rows.Group][]int32{nil: whole}
	for i := range pr.Rules {
		if list := pr.Rules[i].List; orders[list] == nil {
			orders[list] = slices.Clone(rows.Below(list.Rows, len(whole)))
			slices.SortFunc(orders[list], func(a, b int32) int { return int(place[a] - place[b]) })
		}
	}
	return orders
}

// plainCount returns a group's count in a top of a plain sort, given what ties allow.
func (a *auditor) plainCount(r *rule.Rule, group int32, k int, fewest, most int32) int {
	if fewest == most {
		return int(fewest)
	}
	a.judge.ranking.Spend(4 * k)
	return int(a.problem.CountIn(a.plainOrder(r.List)[:k], group))
}

// count holds a group's count in a top to a range.
func (a *auditor) count(q rule.Range, g *rows.Group) cause.Finding {
	fewest, most := a.rank(q.Rule, q.K, q.K).Count(a.problem.GroupID[g], int32(q.K))
	return a.countWithin(q, g, fewest, most)
}

// countWithin is count for one that ties take from fewest to most.
func (a *auditor) countWithin(q rule.Range, g *rows.Group, fewest, most int32) cause.Finding {
	f := a.newFinding(q.Rule, g)
	f.K = q.K
	f.Count = a.plainCount(q.Rule, a.problem.GroupID[g], q.K, fewest, most)
	f.InTop = f.Count
	f.Fewest, f.Most = int(fewest), int(most)
	f.AtLeast, f.AtMost = max(q.Min, 0), min(q.Max, q.K)
	f.Needed = f.AtLeast
	f.OK = f.Fewest >= q.Min && f.Most <= q.Max
	return f
}

// eachPrefix shows visit each prefix's range, and the counts that ties allow there, until it returns false.
func (a *auditor) eachPrefix(r *rule.Rule, visit func(q rule.Range, fewest, most int32) bool) {
	ranking, group := a.rank(r, 1, r.K), a.problem.GroupID[r.Groups[0]]
	var counted, sure int32
	for k := 1; k <= r.K; k++ {
		settled := ranking.Settled(int32(k))
		if settled > counted {
			sure += ranking.CountIn(ranking.Rows[counted:settled], group)
		} else {
			sure -= ranking.CountIn(ranking.Rows[settled:counted], group)
		}
		counted = settled
		fewest, most := ranking.Doubtful(group, int32(k))
		if !visit(r.Prefix(k), sure+fewest, sure+most) {
			return
		}
	}
}

// prefixes returns the finding on the first prefix that fails, or else on the longest.
func (a *auditor) prefixes(r *rule.Rule) (f cause.Finding) {
	a.eachPrefix(r, func(q rule.Range, fewest, most int32) bool {
		if q.K < r.K && int(fewest) >= q.Min && int(most) <= q.Max {
			return true
		}
		f = a.countWithin(q, r.Groups[0], fewest, most)
		return false
	})
	if f.K < r.K {
		group := a.problem.GroupID[r.Groups[0]]
		fewest, most := a.rank(r, 1, r.K).Count(group, int32(r.K))
		f.InTop = a.plainCount(r, group, r.K, fewest, most)
	}
	return f
}

func (a *auditor) ratio(r *rule.Rule) (findings []cause.Finding) {
	c := check.OfRatio(a.problem.Points, r)
	for i, g := range c.Ratio.Groups {
		f := a.count(rule.Range{Rule: r, K: r.K, Max: r.K}, a.problem.Groups[g])
		f.OK = a.rank(r, r.K, r.K).KeepsUp(c, i)
		findings = append(findings, f)
	}
	compareRates(findings, c.Ratio)
	for i := range findings {
		a.judge.ranking.Spend(32 * len(findings))
		findings[i].Needed = neededInTop(findings, i, c.Ratio)
	}
	return findings
}

// compareRates sets the leader, and how many rows each group needs beside the others' counts.
func compareRates(findings []cause.Finding, r *check.Ratio) {
	rateOf := func(i int) check.Rate { return r.Rate(i, int32(findings[i].Count)) }
	// Of equal rates, the largest group's leads.
	leader, runnerUp := 0, check.Rate{Size: 1}
	for i := 1; i < len(findings); i++ {
		behind := i
		if order := rateOf(i).Compare(rateOf(leader)); order > 0 || order == 0 && r.Sizes[i] > r.Sizes[leader] {
			leader, behind = i, leader
		}
		if rateOf(behind).Compare(runnerUp) > 0 {
			runnerUp = rateOf(behind)
		}
	}
	for i := range findings {
		rival := rateOf(leader)
		if i == leader {
			rival = runnerUp
		}
		f := &findings[i]
		f.AtLeast = sort.Search(f.Size+1, func(count int) bool { return r.Allows(r.Rate(i, int32(count)), rival) })
		f.Needed = f.AtLeast
		f.Leader = findings[leader].Rate()
	}
}

// neededInTop returns the least count with which the i-th group can keep up, given that the
// places which it does not get must go to the others.
func neededInTop(findings []cause.Finding, i int, r *check.Ratio) int {
	own := &findings[i]
	outside := own.ListRows - own.ListIneligible
	for _, f := range findings {
		outside -= f.Eligible()
	}
	return sort.Search(own.Size+1, func(count int) bool {
		rate := r.Rate(i, int32(count))
		filled := count + max(outside, 0)
		for j := 0; j < len(findings) && filled < own.K; j++ {
			if j == i {
				continue
			}
			isTooMany := func(n int) bool { return !r.Allows(rate, r.Rate(j, int32(n))) }
			tooMany := sort.Search(findings[j].Eligible()+1, isTooMany)
			if tooMany == 0 {
				return false
			}
			filled += tooMany - 1
		}
		return filled >= own.K
	})
}

func (a *auditor) blackBox(r *rule.Rule) cause.Finding {
	window := blackbox.NewWindow(a.problem.Points, *r)
	f := a.newFinding(r, nil)
	f.OK = a.judge.asker.Consult(window.Panel, a.judge.asker.Rank(&window, a.unit, exact)) == blackbox.Passed
	a.ranked = rankedTops{} // the judge's ranking is now the window's
	return f
}

func (a *auditor) passMark(r *rule.Rule) (findings []cause.Finding) {
	c := check.OfPassMark(a.problem.Points, r)
	all := a.problem.everything[a.problem.ListID(r.List)]
	s := a.judge.selectAll(all.AtMark(a.problem.Points, r.Mark), a.unit, exact)
	selected := s.Sure.All + s.Tied.All
	low := func(g int32) int32 { return s.Sure.In[g] }
	high := func(g int32) int32 { return s.Sure.In[g] + s.Tied.In[g] }
	finding := func(g, atLeast, atMost int32, ok bool) cause.Finding {
		f := a.newFinding(r, a.problem.Groups[g])
		f.K = int(selected)
		f.Top = f.K
		f.Count = int(high(g))
		f.InTop = f.Count
		f.Fewest, f.Most = int(low(g)), f.Count
		f.AtLeast, f.AtMost = int(atLeast), int(min(atMost, selected))
		f.Needed = f.AtLeast
		f.OK = ok
		return f
	}
	switch ok := c.AtMark(s) == check.Holds; {
	case c.Ratio != nil && c.Ratio.Groups == nil: // with nobody in the list, it selects nobody
		return []cause.Finding{finding(a.problem.GroupID[r.Groups[0]], 0, selected, false)}
	case c.Ratio != nil:
		for i, keepsUp := range c.Ratio.KeepUp(low, high) {
			findings = append(findings, finding(c.Ratio.Groups[i], 0, selected, keepsUp))
		}
		compareRates(findings, c.Ratio)
		return findings
	case c.Share != nil:
		return []cause.Finding{finding(c.Group, c.Share.Own.Of(selected), selected-c.Share.Others.Of(selected), ok)}
	default:
		return []cause.Finding{finding(c.Group, int32(min(max(r.Min, 0), math.MaxInt32)), c.Max, ok)}
	}
}

// AuditLimits returns the finding on a rule about the weights themselves.
func AuditLimits(written *rule.Written, weights []float64) cause.Finding {
	shares := geom.Shares(geom.Unit(weights))
	broken := slices.IndexFunc(written.LimitsOnShares(), func(l rule.Limit) bool {
		depth, _ := halfSpaces(l).Depth(shares)
		return depth < -limitTolerance
	})
	f := cause.Finding{Rule: written.Number, Name: written.Name, OK: broken < 0, Limit: max(broken, 0)}
	f.Value = floats.Dot(written.Limits[f.Limit].Coefficients, shares) * written.Total.Sum()
	if !f.OK {
		f.Cause = cause.OutsideLimit
	}
	return f
}
