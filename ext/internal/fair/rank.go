package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairRank is fair_rank(index, weights).
func fairRank(c connection, call sqlite.Call) (rows keyedRows, err error) {
	// A statement that looks rows up is often run once for each row.
	keep := source.LooksUp(call.Comparisons) || source.LooksUp(call.NumberComparisons)
	err = c.withWeights(call, "fair_rank(index, weights)", 1, func(s *index.Snapshot, weights []float64) error {
		ranking, err := s.Rank(c.conn.Context(), weights, keep)
		if err != nil {
			return err
		}
		fill := func(place int, row []sqlite.Value) {
			ranked := ranking.Rows[place]
			row[0] = sqlite.IntValue(place + 1)
			row[1] = s.Key(ranked.Row)
			row[2] = sqlite.FloatValue(ranked.Score)
		}
		rows = keyedRows{Rows: sqlite.Rows{Count: len(ranking.Rows), Fill: fill}, snapshot: s, place: ranking.Place}
		return nil
	})
	return rows, err
}
