package level

import (
	"context"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// A goal, such as few moves, is one more rule whose level is wanted as strict as can be. Where
// searches may not finish, these shares of an effort keep its cost to that of a few more queries.
const (
	// mostGoalProbes is how many guesses at the last level get [probeEffort] each.
	mostGoalProbes = 5
	// stepEffort is for the level past the best, up to mostSteps times while that is met. A search
	// ends at its first find, so mostly only the last takes it all.
	stepEffort, mostSteps = 0.6, 6
	// approachEffort is for the nearest weights at the last level.
	approachEffort = 0.25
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

// isSpent reports whether a goal's search has had all its guesses.
func (s *Search) isSpent() bool { return s.isForGoal && !s.finishes() && s.probes >= mostGoalProbes }

// Climb looks for the strictest level of a goal that any weights meet. The search must have a witness.
func (s *Search) Climb() {
	if s.query.Effort == 0 {
		return
	}
	s.narrowLevels()
	if !s.finishes() {
		s.stepPastBest()
	}
}

// stepPastBest searches for one level more, outward from the best weights. The last levels are met
// only in cells too narrow for a guess to hit.
func (s *Search) stepPastBest() {
	query := s.queryWith(stepEffort)
	query.Tolerance = math.Pi // any weights will do
	for range mostSteps {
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
		if s.finishes() || s.isSpent() || s.end().Met == before.Met {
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
