package engine

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// subject is what a finding or a reach is about.
type subject struct {
	rule        int
	list, group *Group
}

// sortAsWritten puts items in the order of the oracle's rules, their lists and their groups. They
// must be in the order of the compiled rules, which differs where a group is small or a list is settled.
func sortAsWritten[T any](ix *Index, items []T, subjectOf func(T) subject) {
	oracle := ix.solver.Oracle()
	places := map[subject]int{}
	if oracle.Settled != nil || slices.ContainsFunc(oracle.Rules, func(r rule.Rule) bool { return r.Small }) {
		for _, r := range ix.rules {
			for _, list := range r.Census {
				places[subject{rule: r.Number, list: list.Members}] = len(places)
				for _, g := range list.Groups {
					places[subject{rule: r.Number, list: list.Members, group: g}] = len(places)
				}
			}
		}
	}
	slices.SortStableFunc(items, func(a, b T) int {
		x, y := subjectOf(a), subjectOf(b)
		return cmp.Or(cmp.Compare(x.rule, y.rule), cmp.Compare(places[x], places[y]))
	})
}
