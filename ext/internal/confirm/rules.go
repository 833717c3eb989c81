package confirm

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

const (
	// markSlack lowers a pass mark by half the width of a near-tie: more than rounding takes from a row
	// that equals it, and less than would let in a row that is sure to miss it.
	markSlack = 0.5e-12
	// limitTolerance is how far outside a limit weights are still within it.
	limitTolerance = 1e-12
)

// scope is a rule about the ranking, and the columns of ranked that it reads.
type scope struct {
	*writer
	sql.Terms
	index int
	// lists are the columns of PER, and groups those of EACH. Without EACH, member says who is in the group.
	lists, groups []string
	member        string
}

// rule returns the SELECT of the rule at an index.
func (w *writer) rule(index int, rule sql.Rule) string {
	if rule.Limits != nil {
		return selectOf(index, "NULL", "NULL", "NULL", "NULL", limitsSQL(rule.Limits)) + "FROM fair_shares"
	}
	s := scope{writer: w, Terms: sql.TermsOf(rule), index: index}
	for _, e := range rule.Per {
		s.lists = append(s.lists, w.candidates.name("per", "("+w.plain.SQL(e.SQL)+")"))
	}
	for _, e := range rule.Group {
		if rule.Each {
			s.groups = append(s.groups, w.candidates.name("kind", "("+w.plain.SQL(e.SQL)+")"))
		} else {
			s.member = w.candidates.name("member", "CASE WHEN "+w.plain.SQL(e.SQL)+" THEN 1 ELSE 0 END")
		}
	}
	switch {
	case rule.Query != nil:
		return s.passes(rule)
	case s.EveryPrefix || rule.IsFairStar():
		return s.prefixes()
	}
	return s.counts()
}

// selectOf returns the start of a rule's SELECT, up to its FROM.
func selectOf(index int, list, group, k, count, ok string) string {
	text := fmt.Sprintf("-- Rule %d\nSELECT %[1]d AS rule, weights", index+1)
	for _, column := range [][2]string{{list, "list"}, {group, "grp"}, {k, "k"}, {count, "count"}} {
		if text += ", " + column[0]; column[0] != column[1] {
			text += " AS " + column[1]
		}
	}
	return text + ",\n  " + ok + " AS ok\n"
}

func limitsSQL(limits []engine.Limit) string {
	var conditions []string
	for _, l := range limits {
		terms, largest := []string(nil), 1.0
		for j, c := range l.Coefficients {
			if largest = max(largest, math.Abs(c)); c != 0 {
				terms = append(terms, strings.TrimPrefix(fmt.Sprintf("%s * w%d", literal(c), j+1), "1.0 * "))
			}
		}
		if terms == nil {
			terms = []string{"0"}
		}
		for i, end := range []float64{l.Min, l.Max} {
			if !math.IsInf(end, 0) {
				conditions = append(conditions, fmt.Sprintf([]string{"%s >= %s - %g", "%s <= %s + %g"}[i],
					strings.Join(terms, " + "), literal(end), limitTolerance*max(largest, math.Abs(end))))
			}
		}
	}
	if conditions == nil {
		return "1"
	}
	return strings.Join(conditions, " AND ")
}

// by returns the columns that part one ranking from another, and then some more.
func (s scope) by(more ...string) string {
	return strings.Join(slices.Concat([]string{"weights"}, s.lists, more), ", ")
}

func (s scope) place() string {
	return s.ranked.name("place", "row_number() OVER (PARTITION BY "+s.by()+" ORDER BY score DESC, key)")
}

// length returns the column with the number of rows in a row's list.
func (s scope) length() string {
	return s.ranked.name("length", "count(*) OVER (PARTITION BY "+s.by()+")")
}

// top returns the most rows that a list may have selected.
func (s scope) top() string {
	switch {
	case s.Top == nil:
		return s.length()
	case s.TopIsShare:
		return fmt.Sprintf("(%s + %v) / %v", times(s.Top.Num(), s.length()), new(big.Int).Sub(s.Top.Denom(), big.NewInt(1)), s.Top.Denom())
	}
	return s.Top.RatString()
}

