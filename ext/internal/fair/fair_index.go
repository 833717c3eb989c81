package fair

import (
	"fmt"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// fairIndex is fair_index(table, columns, oracle [, options]).
func (c connection) fairIndex(call sqlite.Call) (sqlite.Value, error) {
	spec, err := readSpec("fair_index", call.Arguments)
	if err != nil {
		return null, err
	}
	definition, err := spec.Parse()
	if err != nil {
		return null, err
	}
	name, err := c.indexes.Build(definition)
	return sqlite.TextValue(name), err
}

// readSpec reads the arguments of a function that takes a table, columns, an oracle and perhaps options.
func readSpec(function string, values []sqlite.Value) (spec sql.Spec, err error) {
	if n := len(values); n < 3 || n > 4 {
		return spec, fmt.Errorf("%s got %d arguments: write %[1]s(table, columns, oracle [, options])", function, n)
	}
	parameters := []struct {
		name     string
		text     *string
		optional bool
	}{
		{name: "table", text: &spec.Table},
		{name: "columns", text: &spec.Columns},
		{name: "oracle", text: &spec.Oracle},
		{name: "options", text: &spec.Options, optional: true},
	}
	for i, v := range values {
		p := parameters[i]
		isText := v.Type == sqlite.Text && utf8.ValidString(v.Bytes)
		if !isText && (!p.optional || v.Type != sqlite.Null) {
			return spec, fmt.Errorf("the %s argument of %s is %v: "+
				"give it as text, in UTF-8, and double each quote inside it", p.name, function, v)
		}
		*p.text = v.Bytes
	}
	return spec, nil
}
