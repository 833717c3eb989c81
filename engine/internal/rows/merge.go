package rows

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// NewPoints merges the table's rows. It calls poll often.
func NewPoints(t *Table, layout Layout, poll func()) *Points {
	ps := &Points{
		Classes: Classify(t.Rows(), layout.Groups, poll),
		Table:   t,
		AnyTies: layout.AnyTies,
		listID:  map[*Group]int32{},
		marks:   layout.Marks,
		unit:    max(slices.Max(t.tops), math.SmallestNonzeroFloat64),
	}
	var firstRow []int32
	for id, list := range layout.Lists {
		ps.listID[list] = int32(id)
		firstRow = extend(firstRow, ps.addList(list, poll))
	}
	for range ps.marks {
		ps.Items = append(ps.Items, Item{})
		ps.Lead = append(ps.Lead, int32(len(ps.Lead)))
	}
	for len(ps.start) <= len(ps.Items) {
		ps.start = append(ps.start, int32(len(ps.order)))
	}
	for _, top := range t.tops {
		ps.Top = append(ps.Top, top/ps.unit)
	}
	ps.Gains = kernel.NewMatrix(len(ps.Items), len(t.columns))
	for i, row := range firstRow {
		pollAt(i, poll)
		gains := ps.Gains.Row(int32(i))
		for j := range gains {
			gains[j] = t.gain(j, t.columns[j].Values[row]) / ps.unit
		}
	}
	for _, mark := range ps.marks {
		floats.AddConst(ps.level(mark)/ps.unit, ps.Gains.Row(ps.MarkItem(mark)))
	}
	return ps
}

// extend is append, without a copy if there is nothing yet to add to.
func extend[T any](s, more []T) []T {
	if s == nil {
		return more
	}
	return append(s, more...)
}

// addList adds the items of a list, and returns each one's first row.
func (ps *Points) addList(list *Group, poll func()) (firstRow []int32) {
	t := ps.Table
	n := t.Rows()
	var listed []int32
	if list != nil {
		listed = Below(list.Rows, n)
		n = len(listed)
	}
	// row returns the table's row at a place in the list.
	row := func(i int32) int32 {
		if listed != nil {
			return listed[i]
		}
		return i
	}
	itemOf, firstRow := distinct(n, poll,
		func(i int32) uint64 { return Mix(t.hashRow(row(i)), uint64(ps.ClassOf[row(i)])) },
		func(a, b int32) bool { return ps.ClassOf[row(a)] == ps.ClassOf[row(b)] && t.sameRow(row(a), row(b)) })
	items := make([]Item, len(firstRow))
	for i, first := range firstRow {
		firstRow[i] = row(first)
		items[i].Class = ps.ClassOf[row(first)]
	}
	for _, i := range itemOf {
		items[i].Rows++
	}
	lead := ps.leads(firstRow, poll)

	// A counting sort puts the rows in order of their points.
	start := make([]int32, len(items), len(items)+1+len(ps.marks))
	order := make([]int32, n)
	for i, it := range items {
		start[lead[i]] += it.Rows
	}
	for i := 1; i < len(start); i++ {
		start[i] += start[i-1]
	}
	for at, i := range slices.Backward(itemOf) {
		pollAt(at, poll)
		start[lead[i]]--
		order[start[lead[i]]] = row(int32(at))
	}

	// So far, items and places were numbered within the list.
	l := ps.nextList(items)
	if l.First > 0 {
		for i := range items {
			lead[i] += l.First
			start[i] += int32(len(ps.order))
		}
	}
	ps.Items = extend(ps.Items, items)
	ps.Lead = extend(ps.Lead, lead)
	ps.start = extend(ps.start, start)
	ps.order = extend(ps.order, order)
	ps.Lists = append(ps.Lists, l)
	return firstRow
}

// leads returns, for each item of a list, the first item with the same values. It is given their first rows.
func (ps *Points) leads(firstRow []int32, poll func()) []int32 {
	lead := work.Iota(len(firstRow))
	if ps.AnyTies {
		return lead
	}
	pointOf, firstItem := distinct(len(firstRow), poll,
		func(i int32) uint64 { return ps.Table.hashRow(firstRow[i]) },
		func(a, b int32) bool { return ps.Table.sameRow(firstRow[a], firstRow[b]) })
	for i, point := range pointOf {
		lead[i] = firstItem[point]
	}
	return lead
}

// nextList returns the list of some items that will follow those that there are.
func (ps *Points) nextList(items []Item) List {
	l := List{
		First:     int32(len(ps.Items)),
		End:       int32(len(ps.Items) + len(items)),
		ClassRows: make([]int32, len(ps.ClassRows)),
		GroupRows: make([]int32, len(ps.Groups)),
	}
	for _, it := range items {
		l.Rows += it.Rows
		l.ClassRows[it.Class] += it.Rows
	}
	for class, rows := range l.ClassRows {
		for _, g := range ps.GroupsOf[class] {
			l.GroupRows[g] += rows
		}
	}
	return l
}
