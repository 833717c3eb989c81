package source

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// makeOracle compiles the rules for the groups and lists that were read.
func (r *reader) makeOracle(rows *Rows) error {
	byID := map[string]*grouping{}
	for _, g := range r.groupings {
		if err := g.finish(r.table); err != nil {
			return fmt.Errorf("%s: %w", g.Text, err)
		}
		byID[groupingID(g.Rule)] = g
	}
	rows.Oracle.AnyTies, rows.populations = r.src.AnyTies, map[[2]*engine.Group]float64{}
	for written, rule := range r.src.Rules {
		g := &grouping{}
		if rule.Group != nil {
			g = byID[groupingID(rule)]
		}
		lists, nulls := divide(g, byID[groupingID(rule.Lists())], rows.Table.Rows())
		rules, err := rule.CompileLists(r.table.Conn.Context(), lists, r.judgeOf(rule, rows))
		if err != nil {
			return err
		}
		if rows.Lists = append(rows.Lists, lists); rule.IsFairStar() {
			rows.Meaning.Text, rows.Meaning.Unusual = rows.Meaning.Text+describeMinimums(rules), true
		}
		for _, list := range lists {
			for i, group := range list.Groups {
				rows.populations[[2]*engine.Group{list.Members, group}] = float64(list.Sizes[i]) / float64(list.Rows)
			}
		}
		for _, compiled := range rules {
			per, _ := compiled.(engine.Per)
			rows.Oracle.Rules, rows.Origins = append(rows.Oracle.Rules, compiled), append(rows.Origins, Origin{written, nulls[per.List]})
		}
	}
	return nil
}

// Wordings says how the numbers of each of the oracle's rules follow from a table.
func (r *Rows) Wordings(src *Source) []engine.Wording {
	wordings := make([]engine.Wording, len(r.Origins))
	for i, origin := range r.Origins {
		if i > 0 && origin.Written == r.Origins[i-1].Written {
			wordings[i] = wordings[i-1]
		} else {
			wordings[i] = src.Rules[origin.Written].Wording()
		}
	}
	return wordings
}

// judgeOf adds the judge of a passes rule to the rows, with its meaning. Other rules have none.
func (r *reader) judgeOf(rule sql.Rule, rows *Rows) engine.Judge {
	q := r.src.queries[rule.Query]
	if q == nil {
		return nil
	}
	j := &judge{query: q, keys: r.keys}
	if r.src.scan.byRowid {
		j.keys = r.rowids
	}
	rows.judges = append(rows.judges, j)
	rows.Meaning = Meaning{rows.Meaning.Text + q.meaning + "\n", rows.Meaning.Unusual || !q.plain}
	return j
}

// describeMinimums writes each different table of a FA*IR rule.
func describeMinimums(rules []engine.Rule) string {
	var text []byte
	seen := map[int]bool{}
	for _, rule := range rules {
		if per, listed := rule.(engine.Per); listed {
			rule = per.Rule
		}
		if minimums := rule.(engine.PrefixQuota).Min; !seen[len(minimums)] {
			seen[len(minimums)], text = true, fmt.Appendln(text, minimums)
		}
	}
	return string(text)
}

// divide counts a grouping's groups, and its NULLs, in each list of per, or in the whole
// table if that is nil. A list has only those groups of an EACH that occur in it.
func divide(g, per *grouping, rows int) (lists []sql.List, nulls map[*engine.Group]int) {
	if per == nil {
		whole := sql.List{Rows: rows, Groups: g.groups}
		for _, group := range g.groups {
			whole.Sizes = append(whole.Sizes, len(group.Rows))
		}
		return []sql.List{whole}, map[*engine.Group]int{nil: len(g.nulls)}
	}
	listOf := make([]int32, rows)
	for i, members := range per.groups {
		lists = append(lists, sql.List{Members: members, Rows: len(members.Rows)})
		for _, row := range members.Rows {
			listOf[row] = int32(i)
		}
	}
	tally := func(rows []int32) []int {
		sizes := make([]int, len(lists))
		for _, row := range rows {
			sizes[listOf[row]]++
		}
		return sizes
	}
	for _, group := range g.groups {
		for i, size := range tally(group.Rows) {
			if size > 0 || !g.Each {
				lists[i].Groups, lists[i].Sizes = append(lists[i].Groups, group), append(lists[i].Sizes, size)
			}
		}
	}
	nulls = map[*engine.Group]int{}
	for i, size := range tally(g.nulls) {
		nulls[lists[i].Members] = size
	}
	return lists, nulls
}
