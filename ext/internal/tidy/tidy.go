// Package tidy refuses rows and rules that are surely misread, and warns of those that may be.
//
// It promises that each refusal and warning names the value, the cause and a cure, that SQL which it
// advises works when pasted, and that it never changes what the user's SQL means. It reads rows only
// through package table. It assumes that the rules have been vetted as safe to run.
package tidy

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// CheckRules refuses comparisons and arithmetic that misread a bare column. Only a new index is refused
// for a blob: one that is stored must go on answering, and has a warning instead.
func CheckRules(t *table.Table, rules []sql.Rule, isNew bool) error {
	for _, part := range byRowsRead(t, rules) {
		if err := checkUses(part.table, part.rules, isNew); err != nil {
			return err
		}
	}
	return nil
}

func checkUses(t *table.Table, rules []sql.Rule, isNew bool) error {
	if err := checkNumericUses(t, rules, isNew); err != nil {
		return err
	}
	return checkComparisons(t, rules)
}

// CheckConditions refuses an option where or eligible that misreads a value. It looks at the rows that
// the option leaves out too, since a misreading is what could leave one out.
func CheckConditions(t *table.Table, isNew bool) error {
	for _, condition := range conditionsOf(t) {
		if err := checkUses(condition.table, condition.rules, isNew); err != nil {
			return err
		}
		if err := CheckGuards(condition.table, condition.rules[0]); err != nil {
			return err
		}
	}
	return nil
}

// Reading is what a scan of the candidates has found.
type Reading struct {
	Scores    Scores
	Groupings []Grouping
	// Requirements has each rule with its groups and lists.
	Requirements []engine.Requirement
	// Skipped counts the rows that missing=skip left out.
	Skipped int
	// Candidates counts the rows with scores, and the ineligible ones. 0 means that there are none of those.
	Candidates int
}

// Warnings returns a sentence for each thing that is allowed, but likely a mistake. It reads the table
// several times.
func Warnings(t *table.Table, r Reading) ([]string, error) {
	w := &warnings{}
	rows := len(r.Scores.Columns[0])
	candidates := max(r.Candidates, rows)
	for _, g := range r.Groupings {
		if !g.Rule.IsLists() {
			w.ofMembers(g, candidates)
			w.ofSkipped(g, r.Skipped, candidates)
		}
	}
	w.ofCutOff(t)
	for _, part := range slices.Concat(conditionsOf(t), byRowsRead(t, t.Definition().Rules)) {
		if err := w.ofRules(part.table, part.rules); err != nil {
			return nil, err
		}
	}
	for _, requirement := range r.Requirements {
		w.ofTinyGroups(requirement, rows, candidates)
		w.ofMark(t.Definition(), requirement, r.Scores)
	}
	if err := w.ofScores(t, r.Scores); err != nil {
		return nil, err
	}
	w.ofColumnNames(t)
	err := w.ofRepeats(t, rows)
	return w.sentences, err
}

// warnings gathers sentences.
type warnings struct {
	sentences []string
	// problems are those that have been told of some rule.
	problems []string
}

func (w *warnings) add(format string, arguments ...any) {
	w.sentences = append(w.sentences, value.ValidUTF8(fmt.Sprintf(format, arguments...))+".")
}

// addFor adds a problem in a rule, unless an earlier rule has the same one.
func (w *warnings) addFor(rule, format string, arguments ...any) {
	problem := fmt.Sprintf(format, arguments...)
	if !slices.Contains(w.problems, problem) {
		w.problems = append(w.problems, problem)
		w.add("In %s, %s", rule, problem)
	}
}

// ofRules warns of the values that some rules read.
func (w *warnings) ofRules(t *table.Table, rules []sql.Rule) error {
	if err := w.ofStorage(t, rules); err != nil {
		return err
	}
	if err := w.ofComparisons(t, rules); err != nil {
		return err
	}
	return w.ofLookAlikes(t, rules)
}
