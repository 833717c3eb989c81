package fair

import (
	"errors"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// fairVersion is fair_version().
func fairVersion(call sqlite.Call) (sqlite.Value, error) {
	if len(call.Arguments) > 0 {
		return null, errors.New("fair_version takes no arguments")
	}
	return sqlite.TextValue(sql.Version), nil
}
