package tidy

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// numericUse is a place where a rule orders a bare column, or computes with it.
type numericUse struct {
	rule string
	kind sql.UseKind
	// meetsNumber and meetsText say which literals the column is compared with.
	meetsNumber, meetsText bool
	refusesBlobs           bool
}

// checkNumericUses refuses values that ordering or arithmetic would misread. It reads each column once.
func checkNumericUses(t *table.Table, rules []sql.Rule, refuseBlobs bool) error {
	var columns []string
	uses := map[string][]numericUse{}
	for _, rule := range rules {
		for _, e := range rule.Expressions() {
			expected := expectedBlobs(t, e.Tree())
			for _, use := range e.Uses {
				column := t.Match(use.Column)
				if column == "" || use.Kind == sql.Equality {
					continue
				}
				if uses[column] == nil {
					columns = append(columns, column)
				}
				uses[column] = append(uses[column], numericUse{
					rule:         rule.Text,
					kind:         use.Kind,
					meetsNumber:  slices.ContainsFunc(use.Literals, isNumberLiteral),
					meetsText:    slices.ContainsFunc(use.Literals, isTextLiteral),
					refusesBlobs: refuseBlobs && !expected[column],
				})
			}
		}
	}
	for _, column := range columns {
		if err := checkNumericColumn(t, column, uses[column]); err != nil {
			return err
		}
	}
	return nil
}

func isTextLiteral(literal string) bool   { return literal[0] == '\'' }
func isNumberLiteral(literal string) bool { return !isTextLiteral(literal) }

func checkNumericColumn(t *table.Table, column string, uses []numericUse) error {
	quoted := sql.Quote(column)
	return t.EachTextOf(column, func(v value.Value) error {
		for _, use := range uses {
			problem := use.problem(t, column, v)
			if problem == "" {
				continue
			}
			key, err := findRow(t, quoted, v, "")
			if err != nil {
				return err
			}
			return fmt.Errorf("%s: %s, %s", use.rule, t.DescribeCell(column, key, v), problem)
		}
		return nil
	})
}

// problem says what goes wrong with a text or a blob in this use, or "" if nothing does.
func (u numericUse) problem(t *table.Table, column string, v value.Value) string {
	_, numeric := number.Of(v)
	switch {
	case v.Type == value.Blob && u.refusesBlobs && (u.kind == sql.Arithmetic || u.meetsNumber):
		return blobProblem
	case v.Type == value.Blob:
		return ""
	case u.kind == sql.Arithmetic && !numeric:
		return "which arithmetic would misread as a number: " + u.cure(t, column, numeric)
	case u.kind == sql.Order && (numeric || u.meetsNumber):
		return "which would compare as text, not as a number: " + u.cure(t, column, numeric)
	}
	return ""
}

func (u numericUse) cure(t *table.Table, column string, isPlain bool) string {
	name := table.QuoteIfNeeded(column)
	if u.meetsText { // only a CAST makes SQLite read the other side as a number too
		return "write CAST(" + numberCall(t, name) + " AS NUMERIC), which gives NULL for what is no number"
	}
	if isPlain {
		return "write " + numberCall(t, name) + ", or CAST(" + name + " AS REAL) if every cell is a plain number"
	}
	return "write " + numberCall(t, name) + ", which gives NULL for what is no number"
}

// numberCall returns the call that reads an operand in the style of the table's numbers.
func numberCall(t *table.Table, operand string) string {
	if t.Cells.Style == number.Comma {
		return "fair_number(" + operand + ", 'comma')"
	}
	return "fair_number(" + operand + ")"
}

// findRow returns the key of a candidate in which an expression has a value, and which meets
// a condition if one is given. The key is absent if there is none.
func findRow(t *table.Table, expression string, v value.Value, condition string) (key value.Value, err error) {
	q := table.Query{Select: []string{t.KeySQL()}, Where: table.Exactly(expression), Parameters: []value.Value{v}}
	if condition != "" {
		q.Where += " AND " + condition
	}
	row, err := t.First(q)
	if row == nil {
		return key, err
	}
	return row[0], err
}
