package rule

import (
	"errors"
	"math/big"
)

// shareMeasure bounds a group's share of the selected rows.
type shareMeasure struct{}

func (shareMeasure) name() string { return "share" }

func (shareMeasure) validate(r *Requirement) error {
	switch {
	case r.hasBound(func(b *Bound) bool { return b.Rows != nil }):
		return errors.New("a share is bounded by Share and Population: leave Rows nil, or measure a count")
	case r.Selection.EveryPrefix && (r.StrictLower || r.StrictUpper):
		return errors.New("the bounds on every prefix are rounded outward, and so cannot be strict")
	}
	return r.needGroups()
}

func (shareMeasure) compile(c *compiler, draft Rule, list List) []Rule {
	terms := &draft.From.Terms
	return c.perGroup(draft, list, func(r *Rule, size int) {
		shareOf := func(b *Bound) *big.Rat {
			if b == nil {
				return nil
			}
			return b.ShareFor(size, list.Rows)
		}
		switch {
		case terms.Selection.AtMark():
			r.Kind = MarkShare
			r.Lower = fractionOf(shareOf(terms.Lower), terms.StrictLower, false)
			r.Upper = fractionOf(shareOf(terms.Upper), terms.StrictUpper, true)
		case terms.Selection.EveryPrefix:
			r.Kind = PrefixQuota
			r.Minimums = prefixCounts(shareOf(terms.Lower), r.K, floor)
			r.Maximums = prefixCounts(shareOf(terms.Upper), r.K, ceiling)
		default:
			r.setQuota(size, list)
		}
	})
}

func (shareMeasure) levelKind(b *Bound) (LevelKind, string) {
	switch {
	case b.Population == nil:
		return ShareLevel, ""
	case b.Share == nil:
		return FactorLevel, ""
	case b.Population.Cmp(one) == 0:
		return OffsetLevel, ""
	}
	return 0, "it has both a factor and an offset of population, so keep one of them"
}

// fractionOf returns a bound from 0 to 1 that allows the same shares as one that may lie outside.
func fractionOf(share *big.Rat, strict, isUpper bool) Fraction {
	switch {
	case share == nil:
		return Fraction{}
	case share.Sign() < 0:
		return Fraction{Value: new(big.Rat), Strict: isUpper}
	case share.Cmp(one) > 0:
		return Fraction{Value: one, Strict: !isUpper}
	}
	return Fraction{Value: share, Strict: strict}
}

// prefixCounts returns a share of each prefix of a top, in whole rows. It is nil for no share.
func prefixCounts(share *big.Rat, k int, round func(*big.Rat, int) int) []int {
	if share == nil {
		return nil
	}
	counts := make([]int, k)
	for i := range counts {
		counts[i] = round(share, i+1)
	}
	return counts
}
