package tidy

import (
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Guarded is [sql.Rule.Guarded] with a message for each misreading, which names the row
// if a key is given.
func Guarded(t *table.Table, rule sql.Rule, e sql.Expression, key string) string {
	return rule.Guarded(e, func(m sql.Misreading) string {
		name := fmt.Sprintf("%.200s", m.Text)
		pieces := []string{literal(name + " holds ")}
		if key != "" {
			pieces = []string{literal(name + ", in the row with " + key + " "), sql.Quote(key), literal(", holds ")}
		}
		pieces = append(append(pieces, m.SQL), describeMisreading(t, m, name)...)
		return table.RefuseFunction + "(" + strings.Join(pieces, ", ") + ")"
	})
}

func literal(text string) string { return value.OfText(text).Literal() }

// describeMisreading returns the pieces of a refusal that follow the value of an operand.
func describeMisreading(t *table.Table, m sql.Misreading, operand string) []string {
	if m.Reading == sql.AsCondition {
		problem := ", which as a condition is false, like all text that is no number: compare it, as in "
		return []string{literal(problem + operand + " = "), m.SQL, literal(", or store 1 and 0")}
	}
	if m.Reading == sql.AsNumber {
		return []string{literal(", which would be misread as a number: write " + numberCall(t, operand) +
			", which reads separators and currency signs, and gives NULL for what is no number, " +
			"or compare it with text")}
	}
	return []string{literal(", which makes a date function read the clock or the time zone, " +
		"so it is not deterministic: write the date in, or compute it in a view and index that as the source")}
}

// CheckGuards runs a rule's groups over all candidates with their guards.
func CheckGuards(t *table.Table, rule sql.Rule) error {
	for _, e := range rule.Group {
		guarded := Guarded(t, rule, e, t.Key)
		if guarded == "" {
			continue
		}
		_, err := t.Hash(table.Query{Select: []string{"(" + guarded + ")"}})
		if refusal := table.AsRefusal(err); refusal != nil {
			return fmt.Errorf("%s: %w", rule.Text, refusal)
		}
		// SQLite cannot compile some guards, as in the deepest nesting.
		if err := table.UnlessBadSQL(err); err != nil {
			return err
		}
	}
	return nil
}
