package rule

import (
	"errors"
	"fmt"
)

// countMeasure bounds how many of the selected rows are in a group.
type countMeasure struct{}

func (countMeasure) name() string { return "count" }

func (countMeasure) validate(r *Requirement) error {
	prefixes := max(len(r.Minimums), len(r.Maximums))
	switch {
	case r.hasBound(func(b *Bound) bool { return b.Share != nil || b.Population != nil }):
		return errors.New("a count is bounded by a number of rows: set Rows alone, or measure a share")
	case r.Minimums != nil && r.Maximums != nil && len(r.Minimums) != len(r.Maximums):
		return fmt.Errorf("%d minimums but %d maximums: give one of each per prefix", len(r.Minimums), len(r.Maximums))
	case prefixes == 0 && !r.Selection.EveryPrefix:
	case !r.Selection.EveryPrefix || r.Selection.Kind != Top || r.Selection.Top != prefixes:
		return errors.New("a count in every prefix needs a top, and a minimum or a maximum for each of its prefixes")
	}
	return r.needGroups()
}

func (countMeasure) compile(c *compiler, draft Rule, list List) []Rule {
	terms := &draft.From.Terms
	return c.perGroup(draft, list, func(r *Rule, size int) {
		if !terms.Selection.EveryPrefix {
			r.setQuota(size, list)
			return
		}
		r.Kind = PrefixQuota
		r.Minimums, r.Maximums = terms.Minimums, terms.Maximums
	})
}

func (countMeasure) levelKind(*Bound) (LevelKind, string) { return CountLevel, "" }

// setQuota makes the rule a [Quota], with its bounds rounded inward to whole rows.
func (r *Rule) setQuota(size int, list List) {
	terms := &r.From.Terms
	places := list.Places(terms.Selection)
	r.Kind = Quota
	r.Min = terms.Fewest(places, size, list.Rows)
	r.Max = terms.Most(places, size, list.Rows)
}

// Fewest returns the least count that the lower bound allows among so many selected rows, for a
// group of some size in its list. A prefix's bound is rounded outward, and any other inward.
func (t *Terms) Fewest(selected, size, listRows int) int {
	if t.Lower == nil {
		return 0
	}
	least := t.Lower.rowsFor(selected, size, listRows)
	switch {
	case t.IsPrefix():
		return floor(least, 1)
	case t.StrictLower:
		return floor(least, 1) + 1
	}
	return ceiling(least, 1)
}

// Most is [Terms.Fewest] for the upper bound.
func (t *Terms) Most(selected, size, listRows int) int {
	if t.Upper == nil {
		return selected
	}
	most := t.Upper.rowsFor(selected, size, listRows)
	switch {
	case t.IsPrefix():
		return ceiling(most, 1)
	case t.StrictUpper:
		return ceiling(most, 1) - 1
	}
	return floor(most, 1)
}
