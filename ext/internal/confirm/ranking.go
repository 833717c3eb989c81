package confirm

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// ranking is a rule about the ranking, and the columns of fair_ranked that it reads.
type ranking struct {
	*statement
	rule  sql.Rule
	terms engine.Terms
	// lists are the columns of PER, and groups those of EACH.
	lists, groups []string
	// member is the column that says who is in the group of a rule without EACH.
	member string
	// census has the lists as the engine counted them. It only says which conditions the SQL needs.
	census   []engine.List
	minGroup engine.MinGroup
}

// rank adds the columns of a rule's lists and groups to the statement.
func (s *statement) rank(index int, rule sql.Rule) ranking {
	r := ranking{statement: s, rule: rule, terms: rule.Terms, census: s.index.Lists(index)}
	if rule.Each {
		r.minGroup = s.index.Requirements()[index].MinGroup
	}
	for _, e := range rule.Per {
		r.lists = append(r.lists, s.candidates.add("per", "("+s.source.Plain(e.SQL)+")"))
	}
	for _, e := range rule.Group {
		if rule.Each {
			r.groups = append(r.groups, s.candidates.add("kind", "("+s.source.Plain(e.SQL)+")"))
		} else {
			r.member = s.candidates.add("member", "CASE WHEN "+s.source.Plain(e.SQL)+" THEN 1 ELSE 0 END")
		}
	}
	return r
}

// partition returns the columns that part one ranking from another, and then some more.
func (r ranking) partition(more ...string) string {
	return strings.Join(slices.Concat([]string{"weights"}, r.lists, more), ", ")
}

// place returns the column with a row's place in its list, from 1.
func (r ranking) place() string {
	return r.ranked.add("place", "row_number() OVER (PARTITION BY "+r.partition()+" ORDER BY score DESC, key)")
}

// length returns the column with the number of candidates in a row's list.
func (r ranking) length() string {
	return r.ranked.add("length", "count(*) OVER (PARTITION BY "+r.partition()+")")
}

// hasIneligible reports whether some rows have no score. Those come last in their lists.
func (r ranking) hasIneligible() bool {
	return slices.ContainsFunc(r.census, func(l engine.List) bool { return l.Ineligible > 0 })
}

// eligible is length for the eligible rows alone.
func (r ranking) eligible() string {
	if !r.hasIneligible() {
		return r.length()
	}
	return r.ranked.add("eligible", "count(score) OVER (PARTITION BY "+r.partition()+")")
}

// isSmall returns the condition that a group of size, in a list of n, binds nothing. It is "" if all bind.
func (r ranking) isSmall() string {
	switch least := r.minGroup; {
	case least.Share != nil:
		return times(least.Share.Denom(), "size") + " < " + times(least.Share.Num(), "n")
	case least.Rows > 0:
		return fmt.Sprint("size < ", least.Rows)
	}
	return ""
}

// unlessSmall returns a group's condition, which a small group need not meet.
func (r ranking) unlessSmall(condition string) string {
	if small := r.isSmall(); small != "" {
		return small + " OR (" + condition + ")"
	}
	return condition
}

// places returns the most rows that may be selected from a row's list.
func (r ranking) places() string {
	switch selection := r.terms.Selection; selection.Kind {
	case engine.SelectTop:
		return fmt.Sprint(selection.Top)
	case engine.SelectTopShare:
		denominator := selection.Share.Denom()
		toRoundUp := new(big.Int).Sub(denominator, big.NewInt(1))
		return fmt.Sprintf("(%s + %v) / %v", times(selection.Share.Num(), r.eligible()), toRoundUp, denominator)
	case engine.SelectListTop:
		return r.candidates.add("places", "CAST(("+r.source.Plain(r.rule.Top.SQL)+") AS NUMERIC)")
	case engine.SelectAll, engine.SelectMark:
	}
	return r.eligible()
}

// selected returns the condition that a row is selected. A score that is near-tied with a pass
// mark reaches it, so the mark is lowered by the width of a near-tie.
func (r ranking) selected() string {
	switch {
	case r.terms.Selection.AtMark():
	case r.hasIneligible():
		return r.place() + " <= min(" + r.places() + ", " + r.eligible() + ")"
	default:
		return r.place() + " <= " + r.places()
	}
	marks := "CASE weights"
	for _, weights := range r.sets {
		score := r.scores[weights.Name]
		mark := literal(r.terms.Selection.Mark * score.Factor)
		marks += fmt.Sprintf(" WHEN '%s' THEN %s - %.6g", weights.Name, mark, engine.NearTie*score.Greatest)
	}
	reaches := "score >= " + marks + " END"
	if r.hasIneligible() {
		reaches = "score IS NOT NULL AND " + reaches
	}
	return r.ranked.add("reaches", reaches)
}

// listLabel returns the name of a row's list, or "" for a rule without PER.
func (r ranking) listLabel() string {
	var values []string
	for _, name := range r.lists {
		values = append(values, "coalesce("+name+", 'NULL')")
	}
	return label(values)
}

// label joins some values with commas. It is NULL if any of them is.
func label(values []string) string { return strings.Join(values, " || ', ' || ") }

// listAliases returns the columns of a row's list under new names, each after a comma.
func (r ranking) listAliases() (aliases string) {
	for _, name := range r.lists {
		aliases += ", " + name + " AS " + name + "_of"
	}
	return aliases
}

// inAliasedList returns the conditions, each after AND, that a row is in the list of [ranking.listAliases].
func (r ranking) inAliasedList() (conditions string) {
	for _, name := range r.lists {
		conditions += " AND " + name + " IS " + name + "_of"
	}
	return conditions
}

// passes asks a rule's own query about each ranking.
func (r ranking) passes() result {
	names, rank := r.source.Ranking(r.rule)
	var values []string
	for _, name := range names {
		values = append(values, r.candidates.add("value", name))
	}
	names = append(slices.Clone(names), rank)
	values = append(values, r.place())
	top := fmt.Sprintf("SELECT %s FROM fair_ranked\n    WHERE weights = weights_of%s AND %s ORDER BY %s",
		strings.Join(values, ", "), r.inAliasedList(), r.selected(), r.place())
	return result{
		list: r.listLabel(),
		k:    "k",
		ok: fmt.Sprintf("(WITH ranking(%s) AS (\n    %s)\n  SELECT * FROM (%s)) <> 0",
			strings.Join(names, ", "), top, r.source.Plain(r.rule.Query.SQL)),
		from: fmt.Sprintf("(SELECT %s, weights AS weights_of%s, sum(%s) AS k FROM fair_ranked GROUP BY %[1]s)",
			r.partition(), r.listAliases(), r.selected()),
	}
}
