package fair

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// fairInfo is fair_info(index).
func fairInfo(c connection, call sqlite.Call) (result sqlite.Value, err error) {
	type column struct {
		Name      string     `json:"name"`
		Direction string     `json:"direction"`
		Range     [2]float64 `json:"range"`
	}
	type info struct {
		Rows       int      `json:"rows"`
		Skipped    int      `json:"skipped"`
		Columns    []column `json:"columns"`
		Oracle     string   `json:"oracle"`
		Cells      int      `json:"cells"`
		Stale      int64    `json:"stale"`
		Format     int      `json:"format"`
		Table      string   `json:"table"`
		Key        string   `json:"key"`
		Options    string   `json:"options"`
		Candidates string   `json:"candidates_sql"`
		Warnings   []string `json:"warnings"`
	}
	err = c.about(call, "fair_info(index)", func(s *index.Snapshot) error {
		src := s.Source
		warnings, err := src.Warnings(s.Rows)
		if err != nil {
			return err
		}
		out := info{
			s.Table.Rows(), s.Skipped, nil, src.Oracle, s.Cells, sqlite.BoolValue(s.Stale).Int, sql.Format, src.Entry().Name, src.KeyName(), src.Options,
			src.Condition(), append([]string{}, warnings...),
		}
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