// selected returns the condition that a row of ranked is selected.
func (s scope) selected() string {
	if s.Mark == nil {
		return s.place() + " <= " + s.top()
	}
	cases := "CASE weights"
	for _, weights := range s.weights {
		fitted, _ := s.rows.Score.Fit(weights.Shares)
		j := slices.Index(weights.Shares, slices.Max(weights.Shares))
		cases += fmt.Sprintf(" WHEN '%s' THEN %s - %.1e", weights.Name, literal(*s.Mark*(fitted[j]/weights.Shares[j])), markSlack*s.rows.Score.Greatest(fitted))
	}
	return s.ranked.name("reaches", "score >= "+cases+" END")
}

// labels returns the names of a row's list and group, as an audit writes them.
func (s scope) labels() (list, group string) {
	list, group = "NULL", "NULL"
	if s.lists != nil {
		list = "coalesce(" + strings.Join(s.lists, ", 'NULL') || ', ' || coalesce(") + ", 'NULL')"
	}
	if s.groups != nil {
		group = strings.Join(s.groups, " || ', ' || ")
	}
	return list, group
}

// counts checks a share, count or impact ratio. Of n rows in a list, size are in a group, k are
// selected, and count are both.
func (s scope) counts() string {
	list, group := s.labels()
	selected := s.selected()
	from := fmt.Sprintf("SELECT %s, count(*) AS n, sum(%s) AS size,\n    sum(%s) AS k, sum(%[2]s AND %[3]s) AS count\n  FROM fair_ranked GROUP BY %[1]s", s.by(), s.member, selected)
	where := ""
	if s.groups != nil {
		from = fmt.Sprintf("SELECT %s, sum(count(*)) OVER whole AS n, count(*) AS size,\n    sum(sum(%s)) OVER whole AS k, sum(%[2]s) AS count\n"+
			"  FROM fair_ranked GROUP BY %[1]s WINDOW whole AS (PARTITION BY %[3]s)", s.by(s.groups...), selected, s.by())
		where = "\nWHERE " + group + " IS NOT NULL"
	}
	conditions, nobody := s.bounds("count", "count", "k", s.Strict), "k > 0"
	if s.Kind == "impact_ratio" {
		from = fmt.Sprintf("SELECT *, first_value(count) OVER best AS best_count, first_value(size) OVER best AS best_size\n  FROM (%s)\n  %s WINDOW best AS (PARTITION BY %s ORDER BY 1.0 * count / size DESC)",
			from, where[1:], s.by())
		ratio := s.Lower.Offset
		conditions = []string{times(ratio.Denom(), "count * best_size") + " " + operator(">", s.Strict) + " " + times(ratio.Num(), "best_count * size")}
		where, nobody = "", "best_count > 0"
	}
	if s.Mark != nil && s.Kind != "count" {
		conditions = append(conditions, nobody)
	}
	return selectOf(s.index, list, group, "k", "count", strings.Join(conditions, " AND ")) + "FROM (\n  " + from + ")" + where
}

// bounds returns the conditions, in whole numbers, that one count is at least the lower bound's
// share of k rows, and another at most the upper bound's.
func (s scope) bounds(forLower, forUpper, k string, strict bool) (conditions []string) {
	for i, b := range []*sql.Bound{s.Lower, s.Upper} {
		if b == nil {
			continue
		}
		count, sign := []string{forLower, forUpper}[i], operator([]string{">", "<"}[i], strict)
		factor, offset := b.Factor, b.Offset
		left, right := times(offset.Denom(), count), times(offset.Num(), k)
		if s.Kind == "count" {
			right = offset.Num().String()
		} else if factor.Sign() != 0 {
			product := func(x, y *big.Int) *big.Int { return new(big.Int).Mul(x, y) }
			left = times(product(factor.Denom(), offset.Denom()), count+" * n")
			right = fmt.Sprintf("%s * (%s + %s)", k, times(product(factor.Num(), offset.Denom()), "size"), times(product(offset.Num(), factor.Denom()), "n"))
		}
		conditions = append(conditions, left+" "+sign+" "+strings.Replace(right, "+ -", "- ", 1))
	}
	return conditions
}

func operator(sign string, strict bool) string {
	if strict {
		return sign
	}
	return sign + "="
}

func times(factor *big.Int, term string) string {
	return strings.TrimPrefix(factor.String()+" * "+term, "1 * ")
}

