package fair

import (
	"errors"
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// withWeights serves a call of the form f([index,] weights).
func (c connection) withWeights(call sqlite.Call, usage string, most int, work func(*index.Snapshot, []float64) error) error {
	name, arguments, err := splitArguments(call, usage, most)
	if err != nil {
		return err
	}
	return c.indexes.Use(name, call.Run, func(s *index.Snapshot) error {
		weights, err := readWeights(s.Source, arguments)
		if err != nil {
			return err
		}
		return work(s, weights)
	})
}

// fairClosest is fair_closest([index,] weights).
func fairClosest(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	err = c.withWeights(call, "", math.MaxInt, func(s *index.Snapshot, weights []float64) error {
		a, err := s.Engine.Closest(c.conn.Context(), engine.NewQuery(weights...))
		switch {
		case err != nil:
			return err
		case a.Status == engine.Unsatisfiable:
			reason, err := s.Engine.Explain(c.conn.Context())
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

// fairCheck is fair_check([index,] weights).
func fairCheck(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	err = c.withWeights(call, "", math.MaxInt, func(s *index.Snapshot, weights []float64) error {
		satisfactory, err := s.Engine.Check(c.conn.Context(), weights)
		result = sqlite.BoolValue(satisfactory)
		return err
	})
	return result, err
}
