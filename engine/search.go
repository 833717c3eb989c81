package engine

import (
	"math"
)

// search looks for the satisfactory weights nearest to a query, by visiting cells
// nearest first. The nearest cell not yet ruled out gives a lower bound at any
// moment.
//
// It runs in rounds that depend neither on the budget nor on the number of cores,
// so more effort only continues the same search.
type search struct {
	*team
	ix        *Index
	views     *viewCache
	q         []float64
	tolerance float64
	best      witness

	open     queue[*clue]
	bytes    int     // held by open
	floor    float64 // the least angle to a cell that left open without being ruled out
	examined int
	// hunches orders some of the same clues by how nearly a point in each is
	// satisfactory. Following them finds small regions long before open reaches them.
	hunches queue[*clue]
	taken   int
	limit   int // on bytes

	polishers     []*polisher
	polishedSteps int64
}

// clue is a cell that a search has yet to rule out.
type clue struct {
	cell
	key    float64 // no satisfactory weights in it are nearer to the query
	node   int32   // in the stored tree, or none
	anchor *anchor
	bytes  int
	taken  bool    // from one of the queues; the other may still list it
	hunch  float64 // 0 for none
	// stride and quota are how far past key, and for how many steps, the cell is
	// next searched depth first.
	stride float64
	quota  int64
}

// yield is what became of one clue.
type yield struct {
	clues []*clue
	best  witness
	floor float64
}

func newSearch(ix *Index, t *team, q []float64, tolerance float64) *search {
	s := &search{team: t, ix: ix, views: &ix.views, q: q, tolerance: tolerance, best: noWitness, floor: math.Inf(1), limit: t.memoryLimit()}
	if len(ix.nodes) > 0 && ix.nodes[0].kind != noCut {
		s.expand(&clue{node: 0})
	} else if len(ix.nodes) == 0 || ix.nodes[0].state != Violating {
		for _, c := range t.faces() {
			s.add(s.newClue(c, 0))
		}
	}
	return s
}

func (s *search) newClue(c cell, parentKey float64) *clue {
	var point [MaxColumns]float64
	l := &clue{cell: c, node: none, bytes: 256 + 16*len(s.q)}
	if c.poly != nil {
		l.key = c.poly.Nearest(s.q, point[:len(s.q)])
		l.bytes += 8 * (len(s.q) + 1) * c.poly.Len()
	} else {
		l.key = c.box.Nearest(s.q, point[:len(s.q)])
	}
	if l.key = max(l.key, parentKey); c.view != nil {
		l.bytes += c.view.bytes()
	}
	return l
}

func (s *search) add(l *clue) {
	if l.key < s.best.angle {
		s.open.push(l.key, l)
		if s.bytes += l.bytes; l.hunch > 0 {
			s.hunches.push(l.hunch, l)
		}
	}
}

// expand replaces a stored node by its children that are not violating.
func (s *search) expand(parent *clue) {
	n := &s.ix.nodes[parent.node]
	for i, c := range s.children(&parent.cell, s.ix.cutOf(parent.node)) {
		id := n.link + int32(i)
		if s.ix.nodes[id].state == Violating {
			continue
		}
		c.view, c.strict = nil, nil
		l := s.newClue(c, parent.key)
		if l.node, l.anchor = id, parent.anchor; n.kind != exchangeCut && c.depth%anchorLevels == 0 {
			l.anchor = &anchor{parent: parent.anchor, node: id, box: c.box}
		}
		s.add(l)
	}
}

// goal is the angle under which a cell is still worth examining.
func (s *search) goal() float64 {
	if s.best.w == nil {
		return math.Inf(1)
	}
	return s.best.angle - s.tolerance + 2*angleSlack
}

// descend expands up to limit stored nodes, while one is the nearest clue. That
// raises the lower bound without looking at any row.
func (s *search) descend(limit int) {
	for ; limit > 0 && s.open.below(s.goal()); limit-- {
		if l := s.open[0].value; l.node == none || s.ix.nodes[l.node].kind == noCut {
			return
		}
		s.expand(s.take())
	}
}

// take returns the nearest clue.
func (s *search) take() *clue { return s.claim(s.open[0].value) }

// claim takes a clue out of both queues. The nearest open clue is never a taken one.
func (s *search) claim(l *clue) *clue {
	claimed := *l
	*l, s.bytes = clue{taken: true}, s.bytes-l.bytes
	for len(s.open) > 0 && s.open[0].value.taken {
		s.open.pop()
	}
	if len(s.hunches) > 2*len(s.open)+1024 { // mostly taken ones, which would pile up
		s.hunches = nil
	}
	claimed.hunch = 0
	return &claimed
}

// run searches until the answer is proved, or the steps are spent.
func (s *search) run(steps int64) {
	start := s.steps()
	for spent := int64(0); spent < steps && s.open.below(s.goal()); spent = s.steps() - start {
		if s.needsPolish() && s.polishedSteps < s.polishAllowance(spent) {
			s.polish()
		} else {
			s.round()
		}
	}
}

