package fair

import (
	"errors"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// windowTable lists the rows that a passes query is shown. The query sees it
// joined to the source, so that columns keep their affinities and collations.
const windowTable = "fair_window"

// shown is a ranking's first rows, and how to find them in their table.
type shown struct {
	rows []int32
	keys *keys
}

func (x *extension) window(sqlite.Call) (sqlite.Rows, error) {
	w := x.shown
	if w == nil {
		return sqlite.Rows{}, errors.New(windowTable + " is internal: in a passes rule, read ranking")
	}
	return sqlite.Rows{Count: len(w.rows), Fill: func(i int, columns []sqlite.Value) {
		columns[0], columns[1] = sqlite.IntValue(i+1), w.keys.at(int(w.rows[i]))
	}}, nil
}

func (src *source) rankColumn() string {
	if strings.EqualFold(src.match("rank"), "rank") {
		return "fair_rank"
	}
	return "rank"
}

// overRanking returns a passes query, with a ranking that selects the source's
// columns and then the rank.
func (src *source) overRanking(query sql.Expression, selection string) string {
	var names strings.Builder
	for _, column := range src.columns {
		names.WriteString(sql.Quote(column) + ", ")
	}
	return "WITH ranking(" + names.String() + src.rankColumn() + ") AS (SELECT " + selection + ") SELECT * FROM (" + query.SQL + ")"
}

// judge asks a passes query about rankings.
type judge struct {
	x         *extension
	query     string
	keys      *keys
	statement *sqlite.Statement
}

func (s *snapshot) newJudge(query sql.Expression) *judge {
	j, by := &judge{x: s.x, keys: &s.keys}, s.key
	if s.byRowid {
		j.keys, by = &s.rowids, s.rowid
	}
	var selection strings.Builder
	for _, column := range s.columns {
		selection.WriteString("t." + sql.Quote(column) + ", ")
	}
	// CROSS JOIN keeps the window outermost, and so the rows in rank order.
	j.query = s.overRanking(query, selection.String()+"w.rank FROM "+windowTable+" AS w CROSS JOIN "+s.sql()+" AS t ON t."+sql.Quote(by)+" = w.key")
	s.judges = append(s.judges, j)
	return j
}

// Passes implements [engine.Judge].
func (j *judge) Passes(rows []int32) (passes bool, err error) {
	if j.statement == nil {
		if j.statement, err = j.x.Prepare(j.query); err != nil {
			return false, fmt.Errorf("the query failed: %w", err)
		}
	}
	defer func(outer *shown) { j.x.shown = outer }(j.x.shown)
	defer j.statement.Reset()
	j.x.shown = &shown{rows, j.keys}
	b, err := j.statement.Next(2)
	switch {
	case sqlite.IsBadSQL(err):
		return false, fmt.Errorf("the query failed: %w", err)
	case err != nil:
		return false, err
	case b.Rows == 0:
		return false, errors.New("the query returned no row: make it return exactly one, as an aggregate or SELECT EXISTS (...) does")
	case b.Rows > 1:
		return false, errors.New("the query returned several rows: make it return exactly one, as an aggregate or SELECT EXISTS (...) does")
	}
	verdict := b.Value(0, 0)
	if verdict.Type != sqlite.Integer && verdict.Type != sqlite.Float {
		return false, fmt.Errorf("the query returned %v: make it return true or false, with coalesce(..., 0) if it can be NULL", verdict)
	}
	return verdict.Int != 0 || verdict.Real != 0, nil
}

func (j *judge) release() {
	if j.statement != nil {
		j.statement.Close()
		j.statement = nil
	}
}
