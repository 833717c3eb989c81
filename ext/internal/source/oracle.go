package source

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// fairStarMeaning stands for the way in which FA*IR's minimums are worked out. It must change
// when they do, so that cells which were proved for other minimums serve only as hints.
const fairStarMeaning = "fair_star, corrected only to relax it\n"

// passMarkMeaning tells an index from one whose cells let a near-tie with the mark fall either way.
const passMarkMeaning = "a near-tie reaches the mark\n"

// makeOracle gives each rule the groups and lists that were read. The oracle has one rule for
// each of the definition's, in the same order.
func (r *reader) makeOracle(rows *Rows) error {
	byID := map[string]*grouping{}
	for _, g := range r.groupings {
		if g.numbers != nil {
			continue
		}
		if err := g.finish(r.table.WithIneligible()); err != nil {
			return fmt.Errorf("%s: %w", g.Text, err)
		}
		byID[groupingID(g.Rule)] = g
		rows.groupings = append(rows.groupings, g.counts())
	}
	rows.Oracle.AnyTies = r.src.AnyTies
	for _, rule := range r.src.Rules {
		requirement := rule.Requirement()
		if g := byID[groupingID(rule)]; g != nil {
			requirement.Groups = g.groups
			requirement.Ungrouped = g.nulls
		}
		requirement.MinGroup = r.src.MinGroup
		lists := byID[groupingID(rule.Lists())]
		if lists != nil {
			requirement.Lists = lists.groups
		}
		if rule.Top != nil {
			tops, err := readTops(r.table, rule, lists)
			if err != nil {
				return fmt.Errorf("%s: %w", rule.Text, err)
			}
			requirement.Tops = tops
		}
		if err := r.addValues(&requirement, rule); err != nil {
			return err
		}
		requirement.Judge = r.judgeOf(rule, rows)
		if rule.IsFairStar() {
			rows.Meaning = Meaning{Text: rows.Meaning.Text + fairStarMeaning, Unusual: true}
		}
		if requirement.Selection.AtMark() {
			rows.Meaning = Meaning{Text: rows.Meaning.Text + passMarkMeaning, Unusual: true}
		}
		rows.requirements = append(rows.requirements, requirement)
		rows.Oracle.Rules = append(rows.Oracle.Rules, requirement)
	}
	return r.addOutcome(rows)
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
	rows.Meaning = Meaning{Text: rows.Meaning.Text + q.meaning + "\n", Unusual: rows.Meaning.Unusual || !q.plain}
	return j
}
