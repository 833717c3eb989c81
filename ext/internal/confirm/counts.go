package confirm

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// counts returns a query with a row for each list and group. Of the n rows in the list, size are
// in the group, k are selected, and count are both. Rows whose group is NULL have a row too.
func (r ranking) counts() string {
	if !r.rule.Each {
		return fmt.Sprintf("SELECT %s, count(*) AS n, sum(%s) AS size,\n"+
			"    sum(%s) AS k, sum(%[2]s AND %[3]s) AS count\n"+
			"  FROM fair_ranked GROUP BY %[1]s",
			r.partition(), r.member, r.selected())
	}
	return fmt.Sprintf("SELECT %s, sum(count(*)) OVER whole AS n, count(*) AS size,\n"+
		"    sum(sum(%s)) OVER whole AS k, sum(%[2]s) AS count\n"+
		"  FROM fair_ranked GROUP BY %[1]s WINDOW whole AS (PARTITION BY %[3]s)",
		r.partition(r.groups...), r.selected(), r.partition())
}

// quota checks a share or a count.
func (r ranking) quota() result {
	var conditions []string
	if r.terms.Lower != nil {
		conditions = append(conditions, compare("count", above(r.terms.StrictLower), r.terms.Lower, "k"))
	}
	if r.terms.Upper != nil {
		conditions = append(conditions, compare("count", below(r.terms.StrictUpper), r.terms.Upper, "k"))
	}
	if (r.terms.Selection.AtMark() || r.hasIneligible()) && r.terms.Measure == engine.MeasureShare {
		conditions = append(conditions, "k > 0")
	}
	from := "(\n  " + r.counts() + ")"
	if r.rule.Each {
		from += "\nWHERE " + label(r.groups) + " IS NOT NULL"
	}
	return r.countsResult(allOf(conditions), from)
}

// countsResult returns the rows of a query that has the columns of [ranking.counts].
func (r ranking) countsResult(ok, from string) result {
	ok = r.unlessSmall(ok)
	return result{list: r.listLabel(), group: label(r.groups), k: "k", count: "count", ok: ok, from: from}
}

// impactRatio compares each group's selection rate with the best in its list.
func (r ranking) impactRatio() result {
	ratio := r.terms.Lower.Share
	own, best := times(ratio.Denom(), "count * best_size"), times(ratio.Num(), "best_count * size")
	ok := own + " " + above(r.terms.StrictLower) + " " + best
	if r.terms.Selection.AtMark() {
		ok += " AND best_count > 0"
	} else if r.hasIneligible() {
		ok += " AND k > 0"
	}
	order := "1.0 * count / size DESC"
	if small := r.isSmall(); small != "" {
		order = small + ", " + order
	}
	from := fmt.Sprintf("(\n"+
		"  SELECT *, first_value(count) OVER best AS best_count, first_value(size) OVER best AS best_size\n"+
		"  FROM (%s)\n"+
		"  WHERE %s IS NOT NULL WINDOW best AS (PARTITION BY %s ORDER BY %s))",
		r.counts(), label(r.groups), r.partition(), order)
	return r.countsResult(ok, from)
}

// compare returns the condition, in whole numbers, that a count compares so with a bound, among so
// many selected rows. A bound on the population reads the columns size and n.
func compare(count, operator string, bound *engine.Bound, selected string) string {
	share := cmp.Or(bound.Share, new(big.Rat))
	left, right := times(share.Denom(), count), times(share.Num(), selected)
	switch factor := bound.Population; {
	case bound.Rows != nil:
		left = times(bound.Rows.Denom(), count)
		right = bound.Rows.Num().String()
	case factor != nil && factor.Sign() != 0:
		ofGroup := times(product(factor.Num(), share.Denom()), "size")
		ofList := times(product(share.Num(), factor.Denom()), "n")
		left = times(product(factor.Denom(), share.Denom()), count+" * n")
		right = selected + " * (" + strings.Replace(ofGroup+" + "+ofList, "+ -", "- ", 1) + ")"
	}
	return left + " " + operator + " " + right
}

func above(strictly bool) string {
	if strictly {
		return ">"
	}
	return ">="
}

func below(strictly bool) string {
	if strictly {
		return "<"
	}
	return "<="
}

func product(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }

// times multiplies a term, and leaves out a factor of 1.
func times(factor *big.Int, term string) string {
	return strings.TrimPrefix(factor.String()+" * "+term, "1 * ")
}
