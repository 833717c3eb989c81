package engine

import (
	"context"
	"math"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Index answers questions about one table under one oracle. It is safe for
// concurrent use, and serves one call at a time.
type Index struct {
	table  *Table
	oracle Oracle
	groups []*Group

	// What a build leaves: functions, with intervals for two columns or else a
	// tree. An index from [DecodeHints] has only hints.
	intervals []interval
	tree
	functions functions
	hints     functions

	mutex       sync.Mutex
	team        *team // made on first use: many answers need no rows
	views       viewCache
	explanation string
}

func newIndex(table *Table, oracle Oracle) (*Index, error) {
	groups, err := oracle.validate(table.Rows())
	if err != nil {
		return nil, err
	}
	d := len(table.columns)
	return &Index{table: table, oracle: oracle, groups: groups, functions: newFunctions(d, nil), hints: newFunctions(d, nil)}, nil
}

// serve runs one call.
func (ix *Index) serve(work func()) error {
	ix.mutex.Lock()
	defer ix.mutex.Unlock()
	if ix.team != nil {
		for _, p := range ix.team.provers {
			p.asked = nil // a judge is trusted to repeat itself only within a call
		}
	}
	return guard(work)
}

// ready returns the index's team, set to work under ctx.
func (ix *Index) ready(ctx context.Context) *team {
	if ix.team == nil {
		ps := newPoints(ix.table, ix.groups, ix.oracle.AnyTies, func() { abortIfDone(ctx) })
		ix.team = newTeam(ctx, newPlan(ps, ix.oracle.Rules))
	}
	ix.team.ctx = ctx
	return ix.team
}

// Check reports whether the weights are satisfactory: whether the oracle holds
// for their ranking however near-ties fall.
func (ix *Index) Check(ctx context.Context, weights []float64) (satisfactory bool, err error) {
	if err := ix.table.checkWeights(weights); err != nil {
		return false, err
	}
	err = ix.serve(func() { satisfactory = ix.check(ctx, direction(weights)) })
	return satisfactory, err
}

// check judges the unit vector w, by its cell's state if that settles it.
func (ix *Index) check(ctx context.Context, w []float64) bool {
	at := ix.locate(w)
	positive := true
	for _, x := range w {
		positive = positive && x > 0
	}
	if at.state == firm || at.state == Violating && positive {
		return at.state == firm
	}
	t := ix.ready(ctx)
	if at.view == nil {
		at.view = t.root
	}
	return t.lead().satisfies(at.view, w, exact)
}

// direction returns weights as a unit vector in which only zeros are zero.
func direction(weights []float64) []float64 {
	w := geom.Unit(weights)
	for j, x := range weights {
		if x > 0 && w[j] == 0 {
			w[j] = math.SmallestNonzeroFloat64
		}
	}
	return w
}
