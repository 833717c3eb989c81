package rule

import (
	"errors"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// List is the candidates of one ranking, as one rule sees them.
type List struct {
	// Members is nil for the whole table.
	Members *rows.Group
	// Rows counts its candidates, of whom Ineligible are never ranked, and Ungrouped have no known group.
	Rows, Ineligible, Ungrouped int
	// Groups are those that the rule counts here, and Sizes their candidates in the list.
	Groups []*rows.Group
	Sizes  []int
	// IneligibleSizes has, by group, how many of those are ineligible. It is nil if the list has none.
	IneligibleSizes []int
	// LeastSize is the size under which a group is small here, by the rule's [MinGroup].
	LeastSize int
	// Top is the list's own number of places, under [ListTop].
	Top int
}

// Ranked returns the number of the list's eligible rows.
func (l List) Ranked() int { return l.Rows - l.Ineligible }

// RankedRows returns the list's eligible rows, which must not be changed.
func (l List) RankedRows() []int32 {
	if l.Members == nil {
		return work.Iota(l.Ranked())
	}
	return l.Members.Rows[:l.Ranked()]
}

// RankedSize returns the number of eligible rows in the list's i-th group.
func (l List) RankedSize(i int) int {
	if l.IneligibleSizes == nil {
		return l.Sizes[i]
	}
	return l.Sizes[i] - l.IneligibleSizes[i]
}

// IsSmall reports whether the list's i-th group is only shown: no bound applies to it, and it sets no highest rate.
func (l List) IsSmall(i int) bool { return l.Sizes[i] < l.LeastSize }

// Selection returns a rule's selection as it applies to the list, which is never a [ListTop].
func (l List) Selection(s Selection) Selection {
	if s.Kind == ListTop {
		s.Kind = Top
		s.Top = l.Top
	}
	return s
}

// Places returns the most rows that a rule's selection takes from the list.
func (l List) Places(s Selection) int { return l.Selection(s).Places(l.Ranked()) }

// Binding returns the list without its small groups.
func (l List) Binding() List {
	if l.LeastSize == 0 {
		return l
	}
	binding := l
	binding.Groups = nil
	binding.Sizes = nil
	binding.IneligibleSizes = nil
	for i, g := range l.Groups {
		if l.IsSmall(i) {
			continue
		}
		binding.Groups = append(binding.Groups, g)
		binding.Sizes = append(binding.Sizes, l.Sizes[i])
		if l.IneligibleSizes != nil {
			binding.IneligibleSizes = append(binding.IneligibleSizes, l.IneligibleSizes[i])
		}
	}
	return binding
}

// ineligibleByGroup returns IneligibleSizes as a map, which is nil if the list has none.
func (l List) ineligibleByGroup() map[*rows.Group]int {
	if l.IneligibleSizes == nil {
		return nil
	}
	byGroup := make(map[*rows.Group]int, len(l.Groups))
	for i, g := range l.Groups {
		byGroup[g] = l.IneligibleSizes[i]
	}
	return byGroup
}

// MinGroup is the size under which a value of a column is too small for a rule to bind it: a number of
// Rows, or else a Share of its list's candidates. Under the zero value no group is small.
type MinGroup struct {
	Rows  int
	Share *big.Rat
}

// Least returns the size of the smallest group that is not small, in a list of so many candidates.
func (m MinGroup) Least(listRows int) int {
	if m.Share != nil {
		return ceiling(m.Share, listRows)
	}
	return m.Rows
}

func (m MinGroup) validate() error {
	if m.Rows < 0 || m.Share != nil && (m.Rows > 0 || m.Share.Sign() < 0 || m.Share.Cmp(one) > 0) {
		return errors.New("MinGroup is out of range: set either Rows to 0 or more, or Share to from 0 to 1")
	}
	return nil
}
