package sql

import (
	"context"
	"fmt"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

const (
	// MaxLists is the most lists that an oracle may have.
	MaxLists = 1024
	// maxPrefixes bounds the prefixes of one rule, over all its groups and lists.
	maxPrefixes = 10_000_000
)

// List is the rows of one ranking, as one rule sees them.
type List struct {
	// Members is nil for the whole table.
	Members *engine.Group
	Rows    int
	// Groups are those that the rule counts here, and Sizes their rows in the list.
	Groups []*engine.Group
	Sizes  []int
}

// Compile is [Rule.CompileLists] for a rule without PER, and a table of so many rows, given the
// groups that the rule's expressions gave there.
func (r Rule) Compile(ctx context.Context, rows int, groups []*engine.Group, judge engine.Judge) ([]engine.Rule, error) {
	if r.Per != nil {
		return nil, fmt.Errorf("%s has lists: give them to CompileLists", r.Text)
	}
	whole := List{Rows: rows, Groups: make([]*engine.Group, 0, len(groups))}
	for _, g := range groups {
		whole.Groups, whole.Sizes = append(whole.Groups, g), append(whole.Sizes, len(g.Rows))
	}
	return r.CompileLists(ctx, []List{whole}, judge)
}

// CompileLists returns the engine's rules for some lists: those of PER, or else the whole table.
// A passes rule takes a judge in place of groups. All arithmetic on decimals is exact.
func (r Rule) CompileLists(ctx context.Context, lists []List, judge engine.Judge) (rules []engine.Rule, err error) {
	if r.Limits != nil {
		for _, limit := range r.Limits {
			rules = append(rules, limit)
		}
		return rules, nil
	}
	if err := r.checkTops(lists); err != nil {
		return nil, fmt.Errorf("%s: %w", r.Text, err)
	}
	minimums := map[int][]int{} // of fair_star, by top
	for _, list := range lists {
		k := r.topOf(list)
		if r.IsFairStar() && minimums[k] == nil {
			p, _ := r.proportion.Float64()
			alpha, _ := r.significance.Float64()
			if minimums[k], err = engine.FairStar(ctx, k, p, alpha); err != nil {
				return nil, fmt.Errorf("%s: %w", r.Text, err)
			}
		}
		add := func(rule engine.Rule) {
			if list.Members != nil {
				rule = engine.Per{List: list.Members, Rule: rule}
			}
			rules = append(rules, rule)
		}
		switch {
		case r.Query != nil:
			add(engine.BlackBox{Name: r.Text, K: k, Judge: judge})
		case r.kind == "impact_ratio" && list.Groups != nil:
			add(r.ratio(list.Groups, k))
		default:
			for i, g := range list.Groups {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				add(r.count(g, k, big.NewRat(int64(list.Sizes[i]), int64(list.Rows)), minimums[k]))
			}
		}
	}
	return rules, nil
}

// topOf returns the most rows of a list that the rule can select.
func (r Rule) topOf(list List) int {
	switch {
	case r.topIsShare:
		return ceiling(r.top, list.Rows)
	case r.top != nil:
		return min(floor(r.top, 1), list.Rows)
	}
	return list.Rows
}

func (r Rule) checkTops(lists []List) error {
	total := 0
	for _, list := range lists {
		if list.Members == nil && r.top != nil && !r.topIsShare && floor(r.top, 1) > list.Rows {
			return fmt.Errorf("k is %s, above the number of rows: take a top of 1 to %d", r.top.RatString(), list.Rows)
		}
		total += r.topOf(list) * len(list.Groups)
	}
	if (r.everyPrefix || r.IsFairStar()) && total > maxPrefixes {
		return fmt.Errorf("%d prefixes over all groups, past the limit of %d: take a smaller top", total, maxPrefixes)
	}
	return nil
}

func (r Rule) ratio(groups []*engine.Group, k int) engine.Rule {
	if r.mark != nil {
		return engine.MarkRatio{Name: r.Text, Groups: groups, Mark: *r.mark, Ratio: r.lower.offset, Strict: r.strict}
	}
	return engine.ImpactRatio{Name: r.Text, Groups: groups, K: k, Ratio: r.lower.offset, Strict: r.strict}
}

// count returns the rule for one group, which is a given share of its list.
func (r Rule) count(g *engine.Group, k int, population *big.Rat, minimums []int) engine.Rule {
	lower, upper := r.lower.at(population), r.upper.at(population)
	switch {
	case minimums != nil:
		return engine.PrefixQuota{Name: r.Text, Group: g, Min: minimums}
	case r.everyPrefix:
		return engine.PrefixQuota{Name: r.Text, Group: g, Min: prefixes(lower, k, floor), Max: prefixes(upper, k, ceiling)}
	case r.mark == nil:
		return r.quota(g, k, lower, upper)
	case r.kind == "count":
		q := r.quota(g, k, lower, upper)
		return engine.MarkQuota{Name: r.Text, Group: g, Mark: *r.mark, Min: q.Min, Max: q.Max}
	}
	share := engine.MarkShare{Name: r.Text, Group: g, Mark: *r.mark}
	share.Min, share.StrictMin = asShare(lower, r.strict, false)
	share.Max, share.StrictMax = asShare(upper, r.strict, true)
	return share
}

// asShare returns a bound from 0 to 1 that allows the same shares as one that may lie outside.
func asShare(bound *big.Rat, strict, isUpper bool) (*big.Rat, bool) {
	switch {
	case bound == nil:
		return nil, false
	case bound.Sign() < 0:
		return new(big.Rat), isUpper
	case bound.Cmp(one) > 0:
		return one, !isUpper
	}
	return bound, strict
}

func (r Rule) quota(g *engine.Group, k int, lower, upper *big.Rat) engine.Quota {
	q, unit := engine.Quota{Name: r.Text, Group: g, K: k, Max: k}, k
	if r.kind == "count" {
		unit = 1
	}
	switch {
	case lower != nil && r.strict:
		q.Min = floor(lower, unit) + 1
	case lower != nil:
		q.Min = ceiling(lower, unit)
	}
	switch {
	case upper != nil && r.strict:
		q.Max = ceiling(upper, unit) - 1
	case upper != nil:
		q.Max = floor(upper, unit)
	}
	return q
}

// at returns the bound for a group with the given share of all rows, or nil for no bound.
func (b *bound) at(population *big.Rat) *big.Rat {
	if b == nil {
		return nil
	}
	value := new(big.Rat).Mul(b.factor, population)
	return value.Add(value, b.offset)
}

func prefixes(share *big.Rat, k int, round func(*big.Rat, int) int) []int {
	if share == nil {
		return nil
	}
	limits := make([]int, k)
	for i := range limits {
		limits[i] = round(share, i+1)
	}
	return limits
}

// floor returns x times n rounded down, and held to what an int32 can count.
func floor(x *big.Rat, n int) int {
	const most = 1<<31 - 2
	product := big.NewInt(int64(n))
	if product.Div(product.Mul(product, x.Num()), x.Denom()); product.CmpAbs(big.NewInt(most)) > 0 {
		return product.Sign() * most
	}
	return int(product.Int64())
}

func ceiling(x *big.Rat, n int) int { return -floor(x, -n) }

// Wording says how the numbers of each rule from [Rule.CompileLists] follow from a table, for an
// [engine.Forecast].
func (r Rule) Wording() engine.Wording {
	w := engine.Wording{Each: r.Each}
	if r.topIsShare {
		w.TopShare = r.top
	} else if r.top != nil {
		w.Top = floor(r.top, 1)
	}
	switch r.kind {
	case "fair_star":
		w.Proportion, _ = r.proportion.Float64()
		w.Significance, _ = r.significance.Float64()
	case "share", "count":
		w.Min, w.Max, w.Strict = r.wordBound(r.lower), r.wordBound(r.upper), r.strict
	}
	return w
}

func (r Rule) wordBound(b *bound) *engine.Bound {
	switch {
	case b == nil:
		return nil
	case r.kind == "count":
		return &engine.Bound{Rows: b.offset}
	}
	return &engine.Bound{Share: b.offset, Population: b.factor}
}