// round examines the nearest clues, more at a time as the search grows.
func (s *search) round() {
	var batch []*clue
	steps, deepen := 0, s.bytes > s.limit
	size := min(1+s.examined/8, 128)
	if deepen {
		size = 16
	}
	for len(batch) < size && s.open.below(s.goal()) {
		take := s.take
		if s.taken++; !deepen && s.taken%5 < 2 {
			take = s.takeHunch
		}
		l := take()
		if l.node == none {
			batch, steps = append(batch, l), steps+l.view.size()+cellSteps+int(l.quota)
			continue
		}
		s.lead().spend(cellSteps / 2)
		if s.ix.nodes[l.node].kind != noCut {
			s.expand(l)
		} else if s.loadView(l) {
			batch, steps = append(batch, l), steps+l.view.size()+cellSteps
		}
	}
	s.examined += len(batch)
	yields := make([]yield, len(batch))
	s.each(len(batch), steps, func(p *prover, i int) {
		f := &yields[i]
		if f.best, f.floor = s.best, math.Inf(1); deepen {
			s.deepen(p, batch[i], f)
		} else {
			f.clues = s.follow(p, batch[i], f)
		}
	})
	for _, f := range yields {
		if s.floor = min(s.floor, f.floor); f.best.angle < s.best.angle {
			s.best = f.best
		}
		for _, l := range f.clues {
			s.add(l)
		}
	}
}

// loadView gives a stored leaf its view, and reports whether it may hold an answer.
func (s *search) loadView(l *clue) bool {
	if s.ix.nodes[l.node].state == firm {
		l.view = &view{}
	} else {
		var steps int64
		l.view, steps = s.views.viewAt(s.lead(), l.anchor)
		s.lead().steps += steps
	}
	l.strict = l.view
	return l.view != nil
}

// follow examines a clue. It returns the parts of a mixed one, and notes in f the
// nearest weights of a satisfactory one.
func (s *search) follow(p *prover, l *clue, f *yield) []*clue {
	c, state, by := l.cell, Satisfactory, cut{}
	if l.node == none || !s.ix.nodes[l.node].state.holds() {
		state, by = p.examine(&c)
	}
	if state == Violating {
		return nil
	}
	if parts, ok := p.divide(&c, by); ok {
		clues := []*clue{s.newClue(parts[0], l.key), s.newClue(parts[1], l.key)}
		clues[0].hunch = s.probe(p, &c, &f.best)
		clues[1].hunch = clues[0].hunch
		return clues
	}
	edge := make([]float64, len(s.q))
	c.shape().Nearest(s.q, edge)
	passing, failing := p.approach(&c, edge)
	if f.best.offer(s.q, passing); failing != nil {
		if state, by = p.examineFailure(&c, failing); state == Violating {
			return nil
		} else if parts, ok := p.divide(&c, by); ok {
			return []*clue{s.newClue(parts[0], l.key), s.newClue(parts[1], l.key)}
		}
	}
	f.floor = min(f.floor, l.key)
	return nil
}

// deepen raises a clue's key by a search depth first, which keeps no cells. It
// takes over when the queue is full, so that memory is bounded at any effort.
func (s *search) deepen(p *prover, top *clue, f *yield) {
	if top.quota == 0 {
		top.stride, top.quota = min(s.best.angle-top.key, top.box.Diameter())/8, 64*int64(top.view.size()+cellSteps)
	}
	start, reached := p.steps, math.Inf(1)
	for stack := []*clue{top}; len(stack) > 0; {
		l := stack[len(stack)-1]
		switch stack = stack[:len(stack)-1]; {
		case l.key > top.key+top.stride || l.key >= f.best.angle:
			reached = min(reached, l.key)
		case p.steps-start > top.quota:
			top.stride, top.quota, f.clues = top.stride/2, top.quota*2, []*clue{top}
			return
		default:
			parts := s.follow(p, l, f)
			if len(parts) == 2 && parts[0].key < parts[1].key {
				parts[0], parts[1] = parts[1], parts[0]
			}
			stack = append(stack, parts...)
		}
	}
	// Each visit repeats the one before, so it should do a few times as much.
	spent := p.steps - start
	if spent < top.quota/4 {
		top.stride *= 1.5
	}
	top.key, top.quota, f.clues = reached, max(top.quota, 8*spent), []*clue{top}
}

// lowerBound returns an angle within which nothing is satisfactory.
func (s *search) lowerBound() float64 {
	lower := min(s.floor, s.best.angle)
	if len(s.open) > 0 {
		lower = min(lower, s.open[0].key)
	}
	return lower
}

// exhausted reports whether every cell has been ruled out.
func (s *search) exhausted() bool {
	return s.best.w == nil && len(s.open) == 0 && math.IsInf(s.floor, 1)
}
