package rule

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Requirement is a rule as it is written: its terms, its groups and its lists.
type Requirement struct {
	// Name is what audits and messages call it.
	Name string
	Terms
	// Groups are those that it counts. A count, a share or a FA*IR test holds for each of them.
	// An impact ratio compares those that have rows in a list.
	Groups []*rows.Group
	// Each says that the groups are the values of a column. A list then has only those that
	// occur in it, and one with none meets the rule.
	Each bool
	// MinGroup, under Each, says which of them are too small to bind. A list with no others meets the rule.
	MinGroup MinGroup
	// Ungrouped lists the rows whose group is unknown. It changes no verdict: audits count them.
	Ungrouped []int32
	// Lists, if there are any, each have a ranking of their own, and the rule must hold in all.
	// Rules about the same list should share its pointer.
	Lists []*rows.Group
	// Tops has, under [ListTop], the number of places of each list, or else the one of the whole table.
	Tops []int
	// Values has a number for each candidate under [Mean] and [Sum], and NaN where it is unknown. It
	// must not be changed. Pooled takes one mean or total over the selections of all the lists.
	Values []float64
	Pooled bool
	// Judge gives the verdicts under [Passes].
	Judge Judge
	// Limits are the demands under [Weights].
	Limits []Limit
}

// AsRequirement returns the requirement itself, which makes it a rule of an oracle.
func (r Requirement) AsRequirement() (Requirement, error) { return r, nil }

// Judge gives a verdict on a ranking. It is called only from the goroutine that
// called into the engine, and must not call back into the same index.
type Judge interface {
	// Passes reports whether rows, best first, are satisfactory. The same rows
	// must always get the same verdict. It must not keep or change the slice.
	Passes(rows []int32) (bool, error)
}

// validate checks all that does not depend on a table.
func (r *Requirement) validate() error {
	measurer := r.Measure.measurer()
	if measurer == nil {
		return fmt.Errorf("unknown measure %d: use one of the named ones", r.Measure)
	}
	if err := measurer.validate(r); err != nil {
		return err
	}
	return cmp.Or(r.Selection.validate(), r.MinGroup.validate(), r.validateTops())
}

func (r *Requirement) validateTops() error {
	switch lists := max(len(r.Lists), 1); {
	case r.Selection.Kind != ListTop:
	case len(r.Tops) != lists:
		return fmt.Errorf("%d tops for %d lists: give one for each list", len(r.Tops), lists)
	case slices.Min(r.Tops) < 1:
		return fmt.Errorf("k is %d: take a top of 1 or more rows", slices.Min(r.Tops))
	}
	return nil
}

// needGroups refuses a requirement that counts nobody.
func (r *Requirement) needGroups() error {
	if len(r.Groups) == 0 {
		return errNobody
	}
	return nil
}

var errNobody = errors.New("a group has no rows: a limit on nobody would only look fair")

// validateGroup checks a group or a list against a table of so many rows.
func validateGroup(g *rows.Group, tableRows int) error {
	if g == nil || len(g.Rows) == 0 {
		return errNobody
	}
	return validateRows(g.Name, g.Rows, tableRows)
}

func validateRows(name string, listed []int32, tableRows int) error {
	previous := int32(-1)
	for _, row := range listed {
		if row <= previous || int(row) >= tableRows {
			return fmt.Errorf("group %s lists row %d: list rows of 0 to %d in increasing order", name, row, tableRows-1)
		}
		previous = row
	}
	return nil
}
