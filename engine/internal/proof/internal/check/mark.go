package check

import (
	"math/big"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Tally counts some rows, in all and by group.
type Tally struct {
	All int32
	In  []int32
}

// Reset empties the tally, for so many groups.
func (t *Tally) Reset(groups int) {
	t.All, t.In = 0, work.Sized(t.In, groups)
	clear(t.In)
}

// Add counts an item's rows.
func (t *Tally) Add(classes *rows.Classes, it rows.Item) {
	t.All += it.Rows
	for _, g := range classes.GroupsOf[it.Class] {
		t.In[g] += it.Rows
	}
}

// Selection says which rows of a list reach a pass mark, under some weights.
type Selection struct {
	// Sure rows reach it under all of them, and Unsure ones under some.
	Sure, Unsure Tally
	// Tied rows are so near the edge of a near-tie that printing the weights could move them
	// across it. A check must hold however they fall.
	Tied Tally
}

// Reset leaves in the selection only so many sure rows, in all and by group.
func (s *Selection) Reset(sure int32, sureIn []int32) {
	s.Sure = Tally{All: sure, In: append(s.Sure.In[:0], sureIn...)}
	s.Unsure.Reset(len(sureIn))
	s.Tied.Reset(len(sureIn))
}

// Share requires a group's rows, and the others', each to be at least a fraction of those selected.
type Share struct{ Own, Others Fraction }

// Fraction is Num over Den.
type Fraction struct{ Num, Den int64 }

// Of returns the fewest rows that are at least the fraction of a total.
func (f Fraction) Of(total int32) int32 { return int32((f.Num*int64(total) + f.Den - 1) / f.Den) }

// OfPassMark returns the check of a rule about a pass mark.
func OfPassMark(ps *rows.Points, r *rule.Rule) *Check {
	if r.Kind == rule.Ratio {
		return OfRatio(ps, r)
	}
	n := int(ps.Lists[ps.ListID(r.List)].Rows)
	c := OfQuota(&ps.Classes, rule.Range{Rule: r, K: n, Min: r.Min, Max: r.Max})
	c.K = 0
	if r.Kind == rule.MarkShare {
		c.Share = &Share{Own: Fraction{Den: 1}, Others: Fraction{Den: 1}}
		if r.Lower.Value != nil {
			c.Share.Own = leastFraction(r.Lower.Value, r.Lower.Strict, int64(n))
		}
		if r.Upper.Value != nil {
			rest := new(big.Rat).Sub(big.NewRat(1, 1), r.Upper.Value)
			c.Share.Others = leastFraction(rest, r.Upper.Strict, int64(n))
		}
	}
	return c
}

// leastFraction returns the least share of up to n rows that is at least x, or with strict
// more than x. It bounds such shares exactly as x does, in small numbers.
func leastFraction(x *big.Rat, strict bool, n int64) Fraction {
	enough := func(f Fraction) bool {
		order := big.NewRat(f.Num, f.Den).Cmp(x)
		return order > 0 || order == 0 && !strict
	}
	// advance takes mediants of from with toward for as long as they stay on its side of x.
	advance := func(from, toward Fraction) Fraction {
		after := func(steps int) Fraction {
			return Fraction{Num: from.Num + int64(steps)*toward.Num, Den: from.Den + int64(steps)*toward.Den}
		}
		most := int((n - from.Den) / toward.Den)
		return after(sort.Search(most, func(steps int) bool { return enough(after(steps+1)) != enough(from) }))
	}
	low, high := Fraction{Num: 0, Den: 1}, Fraction{Num: 1, Den: 1}
	if enough(low) {
		return low
	}
	if !enough(high) {
		return Fraction{Num: n + 1, Den: n}
	}
	// This descends the Stern-Brocot tree. No fraction between two neighbours in it has a smaller
	// denominator than their mediant.
	for low.Den+high.Den <= n {
		low = advance(low, high)
		high = advance(high, low)
	}
	return high
}

// AtMark returns the outcome of a check about a pass mark.
func (c *Check) AtMark(s *Selection) Outcome {
	switch {
	case !c.holdsAtMark(s, 1, 0):
		return Fails
	case c.holdsAtMark(s, 0, 1):
		return Holds
	}
	return Open
}

// holdsAtMark tries each of a check's conditions with the tied rows against it. helps is 1 if the
// unsure rows count where they would help, and harms is 1 if they count where they would harm.
func (c *Check) holdsAtMark(s *Selection, helps, harms int32) bool {
	low := func(g int32) int32 { return s.Sure.In[g] + helps*s.Unsure.In[g] }
	high := func(g int32) int32 { return s.Sure.In[g] + harms*s.Unsure.In[g] + s.Tied.In[g] }
	switch {
	case c.Share != nil:
		lowAll, highAll := s.Sure.All+helps*s.Unsure.All, s.Sure.All+harms*s.Unsure.All+s.Tied.All
		lowOthers, highOthers := lowAll-low(c.Group), highAll-high(c.Group)
		enoughOwn := low(c.Group) >= c.Share.Own.Of(low(c.Group)+highOthers)
		enoughOthers := lowOthers >= c.Share.Others.Of(lowOthers+high(c.Group))
		return lowAll > 0 && enoughOwn && enoughOthers
	case c.Ratio != nil:
		return !slices.Contains(c.Ratio.KeepUp(low, high), false) && c.Ratio.Groups != nil
	}
	return low(c.Group) >= c.Min && high(c.Group) <= c.Max
}

// KeepUp reports for each of the ratio's groups, which do not overlap, whether its low count
// is enough beside the others' high counts. None is if all the low counts are 0.
func (r *Ratio) KeepUp(low, high func(group int32) int32) []bool {
	leader := -1
	highest, second := Rate{Size: 1}, Rate{Size: 1}
	anybody := false
	for i, g := range r.Groups {
		if x := r.Rate(i, high(g)); x.Compare(highest) > 0 {
			leader = i
			highest, second = x, highest
		} else if x.Compare(second) > 0 {
			second = x
		}
		anybody = anybody || low(g) > 0
	}
	keeps := make([]bool, len(r.Groups))
	for i, g := range r.Groups {
		own := r.Rate(i, low(g))
		rival := highest
		if i == leader {
			rival = second
		}
		keeps[i] = anybody && r.Allows(own, rival) && (!r.Strict || r.Num < r.Den)
	}
	return keeps
}
