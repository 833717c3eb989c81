package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Difference is how two sets of weights differ in what one rule selects.
type Difference struct {
	// Before and After count the rows that each selects, over all lists.
	Before, After int
	// Moves come list by list: first those who enter, by their new rank, then those who
	// leave, by their old one.
	Moves []Move
}

// Move is a row that enters or leaves a selection.
type Move struct {
	Row int
	// List is that of a [Per], and otherwise nil. The ranks are within it, from 1.
	List                  *Group
	Enters                bool
	RankBefore, RankAfter int
}

// Diff compares the rows that the rule at an index in the oracle selects under two sets of
// weights, as [Index.Selected] has them.
func (ix *Index) Diff(ctx context.Context, rule int, before, after []float64) (d Difference, err error) {
	sel, err := ix.selector(rule)
	if err != nil {
		return d, err
	}
	if err := ix.table.CheckWeights(before); err != nil {
		return d, fmt.Errorf("in the weights before: %w", err)
	}
	if err := ix.table.CheckWeights(after); err != nil {
		return d, fmt.Errorf("in the weights after: %w", err)
	}
	err = work.Guard(func() {
		was, now := ix.newStanding(ctx, before), ix.newStanding(ctx, after)
		for _, list := range sel.lists {
			wasSelected := was.rank(list.selection, list.rows)
			nowSelected := now.rank(list.selection, list.rows)
			d.Before += len(wasSelected)
			d.After += len(nowSelected)
			for i, row := range slices.Concat(nowSelected, wasSelected) {
				move := Move{
					Row: int(row), List: list.members, Enters: i < len(nowSelected),
					RankBefore: int(was.ranks[row]), RankAfter: int(now.ranks[row]),
				}
				if move.RankBefore > len(wasSelected) || move.RankAfter > len(nowSelected) {
					d.Moves = append(d.Moves, move)
				}
			}
		}
	})
	if err != nil {
		return Difference{}, err
	}
	return d, nil
}

// standing is where rows stand under one set of weights.
type standing struct {
	scoring *rows.Scoring
	// ranks has, by row, the ranks in the list that was ranked last.
	ranks []int32
}

func (ix *Index) newStanding(ctx context.Context, weights []float64) standing {
	return standing{scoring: rows.NewScoring(ctx, ix.table, weights), ranks: make([]int32, ix.table.Rows())}
}

// rank ranks a list, and returns its selected rows in order.
func (s standing) rank(selection Selection, list []int32) []int32 {
	order := slices.Clone(list)
	s.scoring.Sort(order)
	for i, row := range order {
		s.ranks[row] = int32(i + 1)
	}
	return order[:len(proof.Select(s.scoring, selection, list))]
}
