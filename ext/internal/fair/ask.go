package fair

import (
	"errors"
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// Filter is SELECT * FROM index(weights).
func (ix *index) Filter(call sqlite.Call) (sqlite.Rows, error) {
	if ix.x.opening {
		ix.x.opening, ix.x.opened = false, ix
		return sqlite.Rows{Count: 1, Fill: func(int, []sqlite.Value) {}}, nil
	}
	arguments, options := given(call.Arguments[:engine.MaxColumns+1]), call.Arguments[engine.MaxColumns+1:]
	if len(arguments) == 0 {
		return sqlite.Rows{}, fmt.Errorf("no weights: write FROM %s(w1, w2, ...), with one weight per scoring column", ix.name)
	}
	query, err := queryOf(options)
	if err != nil {
		return sqlite.Rows{}, err
	}
	var a engine.Answer
	var s *snapshot
	err = ix.use(call.Run.ID(), func(current *snapshot) (err error) {
		if s = current; len(arguments) > engine.MaxColumns {
			return fmt.Errorf("over %d weights for %d scoring columns: give one weight per column", engine.MaxColumns, len(s.scoring))
		}
		if query.Weights, err = s.weights(arguments); err == nil {
			a, err = s.engine.Closest(ix.x.Context(), query)
		}
		return err
	})
	return sqlite.Rows{Count: 1, Fill: func(_ int, row []sqlite.Value) {
		row[0], row[3], row[5] = sqlite.TextValue(a.Status.String()), sqlite.FloatValue(a.LowerBound), sqlite.BoolValue(s.stale)
		if a.Weights != nil {
			row[1], row[2] = weightsValue(a.Weights), sqlite.FloatValue(a.Angle)
			row[4] = sqlite.TextValue(s.scoreSQL(row[1].Bytes))
		}
	}}, err
}

// queryOf reads the hidden columns tolerance, effort and digits, and fills in the
// defaults of the first two. NULL leaves an option at its default.
func queryOf(options []sqlite.Value) (engine.Query, error) {
	query, digits := engine.NewQuery(), math.NaN()
	for i, option := range [...]*float64{&query.Tolerance, &query.Effort, &digits} {
		switch number, ok := numberOf(options[i]); {
		case ok:
			*option = number
		case options[i].Type != sqlite.Absent && options[i].Type != sqlite.Null:
			return query, fmt.Errorf("%s is %v: give a number", [...]string{"tolerance", "effort", "digits"}[i], options[i])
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

// withWeights serves a call of the form f([index,] weights).
func (x *extension) withWeights(call sqlite.Call, usage string, most int, work func(*snapshot, []float64) error) error {
	name, arguments, err := splitArguments(call, usage, most)
	if err != nil {
		return err
	}
	return x.withSnapshot(name, call.Run.ID(), func(s *snapshot) error {
		weights, err := s.weights(arguments)
		if err != nil {
			return err
		}
		return work(s, weights)
	})
}

// closest is fair_closest([index,] weights).
func (x *extension) closest(call sqlite.Call) (result sqlite.Value, err error) {
	err = x.withWeights(call, "", math.MaxInt, func(s *snapshot, weights []float64) error {
		a, err := s.engine.Closest(x.Context(), engine.NewQuery(weights...))
		switch {
		case err != nil:
			return err
		case a.Status == engine.Unsatisfiable:
			reason, err := s.engine.Explain(x.Context())
			if err != nil {
				return err
			}
			return fmt.Errorf("the oracle is unsatisfiable: %s; relax it, or see fair_range for what each group can reach", reason)
		case a.Weights == nil:
			return errors.New("unknown: no satisfactory weights were found within the default effort, nor proved not to exist: " +
				"ask the index's own table with a higher one, as in WHERE effort = 100")
		}
		result = weightsValue(a.Weights)
		return nil
	})
	return result, err
}

// check is fair_check([index,] weights).
func (x *extension) check(call sqlite.Call) (result sqlite.Value, err error) {
	err = x.withWeights(call, "", math.MaxInt, func(s *snapshot, weights []float64) error {
		satisfactory, err := s.engine.Check(x.Context(), weights)
		result = sqlite.BoolValue(satisfactory)
		return err
	})
	return result, err
}
