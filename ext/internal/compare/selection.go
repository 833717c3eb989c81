package compare

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// nearTie is the share of the greatest possible score by which a row may miss a pass mark,
// and still count as selected, as it does in an audit.
const nearTie = 1e-12

// selector finds the rows that one rule selects, without ranking them.
type selector struct {
	s     *index.Snapshot
	rule  sql.Rule
	lists []sql.List
	// scores are those of the last selection, by row, in any scale.
	scores, scratch []float64
}

func newSelector(s *index.Snapshot, number int) *selector {
	return &selector{s: s, rule: s.Source.Rules[number-1], lists: s.Engine.Lists(number - 1)}
}

// selected returns the rows that some weights select, list by list.
func (sel *selector) selected(weights []float64) (rows []int32, err error) {
	weights, _ = sel.s.Score.Fit(weights)
	if sel.scores, err = sel.s.Table.Scores(weights, sel.scores); err != nil {
		return nil, err
	}
	for _, list := range sel.lists {
		top, mark := sel.rule.Selects(list)
		if mark != nil {
			rows = sel.appendReaching(rows, list, sel.passing(*mark, weights), list.Rows)
			continue
		}
		cut, above := sel.cut(list, top)
		rows = sel.appendReaching(rows, list, cut, top-above)
	}
	return rows, nil
}

// passing returns the least score, under weights of any sum, that reaches a pass mark.
func (sel *selector) passing(mark float64, weights []float64) (score float64) {
	for _, w := range weights {
		score += mark * w
	}
	return score - nearTie*sel.s.Score.Greatest(weights)
}

// cut returns the score of the last row in a list's top, and how many rows score more.
func (sel *selector) cut(list sql.List, top int) (score float64, above int) {
	// A sample gives a floor that leaves few to select from. If it leaves too few, all are taken.
	const stride = 16
	floor := math.Inf(-1)
	if rank := top/stride + top/(4*stride) + 6; rank < list.Rows/(2*stride) {
		sel.scratch = sel.scratch[:0]
		for i := 0; i < list.Rows; i += stride {
			sel.scratch = append(sel.scratch, sel.scores[rowOf(list, i)])
		}
		floor, _ = nth(sel.scratch, rank)
	}
	for sel.scratch = sel.scratch[:0]; len(sel.scratch) < top; floor = math.Inf(-1) {
		sel.scratch = sel.scratch[:0]
		for i := range list.Rows {
			if score := sel.scores[rowOf(list, i)]; score >= floor {
				sel.scratch = append(sel.scratch, score)
			}
		}
	}
	return nth(sel.scratch, top)
}

// appendReaching appends a list's rows that score above the cut, and the first few that equal it.
func (sel *selector) appendReaching(rows []int32, list sql.List, cut float64, equals int) []int32 {
	for i := range list.Rows {
		switch row := rowOf(list, i); {
		case sel.scores[row] > cut:
			rows = append(rows, row)
		case sel.scores[row] == cut && equals > 0:
			rows, equals = append(rows, row), equals-1
		}
	}
	return rows
}

func rowOf(list sql.List, i int) int32 {
	if list.Members == nil {
		return int32(i)
	}
	return list.Members.Rows[i]
}

// nth returns the value of a rank, counted from 1 at the highest, and how many are higher.
// It reorders the values.
func nth(values []float64, rank int) (value float64, above int) {
	for round := 0; ; round++ {
		if round == 64 { // the pivots are unlucky, and in order the next ones cannot be
			slices.Sort(values)
		}
		a, b, c := values[0], values[len(values)/2], values[len(values)-1]
		pivot, higher, lower := max(min(a, b), min(max(a, b), c)), 0, len(values)
		for i := 0; i < lower; {
			switch v := values[i]; {
			case v > pivot:
				values[i], values[higher] = values[higher], v
				higher, i = higher+1, i+1
			case v < pivot:
				lower--
				values[i], values[lower] = values[lower], v
			default:
				i++
			}
		}
		switch {
		case rank <= higher:
			values = values[:higher]
		case rank <= lower:
			return pivot, above + higher
		default:
			values, rank, above = values[lower:], rank-lower, above+lower
		}
	}
}

// flags returns, for each of so many rows, whether it is among some.
func flags(rows []int32, all int) []bool {
	among := make([]bool, all)
	for _, row := range rows {
		among[row] = true
	}
	return among
}
