package tidy

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

const refuseFunction = "fair_refuse"

// Register adds the internal function by which guards raise their errors.
func Register(conn *sqlite.Conn) error {
	return conn.CreateFunction(refuseFunction, sqlite.DirectOnly, refuse)
}

// refuse raises an error. Its arguments are texts and values in turn.
func refuse(call sqlite.Call) (sqlite.Value, error) {
	message := ""
	for i, v := range call.Arguments {
		if i%2 == 0 {
			message += v.Bytes
		} else {
			message += v.String()
		}
	}
	return sqlite.Value{}, errors.New(message)
}

// AsRefusal returns the error that refuse raised, if a statement has failed with one.
func AsRefusal(err error) error {
	if sqlite.IsBadSQL(err) {
		if message, ours := strings.CutPrefix(err.Error(), "fair: "); ours {
			return errors.New(message)
		}
	}
	return nil
}

// Guarded is [sql.Rule.Guarded] with a message for each misreading, which names the row
// if a key is given.
func Guarded(t *table.Table, rule sql.Rule, e sql.Expression, key string) string {
	text := func(s string) string { return table.Literal(sqlite.TextValue(s)) }
	return rule.Guarded(e, func(m sql.Misreading) string {
		name := fmt.Sprintf("%.200s", m.Text)
		place := text(name + " holds ")
		if key != "" {
			place = text(name+", in the row with "+key+" ") + ", " + sql.Quote(key) + ", ', holds '"
		}
		problem := "which makes a date function read the clock or the time zone, so it is not deterministic: write the date in, " +
			"or compute it in a view and index that as the source"
		switch m.Reading {
		case sql.AsCondition:
			problem = "which as a condition is false, like all text that is no number: compare it, as in " + name + " = 'True', or store 1 and 0"
		case sql.AsNumber:
			problem = "which would be misread as a number: write " + numberCall(t, name) + ", which reads separators and currency signs, and gives NULL for " +
				"what is no number, or compare it with text"
		}
		return refuseFunction + "(" + place + ", " + m.SQL + ", " + text(", "+problem) + ")"
	})
}

// CheckGuards runs a rule's groups over all candidates with their guards.
func CheckGuards(t *table.Table, rule sql.Rule) error {
	for _, e := range rule.Group {
		body := Guarded(t, rule, e, t.Key)
		if body == "" {
			continue
		}
		// Guards that SQLite cannot compile or run, as in the deepest nesting, prove nothing wrong.
		_, err := t.EachRow("SELECT ("+body+")"+t.Candidates(), 0, nil)
		if refusal := AsRefusal(err); refusal != nil {
			return fmt.Errorf("%s: %w", rule.Text, refusal)
		} else if !sqlite.IsBadSQL(err) && err != nil {
			return err
		}
	}
	return nil
}
