package rule

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Written is a requirement with its groups counted in one table. It is never changed once made.
type Written struct {
	Requirement
	// Number is its place in the oracle, from 0.
	Number int
	// Total is that of the table. The terms' mark and limits are in its points.
	Total rows.Total
	// Census has an entry for each of its lists, or else one for the whole table.
	Census []List
}

// HasIneligible reports whether any of the rule's lists has an ineligible row.
func (w *Written) HasIneligible() bool {
	return slices.ContainsFunc(w.Census, func(l List) bool { return l.Ineligible > 0 })
}

// WithTerms returns the rule under other terms, with no need to count its groups again.
func (w *Written) WithTerms(terms Terms) *Written {
	changed := *w
	changed.Terms = terms
	return &changed
}

// Counter checks requirements against one table, and counts their groups. Groups and lists
// that several of them share are gone through once.
type Counter struct {
	table *rows.Table
	poll  func()
	valid map[*rows.Group]bool
	// classes divides the rows by the groups that were counted last.
	classes rows.Classes
}

// NewCounter returns a counter, which calls poll often.
func NewCounter(table *rows.Table, poll func()) *Counter {
	return &Counter{table: table, poll: poll, valid: map[*rows.Group]bool{}}
}

// Count returns a requirement as the rule at a place in an oracle.
func (c *Counter) Count(asked Requirement, number int) (*Written, error) {
	w := &Written{Requirement: asked, Number: number, Total: c.table.Total()}
	r := &w.Requirement
	if err := c.validate(r); err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	lists := r.Lists
	if len(lists) == 0 {
		lists = []*rows.Group{nil}
	}
	for i, members := range lists {
		list := c.countList(r, members)
		if r.Each {
			list.LeastSize = r.MinGroup.Least(list.Rows)
		}
		if r.Selection.Kind == ListTop {
			list.Top = r.Tops[i]
		}
		w.Census = append(w.Census, list)
	}
	return w, nil
}

func (c *Counter) validate(r *Requirement) error {
	for _, g := range slices.Concat(r.Groups, r.Lists) {
		if c.valid[g] {
			continue
		}
		if err := validateGroup(g, c.table.Candidates()); err != nil {
			return err
		}
		c.valid[g] = true
	}
	if err := r.validate(); err != nil {
		return err
	}
	if err := r.validateValues(c.table.Candidates()); err != nil {
		return err
	}
	for _, limit := range r.Limits {
		if err := limit.Validate(c.table.Columns()); err != nil {
			return err
		}
	}
	if r.Measure == ImpactRatio && r.Selection.AtMark() {
		if err := c.refuseOverlap(r.Groups); err != nil {
			return err
		}
	}
	return validateRows("of unknown rows", r.Ungrouped, c.table.Candidates())
}

// classify returns the rows' classes by some groups.
func (c *Counter) classify(groups []*rows.Group) *rows.Classes {
	if !slices.Equal(c.classes.Groups, groups) {
		c.classes = rows.Classify(c.table.Candidates(), groups, c.poll)
	}
	return &c.classes
}

func (c *Counter) refuseOverlap(groups []*rows.Group) error {
	classes := c.classify(groups)
	for class, own := range classes.GroupsOf {
		if len(own) > 1 {
			row := slices.Index(classes.ClassOf, int32(class))
			return fmt.Errorf("row %d is in two of its groups: give groups that do not overlap", row)
		}
	}
	return nil
}

// countList counts a rule's groups in a list, or for nil in the whole table.
func (c *Counter) countList(r *Requirement, members *rows.Group) List {
	c.poll()
	list := List{Members: members, Rows: c.table.Candidates(), Ungrouped: len(r.Ungrouped)}
	ranked := c.table.Rows()
	var sizes, ineligible []int
	if members == nil {
		for _, g := range r.Groups {
			sizes = append(sizes, len(g.Rows))
			ineligible = append(ineligible, len(g.Rows)-len(rows.Below(g.Rows, ranked)))
		}
	} else {
		list.Rows = len(members.Rows)
		list.Ungrouped = overlap(members.Rows, r.Ungrouped)
		ranked = len(rows.Below(members.Rows, ranked))
		sizes = c.sizesIn(members.Rows, r.Groups)
		ineligible = c.sizesIn(members.Rows[ranked:], r.Groups)
	}
	list.Ineligible = list.Rows - ranked
	for i, size := range sizes {
		if size == 0 && r.Each {
			continue
		}
		list.Groups = append(list.Groups, r.Groups[i])
		list.Sizes = append(list.Sizes, size)
		if list.Ineligible > 0 {
			list.IneligibleSizes = append(list.IneligibleSizes, ineligible[i])
		}
	}
	return list
}

// sizesIn returns how many of some rows each group has.
func (c *Counter) sizesIn(members []int32, groups []*rows.Group) []int {
	switch len(groups) {
	case 0:
		return nil
	case 1:
		return []int{overlap(members, groups[0].Rows)}
	}
	classes := c.classify(groups)
	sizes := make([]int, len(groups))
	for _, row := range members {
		for _, g := range classes.GroupsOf[classes.ClassOf[row]] {
			sizes[g]++
		}
	}
	return sizes
}

// overlap counts the rows that two increasing lists share. It gallops through the longer one,
// so that many short lists cost no more than one long one.
func overlap(a, b []int32) (shared int) {
	if len(a) > len(b) {
		a, b = b, a
	}
	for _, row := range a {
		reach := 1
		for reach < len(b) && b[reach-1] < row {
			reach *= 2
		}
		at, found := slices.BinarySearch(b[:min(reach, len(b))], row)
		if found {
			shared++
		}
		b = b[at:]
	}
	return shared
}
