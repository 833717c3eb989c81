package tidy

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// RefuseEmpty returns the error for a table in which no row is considered.
func RefuseEmpty(t *table.Table) error {
	for _, condition := range slices.Backward(conditionsOf(t)) {
		option := condition.rules[0]
		row, err := condition.table.WithSkipped().First(table.Query{Select: []string{"1"}})
		if err != nil {
			return err
		}
		if row != nil {
			present, err := describeColumns(condition.table, option.Group)
			if err != nil {
				return err
			}
			return fmt.Errorf("%s leaves no row of %s to rank: correct it; %s", option.Text, t.Name, present)
		}
	}
	if cure := t.ImportCure(); cure != "" {
		return fmt.Errorf("%s is empty: %s", t.Name, cure)
	}
	return fmt.Errorf("%s is empty: there are no rows to rank, so insert some first", t.Name)
}

// describeColumns lists some of the values in the columns that expressions read, and says if they are
// stored in a way that no literal would match.
func describeColumns(t *table.Table, expressions []sql.Expression) (string, error) {
	var parts []string
	for _, column := range t.ColumnsNamed(expressions...) {
		values, err := listValues(t, sql.Quote(column))
		if err != nil {
			return "", err
		}
		parts = append(parts, column+" holds "+values)
	}
	if parts == nil {
		return t.DescribeColumns(), nil
	}
	faults, err := findStorageFaults(t, []sql.Rule{{Text: expressions[0].Text, Group: expressions}})
	for _, fault := range faults {
		parts = append(parts, fault.problem)
	}
	for _, e := range expressions {
		if !utf8.ValidString(e.Text) {
			parts = append(parts, ruleNotUTF8)
		}
	}
	return strings.Join(parts, "; "), err
}

// mostListed is the most values that a message lists.
const mostListed = 12

// listValues lists the commonest values of an expression.
func listValues(t *table.Table, expression string) (string, error) {
	values, err := t.Commonest(expression, mostListed+1)
	return list(values, ", "), err
}

// list writes some values so that those which look alike can be told apart, and cuts a long list short.
func list(values []value.Value, separator string) string {
	var shown []string
	for _, v := range values[:min(len(values), mostListed)] {
		shown = append(shown, label.Show(v))
	}
	if len(values) > mostListed {
		shown = append(shown, "...")
	}
	return strings.Join(shown, separator)
}
