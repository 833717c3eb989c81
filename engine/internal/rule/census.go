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
	// ungrouped counts the requirement's ungrouped rows, by list.
	ungrouped []int
}

// List is the rows of one ranking, as one rule sees them.
type List struct {
	// Members is nil for the whole table.
	Members *rows.Group
	Rows    int
	// Groups are those that the rule counts here, and Sizes their rows in the list.
	Groups []*rows.Group
	Sizes  []int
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
func (c *Counter) Count(r Requirement, number int) (*Written, error) {
	if err := c.validate(&r); err != nil {
		return nil, fmt.Errorf("%s: %w", r.Name, err)
	}
	w := &Written{Requirement: r, Number: number, Total: c.table.Total()}
	if len(r.Lists) == 0 {
		w.Census = []List{WholeTable(c.table.Rows(), r.Groups)}
		w.ungrouped = []int{len(r.Ungrouped)}
		return w, nil
	}
	for _, members := range r.Lists {
		w.Census = append(w.Census, c.countList(&r, members))
		w.ungrouped = append(w.ungrouped, overlap(members.Rows, r.Ungrouped))
	}
	return w, nil
}

// WholeTable returns the one list of a rule that has no others.
func WholeTable(tableRows int, groups []*rows.Group) List {
	list := List{Rows: tableRows, Groups: groups}
	for _, g := range groups {
		list.Sizes = append(list.Sizes, len(g.Rows))
	}
	return list
}

func (c *Counter) validate(r *Requirement) error {
	for _, g := range slices.Concat(r.Groups, r.Lists) {
		if c.valid[g] {
			continue
		}
		if err := validateGroup(g, c.table.Rows()); err != nil {
			return err
		}
		c.valid[g] = true
	}
	if err := r.validate(); err != nil {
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
	return validateRows("of unknown rows", r.Ungrouped, c.table.Rows())
}

// classify returns the rows' classes by some groups.
func (c *Counter) classify(groups []*rows.Group) *rows.Classes {
	if !slices.Equal(c.classes.Groups, groups) {
		c.classes = rows.Classify(c.table.Rows(), groups, c.poll)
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

func (c *Counter) countList(r *Requirement, members *rows.Group) List {
	c.poll()
	list := List{Members: members, Rows: len(members.Rows)}
	for i, size := range c.sizesIn(members, r.Groups) {
		if size > 0 || !r.Each {
			list.Groups = append(list.Groups, r.Groups[i])
			list.Sizes = append(list.Sizes, size)
		}
	}
	return list
}

// sizesIn returns how many of a list's rows each group has.
func (c *Counter) sizesIn(members *rows.Group, groups []*rows.Group) []int {
	switch len(groups) {
	case 0:
		return nil
	case 1:
		return []int{overlap(members.Rows, groups[0].Rows)}
	}
	classes := c.classify(groups)
	sizes := make([]int, len(groups))
	for _, row := range members.Rows {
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
