package compare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// ErrNoSelection is wrapped by the error for a limit on the weights, or an oracle of only those.
var ErrNoSelection = errors.New("selects no rows")

// Difference is how two sets of weights differ in what one rule selects.
type Difference struct {
	// Rule is the rule's number.
	Rule int
	// Before and After count the rows that each selects, over all lists.
	Before, After int
	// Moves come list by list: first those who enter, by their new rank, then those who
	// leave, by their old one.
	Moves []Move
}

// Move is a row that enters or leaves the selection.
type Move struct {
	// Row is its number in the snapshot, which has its key.
	Row int
	// List is that of PER, and otherwise nil. The ranks are within it, from 1.
	List                  *engine.Group
	Enters                bool
	RankBefore, RankAfter int
}

// Diff compares what a rule selects under two sets of weights. The default rule is the
// first about the ranking.
func Diff(ctx context.Context, s *index.Snapshot, rule int, before, after []float64) (d Difference, err error) {
	if d.Rule, err = selectingRule(s, rule); err != nil {
		return d, err
	}
	sel := newSelector(s, d.Rule)
	listOf := make([]int32, s.Table.Rows())
	for l, list := range sel.lists {
		for i := range list.Rows {
			listOf[rowOf(list, i)] = int32(l)
		}
	}
	var selected [2][]bool
	var ranks [2][]int32
	for i, weights := range [2][]float64{before, after} {
		rows, err := sel.selected(weights)
		if err != nil {
			return d, fmt.Errorf("in the weights %s: %w", [2]string{"before", "after"}[i], err)
		}
		selected[i], d.Before, d.After = flags(rows, len(listOf)), d.After, len(rows)
		if ranks[i], err = ranksInLists(ctx, s, weights, listOf, len(sel.lists)); err != nil {
			return d, err
		}
	}
	for _, list := range sel.lists {
		first := len(d.Moves)
		for i := range list.Rows {
			if row := rowOf(list, i); selected[0][row] != selected[1][row] {
				d.Moves = append(d.Moves, Move{int(row), list.Members, selected[1][row], int(ranks[0][row]), int(ranks[1][row])})
			}
		}
		place := func(m Move) int {
			if m.Enters {
				return m.RankAfter - list.Rows
			}
			return m.RankBefore
		}
		slices.SortFunc(d.Moves[first:], func(a, b Move) int { return cmp.Compare(place(a), place(b)) })
	}
	return d, nil
}

func selectingRule(s *index.Snapshot, number int) (int, error) {
	if number == 0 {
		if number = 1 + slices.IndexFunc(s.Source.Rules, func(r sql.Rule) bool { return r.Limits == nil }); number == 0 {
			return 0, fmt.Errorf("the oracle only limits the weights, and so %w: add a rule about the ranking, or join two calls of fair_rank", ErrNoSelection)
		}
	}
	rule, err := numbered(s, number)
	if rule.Limits != nil {
		err = fmt.Errorf("%s limits the weights, and so %w: give the number of a rule about the ranking", rule.Text, ErrNoSelection)
	}
	return number, err
}

// ranksInLists returns each row's rank in its list.
func ranksInLists(ctx context.Context, s *index.Snapshot, weights []float64, listOf []int32, lists int) ([]int32, error) {
	ranking, err := s.Rank(ctx, weights, false)
	if err != nil {
		return nil, err
	}
	ranks, placed := make([]int32, len(listOf)), make([]int32, lists)
	for _, r := range ranking.Rows {
		placed[listOf[r.Row]]++
		ranks[r.Row] = placed[listOf[r.Row]]
	}
	return ranks, nil
}
