package tidy

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Guarded is [sql.Rule.Guarded] with a message for each misreading, which names the row
// if a key is given.
func Guarded(t *table.Table, rule sql.Rule, e sql.Expression, key string) string {
	text := func(s string) string { return value.OfText(s).Literal() }
	return rule.Guarded(e, func(m sql.Misreading) string {
		name := fmt.Sprintf("%.200s", m.Text)
		place := text(name + " holds ")
		if key != "" {
			place = text(name+", in the row with "+key+" ") + ", " + sql.Quote(key) + ", ', holds '"
		}
		problem := text(", " + describeMisreading(t, m.Reading, name))
		return table.RefuseFunction + "(" + place + ", " + m.SQL + ", " + problem + ")"
	})
}

func describeMisreading(t *table.Table, reading sql.Reading, operand string) string {
	if reading == sql.AsCondition {
		return "which as a condition is false, like all text that is no number: " +
			"compare it, as in " + operand + " = 'True', or store 1 and 0"
	}
	if reading == sql.AsNumber {
		return "which would be misread as a number: write " + numberCall(t, operand) +
			", which reads separators and currency signs, and gives NULL for what is no number, or compare it with text"
	}
	return "which makes a date function read the clock or the time zone, so it is not deterministic: " +
		"write the date in, or compute it in a view and index that as the source"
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
