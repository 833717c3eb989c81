package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairPolicy is fair_policy(table, columns, oracle [, options]). It reads the rows, so that it refuses
// all that fair_index would, and the connection keeps them for the calls that take its text.
func (c connection) fairPolicy(call sqlite.Call) (sqlite.Value, error) {
	spec, err := readSpec("fair_policy", call.Arguments)
	if err != nil {
		return null, err
	}
	if _, err := spec.ParsePolicy(); err != nil {
		return null, err
	}
	policy := sqlite.TextValue(spec.Policy())
	return policy, c.indexes.Use(policy, call.Run, func(*index.Snapshot) error { return nil })
}
