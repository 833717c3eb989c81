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
			r.setQuota(size, list.Rows)
			return
		}
		r.Kind = PrefixQuota
		r.Minimums, r.Maximums = terms.Minimums, terms.Maximums
	})
}

func (countMeasure) levelKind(*Bound) (LevelKind, string) { return CountLevel, "" }

// setQuota makes the rule a [Quota], with its bounds rounded inward to whole rows.
func (r *Rule) setQuota(size, listRows int) {
	terms := &r.From.Terms
	places := terms.Selection.Places(listRows)
	r.Kind = Quota
	r.Min, r.Max = 0, places
	if terms.Lower != nil {
		least := terms.Lower.rowsFor(places, size, listRows)
		r.Min = ceiling(least, 1)
		if terms.StrictLower {
			r.Min = floor(least, 1) + 1
		}
	}
	if terms.Upper != nil {
		most := terms.Upper.rowsFor(places, size, listRows)
		r.Max = floor(most, 1)
		if terms.StrictUpper {
			r.Max = ceiling(most, 1) - 1
		}
	}
}
