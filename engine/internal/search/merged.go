package search

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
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
	points  *rows.Points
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
		at, m.recent = len(m.recent), append(m.recent, &mergedColumns{columns, ps, sync.OnceValue(func() *guess.Table { return guess.NewTable(ps) })})
	}
	return newTeam(ctx, proof.NewProblem(m.recent[at].points, rules, limits.Keep(columns)), m.recent[at].table)
}

// subspace is the columns whose weights the limits let be above zero. Searches, and what is
// stored, know only of those.
type subspace struct {
	free    []int
	columns int // in all
}

func (s subspace) isWhole() bool { return len(s.free) == s.columns }

// shorten returns the direction of the unit vector w in the subspace, and the length that
// w has outside it. If w has no direction there, any will do.
func (s subspace) shorten(w []float64) (short []float64, outside float64) {
	if s.isWhole() {
		return w, 0
	}
	for j, x := range w {
		if slices.Contains(s.free, j) {
			short = append(short, x)
		} else {
			outside = math.Hypot(outside, x)
		}
	}
	if slices.Max(short) == 0 {
		return anyQuery(len(short)), 1
	}
	return geom.Direction(short), outside
}

// lengthen puts the other columns' zeros back into a list of values, unless it is nil.
func lengthen[T any](s subspace, short []T) []T {
	if s.isWhole() || short == nil {
		return short
	}
	long := make([]T, s.columns)
	for i, j := range s.free {
		long[j] = short[i]
	}
	return long
}

// widen turns an angle from q's direction in the subspace into the angle from q itself.
func (s subspace) widen(q []float64, angle float64) float64 {
	if s.isWhole() || math.IsInf(angle, 1) {
		return angle
	}
	_, outside := s.shorten(q)
	inside := 0.0
	for _, j := range s.free {
		inside = math.Hypot(inside, q[j])
	}
	sin, cos := math.Sincos(min(angle, math.Pi/2))
	return math.Atan2(math.Hypot(outside, inside*sin), inside*cos)
}
