package search

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/store"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// estimateItems is the largest subproblem that is worth a trial for an estimate.
	estimateItems = 400
	// estimateGain is the least angle that a node taken for its estimate must be able to gain.
	estimateGain = 0.008
	// estimateRow is the angle that counts against an estimate as much as missing by one row.
	estimateRow = 0.05
)

// nearestSearch is a branch and bound for the satisfactory weights nearest to a query.
//
// It takes nodes by their bounds, which raises the lower bound, and some by an estimate of
// what they hold, which finds small regions long before that reaches them. Where it may not
// finish, it shares its time with local searches. It runs in rounds that depend neither on
// the budget nor on the number of cores.
type nearestSearch struct {
	*team
	frontier  *proof.Frontier[note]
	cache     *proof.Cache
	tolerance float64
	local     localSearches

	byEstimate      work.Queue[*node] // some of the frontier's nodes, and some that have left it
	taken, examined int
	memoryLimit     int // past which it goes depth first
}

type (
	node = proof.Node[note]
	task = proof.Task[note]
)

// note is what the search keeps on a node.
type note struct {
	estimate float64 // 0 for none
	// stride and quota are how far past its bound, and for how many steps, the node is
	// next searched depth first.
	stride float64
	quota  int64
}

// newSearch returns a search that starts from what an index holds, which may be nothing.
// The cache must be that of the index's tree.
func newSearch(t *team, ix *store.Index, cache *proof.Cache, q []float64, tolerance float64) *nearestSearch {
	var tree proof.Tree
	if ix.Tree != nil {
		tree = ix.Tree
	}
	return &nearestSearch{
		team: t, frontier: proof.NewFrontier[note](t.problem, tree, q), cache: cache, tolerance: tolerance,
		local: localSearches{team: t, index: ix}, memoryLimit: t.problem.MemoryLimit(),
	}
}

// next returns the node with the least bound, if it is still worth examining.
func (s *nearestSearch) next() *node {
	if !s.frontier.Found() {
		return s.frontier.Nearest(math.Inf(1))
	}
	return s.frontier.Nearest(s.frontier.Angle() - s.tolerance + 2*proof.AngleSlack)
}

// nextByEstimate returns the most promising node that could give a clearly better
// answer, or else the next.
func (s *nearestSearch) nextByEstimate() *node {
	for len(s.byEstimate) > 0 {
		if _, n := s.byEstimate.Pop(); !n.Taken() && n.Bound() < s.frontier.Angle()-estimateGain {
			return n
		}
	}
	return s.next()
}

func (s *nearestSearch) take(n *node) *task {
	t := s.frontier.Take(n)
	if t.Node.Note.estimate = 0; len(s.byEstimate) > 2*s.frontier.Len()+1024 { // mostly taken ones, which would pile up
		s.byEstimate = nil
	}
	return t
}

func (s *nearestSearch) settle(t *task) {
	for _, n := range s.frontier.Settle(t) {
		if n.Note.estimate > 0 {
			s.byEstimate.Push(n.Note.estimate, n)
		}
	}
}

// descend expands up to limit stored nodes, while one is the next. That raises the lower
// bound without looking at any row.
func (s *nearestSearch) descend(limit int) {
	for n := s.next(); limit > 0 && n != nil && s.frontier.IsBranch(n); n, limit = s.next(), limit-1 {
		t := s.take(n)
		t.Expand()
		s.settle(t)
	}
}

// run searches until the answer is proved, or the steps are spent.
func (s *nearestSearch) run(steps int64) {
	start := s.Steps()
	for spent := int64(0); spent < steps && s.next() != nil; spent = s.Steps() - start {
		if s.local.isDue(spent) {
			s.local.run(&s.frontier.Incumbent)
		} else {
			s.round()
		}
	}
}

// round examines some nodes, more at a time as the search grows.
func (s *nearestSearch) round() {
	var batch []*task
	size, steps, full := min(1+s.examined/8, 128), 0, s.frontier.Bytes() > s.memoryLimit
	if full {
		size = 16
	}
	for n := s.next(); len(batch) < size && n != nil; n = s.next() {
		if s.taken++; !full && s.taken%5 < 2 {
			n = s.nextByEstimate()
		}
		if n.Stored() {
			s.Lead().Spend(work.CellSteps / 2)
		}
		branch := s.frontier.IsBranch(n)
		t := s.take(n)
		if branch {
			t.Expand()
		}
		if branch || !t.Load(s.Lead(), s.cache) {
			s.settle(t)
			continue
		}
		batch, steps = append(batch, t), steps+t.Node.Cell().Size()+work.CellSteps+int(t.Node.Note.quota)
	}
	s.examined += len(batch)
	s.Each(len(batch), steps, func(p *proof.Prover, i int) {
		estimate := func(c *proof.Cell) note { return s.estimate(p, c, &batch[i].Incumbent) }
		if full {
			deepen(p, batch[i], estimate)
		} else {
			batch[i].Branch(p, estimate)
		}
	})
	for _, t := range batch {
		s.settle(t)
	}
}

// estimate tries a point of a mixed cell, and returns the note for its parts. An estimate
// is at least 1, and more the further the point is from meeting the rules and from the query.
func (s *nearestSearch) estimate(p *proof.Prover, c *proof.Cell, best *proof.Incumbent) note {
	if !s.budget.mayNotFinish() || s.budget.blackBoxes || c.Strict().Size() > estimateItems {
		return note{}
	}
	w := guess.InCell(c.Shape(), best.Query())
	witness, short := p.Judge.Measure(c.Strict(), w)
	angle := geom.Angle(best.Query(), w)
	if witness.Found() && angle < best.Angle() {
		best.Offer(p.Judge.Tidy(witness))
	}
	return note{estimate: 1 + float64(short) + angle/estimateRow}
}

// deepen raises a node's bound depth first, which keeps no cells. It takes over when the
// frontier is full, so that memory is bounded at any effort.
func deepen(p *proof.Prover, t *task, estimate func(*proof.Cell) note) {
	n, c, start := &t.Node.Note, t.Node.Cell(), p.Steps()
	if n.quota == 0 {
		n.stride, n.quota = min(t.Angle()-t.Node.Bound(), c.Box().Diameter())/8, 64*int64(c.Size()+work.CellSteps)
	}
	if !t.Deepen(p, t.Node.Bound()+n.stride, estimate, func() bool { return p.Steps()-start > n.quota }) {
		n.stride, n.quota = n.stride/2, n.quota*2
		return
	}
	// Each visit repeats the one before, so it should do a few times as much.
	spent := p.Steps() - start
	if spent < n.quota/4 {
		n.stride *= 1.5
	}
	n.quota = max(n.quota, 8*spent)
}
