// Package check states the counting rules in whole numbers, and decides them from
// bounds on the groups' counts.
//
// It promises exact arithmetic: no verdict here depends on rounding. It assumes that
// the bounds that it is given are true, and knows nothing of weights.
package check

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Outcome is what some bounds on the counts say of a check.
type Outcome uint8

// The outcomes.
const (
	Open  Outcome = iota // it holds for some counts within the bounds, and fails for others
	Holds                // for all of them
	Fails                // for all of them
)

// Check is one condition on the counts of groups among the first K rows of a list, or for a K
// of 0 among those that reach a pass mark: Group's count lies from Min to Max, unless Ratio,
// Share or Total is set.
type Check struct {
	K, Group, Min, Max int32
	Ratio              *Ratio
	Share              *Share
	Total              *Total
}

// Counter bounds a group's count among the first k rows.
type Counter interface {
	Count(group, k int32) (least, most int32)
}

// OfQuota returns the check of a quota.
func OfQuota(classes *rows.Classes, q rule.Range) *Check {
	return &Check{
		K: int32(q.K), Group: classes.GroupID[q.Group()],
		Min: int32(min(max(q.Min, 0), q.K+1)), Max: int32(min(max(q.Max, -1), q.K)),
	}
}

// OfRatio returns the check of an impact ratio, among those of its groups that have candidates in its list.
func OfRatio(ps *rows.Points, r *rule.Rule) *Check {
	ratio := &Ratio{Num: r.Lower.Value.Num().Uint64(), Den: r.Lower.Value.Denom().Uint64(), Strict: r.Lower.Strict}
	list := &ps.Lists[ps.ListID(r.List)]
	for _, g := range r.Groups {
		id := ps.GroupID[g]
		if size := list.GroupRows[id] + int32(r.Ineligible[g]); size > 0 {
			ratio.Groups = append(ratio.Groups, id)
			ratio.Sizes = append(ratio.Sizes, size)
		}
	}
	return &Check{K: int32(r.K), Ratio: ratio}
}

// OfTops returns the checks of one list's rules that count in a top, by increasing k.
func OfTops(ps *rows.Points, rules []rule.Rule) (checks []*Check) {
	for _, q := range rule.Ranges(rules) {
		if q.Min > 0 || q.Max < q.K {
			checks = append(checks, OfQuota(&ps.Classes, q))
		}
	}
	for i := range rules {
		if r := &rules[i]; r.Kind == rule.Ratio && !r.AtMark() {
			if c := OfRatio(ps, r); c.Ratio.Groups != nil {
				checks = append(checks, c)
			}
		}
	}
	slices.SortStableFunc(checks, func(a, b *Check) int { return cmp.Compare(a.K, b.K) })
	return checks
}

// Decide returns the outcome for the counter's bounds.
func (c *Check) Decide(counts Counter) Outcome {
	if c.Ratio == nil {
		return c.Within(counts.Count(c.Group, c.K))
	}
	lowest, highest := c.Ratio.Extremes(counts, c.K)
	switch {
	case !c.Ratio.Allows(lowest[1], highest[0]):
		return Fails
	case c.Ratio.Allows(lowest[0], highest[1]):
		return Holds
	}
	return Open
}

// Within is Decide for a quota whose count lies from least to most.
func (c *Check) Within(least, most int32) Outcome {
	switch {
	case most < c.Min || least > c.Max:
		return Fails
	case least >= c.Min && most <= c.Max:
		return Holds
	}
	return Open
}

// Ratio requires each group's selection rate to be at least Num/Den of any other's.
type Ratio struct {
	Groups, Sizes []int32
	Num, Den      uint64
	Strict        bool
}

// Rate is a group's count in the top over its size.
type Rate struct{ Count, Size uint64 }

// Compare orders two rates.
func (a Rate) Compare(b Rate) int { return cmp.Compare(a.Count*b.Size, b.Count*a.Size) }

// Rate returns the rate of the ratio's i-th group with a given count.
func (r *Ratio) Rate(i int, count int32) Rate {
	return Rate{Count: uint64(count), Size: uint64(r.Sizes[i])}
}

// Allows reports whether the rate low is high enough beside the rate high.
func (r *Ratio) Allows(low, high Rate) bool {
	hi1, lo1 := bits.Mul64(low.Count*high.Size, r.Den)
	hi2, lo2 := bits.Mul64(high.Count*low.Size, r.Num)
	order := cmp.Or(cmp.Compare(hi1, hi2), cmp.Compare(lo1, lo2))
	return order > 0 || order == 0 && !r.Strict
}

// Extremes returns the lowest and the highest of the groups' rates. The first of each is with
// every count at its least, and the second at its most.
func (r *Ratio) Extremes(counts Counter, k int32) (lowest, highest [2]Rate) {
	for i, group := range r.Groups {
		least, most := counts.Count(group, k)
		for end, count := range [2]int32{least, most} {
			x := r.Rate(i, count)
			if i == 0 || x.Compare(lowest[end]) < 0 {
				lowest[end] = x
			}
			if i == 0 || x.Compare(highest[end]) > 0 {
				highest[end] = x
			}
		}
	}
	return lowest, highest
}
