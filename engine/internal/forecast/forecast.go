// Package forecast says how weights will fare on rows not yet seen, by drawing tables from
// today's rows, and makes rules stricter so that answers hold on such rows.
//
// It promises estimates that repeat on any number of cores. None of them is a proof, and no
// verdict on today's rows rests on one. It assumes a valid oracle, and runs under [work.Guard].
package forecast

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Model is an oracle as it applies to any table drawn from today's rows. It is never changed
// once made.
//
// A tally counts the rows of one group in one list, or all the rows of a list. Lists are
// numbered by their own tallies, which come first.
type Model struct {
	table   *rows.Table
	oracle  rule.Oracle
	demands []demand
	lists   []list

	classes rows.Classes // of the groups and the lists together
	feeds   []feed       // by class
	today   []int        // by tally: its rows today
}

// list has the numbers of the demands on one list.
type list struct{ tops, marks []int }

// feed is what a row of one class counts toward.
type feed struct{ lists, tallies []int32 }

// New returns the model of an oracle with no black box.
func New(ctx context.Context, table *rows.Table, oracle rule.Oracle) *Model {
	layout := oracle.Layout()
	m := &Model{table: table, oracle: oracle, lists: make([]list, len(layout.Lists))}
	tallies, sets := map[[2]*rows.Group]int32{}, layout.Groups
	tally := func(list, group *rows.Group) int32 {
		if _, known := tallies[[2]*rows.Group{list, group}]; !known {
			tallies[[2]*rows.Group{list, group}] = int32(len(tallies))
		}
		return tallies[[2]*rows.Group{list, group}]
	}
	for _, l := range layout.Lists {
		if tally(l, nil); l != nil && !slices.Contains(layout.Groups, l) {
			sets = append(sets, l)
		}
	}
	for i, r := range oracle.Rules {
		if r.Kind == rule.BlackBox {
			work.Abort(fmt.Errorf("%s cannot be tried on other rows, since only today's can be shown to it: "+
				"state it with share, count or impact_ratio", r.Name()))
		}
		d := newDemand(r, tally(r.List, nil))
		for _, g := range r.Groups {
			d.tallies = append(d.tallies, tally(r.List, g))
		}
		if l := &m.lists[d.list]; d.marked {
			l.marks = append(l.marks, i)
		} else {
			l.tops = append(l.tops, i)
		}
		m.demands = append(m.demands, d)
	}
	m.classes, m.today = rows.Classify(table.Rows(), sets, func() { work.Poll(ctx) }), make([]int, len(tallies))
	for class, ids := range m.classes.GroupsOf {
		if class%1024 == 0 {
			work.Poll(ctx)
		}
		m.feeds = append(m.feeds, newFeed(sets, ids, tallies))
		for _, t := range m.feeds[class].tallies {
			m.today[t] += int(m.classes.ClassRows[class])
		}
	}
	return m
}

// newFeed returns the feed of the rows that are in just the sets with some numbers.
func newFeed(sets []*rows.Group, ids []int32, tallies map[[2]*rows.Group]int32) (f feed) {
	own := []*rows.Group{nil}
	for _, id := range ids {
		own = append(own, sets[id])
	}
	for _, l := range own {
		if list, isList := tallies[[2]*rows.Group{l, nil}]; isList {
			f.lists = append(f.lists, list)
			for _, g := range own {
				if t, counted := tallies[[2]*rows.Group{l, g}]; counted {
					f.tallies = append(f.tallies, t)
				}
			}
		}
	}
	return f
}

// newSource returns one of many independent streams of random numbers.
func newSource(purpose, number int) *rand.PCG {
	return rand.NewPCG(rows.Mix(uint64(purpose)+1, 0x5eed), rows.Mix(uint64(number)+1, uint64(purpose)))
}

// The purposes of random numbers.
const (
	forChance = iota
	forDeviations
	forMargins
	forHalves
)
