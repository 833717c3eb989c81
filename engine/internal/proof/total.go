package proof

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// poolOf returns the cutoffs of some rules that share one total. It returns none if they demand nothing.
func (pr *Problem) poolOf(rules []rule.Rule) (pool []Cutoff) {
	forms := slices.DeleteFunc(check.FormsOf(rules[0].Amount), func(f check.Form) bool {
		return f.CountsKnown() && slices.ContainsFunc(rules, pr.alwaysSelectsKnown)
	})
	if len(forms) == 0 {
		return nil
	}
	for i := range rules {
		checks := make([]*Check, len(forms))
		for at, form := range forms {
			checks[at] = check.OfTotal(pr.Points, &rules[i], form)
		}
		part := pr.selectionOf(&rules[i]).ForTotal(pr.Points, checks)
		part.Joined = i+1 < len(rules)
		pool = append(pool, part)
	}
	return pool
}

// selectionOf returns a cutoff of all the rows of a rule's list, at its mark if it has one.
func (pr *Problem) selectionOf(r *rule.Rule) Cutoff {
	all := pr.everything[pr.ListID(r.List)]
	if r.AtMark() {
		return all.AtMark(pr.Points, r.Mark)
	}
	return all
}

// alwaysSelectsKnown reports whether a rule's top is larger than the number of unknown values in its list.
func (pr *Problem) alwaysSelectsKnown(r rule.Rule) bool {
	unknown := 0
	list := &pr.Lists[pr.ListID(r.List)]
	for item := list.First; item < list.End && unknown < r.K; item++ {
		for _, row := range pr.RowsAt(item) {
			if math.IsNaN(r.Amount.Values[row]) {
				unknown++
			}
		}
	}
	return unknown < r.K
}

// choice is the rows that one list selects under some weights, however their ties fall.
type choice struct {
	// sure items are selected. At a mark, each of those in doubt may be.
	sure, inDoubt []int32
	// ranking fills so many more places of a top. It is nil at a mark.
	ranking *ties.Ranking
	places  int32
}

// choose returns what a cutoff of lead items selects under w. That lasts until the judge or
// the ranking is used again.
func (j *Judge) choose(b *Cutoff, k int32, w []float64, margin ties.Margin, ranking *ties.Ranking) choice {
	ps := j.problem.Points
	f := bound.SingleFrame(ps, w)
	d := j.histogram.Divide(b, k, &f)
	c := choice{sure: d.Sure}
	if b.Mark == 0 {
		ranking.Rank(d.Free, w, margin)
		c.ranking = ranking
		c.places = k - b.Above - d.SureRows
		return c
	}
	for _, item := range d.Free {
		ranking.Spend(4 * len(w))
		switch ties.SideOfMark(ps, item, b.Mark, w, margin) {
		case ties.Reaches:
			c.sure = append(c.sure, item)
		case ties.InDoubt:
			c.inDoubt = append(c.inDoubt, item)
		case ties.FallsShort:
		}
	}
	return c
}

// addLeast returns a sum with the least that a choice gains.
func (c *choice) addLeast(sum rows.Sum, t *check.Total) rows.Sum {
	sum = t.AddPoints(sum, c.sure)
	for i, item := range c.inDoubt {
		if t.At(item).Mean < 0 {
			sum = t.AddPoints(sum, c.inDoubt[i:i+1])
		}
	}
	if c.ranking != nil {
		sum = sum.Plus(c.ranking.LeastTotal(c.places, &t.Form))
	}
	return sum
}

// leastTotals returns the least that each open form of a pool gains under w.
func (j *Judge) leastTotals(pool []Cutoff, w []float64, margin ties.Margin) []rows.Sum {
	least := make([]rows.Sum, len(pool[0].Open))
	for i := range pool {
		b := &pool[i]
		chosen := j.choose(b, b.Open[0].K, w, margin, j.ranking)
		for at, c := range b.Open {
			j.ranking.Spend(16 + len(chosen.sure)/2)
			least[at] = chosen.addLeast(least[at].Plus(b.Sums[at]), c.Total)
		}
	}
	return least
}

// missedTotal is [Judge.shortfall] for one pool, which may be nil.
func (j *Judge) missedTotal(pool []Cutoff, w []float64, margin ties.Margin) (short int32) {
	if pool == nil {
		return 0
	}
	least := j.leastTotals(pool, w, margin)
	const mostRows = 1 << 16
	for at, c := range pool[0].Open {
		if over := least[at].Over(c.Total.Need); over < 0 {
			short += 1 + int32(min(-over/c.Total.Unit, mostRows))
		}
	}
	return short
}

// failingTotal returns how w fails a pool, which may be nil, or nil if it does not. The failure
// lasts for as long as that of each list does.
func failingTotal(j *Judge, pool []Cutoff, w []float64) failure {
	if j.missedTotal(pool, w, exact) == 0 {
		return nil
	}
	var failures []failure
	for i := range pool {
		b := &pool[i]
		if b.Mark != 0 {
			failures = append(failures, failingSelection(j, b, w))
			continue
		}
		r := &ties.Ranking{Points: j.ranking.Points, Meter: j.ranking.Meter}
		r.Rank(b.Items, w, exact)
		places := b.Open[0].K - b.Above
		worst := make([]rows.Sum, len(b.Open))
		for at, c := range b.Open {
			worst[at] = r.LeastTotal(places, &c.Total.Form)
		}
		narrowTie(r, func() bool {
			for at, c := range b.Open {
				if worst[at].Less(r.LeastTotal(places, &c.Total.Form)) {
					return false
				}
			}
			return true
		})
		failures = append(failures, failingTop(r, places).eachOvertaking)
	}
	return func(v []float64, visit func(a, b int32, depth float64)) {
		for _, f := range failures {
			f(v, visit)
		}
	}
}

// breaksAtMark reports whether w breaks a check of the i-th cutoff of all weights, which has a mark.
func (j *Judge) breaksAtMark(i int, w []float64) bool {
	cutoffs := j.problem.root.cutoffs
	if !cutoffs[i].IsTotal() {
		return j.missed(&cutoffs[i], w, exact, false) > 0
	}
	for i > 0 && cutoffs[i-1].Joined {
		i--
	}
	return j.missedTotal(bound.PoolAt(cutoffs, i), w, exact) > 0
}
