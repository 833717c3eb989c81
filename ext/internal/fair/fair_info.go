package fair

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// info is the JSON of fair_info.
type info struct {
	Rows       int          `json:"rows"`
	Skipped    int          `json:"skipped"`
	Columns    []columnInfo `json:"columns"`
	Oracle     string       `json:"oracle"`
	Cells      int          `json:"cells"`
	Stale      int64        `json:"stale"`
	Format     int          `json:"format"`
	Ineligible int          `json:"ineligible"`
	Table      string       `json:"table"`
	Key        string       `json:"key"`
	Options    string       `json:"options"`
	Candidates string       `json:"candidates_sql"`
	Warnings   []string     `json:"warnings"`
	Total      float64      `json:"total,omitempty"`
}

type columnInfo struct {
	Name      string     `json:"name"`
	Direction string     `json:"direction"`
	Range     [2]float64 `json:"range"`
}

// fairInfo is fair_info(index).
func (c connection) fairInfo(call sqlite.Call) (result sqlite.Value, err error) {
	err = c.use(call, signature{usage: "fair_info(index)"}, func(s *index.Snapshot, _ []sqlite.Value) error {
		described, err := describe(s)
		if err != nil {
			return err
		}
		var text strings.Builder
		encoder := json.NewEncoder(&text)
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(described); err != nil {
			return fmt.Errorf("cannot describe the index: %w", err)
		}
		result = sqlite.TextValue(strings.TrimSpace(text.String()))
		return nil
	})
	return result, err
}

func describe(s *index.Snapshot) (info, error) {
	src := s.Source
	warnings, err := src.Warnings(s.Rows)
	described := info{
		Rows:       s.Table.Rows(),
		Skipped:    s.Skipped,
		Ineligible: s.Table.Candidates() - s.Table.Rows(),
		Oracle:     src.Oracle,
		Cells:      s.Cells,
		Stale:      sqlite.BoolValue(s.Stale).Int,
		Format:     sql.Format,
		Table:      src.Entry().Name,
		Key:        src.KeyName(),
		Options:    src.Options,
		Candidates: src.Condition(),
		Warnings:   append([]string{}, warnings...), // an array, even of none
		Total:      src.Total,
	}
	for j, name := range src.ScoringNames() {
		column := columnInfo{Name: name, Direction: "DESC", Range: s.Ranges[j]}
		if src.Scoring[j].Ascending {
			column.Direction = "ASC"
		}
		described.Columns = append(described.Columns, column)
	}
	return described, err
}
