package rows

import (
	"fmt"
	"math"
	"slices"
)

// WithIneligible returns the table with so many more candidates, which have no values and are never
// ranked. Groups and lists number them from the table's own rows up.
func (t *Table) WithIneligible(n int) (*Table, error) {
	if most := math.MaxInt32 - t.Rows(); n < 0 || n > most {
		return nil, fmt.Errorf("%d ineligible rows: give from 0 to %d", n, most)
	}
	with := *t
	with.ineligible = n
	return &with, nil
}

// Candidates returns the number of rows, with the ineligible ones.
func (t *Table) Candidates() int { return t.Rows() + t.ineligible }

// Below returns those of some increasing rows that a table of so many has. It leaves out the ineligible ones.
func Below(listed []int32, tableRows int) []int32 {
	end, _ := slices.BinarySearch(listed, int32(tableRows))
	return listed[:end]
}
