package engine

import "github.com/sqlite-fair/sqlite-fair/engine/internal/geom"

// A search that may not finish has two ways to find its answer before the nearest
// cells reach it: local searches, and following hunches.

const (
	// hunchItems is the largest view that is worth probing for a hunch.
	hunchItems = 400
	// hunchGain is the least angle that a hunch must be able to gain.
	hunchGain = 0.008
	// hunchRow is the angle that counts against a hunch as much as missing by one row.
	hunchRow = 0.05
)

// polishAllowance returns how many of the steps spent may go to local search. It
// finds the answer; after that, steps are better spent on the proof.
func (s *search) polishAllowance(spent int64) int64 {
	early, percent := min(spent, s.team.polishedSteps()), int64(60)
	if s.scouts() && s.ix.functions.len() > 0 {
		percent = 3 // the build has done the walking, and hunches find more
	}
	return early*percent/100 + (spent-early)/16
}

// polish gives the local searches a turn.
func (s *search) polish() {
	if s.polishers == nil {
		seeds := s.ix.functions.neighbours(s.q, polishSeeds)
		if len(seeds) == 0 {
			seeds = s.ix.hints.neighbours(s.q, polishSeeds)
		}
		s.polishers = []*polisher{newPolisher(s.q, s.root, seeds, 0), newPolisher(s.q, s.root, seeds, 1)}
	}
	before, turn := s.steps(), s.team.polishedSteps()/48
	s.each(len(s.polishers), parallelSteps, func(p *prover, i int) {
		po := s.polishers[i]
		po.best.offer(s.q, s.best.w)
		po.run(p, turn)
	})
	for _, po := range s.polishers {
		if po.best.angle < s.best.angle {
			s.best.offer(s.q, s.lead().tidy(po.best.w))
		}
	}
	s.polishedSteps += s.steps() - before
}

// probe tries a point of a mixed cell, on the query's side. It returns the hunch
// for the cell's parts: at least 1, and more the further the point is from meeting
// the rules and from the query. It returns 0 for none.
func (s *search) probe(p *prover, c *cell, best *witness) float64 {
	if !s.needsPolish() || c.view.window != nil || c.strict.size() > hunchItems {
		return 0
	}
	w, inside := make([]float64, len(s.q)), c.shape().Inside()
	c.shape().Nearest(s.q, w)
	geom.Normalize(w)
	for j := range w {
		w[j] = 0.6*w[j] + 0.4*inside[j]
	}
	geom.Normalize(w)
	short := p.shortfall(c.strict, w, printable, true)
	if short == 0 && geom.Angle(s.q, w) < best.angle {
		best.offer(s.q, p.tidy(w))
	}
	return 1 + float64(short) + geom.Angle(s.q, w)/hunchRow
}

// takeHunch returns the most promising clue that could give a clearly better
// answer, or else the nearest.
func (s *search) takeHunch() *clue {
	for len(s.hunches) > 0 {
		if _, l := s.hunches.pop(); !l.taken && l.key < s.best.angle-hunchGain {
			return s.claim(l)
		}
	}
	return s.take()
}
