package level

import (
	"context"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// A goal, such as few moves, is one more rule whose level is wanted as strict as can be. Where
// searches may not finish, these shares of an effort keep its cost to that of two more queries.
const (
	// Levels are halved until halvingEffort is spent, and then climbed one by one until climbingEffort is.
	halvingEffort, climbingEffort = 0.8, 1.6
	// approachEffort is for the nearest weights at the last level.
	approachEffort = 0.15
)

// Range is the levels of a goal. All satisfactory weights meet the loosest.
type Range struct{ Loosest, Strictest Strictness }

// NewGoalSearch returns a search of a goal's levels. Its oracle must know the level of any weights once it
// has looked at them, so that [Oracle.Meets] is cheap. Under black boxes, only searches of two columns finish.
func NewGoalSearch(ctx context.Context, levels Range, oracle Oracle, query Query, hasBlackBoxes bool) *Search {
	scale := &Scale{Loosest: levels.Loosest, Strictest: levels.Strictest, allDistinct: true}
	s := NewSearch(ctx, scale, oracle, query)
	s.isForGoal = true
	s.mayNotFinish = s.mayNotFinish || hasBlackBoxes && len(query.Weights) > 2
	return s
}

// CurveEffort returns the effort of a goal's search at each of a curve's levels.
func CurveEffort(effort float64, columns, levels int) float64 {
	if columns <= provedColumns {
		return effort
	}
	return effort * curveShare(levels)
}

// effortLeft returns what the questions so far have left of a share of the effort.
func (s *Search) effortLeft(share float64) float64 { return share*s.query.Effort - s.oracle.Spent() }

// isSpent reports whether a goal's search has had all its guesses.
func (s *Search) isSpent() bool { return s.isForGoal && s.effortLeft(halvingEffort) <= 0 }

// Climb looks for the strictest level of a goal that any weights meet. The search must have a witness.
func (s *Search) Climb() {
	switch {
	case s.query.Effort == 0:
	case s.finishes():
		s.ascend()
	default:
		s.narrowLevels()
		s.stepPastBest()
	}
}

// stepPastBest searches for one level more, outward from the best weights. The last levels are met
// only in cells too narrow for a guess to hit.
func (s *Search) stepPastBest() {
	query := s.query
	query.Tolerance = math.Pi // any weights will do
	for s.effortLeft(climbingEffort) > 0 {
		// A search ends at its first find. If there is none, looking around its starts comes on top.
		query.Effort = 0.7 * s.effortLeft(climbingEffort)
		t, exists := s.firstUnmet()
		if !exists || work.TimeIsUp(s.ctx) || !s.AnswerAt(t).isUnknown() {
			return
		}
		starts := s.nearMisses(t)
		if starts == nil {
			return
		}
		a := s.askFromBest(t, query, starts)
		s.Add(t, a)
		if a.Weights == nil {
			return
		}
	}
}

// narrowLevels bisects the levels between the best that is met and the bound.
func (s *Search) narrowLevels() {
	for !work.TimeIsUp(s.ctx) {
		before := s.end()
		t, exists := s.scale.between(before.Met, before.Bound+1)
		if !exists {
			return
		}
		s.bisect(t)
		if s.isSpent() || s.end().Met == before.Met {
			return
		}
	}
}

// Nearest looks for the nearest weights that meet the strictest level so far, and returns them with that level.
func (s *Search) Nearest() (Answer, End) {
	t := s.end().Met
	if s.query.Effort > 0 && !work.TimeIsUp(s.ctx) && !s.isSettled(s.AnswerAt(t)) {
		s.approach(t, approachEffort)
	}
	end := s.end()
	return s.AnswerAt(end.Met), end
}
