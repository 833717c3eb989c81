package fair

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// rank is fair_rank(index, weights).
func (x *extension) rank(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = x.withWeights(call, "fair_rank(index, weights)", 1, func(s *snapshot, weights []float64) error {
		ranking, err := s.table.Rank(x.Context(), weights)
		rows = sqlite.Rows{Count: len(ranking), Fill: func(i int, row []sqlite.Value) {
			row[0], row[1], row[2] = sqlite.IntValue(i+1), s.keys.at(ranking[i].Row), sqlite.FloatValue(ranking[i].Score)
		}}
		return err
	})
	return rows, err
}

// audit is fair_audit(index, weights).
func (x *extension) audit(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = x.withWeights(call, "fair_audit(index, weights)", 1, func(s *snapshot, weights []float64) error {
		findings, err := s.engine.Audit(x.Context(), weights)
		rows = sqlite.Rows{Count: len(findings), Fill: func(i int, row []sqlite.Value) {
			f := findings[i]
			row[0], row[2], row[9] = sqlite.TextValue(f.Name), sqlite.IntValue(f.K), sqlite.BoolValue(f.OK)
			if f.Group == nil {
				return
			}
			row[1], row[3], row[4] = sqlite.TextValue(f.Group.Name), sqlite.IntValue(f.Count), sqlite.FloatValue(float64(f.Count)/float64(f.K))
			row[5] = sqlite.FloatValue(float64(len(f.Group.Rows)) / float64(s.table.Rows()))
			row[6], row[7], row[8] = sqlite.IntValue(f.AtLeast), sqlite.IntValue(f.AtMost), sqlite.IntValue(s.nulls[f.Rule])
		}}
		return err
	})
	return rows, err
}

// about serves a call of the form f(index).
func (x *extension) about(call sqlite.Call, usage string, work func(*snapshot) error) error {
	name, _, err := splitArguments(call, usage, 0)
	if err != nil {
		return err
	}
	return x.withSnapshot(name, call.Run.ID(), work)
}

// reach is fair_range(index).
func (x *extension) reach(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = x.about(call, "fair_range(index)", func(s *snapshot) error {
		reaches, err := s.engine.Reaches(x.Context())
		rows = sqlite.Rows{Count: len(reaches), Fill: func(i int, row []sqlite.Value) {
			r := reaches[i]
			if row[0] = sqlite.TextValue(r.Name); r.Group == nil {
				return
			}
			row[1] = sqlite.TextValue(r.Group.Name)
			for end, e := range []engine.Extreme{r.Lowest, r.Highest} {
				row[2+end], row[4+end], row[6+end] = sqlite.IntValue(e.Count), weightsValue(e.Weights), sqlite.BoolValue(e.Proved)
			}
		}}
		return err
	})
	return rows, err
}

// regions is fair_regions(index).
func (x *extension) regions(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = x.about(call, "fair_regions(index)", func(s *snapshot) error {
		ix, err := s.withCells()
		if err != nil {
			return err
		}
		regions, err := ix.Regions(x.Context())
		rows = sqlite.Rows{Count: len(regions), Fill: func(i int, row []sqlite.Value) {
			var bounds []byte
			for _, b := range regions[i].Bounds {
				bounds = appendArray(append(bounds, ','), b[:])
			}
			row[0], row[1] = sqlite.TextValue(regions[i].State.String()), sqlite.TextValue("["+string(bounds[1:])+"]")
			row[2] = weightsValue(regions[i].Weights)
		}}
		return err
	})
	return rows, err
}

// plot is fair_plot(index [, weights]).
func (x *extension) plot(call sqlite.Call) (result sqlite.Value, err error) {
	name, arguments, err := splitArguments(call, "fair_plot(index [, weights])", 1)
	if err != nil {
		return result, err
	}
	err = x.withSnapshot(name, call.Run.ID(), func(s *snapshot) (err error) {
		subject := plot.Subject{Columns: s.scoring, Title: s.Oracle}
		if len(arguments) > 0 {
			if subject.Query, err = s.weights(arguments); err != nil {
				return err
			}
			if subject.Answer, err = s.engine.Closest(x.Context(), engine.NewQuery(subject.Query...)); err != nil {
				return err
			}
		}
		if subject.Index, err = s.withCells(); err != nil {
			return err
		}
		svg, err := plot.Draw(x.Context(), subject)
		result = sqlite.TextValue(svg)
		return err
	})
	return result, err
}

// info is fair_info(index).
func (x *extension) info(call sqlite.Call) (result sqlite.Value, err error) {
	type column struct {
		Name      string     `json:"name"`
		Direction string     `json:"direction"`
		Range     [2]float64 `json:"range"`
	}
	type info struct {
		Rows    int      `json:"rows"`
		Skipped int      `json:"skipped"`
		Columns []column `json:"columns"`
		Oracle  string   `json:"oracle"`
		Cells   int      `json:"cells"`
		Stale   int64    `json:"stale"`
		Format  int      `json:"format"`
		Table   string   `json:"table"`
		Key     string   `json:"key"`
		Options string   `json:"options"`
	}
	err = x.about(call, "fair_info(index)", func(s *snapshot) error {
		out := info{s.table.Rows(), s.skipped, nil, s.Oracle, s.cells, sqlite.BoolValue(s.stale).Int, sql.Format, s.name, s.key, s.Options}
		for j, scale := range s.table.Scales() {
			origin := float64(s.numbers[j].origin)
			c := column{s.scoring[j], "DESC", [2]float64{origin + min(scale.Worst, scale.Best), origin + max(scale.Worst, scale.Best)}}
			if s.Scoring[j].Ascending {
				c.Direction = "ASC"
			}
			out.Columns = append(out.Columns, c)
		}
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(out); err != nil {
			return fmt.Errorf("cannot describe the index: %w", err)
		}
		result = sqlite.TextValue(strings.TrimSpace(text.String()))
		return nil
	})
	return result, err
}
