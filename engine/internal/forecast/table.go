package forecast

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// drawnTable holds the counts of one drawn table after another, and judges them at each cut.
// It belongs to one goroutine.
type drawnTable struct {
	*Model
	meter     *work.Meter
	exact     exactResults
	exactTops map[topCase]int

	size, taken []int       // by tally: its rows in the table, and so far down the ranking
	ranked      []int       // by list: its eligible rows in the table
	leastSize   []int       // by cut: the size of the smallest group that binds
	top         []int       // by cut: the rows of its top
	selected    []int       // by cut: the rows taken from its list when it was last judged
	minimums    [][]int     // by cut: those of a FA*IR test
	totals      []cutTotals // by cut: those of a total

	// slacks is by rule. If it is nil, the rules are only decided, and the first that fails ends the table.
	slacks []slacks
	failed bool
}

func newDrawnTable(m *Model, meter *work.Meter) drawnTable {
	return drawnTable{
		Model: m, meter: meter, exact: exactResults{}, exactTops: map[topCase]int{},
		size:      make([]int, len(m.today)),
		taken:     make([]int, len(m.today)),
		ranked:    make([]int, len(m.lists)),
		leastSize: make([]int, len(m.cuts)),
		top:       make([]int, len(m.cuts)),
		selected:  make([]int, len(m.cuts)),
		minimums:  make([][]int, len(m.cuts)),
	}
}

// doesNotApply is the slacks of a rule that no counts can break.
var doesNotApply = slacks{math.Inf(1), math.Inf(1)}

// reset starts on a table with so many rows of each class.
func (t *drawnTable) reset(byClass []int) {
	t.meter.Spend(len(t.size) + len(t.slacks))
	clear(t.size)
	clear(t.taken)
	clear(t.ranked)
	t.failed = false
	for i := range t.slacks {
		t.slacks[i] = doesNotApply
	}
	for class, rows := range byClass {
		tallies := t.countedIn[class].tallies
		t.meter.Spend(len(tallies))
		for _, tally := range tallies {
			t.size[tally] += rows
		}
		t.countedIn[class].addRanked(t.ranked, rows)
	}
	for i := range t.cuts {
		c := &t.cuts[i]
		t.meter.Spend(lookUpSteps)
		t.top[i] = t.places(c, t.ranked[c.list])
		t.leastSize[i] = t.leastBinding(c, t.size[c.list])
		if c.written.IsPrefix() {
			t.startPrefixes(c)
		}
	}
}

// judgeCut holds the rows taken so far against the rules of a cut.
func (t *drawnTable) judgeCut(c *cut) {
	t.selected[c.number] = t.taken[c.list]
	if t.size[c.list] == 0 {
		return
	}
	for i := c.first; i < c.end && !t.failed; i++ {
		tallies := t.talliesOf[i]
		t.meter.Spend(4 * len(tallies))
		switch {
		case c.written.Each && !t.bindsAny(c, tallies):
		case t.slacks != nil:
			t.slacks[i] = tightenerOf(c.kind).slacks(t, c, i)
		default:
			t.failed = !c.judge.holds(t, c, i)
		}
	}
}

// bindsAny reports whether the table has enough rows in any of some tallies for a cut's rule to bind.
func (t *drawnTable) bindsAny(c *cut, tallies []int32) bool {
	for _, tally := range tallies {
		if t.size[tally] >= t.leastSize[c.number] {
			return true
		}
	}
	return false
}

// count returns the rows taken so far from the one group of the i-th rule, and the sizes that bound them.
func (t *drawnTable) count(c *cut, i int) (int, sizes) {
	group := t.talliesOf[i][0]
	return t.taken[group], sizes{selected: t.taken[c.list], list: t.size[c.list], group: t.size[group]}
}

// isWithinBounds reports whether a count meets the bounds of a cut's terms.
func (t *drawnTable) isWithinBounds(c *cut, count int, s sizes) bool {
	return count >= t.bound(c, lower, s) && count <= t.bound(c, upper, s)
}
