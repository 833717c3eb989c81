package source

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Ineligible rows are read in a pass of their own, which leaves their scoring cells alone. So they
// come after the ranked rows in every group and list, as the engine numbers them.

// addTopsAndIneligible has the fingerprint cover each TOP (expression), and plans the pass over the ineligible rows.
func (s *scan) addTopsAndIneligible(rules []sql.Rule) {
	var tops []string
	var expressions []sql.Expression
	for _, rule := range rules {
		if rule.Top != nil {
			tops = append(tops, "("+rule.Top.SQL+")")
		}
		expressions = slices.Concat(expressions, rule.Group, rule.Values().Group, rule.Per, rule.Tops().Group)
	}
	s.selected = append(s.selected, tops...)
	if t := s.table; t.Eligible() != "" {
		groups := s.selected[s.kept-s.groupingColumns() : s.kept]
		named := table.QuoteAll(t.ColumnsNamed(expressions...))
		s.ofIneligible = slices.Concat([]string{t.KeySQL()}, groups, tops, named)
	}
}

// groupingColumns counts the columns that the groupings have together.
func (s *scan) groupingColumns() (n int) {
	for _, rule := range s.groupings {
		n += len(rule.Group)
	}
	return n
}

// runIneligible returns the fingerprint of the ineligible rows.
func (s *scan) runIneligible(visit func(*sqlite.Batch) error) (string, error) {
	kept := 1 + s.groupingColumns()
	if visit == nil {
		kept = 0
		visit = func(*sqlite.Batch) error { return nil }
	}
	hash, err := s.table.OnlyIneligible().Scan(table.Query{Select: s.ofIneligible, InKeyOrder: true}, kept, visit)
	return hash.String(), err
}

// addIneligible takes a batch of ineligible rows into the groups and lists.
func (r *reader) addIneligible(b *sqlite.Batch) error {
	first := len(r.columns[0].values) + r.ineligible
	column := 1
	for _, g := range r.groupings {
		g.addAll(int32(first), b, column)
		column += len(g.Group)
	}
	r.ineligible += b.Rows
	return checkGroupCount(r.groupings)
}

// onlyIfEligible makes the score NULL for an ineligible row, which then sorts last.
func (s *Score) onlyIfEligible(src *Source) error {
	if src.Eligible == nil {
		return nil
	}
	plain := NewPlain(src)
	s.eligible = plain.rewrite(src.table.Eligible(), src.table.BeforeEligible().Considered())
	return plain.Err
}
