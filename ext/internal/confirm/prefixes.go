package confirm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// boundsOnPrefixes checks a share in every prefix, where bounds are rounded outward. A count is at
// least x rounded down if one more is above x, and at most x rounded up if one fewer is below x.
func (r ranking) boundsOnPrefixes() result {
	var conditions []string
	if r.terms.Lower != nil {
		conditions = append(conditions, compare("(so_far + 1)", ">", r.terms.Lower, "i"))
	}
	if r.terms.Upper != nil {
		conditions = append(conditions, compare("(so_far - 1)", "<", r.terms.Upper, "i"))
	}
	return r.prefixes(allOf(conditions), nil)
}

// fairStar checks the FA*IR test.
func (r ranking) fairStar() (result, error) {
	rises, err := r.risesByList()
	if err != nil {
		return result{}, err
	}
	needed := fmt.Sprintf("sum(substr(%s, %s, 1) = '1') OVER prefix", rises, r.place())
	return r.prefixes("so_far >= needed", columns{{expression: needed, name: "needed"}}), nil
}

// risesByList returns SQL for the [ranking.rises] of a row's list.
func (r ranking) risesByList() (string, error) {
	if r.lists == nil {
		return r.rises(r.census[0].Places(r.terms.Selection))
	}
	cases := fmt.Sprintf("CASE min(%s, %s)", r.eligible(), r.places())
	written := map[int]bool{}
	for _, list := range r.census {
		k := list.Places(r.terms.Selection)
		if written[k] || k == 0 {
			continue
		}
		written[k] = true
		rises, err := r.rises(k)
		if err != nil {
			return "", err
		}
		cases += fmt.Sprintf("\n      WHEN %d THEN %s", k, rises)
	}
	return cases + " END", nil
}

// rises returns a text with a digit for each place of a top: 1 where FA*IR's minimum rises, and else 0.
func (r ranking) rises(k int) (string, error) {
	proportion, _ := r.terms.Proportion.Float64()
	significance, _ := r.terms.Significance.Float64()
	minimums, err := engine.FairStar(r.ctx, k, proportion, significance)
	digits := make([]byte, len(minimums))
	previous := 0
	for i, minimum := range minimums {
		digits[i] = byte('0' + minimum - previous)
		previous = minimum
	}
	return "'" + string(digits) + "'", err
}

// prefixes checks that a condition holds in every prefix. The first i rows of a list of n have
// so_far of a group that has size there. The condition may read those columns, and some more.
func (r ranking) prefixes(condition string, more columns) result {
	groups, member := r.groupsByList()
	var aliases []string
	for _, name := range r.groups {
		aliases = append(aliases, name+"_in")
	}
	from := fmt.Sprintf("(\n"+
		"  SELECT %s, %s AS i, %s AS n, size, sum(%s) OVER prefix AS so_far%s\n"+
		"  FROM fair_ranked, (%s)\n"+
		"  WHERE %s%s WINDOW prefix AS (PARTITION BY %[1]s ORDER BY %[2]s))\n"+
		"GROUP BY %[1]s",
		r.partition(aliases...), r.place(), r.length(), member, more.sql(), groups, r.selected(), r.inAliasedList())
	return result{
		list:  r.listLabel(),
		group: label(aliases),
		k:     "max(i)",
		count: "max(so_far)",
		ok:    "min(" + r.unlessSmall(condition) + ")",
		from:  from,
	}
}

// groupsByList returns a query for each group's size in each list, and the condition that a row of
// fair_ranked is in the group of a row of that query.
func (r ranking) groupsByList() (query, member string) {
	if r.rule.Each {
		aliases := r.listAliases()
		var same []string
		for _, name := range r.groups {
			aliases += ", " + name + " AS " + name + "_in"
			same = append(same, name+" IS "+name+"_in")
		}
		query = "SELECT count(*) AS size" + aliases + " FROM fair_candidates WHERE " + label(r.groups) + " IS NOT NULL"
		member = allOf(same)
	} else {
		query = "SELECT sum(" + r.member + ") AS size" + r.listAliases() + " FROM fair_candidates"
		member = r.member
	}
	if keys := slices.Concat(r.lists, r.groups); keys != nil {
		query += " GROUP BY " + strings.Join(keys, ", ")
	}
	return query, member
}
