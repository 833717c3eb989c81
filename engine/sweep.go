package engine

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// sweeper turns two-column weights from the first axis to the second, and notes
// the state between each ordering exchange that matters and the next.
//
// For counting rules it skips every stretch that bounds decide, and steps through
// the exchanges of the few rows that are left elsewhere. For black boxes it stops
// wherever the rows that they are shown change. Neither lists the pairs of rows.
type sweeper struct {
	p         *prover
	face      int
	stretches []stretch
	end       int64 // the step count at which to give up
	report    func(done float64)
}

// stretch is an interval whose functions have no numbers yet.
type stretch struct {
	end   float64
	state State
	ends  [2][]float64
}

// sweep stores the intervals of a two-column table. It returns false if they are
// more than the cells asked for, or the black boxes' budget ran out.
func (b builder) sweep(ix *Index) bool {
	b.stage(0.9)
	faces := b.faces()
	sweepers, finished := make([]sweeper, 2), make([]bool, 2)
	b.each(2, 8*b.root.size(), func(p *prover, i int) {
		sweepers[i] = sweeper{p: p, face: i, end: p.steps + sweepSteps/2, report: func(done float64) {
			if p.caller {
				b.advance((float64(i) + done) / 2)
			}
		}}
		finished[i] = sweepers[i].visit(faces[i])
	})
	all := &sweepers[0]
	for _, s := range sweepers[1].stretches {
		all.add(s)
	}
	if slices.Contains(finished, false) || len(all.stretches) > MaxCells || b.cells > 0 && len(all.stretches) > b.cells {
		return false
	}
	var found [][]float64
	for _, s := range all.stretches {
		iv := interval{s.end, s.state, none, none}
		if s.ends[0] != nil {
			iv.first, iv.last, found = int32(len(found)), int32(len(found)+1), append(found, s.ends[:]...)
		}
		ix.intervals = append(ix.intervals, iv)
	}
	ix.intervals[len(ix.intervals)-1].end, ix.functions = math.Inf(1), newFunctions(2, found)
	return true
}

// Along a face, weights are at a position that grows with the slope: from 0 to 1
// on the first face, and from -1 to 0 on the second.

func (s *sweeper) weights(position float64) []float64 {
	w := []float64{1, 1}
	w[1-s.face] = math.Abs(position)
	return w
}

func (s *sweeper) span(c *cell) (from, to float64) {
	axis := 1 - s.face
	from, to = c.box.Lo()[axis], c.box.Hi()[axis]
	if c.poly != nil {
		from, to = to, from
		for i := range c.poly.Len() {
			from, to = min(from, c.poly.Vertex(i)[axis]), max(to, c.poly.Vertex(i)[axis])
		}
	}
	if s.face == 1 {
		return -to, -from
	}
	return from, to
}

// visit sweeps a cell, and reports whether it stayed within the budget.
func (s *sweeper) visit(c cell) bool {
	p := s.p
	p.spend(cellSteps)
	state, by := Satisfactory, cut{}
	switch {
	case c.poly == nil && !p.narrowBox(&c):
		state = Violating
	case len(c.view.bands) > 0:
		state, by = p.examineCounts(&c)
	case c.poly == nil && c.view.window == nil:
		state = firm
	}
	if state == Satisfactory && c.view.window != nil {
		// Halving first leaves each exchange fewer rows to look through.
		if c.poly != nil || c.depth > 12 || len(c.view.window.items) < 2*int(p.windowRows)+64 {
			return s.turn(&c)
		}
		state, by = Mixed, cut{kind: axisCut, axis: uint8(1 - s.face)}
	}
	if parts, ok := p.divide(&c, by); ok {
		return s.visitBoth(parts)
	}
	return s.note(&c, state)
}

func (s *sweeper) visitBoth(parts [2]cell) bool {
	from0, to0 := s.span(&parts[0])
	if from1, to1 := s.span(&parts[1]); from1+to1 < from0+to0 {
		parts[0], parts[1] = parts[1], parts[0]
	}
	return s.visit(parts[0]) && s.visit(parts[1])
}

