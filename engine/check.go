package engine

import (
	"cmp"
	"math/bits"
)

// check is one condition on the counts of groups among the first k rows: a
// group's count lies from min to max, or, if ratio is set, the ratio holds.
type check struct {
	k, group, min, max int32
	ratio              *ratio
}

// ratio requires each group's selection rate to be at least num/den of any other's.
type ratio struct {
	groups, sizes []int32
	num, den      uint64
	strict        bool
}

// counter bounds a group's count among the first k rows.
type counter interface {
	count(group, k int32) (least, most int32)
}

// decide returns Satisfactory or Violating if every count within the counter's
// bounds gives that verdict, and Mixed otherwise.
func (c *check) decide(counts counter) State {
	if c.ratio != nil {
		return c.ratio.decide(counts, c.k)
	}
	return c.within(counts.count(c.group, c.k))
}

// within is decide for a quota whose count lies from least to most.
func (c *check) within(least, most int32) State {
	switch {
	case most < c.min || least > c.max:
		return Violating
	case least >= c.min && most <= c.max:
		return Satisfactory
	}
	return Mixed
}

// rate is a group's count in the top over its size.
type rate struct{ count, size uint64 }

func (a rate) compare(b rate) int { return cmp.Compare(a.count*b.size, b.count*a.size) }

// allows reports whether the rate low is high enough beside the rate high.
func (r *ratio) allows(low, high rate) bool {
	hi1, lo1 := bits.Mul64(low.count*high.size, r.den)
	hi2, lo2 := bits.Mul64(high.count*low.size, r.num)
	order := cmp.Or(cmp.Compare(hi1, hi2), cmp.Compare(lo1, lo2))
	return order > 0 || order == 0 && !r.strict
}

// extremes returns the lowest and highest of the groups' least rates, and the
// same of their greatest rates.
func (r *ratio) extremes(counts counter, k int32) (lowest, highest [2]rate) {
	for i, group := range r.groups {
		least, most := counts.count(group, k)
		for end, count := range [2]int32{least, most} {
			x := rate{uint64(count), uint64(r.sizes[i])}
			if i == 0 || x.compare(lowest[end]) < 0 {
				lowest[end] = x
			}
			if i == 0 || x.compare(highest[end]) > 0 {
				highest[end] = x
			}
		}
	}
	return lowest, highest
}

func (r *ratio) decide(counts counter, k int32) State {
	switch lowest, highest := r.extremes(counts, k); {
	case !r.allows(lowest[1], highest[0]):
		return Violating
	case r.allows(lowest[0], highest[1]):
		return Satisfactory
	}
	return Mixed
}
