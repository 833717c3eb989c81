package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

type selectionRow struct {
	engine.SelectedRow
	snapshot *index.Snapshot
}

var selectionTable = table[selectionRow]{
	signature: signature{usage: "fair_selection(index, weights)", most: 1},
	columns: []column[selectionRow]{
		{"list TEXT", func(r selectionRow) sqlite.Value { return nameOf(r.List) }},
		{"rank INTEGER", func(r selectionRow) sqlite.Value { return sqlite.IntValue(r.Rank) }},
		{"key", func(r selectionRow) sqlite.Value { return r.snapshot.Key(r.Row) }},
		{"score REAL", func(r selectionRow) sqlite.Value { return sqlite.FloatValue(r.Score) }},
	},
	inputs: []input{ruleInput},
	key:    "key",
}

// fairSelection is fair_selection(index, weights).
func (c connection) fairSelection(call sqlite.Call) (rows keyedRows, err error) {
	args, q, err := selectionTable.bind(call)
	if err != nil {
		return rows, err
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		if err := q.chooseRule(s.Source.Rules, s.Engine.SelectingRule); err != nil {
			return err
		}
		selected, err := s.Engine.Selected(c.conn.Context(), q.rule, s.Fitted(weights))
		rows = keyedRows{snapshot: s, place: placesOf(len(selected), func(i int) int { return selected[i].Row })}
		rows.Rows = selectionTable.rows(call, len(selected), func(i int) selectionRow {
			return selectionRow{SelectedRow: selected[i], snapshot: s}
		})
		return err
	})
	selectionTable.showDefaults(call, q)
	return rows, err
}
