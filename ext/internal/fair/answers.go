package fair

import (
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// answers is an index's own table.
type answers struct {
	*index.Index
	conn *sqlite.Conn
}

// queryOptions are the table's hidden inputs, after the weights.
var queryOptions = [...]string{"tolerance", "effort", "digits"}

// Filter is SELECT * FROM index(weights).
func (t *answers) Filter(call sqlite.Call) (sqlite.Rows, error) {
	if t.Claimed() {
		return sqlite.Rows{Count: 1, Fill: func(int, []sqlite.Value) {}}, nil
	}
	arguments := given(call.Arguments[:engine.MaxColumns+1])
	query, err := queryOf(call.Arguments[engine.MaxColumns+1:])
	if err != nil || len(arguments) == 0 { // no rows, so that programs can read every table
		return sqlite.Rows{}, err
	}
	var a engine.Answer
	var s *index.Snapshot
	err = t.Use(call.Run, func(current *index.Snapshot) (err error) {
		if s = current; len(arguments) > engine.MaxColumns {
			return fmt.Errorf("over %d weights for %d scoring columns: give one weight per column", engine.MaxColumns, len(s.Source.Scoring))
		}
		if query.Weights, err = readWeights(s.Source, arguments); err == nil {
			a, err = s.Engine.Closest(t.conn.Context(), query)
		}
		return err
	})
	return sqlite.Rows{Count: 1, Fill: func(_ int, row []sqlite.Value) {
		row[0], row[3], row[5] = sqlite.TextValue(a.Status.String()), sqlite.FloatValue(a.LowerBound), sqlite.BoolValue(s.Stale)
		if a.Weights != nil {
			row[1], row[2] = weightsValue(a.Weights), sqlite.FloatValue(a.Angle)
			row[4] = sqlite.TextValue(s.Score.SQL(a.Weights, row[1].Bytes))
		}
	}}, err
}

// queryOf reads the hidden columns tolerance, effort and digits, and fills in the
// defaults of the first two. NULL leaves an option at its default.
func queryOf(options []sqlite.Value) (engine.Query, error) {
	query, digits := engine.NewQuery(), math.NaN()
	for i, option := range [...]*float64{&query.Tolerance, &query.Effort, &digits} {
		switch x, ok := number.Of(options[i]); {
		case ok:
			*option = x
		case options[i].Type != sqlite.Absent && options[i].Type != sqlite.Null:
			return query, fmt.Errorf("%s is %v: give a number", queryOptions[i], options[i])
		case i < 2:
			options[i] = sqlite.FloatValue(*option)
		}
	}
	if query.Round = !math.IsNaN(digits); query.Round {
		if query.Digits = int(max(min(digits, 99), -99)); digits != float64(query.Digits) {
			return query, fmt.Errorf("digits is %v: give a whole number from 0 to 15", options[2])
		}
	}
	return query, nil
}
