package sql

import (
	"context"
	"fmt"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// maxPrefixes bounds the prefixes of one rule, over all its groups.
const maxPrefixes = 10_000_000

// Compile returns the engine's rules for a table of so many rows, given the groups
// that the rule's expressions gave there. A passes rule takes a judge instead.
// All arithmetic on decimals is exact.
func (r Rule) Compile(ctx context.Context, rows int, groups []*engine.Group, judge engine.Judge) ([]engine.Rule, error) {
	k := rows
	if r.topIsShare {
		k = ceiling(r.top, rows)
	} else if r.top != nil && r.top.Cmp(big.NewRat(int64(rows), 1)) > 0 {
		return nil, fmt.Errorf("%s: k is %s, above the number of rows: take a top of 1 to %d", r.Text, r.top.RatString(), rows)
	} else if r.top != nil {
		k = floor(r.top, 1)
	}
	if (r.everyPrefix || r.kind == "fair_star") && k*len(groups) > maxPrefixes {
		return nil, fmt.Errorf("%s: %d prefixes over all groups, past the limit of %d: take a smaller top", r.Text, k*len(groups), maxPrefixes)
	}
	var minimums []int
	switch r.kind {
	case "passes":
		return []engine.Rule{engine.BlackBox{Name: r.Text, K: k, Judge: judge}}, nil
	case "impact_ratio":
		return []engine.Rule{engine.ImpactRatio{Name: r.Text, Groups: groups, K: k, Ratio: r.lower.offset, Strict: r.strict}}, nil
	case "fair_star":
		p, _ := r.proportion.Float64()
		alpha, _ := r.significance.Float64()
		var err error
		if minimums, err = engine.FairStar(ctx, k, p, alpha); err != nil {
			return nil, fmt.Errorf("%s: %w", r.Text, err)
		}
	}
	rules := make([]engine.Rule, len(groups))
	for i, g := range groups {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		population := big.NewRat(int64(len(g.Rows)), int64(rows))
		lower, upper := r.lower.at(population), r.upper.at(population)
		switch {
		case minimums != nil:
			rules[i] = engine.PrefixQuota{Name: r.Text, Group: g, Min: minimums}
		case r.everyPrefix:
			rules[i] = engine.PrefixQuota{Name: r.Text, Group: g, Min: prefixes(lower, k, floor), Max: prefixes(upper, k, ceiling)}
		default:
			rules[i] = r.quota(g, k, lower, upper)
		}
	}
	return rules, nil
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
