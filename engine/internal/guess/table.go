package guess

import (
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Table is all rows laid out for guessing. It is never changed once made.
type Table struct {
	points     *rows.Points
	lists      []selection
	estimators sync.Pool // for their scratch space
}

// NewTable lays out the rows.
func NewTable(ps *rows.Points) *Table {
	t := &Table{points: ps, lists: make([]selection, len(ps.Lists))}
	t.estimators.New = func() any { return &estimator{Table: t} }
	for i, list := range ps.Lists {
		// A counting sort puts the items in order of their classes.
		items := ps.Items[list.First:list.End]
		starts := make([]int32, len(ps.ClassRows)+1)
		for _, it := range items {
			starts[it.Class+1]++
		}
		for class := range ps.ClassRows {
			starts[class+1] += starts[class]
		}
		byClass := make([]int32, len(items))
		for at, it := range items {
			byClass[starts[it.Class]] = list.First + int32(at)
			starts[it.Class]++
		}
		ref := ps.Typical(byClass)
		t.lists[i].aboveIn = make([]int32, len(ps.Groups))
		t.lists[i].fill(ps, byClass, &ref)
	}
	return t
}
