package rows

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Group is a set of rows, listed in increasing order.
type Group struct {
	Name string
	Rows []int32
}

// Classes divides the rows by the groups that they belong to: a class is the rows that
// are in exactly the same groups. Groups and classes are numbered from 0.
type Classes struct {
	Groups    []*Group
	GroupID   map[*Group]int32
	ClassOf   []int32   // by row
	ClassRows []int32   // by class: its size
	GroupsOf  [][]int32 // by class, in increasing order
}

// Classify splits the rows, group by group, into classes. It leaves out any members past so many rows.
func Classify(rows int, groups []*Group, poll func()) Classes {
	c := Classes{
		Groups:    groups,
		GroupID:   map[*Group]int32{},
		ClassOf:   make([]int32, rows),
		ClassRows: []int32{int32(rows)},
		GroupsOf:  [][]int32{nil},
	}
	for id, g := range groups {
		c.GroupID[g] = int32(id)
		members := Below(g.Rows, rows)
		inside := make([]int32, len(c.ClassRows)) // by class: its rows in the group
		for _, row := range members {
			inside[c.ClassOf[row]]++
		}
		moved := work.Iota(len(inside)) // by class: the class that those rows go to
		for class, rows := range inside {
			if rows == c.ClassRows[class] {
				c.GroupsOf[class] = append(c.GroupsOf[class], int32(id))
			} else if rows > 0 {
				moved[class] = int32(len(c.ClassRows))
				c.ClassRows[class] -= rows
				c.ClassRows = append(c.ClassRows, rows)
				c.GroupsOf = append(c.GroupsOf, append(slices.Clone(c.GroupsOf[class]), int32(id)))
			}
		}
		for _, row := range members {
			c.ClassOf[row] = moved[c.ClassOf[row]]
		}
		poll()
	}
	return c
}

// InGroup reports whether a class's rows belong to a group.
func (c *Classes) InGroup(class, group int32) bool {
	groups := c.GroupsOf[class]
	if len(groups) < 8 {
		return slices.Contains(groups, group)
	}
	_, found := slices.BinarySearch(groups, group)
	return found
}

// CountIn returns how many of rows belong to a group.
func (c *Classes) CountIn(rows []int32, group int32) (n int32) {
	for _, row := range rows {
		if c.InGroup(c.ClassOf[row], group) {
			n++
		}
	}
	return n
}
