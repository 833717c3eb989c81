// Package blackbox puts rankings to the rules that can only be asked.
//
// It promises that a ranking passes only if every order of its near-ties does. It assumes
// that a black box gives the same rows the same verdict, and is asked from one goroutine.
package blackbox

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Panel is the black boxes of one list.
type Panel struct {
	Rules []rule.Rule
	Shown int32 // the most rows that one is shown
}

// Window is what is left of a panel's list over some weights. It is never changed once it is shared.
type Window struct {
	*Panel
	// Items are the lead items of the points that can be among the rows shown.
	Items []int32
	// Exchanges are some of theirs that may cross the cell; with Complete, all.
	Exchanges []*geom.Exchange
	Complete  bool
}

// NewWindow returns the window, over all weights, of some black boxes about one list.
func NewWindow(ps *rows.Points, rules ...rule.Rule) Window {
	panel := &Panel{Rules: rules}
	for _, r := range rules {
		panel.Shown = max(panel.Shown, int32(r.K))
	}
	items := ps.Lists[ps.ListID(rules[0].List)].Items()
	return Window{Panel: panel, Items: slices.DeleteFunc(items, func(i int32) bool { return ps.Lead[i] != i })}
}

// Reply is what a panel says of a ranking.
type Reply int

// The replies.
const (
	Passed      Reply = iota
	Failed            // in the plain order of the scores
	FailedOnTie       // only in another order of near-ties, or on too many such orders
)

// Asker asks black boxes, and remembers each one's last verdict.
type Asker struct {
	Scorer  *rows.Scorer
	Ranking *ties.Ranking
	last    map[*rule.Rule]*question
}

type question struct {
	rows   []int32
	passes bool
}

// Forget drops the verdicts remembered.
func (a *Asker) Forget() { a.last = nil }

// Rank ranks the points that are in a window under w, or near-tied with its end.
func (a *Asker) Rank(win *Window, w []float64, margin ties.Margin) *ties.Ranking {
	a.Ranking.Rank(a.Scorer.Leading(win.Items, w, win.Shown, ties.ClearGap*a.Scorer.Greatest(w)), w, margin)
	return a.Ranking
}

// Consult asks all of a panel about a ranking.
func (a *Asker) Consult(panel *Panel, r *ties.Ranking) Reply {
	for i := range panel.Rules {
		if box := &panel.Rules[i]; !a.ask(box, r.Rows[:box.K]) {
			return Failed
		}
	}
	for i := range panel.Rules {
		box := &panel.Rules[i]
		orders := 0
		few := r.EachOrder(box.K, func([]int32) bool {
			orders++
			return orders <= ties.MaxOrders
		})
		if !few || orders > 1 && !r.EachOrder(box.K, func(top []int32) bool { return a.ask(box, top) }) {
			return FailedOnTie
		}
	}
	return Passed
}

// ask returns a black box's verdict on a top. It asks only if that has changed.
func (a *Asker) ask(box *rule.Rule, top []int32) bool {
	a.Scorer.Spend(box.QuestionSteps())
	if a.last == nil {
		a.last = map[*rule.Rule]*question{}
	}
	last := a.last[box]
	if last == nil {
		last = new(question)
		a.last[box] = last
	}
	if !slices.Equal(last.rows, top) {
		passes, err := box.Passes(top)
		if err != nil {
			name := box.Name()
			if box.List != nil {
				name += ", in the list of " + box.List.Name
			}
			work.Abort(fmt.Errorf("%s: %w", name, err))
		}
		last.rows = append(last.rows[:0], top...)
		last.passes = passes
	}
	return last.passes
}
