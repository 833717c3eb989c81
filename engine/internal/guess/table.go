package guess

import (
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Table is all rows laid out for guessing. It is never changed once made.
type Table struct {
	points     *rows.Points
	all        shortlist
	estimators sync.Pool // for their scratch space
}

// NewTable lays out the rows.
func NewTable(ps *rows.Points) *Table {
	starts := make([]int32, len(ps.ClassRows)+1)
	for _, it := range ps.Items {
		starts[it.Class+1]++
	}
	for class := range ps.ClassRows {
		starts[class+1] += starts[class]
	}
	byClass := make([]int32, len(ps.Items))
	for id, it := range ps.Items {
		byClass[starts[it.Class]] = int32(id)
		starts[it.Class]++
	}
	t, ref := &Table{points: ps}, ps.Typical(byClass)
	t.all.fill(ps, byClass, &ref)
	t.estimators.New = func() any { return &estimator{Table: t} }
	return t
}
