package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

var regionsTable = table[engine.Region]{
	signature: signature{usage: "fair_regions(index)"},
	columns: []column[engine.Region]{
		{"state TEXT", func(r engine.Region) sqlite.Value { return sqlite.TextValue(r.State.String()) }},
		{"bounds TEXT", boundsValue},
		{"weights TEXT", func(r engine.Region) sqlite.Value { return weightsValue(r.Weights) }},
	},
}

// fairRegions is fair_regions(index).
func (c connection) fairRegions(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = c.use(call, regionsTable.signature, func(s *index.Snapshot, _ []sqlite.Value) error {
		ix, err := s.WithCells(c.conn.Context())
		if err != nil {
			return err
		}
		regions, err := ix.Regions(c.conn.Context())
		rows = regionsTable.rowsOf(call, regions)
		return err
	})
	return rows, err
}

// boundsValue returns each weight's least and greatest value, as a JSON array of pairs.
func boundsValue(r engine.Region) sqlite.Value {
	text := []byte{'['}
	for j, bounds := range r.Bounds {
		if j > 0 {
			text = append(text, ',')
		}
		text = number.AppendArray(text, bounds[:])
	}
	return sqlite.TextValue(string(text) + "]")
}
