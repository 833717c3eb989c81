package rule

import (
	"errors"
	"math/big"
)

// IsPrefix reports whether the terms are about every prefix of a top.
func (t *Terms) IsPrefix() bool { return t.Selection.EveryPrefix || t.Measure == FairStar }

// Prefix returns the range of a [PrefixQuota] among the first k rows.
func (r *Rule) Prefix(k int) Range {
	q := Range{Rule: r, K: k, Max: k}
	if r.Minimums != nil {
		q.Min = r.Minimums[k-1]
	}
	if r.Maximums != nil {
		q.Max = r.Maximums[k-1]
	}
	return q
}

// bindingPrefixes returns the ranges that their neighbours do not imply. A count never falls as
// the prefix grows, so a minimum matters where it rises, and a maximum just before it rises.
func (r *Rule) bindingPrefixes() (ranges []Range) {
	for k := 1; k <= r.K; k++ {
		q := r.Prefix(k)
		if k > 1 && q.Min <= r.Prefix(k-1).Min {
			q.Min = 0
		}
		if k < r.K && q.Max >= r.Prefix(k+1).Max {
			q.Max = k
		}
		if q.Min > 0 || q.Max < k {
			ranges = append(ranges, q)
		}
	}
	return ranges
}

// fairStarMeasure gives every prefix the minimum of the FA*IR test.
type fairStarMeasure struct{}

// fairStarTest is all that a table of minimums depends on.
type fairStarTest struct {
	k                        int
	proportion, significance float64
}

func (fairStarMeasure) name() string { return "fair_star" }

func (fairStarMeasure) validate(r *Requirement) error {
	isChance := func(x *big.Rat) bool {
		rounded, _ := orZero(x).Float64()
		return rounded > 0 && rounded < 1
	}
	switch {
	case !isChance(r.Proportion) || !isChance(r.Significance):
		return errors.New("the proportion and the significance must be strictly between 0 and 1")
	case r.Selection.AtMark():
		return errors.New("FA*IR tests the prefixes of a top: take one in place of the pass mark")
	}
	return r.needGroups()
}

func (fairStarMeasure) compile(c *compiler, draft Rule, list List) []Rule {
	test := fairStarTest{k: draft.K}
	test.proportion, _ = draft.From.Proportion.Float64()
	test.significance, _ = draft.From.Significance.Float64()
	if c.fairStar == nil {
		c.fairStar = map[fairStarTest][]int{}
	}
	if c.fairStar[test] == nil && test.k > 0 {
		c.fairStar[test] = FairStarMinimums(test.k, test.proportion, test.significance, c.poll)
	}
	return c.perGroup(draft, list, func(r *Rule, _ int) {
		r.Kind = PrefixQuota
		r.Minimums = c.fairStar[test]
	})
}

func (fairStarMeasure) levelKind(*Bound) (LevelKind, string) {
	return 0, "it has a proportion and a significance, so state it as a share IN EVERY PREFIX"
}
