package fair

import (
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// weightsSignature is that of f([index,] w1, ..., wd).
var weightsSignature = signature{spread: true}

// fairClosest is fair_closest([index,] w1, ..., wd). With no weights to return it raises an error,
// since a NULL would rank rows arbitrarily and unnoticed.
func (c connection) fairClosest(call sqlite.Call) (result sqlite.Value, err error) {
	args, err := weightsSignature.bind(call.Arguments)
	if err != nil {
		return null, err
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		answer, err := s.Engine.Closest(c.conn.Context(), engine.NewQuery(weights...))
		if answer.Weights != nil || err != nil {
			result = weightsValue(answer.Weights)
			return err
		}
		if answer.Status != engine.Unsatisfiable {
			return errors.New("unknown: no satisfactory weights were found within the default effort, " +
				"nor proved not to exist: ask the index's own table with a higher one, as in WHERE effort = 100")
		}
		reason, err := s.Engine.Explain(c.conn.Context())
		if err != nil {
			return err
		}
		return fmt.Errorf("the oracle is unsatisfiable: %s; "+
			"relax it, or see fair_range for what each group can reach", reason)
	})
	return result, err
}
