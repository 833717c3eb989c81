package fair

import (
	"context"
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairChance is fair_chance(index, weights [, rows]).
func fairChance(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	const usage = "fair_chance(index, weights [, rows]), with the weights as one JSON array or object"
	rows := 0
	if arguments := given(call.Arguments); len(arguments) == 3 {
		x, ok := number.Of(arguments[2])
		if !ok || x < 1 || x > math.MaxInt32 || x != math.Floor(x) {
			return result, fmt.Errorf("rows is %v: give a whole number from 1 to the limit of %d, as in %s", arguments[2], math.MaxInt32, usage)
		}
		call.Arguments, rows = arguments[:2], int(x)
	}
	err = c.withWeights(call, usage, 1, func(s *index.Snapshot, weights []float64) error {
		if rows == 0 {
			rows = s.Table.Rows()
		}
		chance, err := chanceOf(c.conn.Context(), s, weights, rows)
		result = sqlite.FloatValue(chance)
		return err
	})
	return result, err
}

// chanceOf returns the chance that weights meet the oracle on so many rows drawn from today's.
// It refuses an oracle with a passes rule.
func chanceOf(ctx context.Context, s *index.Snapshot, weights []float64, rows int) (float64, error) {
	forecast, err := engine.NewForecast(ctx, s.Engine, nil)
	if err != nil {
		return 0, err
	}
	chance, err := forecast.Chance(ctx, weights, rows)
	return math.Round(chance*1e4) / 1e4, err
}
