package engine

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
)

// points is a table with its duplicate rows merged.
//
// Rows that belong to the same groups form a class. Rows that tie exactly under
// all weights form a point, and keep their order within it. An item is the rows
// of one class at one point. Items are numbered by their first row, so that the
// same table always gives the same numbers: stored exchanges rely on that.
type points struct {
	table   *Table
	anyTies bool
	gains   kernel.Matrix // by item, scaled so that the greatest of top is 1
	top     []float64     // by column: its greatest possible gain
	items   []item
	lead    []int32 // by item: the first item of its point
	start   []int32 // by lead item: where its point begins in order
	order   []int32 // rows, point by point

	groups    []*Group
	groupID   map[*Group]int32
	classOf   []int32   // by row
	classRows []int32   // by class: its size
	groupsOf  [][]int32 // by class, in increasing order
}

type item struct{ class, rows int32 }

// newPoints merges the table's rows. It calls poll often.
func newPoints(t *Table, groups []*Group, anyTies bool, poll func()) *points {
	ps := &points{table: t, anyTies: anyTies, groups: groups, groupID: map[*Group]int32{}}
	ps.classify(poll)

	itemOf, firstRow := distinct(t.Rows(), poll,
		func(row int32) uint64 { return mix(t.hashRow(row), uint64(ps.classOf[row])) },
		func(a, b int32) bool { return ps.classOf[a] == ps.classOf[b] && t.sameRow(a, b) })
	ps.items, ps.lead = make([]item, len(firstRow)), count32(len(firstRow))
	for row, i := range itemOf {
		ps.items[i] = item{ps.classOf[row], ps.items[i].rows + 1}
	}
	if !anyTies {
		pointOf, firstItem := distinct(len(firstRow), poll,
			func(i int32) uint64 { return t.hashRow(firstRow[i]) },
			func(a, b int32) bool { return t.sameRow(firstRow[a], firstRow[b]) })
		for i, point := range pointOf {
			ps.lead[i] = firstItem[point]
		}
	}

	ps.start, ps.order = make([]int32, len(ps.items)+1), make([]int32, t.Rows())
	for i, it := range ps.items {
		ps.start[ps.lead[i]] += it.rows
	}
	for i := range ps.items {
		ps.start[i+1] += ps.start[i]
	}
	for row, i := range slices.Backward(itemOf) {
		pollAt(row, poll)
		ps.start[ps.lead[i]]--
		ps.order[ps.start[ps.lead[i]]] = int32(row)
	}

	unit := max(slices.Max(t.tops), math.SmallestNonzeroFloat64)
	for _, top := range t.tops {
		ps.top = append(ps.top, top/unit)
	}
	ps.gains = kernel.NewMatrix(len(firstRow), len(t.columns))
	for i, row := range firstRow {
		pollAt(i, poll)
		gains := ps.gains.Row(int32(i))
		for j := range gains {
			gains[j] = t.gain(j, t.columns[j].Values[row]) / unit
		}
	}
	return ps
}

// classify splits the rows, group by group, into classes.
func (ps *points) classify(poll func()) {
	ps.classOf = make([]int32, ps.table.Rows())
	ps.classRows, ps.groupsOf = []int32{int32(ps.table.Rows())}, [][]int32{nil}
	for id, g := range ps.groups {
		ps.groupID[g] = int32(id)
		inside := make([]int32, len(ps.classRows))
		for _, row := range g.Rows {
			inside[ps.classOf[row]]++
		}
		moved := count32(len(inside))
		for class, rows := range inside {
			if rows == ps.classRows[class] {
				ps.groupsOf[class] = append(ps.groupsOf[class], int32(id))
			} else if rows > 0 {
				moved[class] = int32(len(ps.classRows))
				ps.classRows[class] -= rows
				ps.classRows = append(ps.classRows, rows)
				ps.groupsOf = append(ps.groupsOf, append(slices.Clone(ps.groupsOf[class]), int32(id)))
			}
		}
		for _, row := range g.Rows {
			ps.classOf[row] = moved[ps.classOf[row]]
		}
		poll()
	}
}

// distinct numbers the different values among n, in the order that they first
// appear. It returns each one's number, and each number's first appearance.
func distinct(n int, poll func(), hash func(int32) uint64, same func(a, b int32) bool) (number, first []int32) {
	slots := make([]int32, 1<<bits.Len(uint(n+n/2))) // 0 is empty, else a first appearance plus 1
	mask := uint64(len(slots) - 1)
	number, first = make([]int32, n), make([]int32, 0, n)
	var hashes [256]uint64 // hashing ahead lets the table's cache misses overlap
	for base := 0; base < n; base += len(hashes) {
		pollAt(base, poll)
		batch := hashes[:min(len(hashes), n-base)]
		for i := range batch {
			batch[i] = hash(int32(base + i))
		}
		for offset, slot := range batch {
			i := int32(base + offset)
			for slot &= mask; slots[slot] != 0 && !same(slots[slot]-1, i); {
				slot = (slot + 1) & mask
			}
			if slots[slot] == 0 {
				slots[slot], number[i], first = i+1, int32(len(first)), append(first, i)
			} else {
				number[i] = number[slots[slot]-1]
			}
		}
	}
	return number, first
}

func pollAt(i int, poll func()) {
	if i&(1<<16-1) == 0 {
		poll()
	}
}

func (t *Table) hashRow(row int32) (hash uint64) {
	for j := range t.columns {
		hash = mix(hash, math.Float64bits(t.columns[j].Values[row]+0)) // adding 0 turns -0 into 0
	}
	return hash
}

func (t *Table) sameRow(a, b int32) bool {
	for j := range t.columns {
		if t.columns[j].compare(a, b) != 0 {
			return false
		}
	}
	return true
}

func mix(hash, value uint64) uint64 {
	hi, lo := bits.Mul64(hash^value^0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
	return hi ^ lo
}

// count32 returns 0 to n-1.
func count32(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

func (ps *points) columns() int { return len(ps.top) }

// rowsAt returns the rows at a lead item's point, in order. Any other item has none.
func (ps *points) rowsAt(lead int32) []int32 { return ps.order[ps.start[lead]:ps.start[lead+1]] }

func (ps *points) inGroup(class, group int32) bool {
	groups := ps.groupsOf[class]
	if len(groups) < 8 {
		return slices.Contains(groups, group)
	}
	_, found := slices.BinarySearch(groups, group)
	return found
}

// countIn returns how many of rows belong to a group.
func (ps *points) countIn(rows []int32, group int32) (n int32) {
	for _, row := range rows {
		if ps.inGroup(ps.classOf[row], group) {
			n++
		}
	}
	return n
}

// greatest returns the greatest possible score under w.
func (ps *points) greatest(w []float64) float64 { return geom.Dot(ps.top, w) }

// normal returns the normal of the exchange of two items, pointing to where a leads.
func (ps *points) normal(a, b int32) []float64 {
	normal := slices.Clone(ps.gains.Row(a))
	for j, x := range ps.gains.Row(b) {
		normal[j] -= x
	}
	return normal
}

// slack returns the vector whose product with w is tie times the greatest score.
func (ps *points) slack(tie float64) []float64 {
	slack := slices.Clone(ps.top)
	for j := range slack {
		slack[j] *= tie
	}
	return slack
}
