package rows

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

func randomGroup(rng *rand.Rand, rows int) *Group {
	g := &Group{Rows: []int32{0}}
	for row := 1; row < rows; row++ {
		if rng.IntN(2) == 0 {
			g.Rows = append(g.Rows, int32(row))
		}
	}
	return g
}

func wholeTable(table *Table) *Points {
	return NewPoints(table, Layout{Lists: []*Group{nil}}, func() {})
}

func TestAClassIsTheRowsOfTheSameGroups(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		n := 1 + rng.IntN(40)
		groups := make([]*Group, rng.IntN(12))
		groupsOf := make([][]int32, n)
		for id := range groups {
			groups[id] = randomGroup(rng, n)
			for _, row := range groups[id].Rows {
				groupsOf[row] = append(groupsOf[row], int32(id))
			}
		}
		c := Classify(n, groups, func() {})
		sizes := map[string]int32{}
		for row, want := range groupsOf {
			sizes[fmt.Sprint(want)]++
			if got := c.GroupsOf[c.ClassOf[row]]; !slices.Equal(got, want) {
				t.Fatalf("row %d is in groups %v, want %v", row, got, want)
			}
		}
		for class, got := range c.ClassRows {
			if want := sizes[fmt.Sprint(c.GroupsOf[class])]; got != want {
				t.Fatalf("class %d has %d rows, want %d", class, got, want)
			}
		}
		for id, g := range groups {
			if got := c.CountIn(work.Iota(n), int32(id)); int(got) != len(g.Rows) {
				t.Fatalf("group %d counts %d rows, want %d", id, got, len(g.Rows))
			}
		}
	}
}

// plainItem is an item, with the rows of its point if it is the first there.
type plainItem struct {
	Item
	values string
	lead   int32
	rowsAt []int32
}

// appendPlainItems merges the rows of a list by comparing each with every item of it so far.
func appendPlainItems(items []plainItem, ps *Points, list []int32) []plainItem {
	first := len(items)
	for _, row := range list {
		next := plainItem{Item: Item{Class: ps.ClassOf[row]}}
		for _, c := range ps.Table.columns {
			next.values += fmt.Sprint(c.Values[row], " ")
		}
		samePoint := func(it plainItem) bool { return it.values == next.values }
		sameItem := func(it plainItem) bool { return samePoint(it) && it.Class == next.Class }
		if !slices.ContainsFunc(items[first:], sameItem) {
			items = append(items, next)
		}
		own := first + slices.IndexFunc(items[first:], sameItem)
		lead := own
		if !ps.AnyTies {
			lead = first + slices.IndexFunc(items[first:], samePoint)
		}
		items[own].Rows++
		items[own].lead = int32(lead)
		items[lead].rowsAt = append(items[lead].rowsAt, row)
	}
	return items
}

// Stored exchanges name items, so their numbering is part of the stored format.
func TestItemsAreNumberedByListAndFirstRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 200 {
		n := 1 + rng.IntN(300)
		list := randomGroup(rng, n)
		ps := NewPoints(newTable(t, MinMax, randomColumns(rng, n, 3)...), Layout{
			Groups:  []*Group{randomGroup(rng, n), randomGroup(rng, n)},
			Lists:   []*Group{nil, list},
			Marks:   []float64{0.5},
			AnyTies: rng.IntN(2) == 0,
		}, func() {})
		want := appendPlainItems(nil, ps, work.Iota(n))
		second := len(want)
		want = appendPlainItems(want, ps, list.Rows)
		l := ps.Lists[ps.ListID(list)]
		if int(l.First) != second || int(l.End) != len(want) || int(l.Rows) != len(list.Rows) {
			t.Fatalf("the list is %+v, want items %d to %d, of %d rows", l, second, len(want), len(list.Rows))
		}
		want = append(want, plainItem{lead: ps.MarkItem(0.5)})
		if len(ps.Items) != len(want) {
			t.Fatalf("%d items, want %d", len(ps.Items), len(want))
		}
		for i, it := range want {
			rowsAt := ps.RowsAt(int32(i))
			if ps.Items[i] != it.Item || ps.Lead[i] != it.lead || !slices.Equal(rowsAt, it.rowsAt) {
				t.Fatalf("item %d is %+v, led by %d, with rows %v: want %+v", i, ps.Items[i], ps.Lead[i], rowsAt, it)
			}
		}
	}
}

func TestPreciseScoresPartRowsThatRoundingMerges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for range 200 {
		x, y := 1+rng.Float64(), 1+rng.Float64()
		columns := []Column{
			{Values: []float64{math.Nextafter(x, 2), x, -1000, 7}},
			{Values: []float64{y, math.Nextafter(y, 2), -300, 3}},
		}
		w := []float64{rng.Float64(), rng.Float64()}
		exact := new(big.Rat)
		for j, c := range columns {
			term := new(big.Rat).SetFloat64(c.Values[0] - c.Values[1])
			term.Mul(term, new(big.Rat).SetFloat64(w[j]))
			exact.Add(exact, term.Quo(term, new(big.Rat).SetFloat64(c.Values[3]-c.Values[2])))
		}
		want, _ := exact.Float64()
		ps := wholeTable(newTable(t, MinMax, columns...))
		if got := ps.PreciseScore(0, w).Minus(ps.PreciseScore(1, w)); math.Abs(got-want) > 1e-30 {
			t.Fatalf("the scores differ by %g, want %g", got, want)
		}
		normal := ps.PreciseNormal(0, 1)
		if got := normal[0]*w[0] + normal[1]*w[1]; math.Abs(got-want) > 1e-30 {
			t.Fatalf("by the normal, the scores differ by %g, want %g", got, want)
		}
	}
}
