package tidy

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// scopedRules are some rules, and the table whose queries read the rows that they do.
type scopedRules struct {
	table *table.Table
	rules []sql.Rule
}

// conditionsOf returns the options where and eligible, if they are given.
func conditionsOf(t *table.Table) (conditions []scopedRules) {
	if where := t.Definition().Where; where != nil {
		conditions = append(conditions, scopedRules{table: t.WithoutWhere(), rules: []sql.Rule{*where}})
	}
	if eligible := t.Definition().Eligible; eligible != nil {
		conditions = append(conditions, scopedRules{table: t.BeforeEligible(), rules: []sql.Rule{*eligible}})
	}
	return conditions
}

// byRowsRead parts the rules that count all candidates from the passes rules, which see only the eligible ones.
func byRowsRead(t *table.Table, rules []sql.Rule) []scopedRules {
	if t.Eligible() == "" {
		return []scopedRules{{table: t, rules: rules}}
	}
	counting, passes := scopedRules{table: t.WithIneligible()}, scopedRules{table: t}
	for _, rule := range rules {
		if rule.Query == nil {
			counting.rules = append(counting.rules, rule)
		} else {
			passes.rules = append(passes.rules, rule)
		}
	}
	return []scopedRules{counting, passes}
}

// isCondition reports whether a rule is the option where or eligible.
func isCondition(t *table.Table, rule sql.Rule) bool {
	return slices.ContainsFunc(conditionsOf(t), func(c scopedRules) bool { return c.rules[0].Text == rule.Text })
}

// ofCutOff warns of an option where that tests a scoring column, as a cut-off does.
func (w *warnings) ofCutOff(t *table.Table) {
	where := t.Definition().Where
	if where == nil {
		return
	}
	tested := slices.DeleteFunc(t.ColumnsNamed(where.Group...), func(column string) bool {
		return !slices.Contains(t.Scoring, column)
	})
	if len(tested) > 0 {
		w.addFor(where.Text, "a scoring column is tested (%s), and the rows that fail count in no group and no rate: "+
			"if that is a cut-off which candidates can miss, give it as the option eligible, so that they still count",
			strings.Join(tested, ", "))
	}
}