// turn sweeps a cell for the black boxes, one order of their rows at a time.
func (s *sweeper) turn(c *cell) bool {
	for from, to := s.span(c); from < to; {
		// Giving up early spares minutes on a sweep that is plainly too long.
		done := from + float64(s.face)
		if s.report(done); float64(s.end-s.p.steps) < float64(sweepSteps/2)*max(0, 0.9-2*done) {
			return false
		}
		next := s.nextExchange(c.view.window, from, to)
		ends := [2][]float64{s.weights(from), s.weights(next)}
		region := *c
		region.poly, region.box = nil, slices.Concat(ends[s.face], ends[1-s.face])
		if !s.note(&region, s.p.judgeRegion(&region)) {
			return false
		}
		from = next
	}
	return true
}

// nextExchange returns the first position after from, and up to to, at which the
// window's rows change. Exchanges that coincide with from count as passed.
func (s *sweeper) nextExchange(win *window, from, to float64) float64 {
	p, axis := s.p, 1-s.face
	start, end := s.weights(from), s.weights(to)
	for probe := from + (to-from)*1e-7; ; {
		l := p.climbWindow(win, s.weights(probe), exact)
		_, last, _ := l.around(p.windowRows)
		previous, next := from, to
		keep := func(ahead, behind int32) {
			a, b := p.gains.Row(ahead), p.gains.Row(behind)
			normal := [2]float64{a[0] - b[0], a[1] - b[1]}
			at := -normal[s.face] / normal[axis] * float64(1-2*s.face)
			padded := []float64{normal[0] + p.crossSlack[0], normal[1] + p.crossSlack[1]}
			if geom.Dot(padded, start) < 0 {
				previous = max(previous, min(at, probe))
			} else if geom.Dot(padded, end) < 0 {
				next = min(next, max(at, probe))
			}
		}
		shown := make([]int32, last+1)
		for i := range shown {
			if shown[i] = l.chains[i].item; i > 0 {
				keep(shown[i-1], shown[i])
			}
		}
		slices.Sort(shown)
		for _, it := range win.items {
			if len(shown) > 0 && shown[0] == it {
				shown = shown[1:]
			} else {
				keep(l.chains[last].item, it)
			}
		}
		p.spend(2 * len(win.items))
		// An exchange before the probe means that it overshot a narrow stretch.
		if nearer := (from + previous) / 2; nearer > from && nearer < probe {
			probe = nearer
			continue
		}
		return max(next, math.Nextafter(from, to))
	}
}

// note records a cell's state, and the functions at its ends. Where a wide band of
// near-ties keeps one from its end, it sweeps the two sides of that band's edge instead.
func (s *sweeper) note(c *cell, state State) bool {
	from, to := s.span(c)
	if from >= to {
		return true
	}
	next := stretch{end: slope(s.weights(to)), state: c.qualify(state)}
	for i := 0; i < 2 && next.state != Violating; i++ {
		passing, failing := s.p.approach(c, s.weights([]float64{from, to}[i]))
		if next.ends[i] = passing; failing == nil {
			continue
		}
		state, by := s.p.examineFailure(c, failing)
		if parts, ok := s.p.divide(c, by); ok {
			return s.visitBoth(parts)
		}
		next.state = state
	}
	if next.ends[0] == nil || next.ends[1] == nil {
		next.ends = [2][]float64{}
	}
	s.add(next)
	return true
}

func (s *sweeper) add(next stretch) {
	if n := len(s.stretches); n > 0 {
		last := &s.stretches[n-1]
		if next.end = max(next.end, last.end); last.state == next.state && (last.ends[0] == nil) == (next.ends[0] == nil) {
			last.end, last.ends[1] = next.end, next.ends[1]
			return
		}
	}
	s.stretches = append(s.stretches, next)
}
