package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// rank is fair_rank(index, weights).
func (f functions) rank(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = f.withWeights(call, "fair_rank(index, weights)", 1, func(s *index.Snapshot, weights []float64) error {
		if err := s.CheckKeyComparisons(s.Source, call.Comparisons); err != nil {
			return err
		}
		weights, _ = s.Score.Fit(weights)
		ranking, err := s.Table.Rank(f.conn.Context(), weights)
		rows = sqlite.Rows{Count: len(ranking), Fill: func(i int, row []sqlite.Value) {
			row[0], row[1], row[2] = sqlite.IntValue(i+1), s.Key(ranking[i].Row), sqlite.FloatValue(ranking[i].Score)
		}}
		return err
	})
	return rows, err
}
