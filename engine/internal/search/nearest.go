package search

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// nearestSearch is a branch and bound for the satisfactory weights nearest to a query.
//
// It takes nodes by their bounds, which raises the lower bound. Where it may not finish, it also
// explores: it takes the likeliest nodes first. A proof needs those too, so that costs it nothing, and
// finds answers in basins too narrow for the local searches with which it shares its time.
//
// It runs in rounds that depend neither on the budget nor on the number of cores.
type nearestSearch struct {
	*team
	frontier  *proof.Frontier[depthFirst]
	cache     *proof.Cache
	tolerance float64
	// needsRegion says that a witness on a border is the answer only if none inside a region is found.
	needsRegion bool

	// cold knows nothing of any index, and gives the frontier its incumbents.
	cold local
	// warm starts from an index. Its steps are on top of the budget, and its finds go to stored
	// and not to the frontier. So the rest of the search runs as it would with no index, and an
	// index can never make an answer worse.
	warm   local
	stored proof.Incumbent

	examined    int   // nodes so far
	explored    int64 // the steps that the likeliest nodes have had
	leastBatch  int   // the fewest nodes in a round
	memoryLimit int   // past which it goes depth first
}

// depthFirst is how far past its bound, and for how many steps, a node is next searched depth first.
type depthFirst struct {
	stride float64
	quota  int64
}

// node is a cell of the frontier.
type node = proof.Node[depthFirst]

// local is a local search, made on first use, and the steps that it has had.
type local struct {
	*guess.LocalSearch
	index  *store.Index // to take seeds from, or nil
	starts [][]float64  // more seeds, which go first
	spent  int64
}

const (
	// lookupNodes is how much of a stored tree is read for a bound, with no search.
	lookupNodes = 40
	// mostSeeds is how many of the nearest stored functions a local search draws on.
	mostSeeds = 256
	// startsShare is the share of its steps that a search gets, on top, to look around a query's starts.
	startsShare = 0.4
	// clearGain is the least angle that exploring tries to gain. Local searches find the rest sooner.
	clearGain = 0.003
)

// newSearch returns a search that knows of no index.
func newSearch(t *team, q []float64, tolerance float64) *nearestSearch {
	return &nearestSearch{
		team: t, frontier: proof.NewFrontier[depthFirst](t.problem, nil, q), tolerance: tolerance,
		stored: proof.NewIncumbent(q), memoryLimit: t.problem.MemoryLimit(),
	}
}

// use has a new search draw on an index, the cache of its tree, and its answer so far. It
// returns the bound that the top of the tree gives.
//
// With few columns the search then goes on from the tree. With more, a tree is too coarse
// to save a search much.
func (s *nearestSearch) use(ix *store.Index, cache *proof.Cache, stored proof.Incumbent) (bound float64) {
	s.stored = stored
	s.cache = cache
	if ix.Functions.Len()+ix.Hints.Len() > 0 {
		s.warm.index = ix
	}
	f := s.frontier
	if ix.Tree != nil {
		f = proof.NewFrontier[depthFirst](s.problem, ix.Tree, stored.Query())
		f.Offer(stored.Witness)
		for range lookupNodes {
			n := f.Nearest(s.goalAngle())
			if n == nil || !f.IsBranch(n) {
				break
			}
			t := f.Take(n)
			t.Expand()
			f.Settle(t)
		}
	}
	if s.budget.columns <= provedColumns {
		s.frontier = f
		f.Offer(stored.Witness)
	}
	return f.Bound()
}

// startFrom has a search also look around some weights, if there are any. Unlike what an index
// gives, what they lead to may prune the frontier.
func (s *nearestSearch) startFrom(starts [][]float64) {
	s.warm.starts = starts
	if starts != nil {
		s.frontier.Offer(s.stored.Witness)
		s.leastBatch = 8 // it has far to go, so even its first rounds are worth dividing among cores
	}
}

