// Package tidy refuses rows and rules that would not mean what they seem to, and warns of
// values that may not.
//
// It promises that each refusal and warning names the value, the cause and a cure, and that
// it never changes what the user's SQL means. It assumes that the rules have been vetted as safe to run.
package tidy

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// CheckUses refuses a key that is not unique, and comparisons or arithmetic that would
// misread a bare column.
func CheckUses(t *table.Table, rules []sql.Rule) error {
	if key := sql.Quote(t.Key); !t.Unique {
		rows, err := t.Conn.Query("SELECT " + key + ", count(*)" + t.Candidates() + " GROUP BY " + key + " HAVING count(*) > 1 LIMIT 1")
		if err != nil {
			return err
		}
		if len(rows) > 0 {
			return fmt.Errorf("the key %s is not unique: %v rows hold %v; remove the duplicates, or name a unique column with the option key=",
				t.Key, rows[0][1], rows[0][0])
		}
	}
	return checkRules(t, rules...)
}

// checkRules reads each column's values once, for all the rules that use it.
func checkRules(t *table.Table, rules ...sql.Rule) error {
	var columns []string
	uses := map[string][]use{}
	for _, rule := range rules {
		for _, e := range rule.Expressions() {
			for _, u := range gatherUses(t, rule.Text, e) {
				if uses[u.Column] == nil {
					columns = append(columns, u.Column)
				}
				uses[u.Column] = append(uses[u.Column], u)
			}
		}
	}
	for _, column := range columns {
		if err := checkColumn(t, column, uses[column]); err != nil {
			return err
		}
	}
	return nil
}

// use is a use of a column in a rule, with its literals' values.
type use struct {
	sql.Use
	rule     string
	literals []sqlite.Value
}

// gatherUses returns an expression's uses of the source's columns. All equalities
// on one column count as one, so that sex = 'F' OR sex = 'f' leaves nobody out.
func gatherUses(t *table.Table, rule string, e sql.Expression) (uses []use) {
	for _, u := range e.Uses {
		if u.Column = t.Match(u.Column); u.Column == "" {
			continue
		}
		i := slices.IndexFunc(uses, func(old use) bool { return u.Kind == sql.Equality && old.Kind == u.Kind && old.Column == u.Column })
		if i < 0 {
			i, uses = len(uses), append(uses, use{Use: sql.Use{Column: u.Column, Kind: u.Kind}, rule: rule})
		}
		for _, literal := range u.Literals {
			v := sqlite.TextValue(strings.ReplaceAll(literal[min(1, len(literal)-1):len(literal)-1], "''", "'"))
			if literal[0] != '\'' {
				x, _ := number.Parse(literal)
				v = sqlite.FloatValue(x)
			}
			uses[i].Literals, uses[i].literals = append(uses[i].Literals, literal), append(uses[i].literals, v)
		}
	}
	return uses
}

// Fold returns the same text for values that differ only in letter case, in the
// spaces around them, or in whether a number is kept as text.
func Fold(v sqlite.Value) string {
	if v.Type == sqlite.Text {
		return strings.ToLower(strings.TrimSpace(v.Bytes))
	}
	return v.String()
}

// Exactly returns the condition that an expression is the first parameter, byte for byte.
func Exactly(expression string) string {
	return "+" + expression + " COLLATE BINARY = ?1"
}

// checkColumn holds each different value of a column to all of its uses.
func checkColumn(t *table.Table, column string, uses []use) error {
	query := "SELECT DISTINCT " + sql.Quote(column) + " COLLATE BINARY" + t.Candidates()
	if !slices.ContainsFunc(uses, func(u use) bool { return u.Kind == sql.Equality }) {
		query += " AND typeof(" + sql.Quote(column) + ") = 'text'"
	}
	_, err := t.EachRow(query, 1, func(b *sqlite.Batch, row int) error {
		v := b.Value(row, 0)
		for _, u := range uses {
			condition, problem := u.doubt(v, numberCall(t, table.QuoteIfNeeded(column)))
			if problem == "" {
				continue
			}
			rows, err := t.Conn.Query("SELECT "+sql.Quote(t.Key)+t.Candidates()+" AND "+Exactly(sql.Quote(column))+condition+" LIMIT 1", v)
			if err != nil {
				return err
			}
			if len(rows) > 0 {
				return fmt.Errorf("%s: %s, %s", u.rule, t.DescribeCell(column, rows[0][0], v), problem)
			}
		}
		return nil
	})
	return err
}

// numberCall returns the call that reads an operand in the style of the table's numbers.
func numberCall(t *table.Table, operand string) string {
	if t.Cells.Style == number.Comma {
		return "fair_number(" + operand + ", 'comma')"
	}
	return "fair_number(" + operand + ")"
}

var truthWords = map[string]float64{"true": 1, "yes": 1, "false": 0, "no": 0}

// doubt says what would go wrong with a value in this use, in rows that also meet
// the condition, or "" if nothing would. The call is one that reads the column as a number.
func (u *use) doubt(v sqlite.Value, call string) (condition, problem string) {
	x, numeric := number.Of(v)
	name, cure := table.QuoteIfNeeded(u.Column), "write "+call+", which gives NULL for what is no number"
	if numeric {
		cure = "write " + call + ", or CAST(" + name + " AS REAL) if every cell is a plain number"
	}
	switch {
	case u.Kind == sql.Arithmetic && v.Type == sqlite.Text && !numeric:
		return "", "which arithmetic would misread as a number: " + cure
	case u.Kind == sql.Order && v.Type == sqlite.Text:
		if numeric || slices.ContainsFunc(u.literals, func(l sqlite.Value) bool { return l.Type == sqlite.Float }) {
			return "", "which would compare as text, not as a number: " + cure
		}
	case u.Kind == sql.Equality && v.Type != sqlite.Null && !slices.Contains(u.literals, v):
		// The column's affinity or collation may make them equal after all.
		condition = " AND " + sql.Quote(u.Column) + " NOT IN (" + strings.Join(u.Literals, ", ") + ")"
		for i, l := range u.literals {
			if l.Type == sqlite.Text && v.Type == sqlite.Text && Fold(l) == Fold(v) {
				return condition, "which does not equal " + u.Literals[i] + ", so the row would be left out: write upper(trim(" + name + ")), or tidy the values"
			}
			if truth, ok := truthWords[Fold(v)]; ok && l == sqlite.FloatValue(truth) {
				return condition, "which does not equal " + u.Literals[i] + ", so the row would be misread: compare it with that text, or store 1 and 0"
			}
			if other, ok := number.Of(l); ok && numeric && other == x && (l.Type == sqlite.Text) != (v.Type == sqlite.Text) {
				return condition, "which does not equal " + u.Literals[i] + ", so the row would be left out: " + cure
			}
		}
	}
	return "", ""
}

// DescribeValues lists some of the values in the columns that expressions read.
func DescribeValues(t *table.Table, expressions []sql.Expression) (string, error) {
	const most = 12
	var parts []string
	for _, column := range t.ColumnsNamed(expressions...) {
		rows, err := t.Conn.Query("SELECT " + sql.Quote(column) + t.Candidates() + " GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT " + strconv.Itoa(most+1))
		if err != nil {
			return "", err
		}
		values := make([]string, len(rows))
		for i, row := range rows {
			if values[i] = row[0].String(); i == most {
				values[i] = "..."
			}
		}
		parts = append(parts, column+" holds "+strings.Join(values, ", "))
	}
	if parts == nil {
		return t.DescribeColumns(), nil
	}
	return strings.Join(parts, "; "), nil
}
