package rows

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Points is a table with its duplicate rows merged. It is never changed once made.
//
// Rows that tie exactly under all weights form a point, and keep their order within
// it. An item is the rows of one class at one point. Items are numbered by their first row.
type Points struct {
	Classes
	Table *Table
	// AnyTies says that exact ties may fall in any order. Each item is then a point.
	AnyTies bool
	Gains   kernel.Matrix // by item, scaled so that the greatest of Top is 1
	Top     []float64     // by column: its greatest possible gain
	Items   []Item
	Lead    []int32 // by item: the first item of its point

	start []int32 // by lead item: where its point begins in order
	order []int32 // rows, point by point
}

// Item is so many rows of one class.
type Item struct{ Class, Rows int32 }

// NewPoints merges the table's rows. It calls poll often.
func NewPoints(t *Table, groups []*Group, anyTies bool, poll func()) *Points {
	ps := &Points{Classes: classify(t.Rows(), groups, poll), Table: t, AnyTies: anyTies}
	itemOf, firstRow := distinct(t.Rows(), poll,
		func(row int32) uint64 { return Mix(t.hashRow(row), uint64(ps.ClassOf[row])) },
		func(a, b int32) bool { return ps.ClassOf[a] == ps.ClassOf[b] && t.sameRow(a, b) })
	ps.Items, ps.Lead = make([]Item, len(firstRow)), work.Iota(len(firstRow))
	for row, i := range itemOf {
		ps.Items[i] = Item{ps.ClassOf[row], ps.Items[i].Rows + 1}
	}
	if !anyTies {
		pointOf, firstItem := distinct(len(firstRow), poll,
			func(i int32) uint64 { return t.hashRow(firstRow[i]) },
			func(a, b int32) bool { return t.sameRow(firstRow[a], firstRow[b]) })
		for i, point := range pointOf {
			ps.Lead[i] = firstItem[point]
		}
	}

	ps.start, ps.order = make([]int32, len(ps.Items)+1), make([]int32, t.Rows())
	for i, it := range ps.Items {
		ps.start[ps.Lead[i]] += it.Rows
	}
	for i := range ps.Items {
		ps.start[i+1] += ps.start[i]
	}
	for row, i := range slices.Backward(itemOf) {
		pollAt(row, poll)
		ps.start[ps.Lead[i]]--
		ps.order[ps.start[ps.Lead[i]]] = int32(row)
	}

	unit := max(slices.Max(t.tops), math.SmallestNonzeroFloat64)
	for _, top := range t.tops {
		ps.Top = append(ps.Top, top/unit)
	}
	ps.Gains = kernel.NewMatrix(len(firstRow), len(t.columns))
	for i, row := range firstRow {
		pollAt(i, poll)
		gains := ps.Gains.Row(int32(i))
		for j := range gains {
			gains[j] = t.gain(j, t.columns[j].Values[row]) / unit
		}
	}
	return ps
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
		if order := ps.Table.columns[j].compare(rowA, rowB); w[j] > 0 && order != 0 {
			return order
		}
	}
	return 0
}

// Typical returns a row in the midst of some items.
func (ps *Points) Typical(items []int32) kernel.Vec { return ps.Median(items, 15) }

// Median returns the median, column by column, of a sample of at least so many of the items.
// A median gives the many equal values of a sparse column no width at all.
func (ps *Points) Median(items []int32, least int) (ref kernel.Vec) {
	const most = 63
	var sample [most][]float64
	n := min(most, len(items), least+len(items)/32)
	for i := range n {
		sample[i] = ps.Gains.Row(items[(2*i+1)*len(items)/(2*n)])
	}
	for j := range ps.Columns() {
		sorted := [most]float64{math.Inf(1)}
		for i, row := range sample[:n] {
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
