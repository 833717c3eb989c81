package search

import (
	"context"
	"slices"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// merged keeps a table's points for the solvers that share it. Limits can leave columns
// out, and the rest then merge into other points.
type merged struct {
	table  *rows.Table
	layout rows.Layout
	recent []*mergedColumns
}

type mergedColumns struct {
	columns []int
	setting *proof.Setting
	table   func() *guess.Table // laid out on first use
}

// team returns a team for some rules, on some of the columns. The limits are on all of them.
func (m *merged) team(ctx context.Context, columns []int, rules []rule.Rule, limits proof.Limits) *team {
	at := slices.IndexFunc(m.recent, func(c *mergedColumns) bool { return slices.Equal(c.columns, columns) })
	if at < 0 {
		ps := rows.NewPoints(m.table.Keep(columns), m.layout, func() { work.Poll(ctx) })
		// The first is the index's own. Two more serve a run of queries and their audits.
		if len(m.recent) == 3 {
			m.recent = slices.Delete(m.recent, 1, 2)
		}
		table := sync.OnceValue(func() *guess.Table { return guess.NewTable(ps) })
		at = len(m.recent)
		m.recent = append(m.recent, &mergedColumns{columns: columns, setting: proof.NewSetting(ps), table: table})
	}
	return newTeam(ctx, m.recent[at].setting.Problem(rules, limits.Keep(columns)), m.recent[at].table)
}
