package proof

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// window is the part of a subproblem that serves the black boxes.
type window struct {
	// items are the lead items of the points that can be among the rows shown.
	items []int32
	// exchanges are some of theirs that may cross the cell; with complete, all.
	exchanges []*geom.Exchange
	complete  bool
}

// blackBoxes puts rankings to the rules that can only be asked.
type blackBoxes struct {
	rules   []rule.BlackBox
	shown   int32 // the most rows that one is shown
	scorer  *rows.Scorer
	ranking *ties.Ranking
	last    []question // by rule
}

type question struct {
	rows   []int32
	passes bool
}

// reply is what the black boxes say of some weights.
type reply int

const (
	passed      reply = iota
	failed            // in the plain order of the scores
	failedOnTie       // only in another order of near-ties, or on too many such orders
)

// rank ranks the points that are in the window under w, or near-tied with its end.
func (b *blackBoxes) rank(win *window, w []float64, margin ties.Margin) *ties.Ranking {
	b.ranking.Rank(b.scorer.Leading(win.items, w, b.shown, ties.ClearGap*b.scorer.Greatest(w)), w, margin)
	return b.ranking
}

// consult asks all the black boxes about a ranking.
func (b *blackBoxes) consult(r *ties.Ranking) reply {
	for i, box := range b.rules {
		if !b.ask(i, r.Rows[:box.K]) {
			return failed
		}
	}
	for i := range b.rules {
		if !b.passesEveryOrder(i, r) {
			return failedOnTie
		}
	}
	return passed
}

// passesEveryOrder asks a black box about the orders of near-ties after the plain one.
func (b *blackBoxes) passesEveryOrder(box int, r *ties.Ranking) bool {
	orders, k := 0, b.rules[box].K
	if !r.EachOrder(k, func([]int32) bool { orders++; return orders <= ties.MaxOrders }) {
		return false
	}
	return orders == 1 || r.EachOrder(k, func(top []int32) bool { return b.ask(box, top) })
}

// ask returns a black box's verdict on a top. It asks only if that has changed.
func (b *blackBoxes) ask(box int, top []int32) bool {
	b.scorer.Spend(b.rules[box].Steps())
	if b.last == nil {
		b.last = make([]question, len(b.rules))
	}
	last := &b.last[box]
	if !slices.Equal(last.rows, top) {
		passes, err := b.rules[box].Passes(top)
		if err != nil {
			work.Abort(fmt.Errorf("%s: %w", b.rules[box].Name, err))
		}
		last.rows, last.passes = append(last.rows[:0], top...), passes
	}
	return last.passes
}
