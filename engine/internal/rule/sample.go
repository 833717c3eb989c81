package rule

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Sample restates rules for some of a table's rows.
type Sample struct {
	Rows      []int32 // in increasing order
	tableRows int
	groups    map[*rows.Group]*rows.Group // the sample's part of each group and list
	values    map[*Written][]float64      // the same of each total's values
}

// NewSample returns the sample of the listed rows, from a table of so many.
func NewSample(listed []int32, tableRows int) *Sample {
	return &Sample{
		Rows: listed, tableRows: tableRows,
		groups: map[*rows.Group]*rows.Group{}, values: map[*Written][]float64{},
	}
}

// Restate returns the rules as they read for the sample. A group may be empty; a rule
// whose list is empty is left out.
func (s *Sample) Restate(rules []Rule) (restated []Rule) {
	for i := range rules {
		if list := rules[i].List; list == nil || len(s.part(list).Rows) > 0 {
			restated = append(restated, s.restate(&rules[i]))
		}
	}
	return restated
}

func (s *Sample) restate(whole *Rule) Rule {
	r := *whole
	r.K = (whole.K*len(s.Rows) + s.tableRows - 1) / s.tableRows
	if whole.List != nil {
		r.List = s.part(whole.List)
		r.K = min(r.K, len(r.List.Rows))
	}
	r.Groups = nil
	r.Ineligible = map[*rows.Group]int{}
	for _, g := range whole.Groups {
		r.Groups = append(r.Groups, s.part(g))
		if n := whole.Ineligible[g]; n > 0 {
			r.Ineligible[s.part(g)] = n * len(s.Rows) / s.tableRows
		}
	}
	switch whole.Kind {
	case Quota:
		s.scaleQuota(&r, whole)
	case PrefixQuota:
		s.scalePrefixes(&r, whole)
	case BlackBox:
		r.Passes = s.showingTableRows(whole.Passes, r.K)
	case Total:
		s.scaleAmount(&r, whole)
	case MarkShare, Ratio:
	}
	return r
}

// part returns the rows of a group that are in the sample, by their numbers there.
func (s *Sample) part(whole *rows.Group) *rows.Group {
	if s.groups[whole] == nil {
		g := &rows.Group{Name: whole.Name}
		for i, row := range s.Rows {
			if _, member := slices.BinarySearch(whole.Rows, row); member {
				g.Rows = append(g.Rows, int32(i))
			}
		}
		s.groups[whole] = g
	}
	return s.groups[whole]
}

func (s *Sample) scaleQuota(r, whole *Rule) {
	scale := func(count int) int {
		if whole.AtMark() {
			return int(math.Round(float64(min(count, s.tableRows)) * float64(len(s.Rows)) / float64(s.tableRows)))
		}
		return int(math.Round(float64(count) * float64(r.K) / float64(whole.K)))
	}
	r.Min, r.Max = scale(whole.Min), scale(whole.Max)
}

func (s *Sample) scalePrefixes(r, whole *Rule) {
	r.Minimums, r.Maximums = nil, nil
	for k := 1; k <= r.K; k++ {
		q := whole.Prefix(min(whole.K, k*s.tableRows/len(s.Rows)))
		r.Minimums = append(r.Minimums, q.Min*k/q.K)
		r.Maximums = append(r.Maximums, (q.Max*k+q.K-1)/q.K)
	}
}

// showingTableRows has a black box see a top of the sample by the rows' numbers in the table.
func (s *Sample) showingTableRows(passes func([]int32) (bool, error), k int) func([]int32) (bool, error) {
	shown := make([]int32, k)
	return func(top []int32) (bool, error) {
		for i, row := range top {
			shown[i] = s.Rows[row]
		}
		return passes(shown)
	}
}
