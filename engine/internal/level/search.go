package level

import (
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// DefaultSteps is the usual number of levels in a curve.
const DefaultSteps = 20

// provedColumns is the most columns for which searches finish.
const provedColumns = 3

// With more columns, each question gets a share of one query's effort. They sum to about a dozen.
const (
	// probeEffort is for each guess at the last level, of which mostUnknown may fail unproved.
	probeEffort, mostUnknown = 0.2, 6
	// retryEffort is for the level past the last, up to mostRetries times while that is met.
	retryEffort, mostRetries = 1.2, 8
	// seekShare is the share of a guess's effort that goes to [Oracle.Seek].
	seekShare = 0.8
	// glanceShare is the share, on top, of a plain search that goes before it.
	glanceShare = 0.15
	// curveEffort is divided among the levels, though none gets more than 1, nor less than it
	// would among the default number.
	curveEffort = 6.0
)

// Oracle answers questions about some rules, with one of them at any level.
type Oracle interface {
	// Closest returns the nearest weights that meet all the rules. It also looks from starts.
	Closest(t Strictness, q Query, starts [][]float64) Answer
	// Seek returns the weights that seem to come nearest to meeting all the rules, at any angle, or nil.
	Seek(t Strictness, effort float64, starts [][]float64) []float64
	// Meets reports whether all of some weights meet the rule that varies, whatever the others say.
	Meets(t Strictness, all ...[]float64) bool
	// Spent returns the effort that all questions have taken so far, which may be more or less than they were given.
	Spent() float64
}

// Query is the part of the engine's own that a search varies, or must know of.
type Query struct {
	Weights           []float64
	Tolerance, Effort float64
	Round             bool
}

// Answer is the engine's own, with its status spelt out.
type Answer struct {
	Weights                          []float64
	Angle, LowerBound                float64
	Unchanged, Impossible, TooCoarse bool
}

func (a Answer) isUnknown() bool { return a.Weights == nil && !a.Impossible && !a.TooCoarse }

// mayHideQuery reports whether other weights are the answer, with no proof that the query itself will not do.
func (a Answer) mayHideQuery() bool { return a.Weights != nil && !a.Unchanged && a.LowerBound == 0 }

// Search decides at which levels to ask, and with how much effort. A level needs no question
// of its own once its bound meets a witness, and any other starts from its neighbours' answers.
type Search struct {
	ctx    context.Context
	scale  *Scale
	oracle Oracle
	query  Query

	witnesses []*witness // nearest first
	// proved has what was proved at each level that was asked about, and no weights.
	proved map[Strictness]Answer

	// isForGoal says that the levels are those of a goal: see [NewGoalSearch].
	isForGoal bool
	// mayNotFinish says that a question can end with neither weights nor a proof.
	mayNotFinish bool
}

// NewSearch returns a search that knows nothing yet.
func NewSearch(ctx context.Context, scale *Scale, oracle Oracle, query Query) *Search {
	return &Search{
		ctx: ctx, scale: scale, oracle: oracle, query: query, proved: map[Strictness]Answer{},
		mayNotFinish: len(query.Weights) > provedColumns,
	}
}

func (s *Search) finishes() bool { return !s.mayNotFinish }

// End is the strictest level that any weights were found to meet.
type End struct {
	// Weights meet Met. With none, Met is looser than any level.
	Weights []float64
	Met     Strictness
	// Bound is proved: no weights meet a stricter level.
	Bound Strictness
}

// Strictest looks for the strictest level that any weights meet.
func (s *Search) Strictest() End {
	s.findEnd(s.queryLevel())
	return s.end()
}

// end returns what is known of the strictest level.
func (s *Search) end() End {
	next, _ := s.firstUnmet()
	end := End{Met: s.furthest(), Bound: s.scale.Strictest}
	end.Weights = s.AnswerAt(end.Met).Weights
	for t, proved := range s.proved {
		switch {
		case !proved.Impossible && !proved.TooCoarse:
		case t <= next:
			end.Bound = end.Met
		default:
			end.Bound = min(end.Bound, t-1)
		}
	}
	return end
}

// queryLevel returns the strictest level that the query meets, or else the loosest.
func (s *Search) queryLevel() Strictness {
	met := s.strictestMet(s.scale.Loosest-1, s.scale.Strictest+1, s.query.Weights)
	return s.scale.snap(max(met, s.scale.Loosest))
}

// Curve returns up to so many levels, from the query's own to the strictest, once it has answered each.
func (s *Search) Curve(steps int) (levels []Strictness) {
	start := s.queryLevel()
	s.findEnd(start)
	if s.witnesses == nil {
		return []Strictness{start}
	}
	settled := map[Strictness]bool{}
	// A search that may not finish can find weights past the end, which spreads the levels anew.
	for end := s.scale.Loosest - 1; end < s.furthest(); {
		end = s.furthest()
		levels = s.scale.spread(s.ctx, min(start, end), end, steps)
		share := curveShare(len(levels))
		for _, t := range levels {
			isFirst := t == levels[0]
			if settled[t] || s.furthest() != end || !isFirst && work.TimeIsUp(s.ctx) {
				continue
			}
			settled[t] = true
			// The query itself is always judged: weights that only part its ties are within any tolerance of it.
			if a := s.AnswerAt(t); !s.isSettled(a) || isFirst && a.mayHideQuery() {
				s.approach(t, share)
			}
		}
	}
	return levels
}

// curveShare returns the share of a query's effort that each of so many levels gets.
func curveShare(levels int) float64 { return min(curveEffort/float64(min(levels, DefaultSteps)), 1) }

// findEnd looks for the strictest level that any weights meet, from a level at which to start.
func (s *Search) findEnd(start Strictness) {
	if s.finishes() {
		s.probe(start, 1)
		s.ascend()
		return
	}
	s.bisect(start)
	for range mostRetries {
		t, exists := s.firstUnmet()
		if !exists || work.TimeIsUp(s.ctx) {
			return
		}
		if s.probe(t, retryEffort).isUnknown() {
			// The last word goes to the question that a user would ask next: one plain query.
			query := s.query
			query.Tolerance = math.Pi
			s.Add(t, s.oracle.Closest(t, query, nil))
		}
		if s.nearest(t) == nil {
			return
		}
	}
	s.firstUnmet()
}

// bisect halves the range in which the strictest level lies, where searches may not finish. It climbs the last
// of the range from witness to witness, since levels can be far finer than what weights reach.
func (s *Search) bisect(start Strictness) {
	// mostMisses is how many halvings may fail before it first tries to climb, and mostStrides how
	// many climbs like the last are still quicker than halving.
	const mostMisses, mostStrides = 4, 4
	var (
		t               = start
		missed          = s.scale.Strictest + 1
		misses, unknown int
		climbing        bool
		stride          Strictness // what the last climb gained
	)
	for unknown < mostUnknown && !s.isSpent() {
		before := s.furthest()
		a := s.probe(t, probeEffort)
		switch {
		case work.TimeIsUp(s.ctx):
			return
		case a.Weights == nil:
			missed = t
			misses++
		case climbing:
			s.firstUnmet()
			stride = s.furthest() - before
		case s.isForGoal:
			s.firstUnmet()
		}
		if a.isUnknown() {
			unknown++
		}
		middle, exists := s.scale.between(s.furthest(), missed)
		if !exists {
			return
		}
		t = middle
		isNear := missed-s.furthest() <= mostStrides*stride
		climbing = isNear || s.witnesses == nil || stride == 0 && misses >= mostMisses
		if !climbing {
			continue
		}
		t, exists = s.firstUnmet()
		if !exists || t >= missed {
			return
		}
	}
}

// probe looks for any weights that meet a level, unless it is known whether some do.
func (s *Search) probe(t Strictness, share float64) Answer {
	a := s.AnswerAt(t)
	if !a.isUnknown() {
		return a
	}
	query, starts := s.queryWith(share), s.nearMisses(t)
	query.Tolerance = math.Pi // any weights will do
	switch {
	case !s.finishes():
		a = s.seek(t, query, starts)
	case starts == nil:
		a = s.oracle.Closest(t, query, nil)
	default:
		a = s.askFromBest(t, query, starts)
	}
	s.Add(t, a)
	return a
}

// seek is a probe for a search that may not finish. Weights that fall short of the level may
// still go further than any so far.
func (s *Search) seek(t Strictness, query Query, starts [][]float64) Answer {
	if starts != nil {
		// A glance settles most levels of a small table, and those of any table that are far out of reach.
		glance := query
		glance.Effort *= glanceShare
		if a := s.oracle.Closest(t, glance, starts); !a.isUnknown() {
			return a
		}
	}
	sought := s.oracle.Seek(t, seekShare*query.Effort, starts)
	if sought == nil {
		return s.oracle.Closest(t, query, starts)
	}
	query.Effort *= 1 - seekShare
	a := s.oracle.Closest(t, query, slices.Insert(starts, 0, sought))
	if a.Weights != nil {
		return a
	}
	if next, _ := s.firstUnmet(); next < t && s.oracle.Meets(next, sought) {
		s.Add(next, s.oracle.Closest(next, query, [][]float64{sought}))
		s.firstUnmet()
	}
	return a
}

// askFromBest is a probe that searches outward from the best weights so far, where it ends soonest.
// What it proves of angles from there is of no use.
func (s *Search) askFromBest(t Strictness, query Query, starts [][]float64) Answer {
	query.Weights = starts[0]
	a := s.oracle.Closest(t, query, starts)
	switch {
	case a.Weights != nil:
		return Answer{Weights: a.Weights, Angle: geom.Angle(geom.Direction(s.query.Weights), geom.Direction(a.Weights))}
	case a.isUnknown():
		return Answer{}
	}
	return a
}

// isSettled reports whether an answer needs no search for nearer weights.
func (s *Search) isSettled(a Answer) bool { return a.Angle-a.LowerBound <= s.query.Tolerance }

// approach looks for the nearest weights that meet a level, which a witness meets already.
func (s *Search) approach(t Strictness, share float64) {
	starts := slices.Insert(s.nearMisses(t), 0, s.AnswerAt(t).Weights)
	s.Add(t, s.oracle.Closest(t, s.queryWith(share), starts))
	if !s.finishes() {
		s.firstUnmet()
	}
}

// queryWith returns the query with a share of its effort, or all if it is sure to finish.
func (s *Search) queryWith(share float64) Query {
	query := s.query
	if !s.finishes() {
		query.Effort *= share
	}
	return query
}
