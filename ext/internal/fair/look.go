package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// about serves a call of the form f(index).
func (c connection) about(call sqlite.Call, usage string, work func(*index.Snapshot) error) error {
	name, _, err := splitArguments(call, usage, 0)
	if err != nil {
		return err
	}
	return c.indexes.Use(name, call.Run, work)
}

// fairRange is fair_range(index).
func fairRange(c connection, call sqlite.Call) (rows sqlite.Rows, err error) {
	err = c.about(call, "fair_range(index)", func(s *index.Snapshot) error {
		reaches, err := s.Engine.Reaches(c.conn.Context())
		rows = sqlite.Rows{Count: len(reaches), Fill: func(i int, row []sqlite.Value) {
			r := reaches[i]
			if row[0], row[1], row[8] = sqlite.TextValue(r.Name), nameOf(r.Group), nameOf(r.List); r.Group == nil {
				return
			}
			for end, e := range []engine.Extreme{r.Lowest, r.Highest} {
				if e.Weights != nil { // which limits that clash leave none of
					row[2+end], row[4+end], row[6+end] = sqlite.IntValue(e.Count), weightsValue(e.Weights), sqlite.BoolValue(e.Proved)
				}
			}
		}}
		return err
	})
	return rows, err
}

// fairRegions is fair_regions(index).
func fairRegions(c connection, call sqlite.Call) (rows sqlite.Rows, err error) {
	err = c.about(call, "fair_regions(index)", func(s *index.Snapshot) error {
		ix, err := s.WithCells(c.conn.Context())
		if err != nil {
			return err
		}
		regions, err := ix.Regions(c.conn.Context())
		rows = sqlite.Rows{Count: len(regions), Fill: func(i int, row []sqlite.Value) {
			var bounds []byte
			for _, b := range regions[i].Bounds {
				bounds = number.AppendArray(append(bounds, ','), b[:])
			}
			row[0], row[1] = sqlite.TextValue(regions[i].State.String()), sqlite.TextValue("["+string(bounds[1:])+"]")
			row[2] = weightsValue(regions[i].Weights)
		}}
		return err
	})
	return rows, err
}
