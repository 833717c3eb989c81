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

// Restate returns the rules and their groups as they read for the sample. A group may be empty.
func (s *Sample) Restate(rules []Rule, groups []*rows.Group) (scaled []Rule, sampled []*rows.Group) {
	for _, r := range rules {
		scaled = append(scaled, r.rescale(s))
	}
	for _, g := range groups {
		sampled = append(sampled, s.group(g))
	}
	return scaled, sampled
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

// top scales k to the sample.
func (s *Sample) top(k int) int { return (k*len(s.Rows) + s.of - 1) / s.of }

func (r Quota) rescale(s *Sample) Rule {
	k := s.top(r.K)
	scale := func(count int) int { return int(math.Round(float64(count) * float64(k) / float64(r.K))) }
	return Quota{r.Name, s.group(r.Group), k, scale(r.Min), scale(r.Max)}
}

func (r PrefixQuota) rescale(s *Sample) Rule {
	scaled := PrefixQuota{Name: r.Name, Group: s.group(r.Group)}
	for k := 1; k <= s.top(r.Top()); k++ {
		q := r.At(min(r.Top(), k*s.of/len(s.Rows)))
		scaled.Min, scaled.Max = append(scaled.Min, q.Min*k/q.K), append(scaled.Max, (q.Max*k+q.K-1)/q.K)
	}
	return scaled
}

func (r ImpactRatio) rescale(s *Sample) Rule {
	scaled := ImpactRatio{Name: r.Name, K: s.top(r.K), Ratio: r.Ratio, Strict: r.Strict}
	for _, g := range r.Groups {
		if g := s.group(g); len(g.Rows) > 0 {
			scaled.Groups = append(scaled.Groups, g)
		}
	}
	return scaled
}

func (r BlackBox) rescale(s *Sample) Rule {
	shown := make([]int32, s.top(r.K))
	return BlackBox{r.Name, len(shown), func(rows []int32) (bool, error) {
		for i, row := range rows {
			shown[i] = s.Rows[row]
		}
		return r.Passes(shown)
	}}
}
