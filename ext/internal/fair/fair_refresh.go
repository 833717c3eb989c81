package fair

import (
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairRefresh is fair_refresh(index).
func (c connection) fairRefresh(call sqlite.Call) (sqlite.Value, error) {
	args, err := signature{usage: "fair_refresh(index)"}.bind(call.Arguments)
	if err != nil {
		return null, err
	}
	rebuilt, err := c.indexes.Refresh(args.index, call.Run)
	return sqlite.BoolValue(rebuilt), err
}
