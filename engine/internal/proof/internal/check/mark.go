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
	s.Sure = Tally{sure, append(s.Sure.In[:0], sureIn...)}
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
		c.Share = &Share{Fraction{0, 1}, Fraction{0, 1}}
		if r.Lower.Value != nil {
			c.Share.Own = leastFraction(r.Lower.Value, r.Lower.Strict, int64(n))
		}
		if r.Upper.Value != nil {
			c.Share.Others = leastFraction(new(big.Rat).Sub(big.NewRat(1, 1), r.Upper.Value), r.Upper.Strict, int64(n))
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
	low, high := Fraction{0, 1}, Fraction{1, 1}
	if enough(low) {
		return low
	} else if !enough(high) {
		return Fraction{n + 1, n}
	}
	// No fraction between two such neighbours has a smaller denominator than their mediant.
	for low.Den+high.Den <= n {
		for _, side := range [2][2]*Fraction{{&low, &high}, {&high, &low}} {
			from, toward := *side[0], *side[1]
			after := func(steps int) Fraction {
				return Fraction{from.Num + int64(steps)*toward.Num, from.Den + int64(steps)*toward.Den}
			}
			*side[0] = after(sort.Search(int((n-from.Den)/toward.Den), func(steps int) bool { return enough(after(steps+1)) != enough(from) }))
		}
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

// holdsAtMark tries each of a check's conditions with the tied rows against it. It counts
// each unsure row helps times where it would help, and harms times where it would harm.
func (c *Check) holdsAtMark(s *Selection, helps, harms int32) bool {
	low := func(g int32) int32 { return s.Sure.In[g] + helps*s.Unsure.In[g] }
	high := func(g int32) int32 { return s.Sure.In[g] + harms*s.Unsure.In[g] + s.Tied.In[g] }
	switch {
	case c.Share != nil:
		lowAll, highAll := s.Sure.All+helps*s.Unsure.All, s.Sure.All+harms*s.Unsure.All+s.Tied.All
		lowOthers, highOthers := lowAll-low(c.Group), highAll-high(c.Group)
		return lowAll > 0 && low(c.Group) >= c.Share.Own.Of(low(c.Group)+highOthers) && lowOthers >= c.Share.Others.Of(lowOthers+high(c.Group))
	case c.Ratio != nil:
		return !slices.Contains(c.Ratio.KeepUp(low, high), false) && c.Ratio.Groups != nil
	}
	return low(c.Group) >= c.Min && high(c.Group) <= c.Max
}

// KeepUp reports for each of the ratio's groups, which do not overlap, whether its low count
// is enough beside the others' high counts. None is if all the low counts are 0.
func (r *Ratio) KeepUp(low, high func(group int32) int32) []bool {
	leader, highest, second, anybody := -1, Rate{0, 1}, Rate{0, 1}, false
	for i, g := range r.Groups {
		if x := r.Rate(i, high(g)); x.Compare(highest) > 0 {
			leader, highest, second = i, x, highest
		} else if x.Compare(second) > 0 {
			second = x
		}
		anybody = anybody || low(g) > 0
	}
	keeps := make([]bool, len(r.Groups))
	for i, g := range r.Groups {
		own, rival := r.Rate(i, low(g)), highest
		if i == leader {
			rival = second
		}
		keeps[i] = anybody && r.Allows(own, rival) && (!r.Strict || r.Num < r.Den)
	}
	return keeps
}
