// Package compare says what a change costs: which rows one set of weights moves in or out
// of another's selection, and how far each level of a rule moves the weights.
//
// It promises that the engine has found all its weights satisfactory at their levels, and
// has proved all its bounds. It assumes that a snapshot is in use for the whole of a call.
// Rules are numbered from 1, as the oracle writes them, and 0 asks for the default.
package compare

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// ErrNoLevel is wrapped by the error for a rule, or an oracle, that has no level to vary.
var ErrNoLevel = sql.ErrNoLevel

// numbered returns the rule that has a number.
func numbered(s *index.Snapshot, number int) (sql.Rule, error) {
	rules := s.Source.Rules
	if number < 1 || number > len(rules) {
		return sql.Rule{}, fmt.Errorf("rule is %d: give the number of one of the oracle's rules, from 1 to %d", number, len(rules))
	}
	return rules[number-1], nil
}
