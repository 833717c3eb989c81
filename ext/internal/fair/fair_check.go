package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairCheck is fair_check([index,] w1, ..., wd).
func (c connection) fairCheck(call sqlite.Call) (result sqlite.Value, err error) {
	args, err := weightsSignature.bind(call.Arguments)
	if err != nil {
		return null, err
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		satisfactory, err := s.Engine.Check(c.conn.Context(), weights)
		result = sqlite.BoolValue(satisfactory)
		return err
	})
	return result, err
}