// best returns the nearest witness so far. It lies on a border only if no region is as near.
func (s *nearestSearch) best() proof.Incumbent {
	inside, border := s.bestInside(), s.frontier.Border()
	if border.Angle()+proof.BorderHandicap < inside.Angle() && (!s.needsRegion || !inside.Found()) {
		return border
	}
	return inside
}

// bestInside returns the nearest witness so far that lies inside a region.
func (s *nearestSearch) bestInside() proof.Incumbent {
	if s.stored.Angle() < s.frontier.Angle() {
		return s.stored
	}
	return s.frontier.Incumbent
}

// goalAngle is the angle under which a node is still worth examining.
func (s *nearestSearch) goalAngle() float64 { return s.angleToBeat(s.bestInside()) }

// angleToBeat is the angle under which a node could improve on a witness, and on the nearest border.
func (s *nearestSearch) angleToBeat(inside proof.Incumbent) float64 {
	angle := math.Inf(1)
	if inside.Found() {
		angle = inside.Angle() - s.tolerance + 2*proof.AngleSlack
	}
	if border := s.frontier.Border(); border.Found() && !s.needsRegion {
		angle = min(angle, border.Angle()+proof.BorderHandicap-max(0, s.tolerance-Tolerance))
	}
	return angle
}

// run searches until the answer is proved, the steps are spent, or the time is up.
func (s *nearestSearch) run(steps int64) {
	if work.InTime(s.Context(), func() { s.spend(steps) }) {
		return
	}
	for _, l := range []local{s.cold, s.warm} {
		if l.LocalSearch != nil {
			s.stored.Offer(l.Best.Witness) // what a round that was cut short had found
		}
	}
}

// spend shares some steps between the frontier and the local searches.
func (s *nearestSearch) spend(steps int64) {
	start := s.Steps()
	var spent int64
	for spent < steps && s.frontier.Nearest(s.goalAngle()) != nil {
		guessing := s.mayGuess(spent)
		switch {
		case guessing && s.warm.starts != nil && float64(s.warm.spent) <= startsShare*float64(spent):
			s.guess(&s.warm, &s.frontier.Incumbent)
		case guessing && s.warm.index != nil && s.warm.spent < s.budget.warmShare(spent):
			s.guess(&s.warm, &s.stored)
		case guessing && s.isColdDue(spent):
			s.guess(&s.cold, &s.frontier.Incumbent)
		case s.isExplorationDue(spent):
			s.explore()
		default:
			s.round(s.nearestNode)
		}
		spent = s.Steps() - start - s.warm.spent
	}
}

// mayGuess reports whether local searches take part yet. A query with starts is one of many, some of which
// get fewer steps than one restart takes.
func (s *nearestSearch) mayGuess(spent int64) bool {
	return s.budget.mayNotFinish() && (s.warm.starts == nil || spent > s.budget.ranking()*3/2)
}

// isColdDue reports whether the cold local search has had less than its share of the steps spent.
func (s *nearestSearch) isColdDue(spent int64) bool {
	return s.cold.spent < s.budget.coldShare(spent, s.frontier.Found())
}

// isExplorationDue reports whether the likeliest nodes have had less than their share of the steps spent.
func (s *nearestSearch) isExplorationDue(spent int64) bool {
	return s.explored < s.budget.explorationShare(spent-s.cold.spent) && !s.isFull() && s.likeliestNode() != nil
}

// isFull reports whether the frontier may keep no more nodes.
func (s *nearestSearch) isFull() bool { return s.frontier.Bytes() > s.memoryLimit }

// nearestNode returns the node that would raise the bound, or nil.
func (s *nearestSearch) nearestNode() *node {
	return s.frontier.Nearest(s.angleToBeat(s.frontier.Incumbent))
}

