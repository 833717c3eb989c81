package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairPlot is fair_plot(index [, weights]).
func fairPlot(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	name, arguments, err := splitArguments(call, "fair_plot(index [, weights])", 1)
	if err != nil {
		return result, err
	}
	err = c.indexes.Use(name, call.Run, func(s *index.Snapshot) (err error) {
		var query []float64
		if len(arguments) > 0 {
			if query, err = readWeights(s.Source, arguments); err != nil {
				return err
			} else if query == nil {
				query = []float64{} // which is too few, and not the default
			}
		}
		svg, err := drawPlot(c.conn.Context(), s, query)
		result = sqlite.TextValue(svg)
		return err
	})
	return result, err
}

// fairReport is fair_report(index, weights [, chosen]).
func fairReport(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	const usage = "fair_report(index, weights [, chosen]), with each set of weights as one JSON array or object"
	arguments, name := given(call.Arguments), sqlite.Value{}
	if len(arguments) > 0 && (!isJSON(arguments[0]) || len(arguments) > 2) {
		name, arguments = arguments[0], arguments[1:]
	}
	if len(arguments) < 1 || len(arguments) > 2 || name.Type == sqlite.Integer || name.Type == sqlite.Float {
		return result, fmt.Errorf("wrong arguments: write %s", usage)
	}
	err = c.indexes.Use(name, call.Run, func(s *index.Snapshot) (err error) {
		var current, chosen []float64
		for i, weights := range []*[]float64{&current, &chosen}[:len(arguments)] {
			if !isJSON(arguments[i]) {
				return fmt.Errorf("the %s are %v: write %s", []string{"weights", "chosen weights"}[i], arguments[i], usage)
			} else if *weights, err = readWeights(s.Source, arguments[i:i+1]); err != nil {
				return err
			} else if *weights == nil {
				*weights = []float64{} // which is too few, and not the default
			}
		}
		page, err := writeReport(c.conn.Context(), s, current, chosen)
		result = sqlite.TextValue(page)
		return err
	})
	return result, err
}
