package level

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Where searches finish, a proof that a level is out of reach costs about the same for all levels near the last.
// So halving pays only while it finds weights, and the level past the best is tried soon.

const (
	// firstMisses is how many halvings may miss before the level past the best is tried, and laterMisses after that.
	firstMisses, laterMisses = 3, 1
	// mostSeeks is how often the oracle may seek better weights, before halving starts.
	mostSeeks = 3
)

// ascend finds the strictest level that any weights meet, where searches finish.
func (s *Search) ascend() {
	misses := firstMisses
	for range mostSeeks {
		if !s.seekPastBest() {
			break
		}
		if !s.stepUp() {
			return
		}
	}
	for {
		s.halve(misses)
		misses = laterMisses
		if !s.stepUp() {
			return
		}
	}
}

// stepUp reports whether there is a level past the best, and weights meet it.
func (s *Search) stepUp() bool {
	t, exists := s.firstUnmet()
	return exists && !work.TimeIsUp(s.ctx) && s.probe(t, 1).Weights != nil
}

// halve probes the middle of the levels that are in doubt, until so many probes have missed.
func (s *Search) halve(misses int) {
	for misses > 0 && s.witnesses != nil && !work.TimeIsUp(s.ctx) {
		end := s.end()
		t, exists := s.scale.between(end.Met, end.Bound+1)
		if !exists {
			return
		}
		if s.probe(t, 1).Weights == nil {
			misses--
		}
	}
}

// seekPastBest takes any better weights that the oracle can seek. It returns false if it seeks none.
func (s *Search) seekPastBest() bool {
	t, exists := s.firstUnmet()
	if !exists {
		return false
	}
	sought := s.oracle.Seek(t, 1, s.nearMisses(t))
	if sought != nil && s.oracle.Meets(t, sought) {
		query := s.query
		query.Effort = 0
		query.Tolerance = math.Pi
		s.Add(t, s.oracle.Closest(t, query, [][]float64{sought}))
	}
	return sought != nil
}
