package table

import (
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql"
)

// NotBlank returns the condition that a row has some cell that is not blank.
func (t *Table) NotBlank() string {
	var condition strings.Builder
	condition.Grow(80 * (1 + len(t.Columns)))
	// Every number sorts before all text, which settles nearly every row at once.
	condition.WriteString("(+" + sql.Quote(t.Scoring[0]) + " < '' OR CASE")
	for _, column := range t.Columns {
		condition.WriteString(" WHEN trim(" + sql.Quote(column) + ", char(32, 9, 10, 11, 12, 13)) <> '' THEN 1")
	}
	condition.WriteString(" END)")
	return condition.String()
}

// Where returns the condition of the option where, in parentheses, or "".
func (t *Table) Where() string {
	if t.where == nil {
		return ""
	}
	return "(" + t.where.Group[0].SQL + ")"
}

// WithoutWhere returns the table as it would be without the options where and eligible.
func (t *Table) WithoutWhere() *Table {
	whole := *t
	whole.where = nil
	whole.eligible = nil
	return &whole
}

// WithSkipped returns the table with the rows that missing=skip leaves out among its candidates.
func (t *Table) WithSkipped() *Table {
	whole := *t
	whole.skips = false
	return &whole
}

// Considered returns the condition that a row is a candidate in the table's scope, unless
// missing=skip leaves it out.
func (t *Table) Considered() string {
	if t.eligible == nil || t.scope == allRows {
		return t.picked()
	}
	verdicts := " THEN 1 END"
	if t.scope == ineligibleRows {
		verdicts = " THEN 0 ELSE 1 END"
	}
	return "CASE WHEN " + t.picked() + " THEN CASE WHEN " + t.Eligible() + verdicts + " END"
}

// picked returns the condition that a row is not blank, and that the option where picks it.
func (t *Table) picked() string {
	if t.where == nil {
		return t.NotBlank()
	}
	// CASE keeps the condition from blank rows, on which a function could fail.
	return "CASE WHEN " + t.NotBlank() + " THEN " + t.Where() + " END"
}

// Narrowed reports whether the options can leave out a row that is not blank.
func (t *Table) Narrowed() bool { return t.where != nil || t.eligible != nil || t.skips }

// FromCandidates returns the FROM and WHERE clauses of the candidates in the table's scope.
func (t *Table) FromCandidates() string {
	clauses := " FROM " + t.SQL() + " WHERE " + t.Considered()
	switch {
	case !t.skips:
	case t.eligible == nil || t.scope == rankedRows:
		clauses += " AND " + t.haveValues(t.Scoring)
	case t.scope == allRows:
		clauses += " AND CASE WHEN " + t.picked() + " THEN " + t.ifEligible(t.haveValues(t.Scoring), "1") + " END"
	}
	return clauses
}

// Condition returns a condition that picks the same rows as [Table.FromCandidates] in a table
// whose cells have been accepted. It is the shorter one, for people to read and run.
func (t *Table) Condition() string {
	var condition string
	switch t.definition.Missing {
	case sql.MissingError:
		condition = t.haveValues(t.Scoring[:1])
	case sql.MissingSkip:
		condition = t.haveValues(t.Scoring)
	case sql.MissingWorst:
		condition = t.NotBlank()
	}
	switch {
	case t.eligible == nil:
		return and(condition, t.where)
	case t.scope == rankedRows:
		return and(and(condition, t.where), t.eligible)
	}
	return "CASE WHEN " + t.picked() + " THEN " + t.ifEligible(condition, "1") + " END"
}

// and adds an option's condition, if there is one, to another. One that calls a function could
// fail on other rows, and so is tried last.
func and(condition string, option *sql.Rule) string {
	if option == nil {
		return condition
	}
	own := "(" + option.Group[0].SQL + ")"
	if option.Group[0].Functions != nil {
		return "CASE WHEN " + condition + " THEN " + own + " END"
	}
	return own + " AND " + condition
}

func (t *Table) haveValues(columns []string) string {
	conditions := QuoteAll(columns)
	for i, column := range conditions {
		conditions[i] = t.Cells.NotBlankSQL(column)
	}
	return strings.Join(conditions, " AND ")
}
