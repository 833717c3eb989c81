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

// Model is an oracle as it applies to any table drawn from today's rows. It is safe for concurrent use.
//
// A tally counts the rows of one group in one list, or all the rows of a list. Lists are
// numbered by their own tallies, which come first.
type Model struct {
	table  *rows.Table
	oracle rule.Oracle
	// rules are the oracle's Rules, and then its Settled ones.
	rules []rule.Rule
	cuts  []cut
	lists []listCuts

	talliesOf   [][]int32    // by rule: those of its groups
	today       []int        // by tally: its rows today
	rankedToday []int        // by list: its eligible rows today
	classes     rows.Classes // of the groups and the lists together
	countedIn   []counters   // by class

	fairStar fairStarTables
	totalsModel
}

// cut is where one written rule ends its selection in one list.
type cut struct {
	number  int
	written *rule.Written
	// selection is the rule's, with the list's own top.
	selection rule.Selection
	// kind is that of its rules, in a table where their groups are not small.
	kind    rule.Kind
	rounder *rounder
	judge   judge
	list    int32
	// The compiled rules that are about it run from first to just before end.
	first, end int
}

// listCuts has the cuts of one list: those of tops, and those at pass marks.
type listCuts struct{ tops, marks []*cut }

// counters are the lists and the tallies that a row of one class counts toward.
type counters struct {
	lists, tallies []int32
	// ineligible says that it counts only toward their sizes, and is never taken.
	ineligible bool
}

// addRanked adds so many rows to the counts of their lists, unless they are ineligible.
func (c *counters) addRanked(byList []int, rows int) {
	if c.ineligible {
		return
	}
	for _, list := range c.lists {
		byList[list] += rows
	}
}

// tallyKey names a tally. A nil list is the whole table, and a nil group is all of the list.
type tallyKey struct{ list, group *rows.Group }

// tallyNumbers numbers tallies from 0, as they are first asked for.
type tallyNumbers map[tallyKey]int32

func (t tallyNumbers) of(list, group *rows.Group) int32 {
	key := tallyKey{list: list, group: group}
	number, known := t[key]
	if !known {
		number = int32(len(t))
		t[key] = number
	}
	return number
}

// lookUpSteps is about what it costs to find a key in a large map.
const lookUpSteps = 16

// New returns the model of an oracle. It aborts for a black box.
func New(ctx context.Context, table *rows.Table, oracle rule.Oracle) *Model {
	meter := newMeter(ctx)
	m := &Model{table: table, oracle: oracle, rules: slices.Clip(oracle.Rules)}
	for _, settled := range oracle.Settled {
		m.rules = append(m.rules, settled.Rule)
	}
	layout := rule.Oracle{Rules: m.rules}.Layout()
	tallies := tallyNumbers{}
	sets := layout.Groups
	for _, list := range layout.Lists {
		tallies.of(list, nil)
		if list != nil && !slices.Contains(layout.Groups, list) {
			sets = append(sets, list)
		}
	}
	ineligible := &rows.Group{}
	for row := table.Rows(); row < table.Candidates(); row++ {
		ineligible.Rows = append(ineligible.Rows, int32(row))
	}
	sets = append(sets, ineligible)
	m.lists = make([]listCuts, len(layout.Lists))
	m.findCuts(tallies, meter)
	sets = append(sets, m.findTotals(meter)...)
	m.classes = rows.Classify(table.Candidates(), sets, func() { work.Poll(ctx) })
	m.today = make([]int, len(tallies))
	m.rankedToday = make([]int, len(m.lists))
	for class, ids := range m.classes.GroupsOf {
		counted := tallies.countersOf(sets, ids, meter)
		counted.ineligible = m.classes.InGroup(int32(class), m.classes.GroupID[ineligible])
		counted.addRanked(m.rankedToday, int(m.classes.ClassRows[class]))
		m.countedIn = append(m.countedIn, counted)
		for _, t := range counted.tallies {
			m.today[t] += int(m.classes.ClassRows[class])
		}
	}
	return m
}

// findCuts gives each rule its cut and its tallies.
func (m *Model) findCuts(tallies tallyNumbers, meter *work.Meter) {
	rules := m.rules
	rounders := map[*rule.Written]*rounder{}
	m.talliesOf = make([][]int32, len(rules))
	for i := range rules {
		r := &rules[i]
		if r.StandsFor != nil {
			continue
		}
		meter.Spend(lookUpSteps * len(r.Groups))
		if i == 0 || r.From != rules[i-1].From || r.List != rules[i-1].List || rules[i-1].StandsFor != nil {
			if rounders[r.From] == nil {
				rounders[r.From] = newRounder(&r.From.Terms)
			}
			kind := r.From.Kind()
			m.cuts = append(m.cuts, cut{
				written: r.From, selection: r.Census.Selection(r.From.Selection),
				kind: kind, rounder: rounders[r.From], judge: judgeOf(kind),
				list: tallies.of(r.List, nil), first: i,
			})
		}
		c := &m.cuts[len(m.cuts)-1]
		if c.judge == nil {
			work.Abort(fmt.Errorf("%s cannot be tried on other rows, since only today's can be shown to it: "+
				"state it with share, count or impact_ratio", r.Name()))
		}
		// A group that is small today may be compared in another table, so a ratio has all the tallies.
		owner := i
		if c.kind == rule.Ratio {
			owner = c.first
		}
		c.end = owner + 1
		for _, g := range r.Groups {
			m.talliesOf[owner] = append(m.talliesOf[owner], tallies.of(r.List, g))
		}
	}
	for i := range m.cuts {
		c := &m.cuts[i]
		c.number = i
		list := &m.lists[c.list]
		if c.written.Selection.AtMark() {
			list.marks = append(list.marks, c)
		} else {
			list.tops = append(list.tops, c)
		}
	}
}

// countersOf returns the counters of the rows that are in just the sets with some numbers.
func (t tallyNumbers) countersOf(sets []*rows.Group, ids []int32, meter *work.Meter) (c counters) {
	own := []*rows.Group{nil}
	for _, id := range ids {
		own = append(own, sets[id])
	}
	meter.Spend(lookUpSteps * len(own))
	for _, list := range own {
		number, isList := t[tallyKey{list: list}]
		if !isList {
			continue
		}
		meter.Spend(lookUpSteps * len(own))
		c.lists = append(c.lists, number)
		for _, group := range own {
			if tally, isCounted := t[tallyKey{list: list, group: group}]; isCounted {
				c.tallies = append(c.tallies, tally)
			}
		}
	}
	return c
}

// newMeter returns a meter for work on the calling goroutine alone.
func newMeter(ctx context.Context) *work.Meter {
	return work.NewPool(ctx, true, func(meter *work.Meter) *work.Meter { return meter }).Lead()
}

// purpose is what some random numbers are for. Each has streams of its own.
type purpose uint64

const (
	forChance purpose = iota
	forDeviations
	forMargins
	forHalves
)

// stream returns one of many independent streams of random numbers.
func (p purpose) stream(number int) *rand.PCG {
	return rand.NewPCG(rows.Mix(uint64(p)+1, 0x5eed), rows.Mix(uint64(number)+1, uint64(p)))
}
