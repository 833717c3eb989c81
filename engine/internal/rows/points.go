package rows

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// Points is a table with its duplicate rows merged. It is never changed once made.
//
// Rows of one list that tie exactly under all weights form a point, and keep their order
// within it. An item is the rows of one class at one point. Items are numbered list by
// list, and within a list by their first row. After them comes an item of no rows for each
// pass mark: weights sum to 1, so a row reaches a mark t where it outranks (t, ..., t).
type Points struct {
	Classes
	Table *Table
	// AnyTies says that exact ties may fall in any order. Each item is then a point.
	AnyTies bool
	Gains   kernel.Matrix // by item, scaled so that the greatest of Top is 1
	Top     []float64     // by column: its greatest possible gain
	Items   []Item
	Lead    []int32 // by item: the first item of its point
	Lists   []List

	start  []int32 // by lead item: where its point begins in order
	order  []int32 // rows, point by point
	listID map[*Group]int32
	marks  []float64
	unit   float64 // what gains were divided by
}

// Item is the rows of one class at one point: the class, and how many they are.
type Item struct{ Class, Rows int32 }

// List is some rows with a ranking of their own.
type List struct {
	First, End int32 // its items
	Rows       int32
	ClassRows  []int32 // by class
	GroupRows  []int32 // by group
}

// Layout is what rules need of the points.
type Layout struct {
	Groups []*Group
	// Lists has nil for the whole table. It is not empty.
	Lists   []*Group
	Marks   []float64
	AnyTies bool
}

// Covers reports whether points laid out for l serve rules that need other.
func (l Layout) Covers(other Layout) bool {
	return l.AnyTies == other.AnyTies &&
		includes(l.Groups, other.Groups) &&
		includes(l.Lists, other.Lists) &&
		includes(l.Marks, other.Marks)
}

func includes[T comparable](all, some []T) bool {
	return !slices.ContainsFunc(some, func(x T) bool { return !slices.Contains(all, x) })
}

// ListID returns the number of a list, or for nil that of the whole table.
func (ps *Points) ListID(list *Group) int32 { return ps.listID[list] }

// Items returns the list's items.
func (l *List) Items() []int32 {
	items := make([]int32, l.End-l.First)
	for i := range items {
		items[i] = l.First + int32(i)
	}
	return items
}

// Possible returns the fewest and the most of a group's rows that any k rows of the list hold.
func (l *List) Possible(group int32, k int) (fewest, most int) {
	members := int(l.GroupRows[group])
	others := int(l.Rows) - members
	return max(0, k-others), min(k, members)
}

// Columns returns the number of scoring columns.
func (ps *Points) Columns() int { return len(ps.Top) }

// RowsAt returns the rows at a lead item's point, in order. Any other item has none.
func (ps *Points) RowsAt(lead int32) []int32 { return ps.order[ps.start[lead]:ps.start[lead+1]] }

// Greatest returns the greatest possible score under w.
func (ps *Points) Greatest(w []float64) float64 { return geom.Dot(ps.Top, w) }

// Slack returns the vector whose product with any weights is a share of their greatest score.
func (ps *Points) Slack(share float64) []float64 {
	return floats.ScaleTo(make([]float64, len(ps.Top)), share, ps.Top)
}

// Normal returns the normal of the exchange of two items, pointing to where a leads.
func (ps *Points) Normal(a, b int32) []float64 {
	normal := slices.Clone(ps.Gains.Row(a))
	for j, x := range ps.Gains.Row(b) {
		normal[j] -= x
	}
	return normal
}

// CompareWeighted orders two lead items by their values in the columns whose weight
// is above zero. It reads the table, because scaling can merge different values.
func (ps *Points) CompareWeighted(a, b int32, w []float64) int {
	rowA, rowB := ps.RowsAt(a)[0], ps.RowsAt(b)[0]
	for j := range w {
		order := ps.Table.columns[j].compare(rowA, rowB)
		if w[j] > 0 && order != 0 {
			return order
		}
	}
	return 0
}

// Typical returns the median of a small sample of some items.
func (ps *Points) Typical(items []int32) kernel.Vec { return ps.Median(items, 15) }

// Median returns the median, column by column, of a sample of at least so many of the items.
// Scores are bounded relative to it. Where most of a column's values are equal, the median is
// that value, and so the column adds nothing to the width of those rows' bounds.
func (ps *Points) Median(items []int32, least int) (ref kernel.Vec) {
	const most = 63
	var sample [most][]float64
	n := min(most, len(items), least+len(items)/32)
	for i := range n {
		sample[i] = ps.Gains.Row(items[(2*i+1)*len(items)/(2*n)])
	}
	for j := range ps.Columns() {
		sorted := [most]float64{math.Inf(1)}
		for i, row := range sample[:n] { // an insertion sort
			for ; i > 0 && sorted[i-1] > row[j]; i-- {
				sorted[i] = sorted[i-1]
			}
			sorted[i] = row[j]
		}
		if n > 0 {
			ref[j] = sorted[n/2]
		}
	}
	return ref
}
