package fair

import (
	"fmt"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// fairIndex is fair_index(table, columns, oracle [, options]).
func fairIndex(c connection, call sqlite.Call) (sqlite.Value, error) {
	if n := len(call.Arguments); n < 3 || n > 4 {
		return sqlite.Value{}, fmt.Errorf("fair_index got %d arguments: write fair_index(table, columns, oracle [, options])", n)
	}
	var texts [4]string
	for i, v := range call.Arguments {
		if texts[i] = v.Bytes; v.Type != sqlite.Text && (i < 3 || v.Type != sqlite.Null) || !utf8.ValidString(v.Bytes) {
			return sqlite.Value{}, fmt.Errorf("the %s argument of fair_index is %v: give it as text, in UTF-8, and double each quote inside it",
				[]string{"table", "columns", "oracle", "options"}[i], v)
		}
	}
	definition, err := sql.Spec{Table: texts[0], Columns: texts[1], Oracle: texts[2], Options: texts[3]}.Parse()
	if err != nil {
		return sqlite.Value{}, err
	}
	name, err := c.indexes.Build(definition)
	return sqlite.TextValue(name), err
}

// fairRefresh is fair_refresh(index).
func fairRefresh(c connection, call sqlite.Call) (sqlite.Value, error) {
	name, _, err := splitArguments(call, "fair_refresh(index)", 0)
	if err != nil {
		return sqlite.Value{}, err
	}
	rebuilt, err := c.indexes.Refresh(name, call.Run)
	return sqlite.BoolValue(rebuilt), err
}
