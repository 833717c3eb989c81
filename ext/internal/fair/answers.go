package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// answers is an index's own table.
type answers struct {
	*index.Index
	conn *sqlite.Conn
}

// Filter is SELECT * FROM index(weights).
func (t *answers) Filter(call sqlite.Call) (sqlite.Rows, error) {
	if t.IsProbed() {
		return sqlite.Rows{Count: 1, Fill: func(int, []sqlite.Value) {}}, nil
	}
	arguments := given(call.Arguments[:engine.MaxColumns+1])
	q, err := questionOf(call.Arguments[engine.MaxColumns+1:])
	if surplus := len(arguments) > engine.MaxColumns; !surplus && (err != nil || len(arguments) == 0) {
		return sqlite.Rows{}, err // no rows, so that programs can read every table
	}
	var a engine.Answer
	var s *index.Snapshot
	var why sqlite.Value
	err = t.Use(call.Run, func(current *index.Snapshot) (err error) {
		if s = current; len(arguments) > engine.MaxColumns {
			return fmt.Errorf("over %d weights for %d scoring columns: give one weight per column", engine.MaxColumns, len(s.Source.Scoring))
		}
		if q.Weights, err = readWeights(s.Source, arguments); err != nil {
			return err
		}
		var explain func() (string, error)
		if a, explain, err = q.answer(t.conn.Context(), s); err != nil || !call.Reads(0) || a.Status == engine.Unchanged {
			return err
		}
		sentence, err := explain()
		why = sqlite.TextValue(sentence)
		return err
	})
	return sqlite.Rows{Count: 1, Fill: func(_ int, row []sqlite.Value) {
		row[0], row[3], row[5], row[6] = sqlite.TextValue(a.Status.String()), sqlite.FloatValue(a.LowerBound), sqlite.BoolValue(s.Stale), why
		if a.Weights != nil {
			row[1], row[2] = weightsValue(a.Weights), sqlite.FloatValue(a.Angle)
			row[4] = sqlite.TextValue(s.Score.SQL(a.Weights, row[1].Bytes))
		}
		if a.Weights != nil && call.Reads(1) {
			row[7] = coefficientsValue(s, a.Weights)
		}
	}}, err
}