// sameList returns the conditions that a row of ranked is in the list of another table's row, whose columns end in _of.
func (s scope) sameList() (aliases, conditions string) {
	for _, name := range s.lists {
		aliases, conditions = aliases+", "+name+" AS "+name+"_of", conditions+" AND "+name+" IS "+name+"_of"
	}
	return aliases, conditions
}

// prefixes checks a rule about every prefix. A count is at least x rounded down if one more is above x.
func (s scope) prefixes() string {
	list, group := s.labels()
	aliases, same := s.sameList()
	sizes := "SELECT sum(" + s.member + ") AS size" + aliases + " FROM fair_candidates"
	member, groupsOf := s.member, []string(nil)
	if s.groups != nil {
		var equal []string
		for _, name := range s.groups {
			groupsOf, equal = append(groupsOf, name+"_in"), append(equal, name+" IS "+name+"_in")
			aliases += ", " + name + " AS " + name + "_in"
		}
		sizes = "SELECT count(*) AS size" + aliases + " FROM fair_candidates WHERE " + group + " IS NOT NULL"
		member, group = strings.Join(equal, " AND "), strings.Join(groupsOf, " || ', ' || ")
	}
	if parts := slices.Concat(s.lists, s.groups); parts != nil {
		sizes += " GROUP BY " + strings.Join(parts, ", ")
	}
	needed, ok := "", strings.Join(s.bounds("(so_far + 1)", "(so_far - 1)", "i", true), " AND ")
	if s.Kind == "fair_star" {
		needed, ok = fmt.Sprintf(",\n    sum(substr(%s, %s, 1) = '1') OVER prefix AS needed", s.rises(), s.place()), "so_far >= needed"
	}
	return selectOf(s.index, list, group, "max(i)", "max(so_far)", "min("+ok+")") + fmt.Sprintf(
		"FROM (\n  SELECT %s, %s AS i, %s AS n, size, sum(%s) OVER prefix AS so_far%s\n  FROM fair_ranked, (%s)\n  WHERE %s%s WINDOW prefix AS (PARTITION BY %[1]s ORDER BY %[2]s))\nGROUP BY %[1]s",
		s.by(groupsOf...), s.place(), s.length(), member, needed, sizes, s.selected(), same)
}

// rises returns text with a 1 at each place where FA*IR's minimum rises, for a row's list.
func (s scope) rises() string {
	cases, seen := "", map[int]bool{}
	rules, err := engine.Shorthands(s.ctx, s.ix.Requirements()[s.index], s.ix.Lists(s.index))
	if err != nil {
		s.plain.Err = err
	}
	for _, rule := range rules {
		if per, listed := rule.(engine.Per); listed {
			rule = per.Rule
		}
		quota, _ := rule.(engine.PrefixQuota)
		if seen[len(quota.Min)] {
			continue
		}
		digits, last := make([]byte, len(quota.Min)), 0
		for place, least := range quota.Min {
			digits[place], last = byte('0'+least-last), least
		}
		if seen[len(digits)] = true; s.lists == nil {
			return "'" + string(digits) + "'"
		}
		cases += fmt.Sprintf("\n      WHEN %d THEN '%s'", len(digits), digits)
	}
	return fmt.Sprintf("CASE min(%s, %s)%s END", s.length(), s.top(), cases)
}

// passes asks a rule's own query about each ranking.
func (s scope) passes(rule sql.Rule) string {
	list, group := s.labels()
	aliases, same := s.sameList()
	names, rank := s.plain.Ranking(rule)
	var values []string
	for _, name := range names {
		values = append(values, s.candidates.name("value", name))
	}
	ok := fmt.Sprintf("(WITH ranking(%s) AS (\n    SELECT %s FROM fair_ranked\n    WHERE weights = weights_of%s AND %s ORDER BY %s)\n  SELECT * FROM (%s)) <> 0",
		strings.Join(append(names, rank), ", "), strings.Join(append(values, s.place()), ", "), same, s.selected(), s.place(), s.plain.SQL(rule.Query.SQL))
	return selectOf(s.index, list, group, "k", "NULL", ok) +
		fmt.Sprintf("FROM (SELECT %s, weights AS weights_of%s, sum(%s) AS k FROM fair_ranked GROUP BY %[1]s)", s.by(), aliases, s.selected())
}
