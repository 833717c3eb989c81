package fair

import (
	"cmp"
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

var chanceSignature = signature{
	usage: "fair_chance(index, weights [, rows]), with the weights as one JSON array or object",
	most:  2,
}

// fairChance is fair_chance([index,] weights [, rows]).
func (c connection) fairChance(call sqlite.Call) (result sqlite.Value, err error) {
	args, err := chanceSignature.bind(call.Arguments)
	if err != nil {
		return null, err
	}
	rows := 0
	if len(args.rest) == 2 {
		var isWhole bool
		rows, isWhole = wholeNumber(args.rest[1])
		if !isWhole || rows < 1 {
			return null, fmt.Errorf("rows is %v: give a whole number from 1 to the limit of %d, as in %s",
				args.rest[1], math.MaxInt32, chanceSignature.usage)
		}
		args.rest = args.rest[:1]
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		forecast, err := engine.NewForecast(c.conn.Context(), s.Engine, nil)
		if err != nil {
			return err
		}
		chance, err := forecast.Chance(c.conn.Context(), weights, cmp.Or(rows, s.Table.Candidates()))
		result = sqlite.FloatValue(math.Round(chance*1e4) / 1e4)
		return err
	})
	return result, err
}
