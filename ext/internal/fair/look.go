package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// about serves a call of the form f(index).
func (f functions) about(call sqlite.Call, usage string, work func(*index.Snapshot) error) error {
	name, _, err := splitArguments(call, usage, 0)
	if err != nil {
		return err
	}
	return f.keeper.Use(name, call.Run, work)
}

// reach is fair_range(index).
func (f functions) reach(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = f.about(call, "fair_range(index)", func(s *index.Snapshot) error {
		reaches, err := s.Engine.Reaches(f.conn.Context())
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

// regions is fair_regions(index).
func (f functions) regions(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = f.about(call, "fair_regions(index)", func(s *index.Snapshot) error {
		ix, err := s.WithCells(f.conn.Context())
		if err != nil {
			return err
		}
		regions, err := ix.Regions(f.conn.Context())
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
