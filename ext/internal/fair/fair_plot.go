package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

var plotSignature = signature{usage: "fair_plot(index [, weights])", most: 1}

// fairPlot is fair_plot(index [, weights]).
func (c connection) fairPlot(call sqlite.Call) (result sqlite.Value, err error) {
	err = c.use(call, plotSignature, func(s *index.Snapshot, values []sqlite.Value) (err error) {
		var query []float64
		if len(values) > 0 {
			query, err = readWeights(s.Source, values...)
			if err != nil {
				return err
			}
		}
		svg, err := drawPlot(c.conn.Context(), s, query)
		result = sqlite.TextValue(svg)
		return err
	})
	return result, err
}
