package fair

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// rank is fair_rank(index, weights).
func (f functions) rank(call sqlite.Call) (rows sqlite.Rows, err error) {
	err = f.withWeights(call, "fair_rank(index, weights)", 1, func(s *index.Snapshot, weights []float64) error {
		if err := s.CheckKeyComparisons(s.Source, call.Comparisons); err != nil {
			return err
		}
		weights, _ = s.Score.Fit(weights)
		ranking, err := s.Table.Rank(f.conn.Context(), weights)
		rows = sqlite.Rows{Count: len(ranking), Fill: func(i int, row []sqlite.Value) {
			row[0], row[1], row[2] = sqlite.IntValue(i+1), s.Key(ranking[i].Row), sqlite.FloatValue(ranking[i].Score)
		}}
		return err
	})
	return rows, err
}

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

// plot is fair_plot(index [, weights]).
func (f functions) plot(call sqlite.Call) (result sqlite.Value, err error) {
	name, arguments, err := splitArguments(call, "fair_plot(index [, weights])", 1)
	if err != nil {
		return result, err
	}
	err = f.keeper.Use(name, call.Run, func(s *index.Snapshot) (err error) {
		subject := plot.Subject{Columns: s.Source.ScoringNames(), Title: s.Source.Oracle, Rules: s.Oracle.Rules}
		if len(arguments) > 0 {
			if subject.Query, err = readWeights(s.Source, arguments); err != nil {
				return err
			}
			if subject.Answer, err = s.Engine.Closest(f.conn.Context(), engine.NewQuery(subject.Query...)); err != nil {
				return err
			}
		}
		if subject.Index, err = s.WithCells(f.conn.Context()); err != nil {
			return err
		}
		svg, err := plot.Draw(f.conn.Context(), subject)
		result = sqlite.TextValue(svg)
		return err
	})
	return result, err
}

// info is fair_info(index).
func (f functions) info(call sqlite.Call) (result sqlite.Value, err error) {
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
	err = f.about(call, "fair_info(index)", func(s *index.Snapshot) error {
		src := s.Source
		out := info{s.Table.Rows(), s.Skipped, nil, src.Oracle, s.Cells, sqlite.BoolValue(s.Stale).Int, sql.Format, src.Entry().Name, src.KeyName(), src.Options}
		for j, name := range src.ScoringNames() {
			c := column{name, "DESC", s.Ranges[j]}
			if src.Scoring[j].Ascending {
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
