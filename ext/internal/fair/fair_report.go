package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

var reportSignature = signature{
	usage: "fair_report(index, weights [, chosen]), with each set of weights as one JSON array or object",
	least: 1,
	most:  2,
}

// fairReport is fair_report(index, weights [, chosen]).
func (c connection) fairReport(call sqlite.Call) (result sqlite.Value, err error) {
	err = c.use(call, reportSignature, func(s *index.Snapshot, values []sqlite.Value) error {
		read := func(what string, v sqlite.Value) ([]float64, error) {
			if !looksLikeJSON(v) {
				return nil, fmt.Errorf("the %s are %v: write %s", what, v, reportSignature.usage)
			}
			return readWeights(s.Source, v)
		}
		var chosen []float64
		current, err := read("weights", values[0])
		if err == nil && len(values) > 1 {
			chosen, err = read("chosen weights", values[1])
		}
		if err != nil {
			return err
		}
		page, err := writeReport(c.conn.Context(), s, current, chosen)
		result = sqlite.TextValue(page)
		return err
	})
	return result, err
}