// likeliestNode returns the node that seems most likely to hold a clearly nearer witness, or nil.
func (s *nearestSearch) likeliestNode() *node {
	return s.frontier.Likeliest(min(s.angleToBeat(s.frontier.Incumbent), s.frontier.Angle()-clearGain))
}

// explore examines the likeliest nodes, and has the local search polish any witness that they give.
func (s *nearestSearch) explore() {
	before, angle := s.Steps(), s.frontier.Angle()
	s.round(s.likeliestNode)
	s.explored += s.Steps() - before
	if s.frontier.Angle() < angle && s.frontier.Nearest(s.goalAngle()) != nil {
		s.improveBy(&s.cold, &s.frontier.Incumbent, (*guess.LocalSearch).Polish)
	}
}

// guess gives a local search a round at improving on an incumbent.
func (s *nearestSearch) guess(l *local, best *proof.Incumbent) {
	s.improveBy(l, best, (*guess.LocalSearch).Round)
}

// improveBy has one of a local search's methods improve on an incumbent.
func (s *nearestSearch) improveBy(
	l *local, best *proof.Incumbent, method func(*guess.LocalSearch, *work.Pool[*proof.Prover]),
) {
	if l.LocalSearch == nil {
		seeds := slices.Clip(l.starts)
		if l.index != nil {
			seeds = append(seeds, l.index.Seeds(best.Query(), mostSeeds)...)
		}
		l.LocalSearch = guess.NewLocalSearch(s.goal(best.Query()), seeds)
	}
	before := s.Steps()
	l.Best.Offer(best.Witness)
	method(l.LocalSearch, s.Pool)
	best.Offer(l.Best.Witness)
	l.spent += s.Steps() - before
}

// round examines the next nodes, more at a time as the search grows.
func (s *nearestSearch) round(next func() *node) {
	size := min(max(s.leastBatch, 1)+s.examined/8, 256)
	full := s.isFull()
	if full {
		size = 16
	}
	batch, steps := s.take(size, next)
	s.examined += len(batch)
	s.Each(len(batch), steps, func(p *proof.Prover, i int) {
		if full {
			deepen(p, batch[i])
		} else {
			batch[i].Branch(p)
		}
	})
	for _, t := range batch {
		s.frontier.Settle(t)
	}
}

// take returns up to so many of the next nodes that are ready to be examined, and about how
// many steps that will cost. On the way it expands those that the stored tree divides.
func (s *nearestSearch) take(size int, next func() *node) (batch []*proof.Task[depthFirst], steps int) {
	for len(batch) < size {
		n := next()
		if n == nil {
			break
		}
		if n.Stored() {
			s.Lead().Spend(work.CellSteps / 2)
		}
		t := s.frontier.Take(n)
		switch {
		case s.frontier.IsBranch(n):
			t.Expand()
			s.frontier.Settle(t)
		case !t.Load(s.Lead(), s.cache):
			s.frontier.Settle(t)
		default:
			batch = append(batch, t)
			steps += n.Cell().Size() + work.CellSteps + int(n.Note.quota)
		}
	}
	return batch, steps
}

// deepen raises a node's bound depth first, which keeps no cells. It takes over when the
// frontier is full, so that memory is bounded at any effort.
func deepen(p *proof.Prover, t *proof.Task[depthFirst]) {
	n := &t.Node.Note
	if n.quota == 0 {
		c := t.Node.Cell()
		n.stride = min(t.Angle()-t.Node.Bound(), c.Box().Diameter()) / 8
		n.quota = 64 * int64(c.Size()+work.CellSteps)
	}
	start := p.Steps()
	if !t.Deepen(p, t.Node.Bound()+n.stride, func() bool { return p.Steps()-start > n.quota }) {
		n.stride /= 2
		n.quota *= 2
		return
	}
	// Each visit repeats the one before, so it should do a few times as much.
	spent := p.Steps() - start
	if spent < n.quota/4 {
		n.stride *= 1.5
	}
	n.quota = max(n.quota, 8*spent)
}
