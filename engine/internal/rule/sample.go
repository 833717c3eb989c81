package rule

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Sample restates rules for some of a table's rows.
type Sample struct {
	Rows   []int32 // in increasing order
	of     int
	groups map[*rows.Group]*rows.Group
}

// NewSample returns the sample of the listed rows, of so many in all.
func NewSample(listed []int32, of int) *Sample {
	return &Sample{listed, of, map[*rows.Group]*rows.Group{}}
}

// Restate returns the rules as they read for the sample. A group may be empty; a rule
// whose list is empty is left out.
func (s *Sample) Restate(rules []Rule) (scaled []Rule) {
	for _, r := range rules {
		if list := r.About().List; list == nil || len(s.group(list).Rows) > 0 {
			scaled = append(scaled, r.rescale(s))
		}
	}
	return scaled
}

func (s *Sample) scope(whole Scope) Scope {
	if whole.List != nil {
		whole.List = s.group(whole.List)
	}
	return whole
}

func (s *Sample) each(whole []*rows.Group) (groups []*rows.Group) {
	for _, g := range whole {
		groups = append(groups, s.group(g))
	}
	return groups
}

func (s *Sample) group(whole *rows.Group) *rows.Group {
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

// top scales a rule's top to the sample.
func (s *Sample) top(r Rule) int {
	k := (r.Top()*len(s.Rows) + s.of - 1) / s.of
	if list := r.About().List; list != nil {
		return min(k, len(s.group(list).Rows))
	}
	return k
}

func (r Quota) rescale(s *Sample) Rule {
	k := s.top(r)
	scale := func(count int) int { return int(math.Round(float64(count) * float64(k) / float64(r.K))) }
	return Quota{s.scope(r.Scope), s.group(r.Group), k, scale(r.Min), scale(r.Max)}
}

func (r PrefixQuota) rescale(s *Sample) Rule {
	scaled := PrefixQuota{Scope: s.scope(r.Scope), Group: s.group(r.Group)}
	for k := 1; k <= s.top(r); k++ {
		q := r.At(min(r.Top(), k*s.of/len(s.Rows)))
		scaled.Min, scaled.Max = append(scaled.Min, q.Min*k/q.K), append(scaled.Max, (q.Max*k+q.K-1)/q.K)
	}
	return scaled
}

func (r ImpactRatio) rescale(s *Sample) Rule {
	return ImpactRatio{s.scope(r.Scope), s.each(r.Groups), s.top(r), r.Ratio, r.Strict}
}

func (r BlackBox) rescale(s *Sample) Rule {
	shown := make([]int32, s.top(r))
	return BlackBox{s.scope(r.Scope), len(shown), func(top []int32) (bool, error) {
		for i, row := range top {
			shown[i] = s.Rows[row]
		}
		return r.Passes(shown)
	}}
}

func (r PassMark) rescale(s *Sample) Rule {
	scale := func(count int) int {
		return int(math.Round(float64(min(count, s.of)) * float64(len(s.Rows)) / float64(s.of)))
	}
	r.Scope, r.Groups, r.Min, r.Max = s.scope(r.Scope), s.each(r.Groups), scale(r.Min), scale(r.Max)
	return r
}
