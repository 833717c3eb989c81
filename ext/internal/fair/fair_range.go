package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

var rangeTable = table[engine.Reach]{
	signature: signature{usage: "fair_range(index)"},
	columns: []column[engine.Reach]{
		{"rule TEXT", func(r engine.Reach) sqlite.Value { return sqlite.TextValue(r.Name) }},
		{"grp TEXT", func(r engine.Reach) sqlite.Value { return nameOf(r.Group) }},
		{"lowest INTEGER", func(r engine.Reach) sqlite.Value { return extremeCount(r.Lowest) }},
		{"highest INTEGER", func(r engine.Reach) sqlite.Value { return extremeCount(r.Highest) }},
		{"lowest_weights TEXT", func(r engine.Reach) sqlite.Value { return weightsValue(r.Lowest.Weights) }},
		{"highest_weights TEXT", func(r engine.Reach) sqlite.Value { return weightsValue(r.Highest.Weights) }},
		{"lowest_proved INTEGER", func(r engine.Reach) sqlite.Value { return extremeProved(r.Lowest) }},
		{"highest_proved INTEGER", func(r engine.Reach) sqlite.Value { return extremeProved(r.Highest) }},
	},
	outputs: []column[engine.Reach]{
		{"list TEXT", func(r engine.Reach) sqlite.Value { return nameOf(r.List) }},
	},
	// Each row takes two searches, so only those that the statement may keep are worked out.
	labels: []string{"rule", "grp", "list"},
}

// An extreme has no weights under a passes rule, or where the limits contradict each other.

func extremeCount(e engine.Extreme) sqlite.Value {
	return when(e.Weights != nil, sqlite.IntValue(e.Count))
}

func extremeProved(e engine.Extreme) sqlite.Value {
	return when(e.Weights != nil, sqlite.BoolValue(e.Proved))
}

// fairRange is fair_range(index).
func (c connection) fairRange(call sqlite.Call) (rows sqlite.Rows, err error) {
	args, _, err := rangeTable.bind(call)
	if err != nil {
		return rows, err
	}
	// Each row keeps the rowid that it has among all, since SQLite tells the rows of an OR apart by it.
	var all []engine.Reach
	var kept []int
	err = c.indexes.Use(args.index, call.Run, func(s *index.Snapshot) error {
		reaches, err := s.Engine.ReachesOf(c.conn.Context(), func(r engine.Reach) bool {
			all = append(all, r)
			wanted := rangeTable.mayKeep(call, r)
			if wanted {
				kept = append(kept, len(all)-1)
			}
			return wanted
		})
		for i, r := range reaches {
			all[kept[i]] = r
		}
		return err
	})
	rows = rangeTable.rowsOf(call, all)
	rows.Count, rows.Only = len(kept), kept
	return rows, err
}
