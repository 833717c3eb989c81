package engine

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// window is the part of a view that serves the black boxes.
type window struct {
	// items are the lead items of the points that can be among the rows shown.
	items []int32
	// exchanges are some of theirs that may cross the cell; with complete, all.
	exchanges []*geom.Exchange
	complete  bool
}

// maxOrders is the most orders of near-ties that a black box is asked about:
// those of six rows. Weights that leave more are not satisfactory.
const maxOrders = 720

// askSteps is what one question to the black boxes is taken to cost.
func (pl *plan) askSteps() (steps int) {
	for _, box := range pl.blackBoxes {
		steps += box.steps()
	}
	return steps
}

func (r BlackBox) steps() int { return 2000 + 100*r.K }

// narrowWindow drops the points that are clearly below the window all over a frame.
func (p *prover) narrowWindow(w *window, f *frame) *window {
	ref := p.typical(w.items)
	lo, hi := p.bounds(f, w.items, &ref)
	floor := p.pointAt(w.items, lo, p.windowRows).score - clearGap*f.most
	items := make([]int32, 0, len(w.items))
	for i, it := range w.items {
		if hi[i] >= floor {
			items = append(items, it)
		}
	}
	if len(items) == len(w.items) {
		return w
	}
	dropped := func(it int32) bool {
		_, found := slices.BinarySearch(items, it)
		return !found
	}
	p.spend(8 * len(w.exchanges))
	exchanges := slices.DeleteFunc(slices.Clone(w.exchanges), func(e *geom.Exchange) bool { return dropped(e.A) || dropped(e.B) })
	return &window{slices.Clone(items), exchanges, w.complete}
}

// outcome is what the black boxes say of some weights.
type outcome int

const (
	passed      outcome = iota
	failed              // in the plain order of the scores
	failedOnTie         // only in another order of near-ties, or on too many such orders
)

// remembered is the last ranking that a black box was asked about, and its verdict.
type remembered struct {
	rows   []int32
	passes bool
}

// consult asks the black boxes about w. It leaves the ranking in p.ladder.
func (p *prover) consult(win *window, w []float64, m margin) outcome {
	return p.consultLadder(p.climbWindow(win, w, m))
}

func (p *prover) consultLadder(l *ladder) outcome {
	for i, box := range p.blackBoxes {
		if !p.ask(i, l.rows[:box.K]) {
			return failed
		}
	}
	for i, box := range p.blackBoxes {
		if !p.passesEveryOrder(i, l, box.K) {
			return failedOnTie
		}
	}
	return passed
}

// climbWindow ranks the points that are in the window under w, or near-tied with its end.
func (p *prover) climbWindow(win *window, w []float64, m margin) *ladder {
	scores := p.scoresAt(win.items, w)
	floor := p.pointAt(win.items, scores, p.windowRows).score - clearGap*p.greatest(w)
	items := make([]int32, 0, p.windowRows)
	for i, it := range win.items {
		if scores[i] >= floor {
			items = append(items, it)
		}
	}
	return p.climb(items, w, m)
}

// passesEveryOrder asks a black box about the orders of near-ties after the plain one.
func (p *prover) passesEveryOrder(box int, l *ladder, k int) bool {
	orders := 0
	if !l.eachOrder(k, func([]int32) bool { orders++; return orders <= maxOrders }) {
		return false
	}
	return orders == 1 || l.eachOrder(k, func(rows []int32) bool { return p.ask(box, rows) })
}

// ask returns a black box's verdict on rows. It asks only if they have changed.
func (p *prover) ask(box int, rows []int32) bool {
	p.spend(p.blackBoxes[box].steps())
	if p.asked == nil {
		p.asked = make([]remembered, len(p.blackBoxes))
	}
	last := &p.asked[box]
	if !slices.Equal(last.rows, rows) {
		passes, err := p.blackBoxes[box].Judge.Passes(rows)
		if err != nil {
			panic(abort{fmt.Errorf("%s: %w", p.blackBoxes[box].Name, err)})
		}
		last.rows, last.passes = append(last.rows[:0], rows...), passes
	}
	return last.passes
}

// eachOrder calls visit with every way in which near-ties can fill the first k
// places. It stops, and returns false, when visit does, or when there are plainly
// more than maxOrders.
func (l *ladder) eachOrder(k int, visit func(rows []int32) bool) bool {
	next := make([]int32, len(l.chains)) // by chain: its first row not yet placed
	for i, c := range l.chains {
		next[i] = c.start
	}
	rows, from := make([]int32, 0, k), make([]int, 0, k)
	place := func(chain int) {
		rows, from = append(rows, l.rows[next[chain]]), append(from, chain)
		next[chain]++
	}
	undo := func(length int) {
		for _, chain := range from[length:] {
			next[chain]--
		}
		rows, from = rows[:length], from[:length]
	}
	var fill func(first, forks int) bool
	fill = func(first, forks int) bool {
		defer undo(len(rows))
		var choices []int
		for len(rows) < k && len(choices) < 2 {
			for next[first] == l.chains[first].end {
				first++
			}
			choices = choices[:0]
			for i := first; i < len(l.chains) && l.chains[first].score-l.chains[i].score <= l.tie && len(choices) <= maxOrders; i++ {
				if next[i] < l.chains[i].end {
					choices = append(choices, i)
				}
			}
			if l.p.spend(len(choices)); len(choices) == 1 {
				place(first)
			}
		}
		if len(choices) < 2 {
			return visit(rows)
		}
		if forks += len(choices) - 1; forks >= maxOrders {
			return false
		}
		for _, chain := range choices {
			place(chain)
			if !fill(first, forks) {
				return false
			}
			undo(len(rows) - 1)
		}
		return true
	}
	return fill(0, 0)
}
