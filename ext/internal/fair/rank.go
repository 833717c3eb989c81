package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairRank is fair_rank(index, weights).
func fairRank(c connection, call sqlite.Call) (rows keyedRows, err error) {
	err = c.withWeights(call, "fair_rank(index, weights)", 1, func(s *index.Snapshot, weights []float64) error {
		ranking, err := s.Rank(c.conn.Context(), weights, source.LooksUp(call.Comparisons))
		if err != nil {
			return err
		}
		rows = keyedRows{snapshot: s, place: ranking.Place}
		rows.Rows = sqlite.Rows{Count: len(ranking.Rows), Fill: func(i int, row []sqlite.Value) {
			row[0], row[1], row[2] = sqlite.IntValue(i+1), s.Key(ranking.Rows[i].Row), sqlite.FloatValue(ranking.Rows[i].Score)
		}}
		return nil
	})
	return rows, err
}
