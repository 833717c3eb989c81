package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// auditRow is a finding, and the words for it.
type auditRow struct {
	*engine.Finding
	words engine.Words
}

// counts reports whether the row is about a group, as those of a limit and a passes rule are not.
func (r auditRow) counts() bool { return r.Group != nil }

// ranks reports whether the row is about the ranking, as that of a limit is not.
func (r auditRow) ranks() bool { return r.ListRows > 0 }

func (r auditRow) count(n int) sqlite.Value { return when(r.counts(), sqlite.IntValue(n)) }

func (r auditRow) share(part, whole int) sqlite.Value {
	return when(r.counts() && whole > 0, sqlite.FloatValue(float64(part)/float64(whole)))
}

var auditTable = table[auditRow]{
	signature: signature{usage: "fair_audit(index, weights)", most: 1},
	columns: []column[auditRow]{
		{"rule TEXT", func(r auditRow) sqlite.Value { return sqlite.TextValue(r.Name) }},
		{"grp TEXT", func(r auditRow) sqlite.Value { return nameOf(r.Group) }},
		{"k INTEGER", func(r auditRow) sqlite.Value { return when(r.ranks(), sqlite.IntValue(r.K)) }},
		{"count INTEGER", func(r auditRow) sqlite.Value { return r.count(r.Count) }},
		{"share REAL", func(r auditRow) sqlite.Value { return r.share(r.Count, r.K) }},
		{"population REAL", func(r auditRow) sqlite.Value { return r.share(r.Size, r.ListRows) }},
		{"at_least INTEGER", func(r auditRow) sqlite.Value { return r.count(r.AtLeast) }},
		{"at_most INTEGER", func(r auditRow) sqlite.Value { return r.count(r.AtMost) }},
		{"nulls INTEGER", func(r auditRow) sqlite.Value { return r.count(r.Ungrouped) }},
		{"ok INTEGER", func(r auditRow) sqlite.Value { return sqlite.BoolValue(r.OK) }},
	},
	outputs: []column[auditRow]{
		{"list TEXT", func(r auditRow) sqlite.Value { return nameOf(r.List) }},
		{"reason TEXT", func(r auditRow) sqlite.Value { return textOrNull(r.words.Finding(*r.Finding)) }},
		{"fewest INTEGER", func(r auditRow) sqlite.Value { return r.count(r.Fewest) }},
		{"most INTEGER", func(r auditRow) sqlite.Value { return r.count(r.Most) }},
	},
}

// fairAudit is fair_audit(index, weights).
func (c connection) fairAudit(call sqlite.Call) (rows sqlite.Rows, err error) {
	args, _, err := auditTable.bind(call)
	if err != nil {
		return rows, err
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		findings, err := s.Engine.Audit(c.conn.Context(), weights)
		words := s.Engine.Words()
		rows = auditTable.rows(call, len(findings), func(i int) auditRow {
			return auditRow{Finding: &findings[i], words: words}
		})
		return err
	})
	return rows, err
}
