package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// ErrNoSelection is wrapped by the error for a limit on the weights, or an oracle of only those.
var ErrNoSelection = errors.New("selects no rows")

// SelectedRow is a row that a rule selects.
type SelectedRow struct {
	// List is that of a [Per], and otherwise nil.
	List *Group
	// Rank is within the list, from 1.
	Rank  int
	Row   int
	Score float64
}

// SelectingRule returns the index of the oracle's first rule about the ranking, whose selection
// is meant where no rule is named. Its error wraps [ErrNoSelection].
func (ix *Index) SelectingRule() (int, error) {
	first := slices.IndexFunc(ix.rules, isAboutRanking)
	if first < 0 {
		return 0, fmt.Errorf("the oracle only limits the weights, and so %w: "+
			"add a rule about the ranking, or compare whole rankings", ErrNoSelection)
	}
	return first, nil
}

func isAboutRanking(r *rule.Written) bool { return r.Measure != MeasureWeights }

// Selected returns the rows that the rule at an index in the oracle selects under some weights,
// list by list, in the order of [Table.Rank]. A row that is near-tied with a pass mark reaches it.
func (ix *Index) Selected(ctx context.Context, rule int, weights []float64) (selected []SelectedRow, err error) {
	sel, err := ix.selector(rule)
	if err != nil {
		return nil, err
	}
	if err := ix.table.CheckWeights(weights); err != nil {
		return nil, err
	}
	err = work.Guard(func() {
		scoring := rows.NewScoring(ctx, ix.table, weights)
		for _, list := range sel.lists {
			top := proof.Select(scoring, list.selection, list.rows)
			scoring.Sort(top)
			for i, row := range top {
				selected = append(selected,
					SelectedRow{List: list.members, Rank: i + 1, Row: int(row), Score: scoring.Score(row)})
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return selected, nil
}

// selector is what one rule selects, and from which lists.
type selector struct{ lists []listedRows }

// listedRows is the eligible rows of one list, and what is selected from them. members is nil for the whole table.
type listedRows struct {
	members   *Group
	rows      []int32
	selection Selection
}

// ruleAt returns the rule at an index in the oracle.
func (ix *Index) ruleAt(index int) (*rule.Written, error) {
	if index < 0 || index >= len(ix.rules) {
		return nil, fmt.Errorf("rule is %d: give the index of one of the oracle's rules, from 0 to %d",
			index, len(ix.rules)-1)
	}
	return ix.rules[index], nil
}

func (ix *Index) selector(index int) (selector, error) {
	r, err := ix.ruleAt(index)
	if err != nil {
		return selector{}, err
	}
	if r.Measure == MeasureWeights {
		return selector{}, fmt.Errorf("%s limits the weights, and so %w: give the number of a rule about the ranking",
			r.Name, ErrNoSelection)
	}
	var sel selector
	for _, list := range r.Census {
		listed := listedRows{members: list.Members, rows: list.RankedRows(), selection: list.Selection(r.Selection)}
		if len(listed.rows) > 0 {
			sel.lists = append(sel.lists, listed)
		}
	}
	return sel, nil
}

// all returns the selected rows of all lists, in any order.
func (sel selector) all(scoring *rows.Scoring) (selected []int32) {
	for _, list := range sel.lists {
		selected = append(selected, proof.Select(scoring, list.selection, list.rows)...)
	}
	return selected
}
