package source

import (
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
)

// judge asks a passes query about rankings.
type judge struct {
	*query
	keys      *keys
	statement *sqlite.Statement
}

const oneRowCure = "make it return exactly one, as an aggregate or SELECT EXISTS (...) does"

// Passes implements [engine.Judge].
func (j *judge) Passes(rows []int32) (passes bool, err error) {
	if j.statement == nil {
		if j.statement, err = j.conn.Prepare(j.sql); err != nil {
			return false, fmt.Errorf("the query failed: %w", err)
		}
	}
	defer func(outer window) { *j.window = outer }(*j.window)
	defer j.statement.Reset()
	*j.window = window{rows: rows, keys: j.keys}
	b, err := j.statement.Next(2)
	refusal := table.AsRefusal(err)
	switch {
	case refusal != nil:
		return false, refusal
	case sqlite.IsBadSQL(err):
		return false, fmt.Errorf("the query failed: %w", err)
	case err != nil:
		return false, err
	case b.Rows == 0:
		return false, errors.New("the query returned no row: " + oneRowCure)
	case b.Rows > 1:
		return false, errors.New("the query returned several rows: " + oneRowCure)
	}
	verdict := b.Value(0, 0)
	if verdict.Type != sqlite.Integer && verdict.Type != sqlite.Float {
		return false, fmt.Errorf("the query returned %v: make it return true or false, "+
			"with coalesce(..., 0) if it can be NULL", verdict)
	}
	return verdict.Int != 0 || verdict.Real != 0, nil
}

func (j *judge) release() {
	if j.statement != nil {
		j.statement.Close()
		j.statement = nil
	}
}
