package words

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Covered names the weights that lower bounds, and proofs that none pass, are about.
//
// A top can be passed by dropping a column and letting the key order the rows that then tie, which
// no proof covers. Beside a top, neither does any cover the borders at which a score equals a mark.
func (w Writer) Covered() string {
	if w.CoversAll() {
		return "weights"
	}
	covered := "weights that use every column"
	if slices.ContainsFunc(w.rules, isLimit) {
		covered += " which the limits allow"
	}
	if slices.ContainsFunc(w.rules, hasMark) {
		covered += " and put no score exactly on a pass mark"
	}
	return covered
}

// CoversAll reports whether proofs leave out no weights, as under pass marks and limits alone.
func (w Writer) CoversAll() bool {
	return !slices.ContainsFunc(w.rules, func(r *rule.Written) bool { return !isLimit(r) && !hasMark(r) })
}

func isLimit(r *rule.Written) bool { return r.Measure == rule.Weights }

func hasMark(r *rule.Written) bool { return r.Selection.AtMark() }
