package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

type impactRow struct {
	*engine.Impact
	ruleName string
}

func (r impactRow) group() sqlite.Value {
	if r.IsOthers {
		return sqlite.TextValue("others")
	}
	return nameOf(r.Group)
}

var impactTable = table[impactRow]{
	signature: signature{usage: "fair_impact(index, weights)", most: 1},
	columns: []column[impactRow]{
		{"rule TEXT", func(r impactRow) sqlite.Value { return sqlite.TextValue(r.ruleName) }},
		{"list TEXT", func(r impactRow) sqlite.Value { return nameOf(r.List) }},
		{"grp TEXT", impactRow.group},
		{"role TEXT", func(r impactRow) sqlite.Value { return sqlite.TextValue(r.Role.String()) }},
		{"candidates INTEGER", func(r impactRow) sqlite.Value { return sqlite.IntValue(r.Candidates) }},
		{"selected INTEGER", func(r impactRow) sqlite.Value { return sqlite.IntValue(r.Selected) }},
		{"rate REAL", func(r impactRow) sqlite.Value { return floatOrNull(r.Rate) }},
		{"ratio REAL", func(r impactRow) sqlite.Value { return floatOrNull(r.Ratio) }},
		{"z REAL", func(r impactRow) sqlite.Value { return floatOrNull(r.Z) }},
		{"p_value REAL", func(r impactRow) sqlite.Value { return floatOrNull(r.PValue) }},
		{"scoring_rate REAL", func(r impactRow) sqlite.Value { return floatOrNull(r.ScoringRate) }},
		{"scoring_ratio REAL", func(r impactRow) sqlite.Value { return floatOrNull(r.ScoringRatio) }},
	},
}

// fairImpact is fair_impact(index, weights).
func (c connection) fairImpact(call sqlite.Call) (rows sqlite.Rows, err error) {
	args, _, err := impactTable.bind(call)
	if err != nil {
		return rows, err
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		impacts, err := s.Engine.Impact(c.conn.Context(), weights)
		rules := s.Source.Rules
		rows = impactTable.rows(call, len(impacts), func(i int) impactRow {
			return impactRow{Impact: &impacts[i], ruleName: rules[impacts[i].Rule].Text}
		})
		return err
	})
	return rows, err
}
