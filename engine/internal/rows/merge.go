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
	ps.fillGains(firstRow, poll)
	for _, mark := range ps.marks {
		floats.AddConst(ps.level(mark)/ps.unit, ps.Gains.Row(ps.MarkItem(mark)))
	}
	return ps
}

// fillGains sets the gains of the items, given their first rows.
func (ps *Points) fillGains(firstRow []int32, poll func()) {
	const batch = 1 << 10 // items, whose gains stay in the cache while each column is gone through
	t := ps.Table
	for from := 0; from < len(firstRow); from += batch {
		pollAt(from, poll)
		for j := range t.columns {
			values := t.columns[j].Values
			for i, row := range firstRow[from:min(from+batch, len(firstRow))] {
				ps.Gains.Row(int32(from + i))[j] = t.gain(j, values[row]) / ps.unit
			}
		}
	}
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
	order, ends := ps.sortByPoint(listed, n, poll)

	// Going through each point's rows finds its items. By the place of an item's first row, size has its rows.
	size := make([]int32, n)
	firstOfClass := make([]int32, len(ps.ClassRows)) // by class: where in order its latest item starts, plus 1
	count := 0
	at := int32(0)
	for point, end := range ends {
		pollAt(point, poll)
		for begin := at; at < end; at++ {
			first := &firstOfClass[ps.ClassOf[rowAt(listed, order[at])]]
			if *first <= begin {
				*first = at + 1
				count++
			}
			size[order[*first-1]]++
		}
	}

	// Items are numbered by their first rows, and so points come in the order of their leads.
	items := make([]Item, 0, count+len(ps.marks))
	start := make([]int32, 0, count+len(ps.marks)+1)
	itemAt := size // which it replaces, place by place
	at = 0
	point := 0
	for place, rows := range size {
		pollAt(place, poll)
		if rows == 0 {
			itemAt[place] = -1
			continue
		}
		itemAt[place] = int32(len(items))
		items = append(items, Item{Class: ps.ClassOf[rowAt(listed, int32(place))], Rows: rows})
		start = append(start, at)
		if point < len(ends) && order[at] == int32(place) {
			at = ends[point]
			point++
		}
	}
	lead := make([]int32, count, count+len(ps.marks))
	at = 0
	for _, end := range ends {
		for first := itemAt[order[at]]; at < end; at++ {
			if item := itemAt[order[at]]; item >= 0 {
				lead[item] = first
			}
			order[at] = rowAt(listed, order[at])
		}
	}
	firstRow = itemAt[:0]
	for place, item := range itemAt {
		if item >= 0 {
			firstRow = append(firstRow, rowAt(listed, int32(place)))
		}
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

// rowAt returns the table's row at a place in a list, which is nil for the whole table.
func rowAt(listed []int32, place int32) int32 {
	if listed != nil {
		return listed[place]
	}
	return place
}

// sortByPoint returns the n places of a list point by point, and where among them each point ends.
func (ps *Points) sortByPoint(listed []int32, n int, poll func()) (order, ends []int32) {
	var rows []int32
	hash := func(first int, hashes []uint64) {
		rows = work.Sized(rows, len(hashes))
		for i := range rows {
			rows[i] = rowAt(listed, int32(first+i))
		}
		ps.Table.hashRows(rows, hashes)
		for i := 0; ps.AnyTies && i < len(rows); i++ {
			hashes[i] = Mix(hashes[i], uint64(ps.ClassOf[rows[i]]))
		}
	}
	pointOf, points := distinct(n, poll, hash, func(a, b int32) bool {
		a, b = rowAt(listed, a), rowAt(listed, b)
		return ps.Table.sameRow(a, b) && (!ps.AnyTies || ps.ClassOf[a] == ps.ClassOf[b])
	})
	// A counting sort, in which each point's next place moves from its start to its end.
	next := make([]int32, points+1)
	for _, point := range pointOf {
		next[point+1]++
	}
	for point := range points {
		next[point+1] += next[point]
	}
	order = make([]int32, n)
	for place, point := range pointOf {
		pollAt(place, poll)
		order[next[point]] = int32(place)
		next[point]++
	}
	return order, next[:points]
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
