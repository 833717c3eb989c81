package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
)

// Extreme is the furthest that weights were found to move a count.
type Extreme struct {
	// Count is reached, or passed, however near-ties fall. Where ties leave the count
	// in so much doubt that the lowest would be above the highest, it is instead the
	// furthest that they can take it under Weights.
	Count int
	// Weights give that count, and sum to the total, or else to 1.
	Weights []float64
	// Proved says that no weights above zero are sure to move it further.
	Proved bool
}

// Reach is how far weights can move one group's count under one rule.
type Reach struct {
	// Rule is the rule's index in the oracle, and Name its name.
	Rule int
	Name string
	// Group is nil for a black box, which counts nothing.
	Group *Group
	// K is the top that is counted: for a prefix rule, the longest. It is 0 under a pass mark.
	K               int
	Lowest, Highest Extreme
	// List is that of a [Per], and otherwise nil. The counts are within it.
	List *Group
}

// Reaches returns the lowest and highest count of each rule's groups under any
// weights within the limits. With up to three columns they are all proved. Limits have no
// reach of their own; if they contradict each other, the extremes have no weights.
func (ix *Index) Reaches(ctx context.Context) (reaches []Reach, err error) {
	return ix.ReachesOf(ctx, func(Reach) bool { return true })
}

// ReachesOf is [Index.Reaches] for only those that keep accepts, and costs only as much as those.
// keep sees each before it has its extremes, which do not depend on what else is kept.
func (ix *Index) ReachesOf(ctx context.Context, keep func(Reach) bool) (reaches []Reach, err error) {
	var found []search.Reach
	var isSettled []bool
	for _, c := range ix.countings() {
		r := c.rule
		reach := Reach{Rule: r.From.Number, Name: r.Name(), Group: c.group, K: r.K, List: r.List}
		if !keep(reach) {
			continue
		}
		reaches = append(reaches, reach)
		isSettled = append(isSettled, c.settled)
		if !c.settled {
			found = append(found, search.Reach{Rule: r, Group: c.group})
		}
	}
	var none search.Extreme
	err = ix.serve(func() {
		search.FindReaches(ctx, ix.solver, found)
		if len(found) < len(reaches) {
			none = search.SettledExtreme(ctx, ix.solver)
		}
	})
	if err != nil {
		return nil, err
	}
	for i := range reaches {
		r := &reaches[i]
		switch {
		case !isSettled[i]:
			r.Lowest, r.Highest = Extreme(found[0].Lowest), Extreme(found[0].Highest)
			found = found[1:]
		case r.Group != nil:
			r.Lowest, r.Highest = Extreme(none), Extreme(none)
		}
		r.Lowest.Weights = ix.InPoints(r.Lowest.Weights)
		r.Highest.Weights = ix.InPoints(r.Highest.Weights)
	}
	return reaches, nil
}

// counting is one group under one compiled rule. The group is nil for a black box.
type counting struct {
	rule    *rule.Rule
	group   *Group
	settled bool
}

// countings returns those of the whole oracle, in its order.
func (ix *Index) countings() (all []counting) {
	add := func(r *rule.Rule, settled bool) {
		if r.Groups == nil {
			all = append(all, counting{rule: r, settled: settled})
		}
		for _, g := range r.Groups {
			all = append(all, counting{rule: r, group: g, settled: settled})
		}
	}
	oracle := ix.solver.Oracle()
	for i := range oracle.Rules {
		if oracle.Rules[i].StandsFor == nil {
			add(&oracle.Rules[i], false)
		}
	}
	for i := range oracle.Settled {
		add(&oracle.Settled[i].Rule, true)
	}
	sortAsWritten(ix, all, func(c counting) subject {
		return subject{rule: c.rule.From.Number, list: c.rule.List, group: c.group}
	})
	return all
}
