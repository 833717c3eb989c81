package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

type rankRow struct {
	engine.Ranked
	rank     int
	snapshot *index.Snapshot
}

var rankTable = table[rankRow]{
	signature: signature{usage: "fair_rank(index, weights)", most: 1},
	columns: []column[rankRow]{
		{"rank INTEGER", func(r rankRow) sqlite.Value { return sqlite.IntValue(r.rank) }},
		{"key", func(r rankRow) sqlite.Value { return r.snapshot.Key(r.Row) }},
		{"score REAL", func(r rankRow) sqlite.Value { return sqlite.FloatValue(r.Score) }},
	},
	key: "key",
}

// fairRank is fair_rank(index, weights).
func (c connection) fairRank(call sqlite.Call) (rows keyedRows, err error) {
	args, _, err := rankTable.bind(call)
	if err != nil {
		return rows, err
	}
	// A statement that looks rows up is often run once for each row.
	keep := source.LooksUp(call.Comparisons) || source.LooksUp(call.NumberComparisons)
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		ranking, err := s.Rank(c.conn.Context(), weights, keep)
		if err != nil {
			return err
		}
		rows = keyedRows{snapshot: s, place: ranking.Place}
		rows.Rows = rankTable.rows(call, len(ranking.Rows), func(place int) rankRow {
			return rankRow{Ranked: ranking.Rows[place], rank: place + 1, snapshot: s}
		})
		return nil
	})
	return rows, err
}
