package fair

import (
	"cmp"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

type diffRow struct {
	engine.Move
	snapshot *index.Snapshot
}

func (r diffRow) change() sqlite.Value {
	if r.Enters {
		return sqlite.TextValue("in")
	}
	return sqlite.TextValue("out")
}

var diffTable = table[diffRow]{
	signature: signature{
		usage: "fair_diff(index, before, after), with each set of weights as a JSON array or object",
		least: 2,
		most:  2,
	},
	columns: []column[diffRow]{
		{"key", func(r diffRow) sqlite.Value { return r.snapshot.Key(r.Row) }},
		{"change TEXT", diffRow.change},
		{"rank_before INTEGER", func(r diffRow) sqlite.Value { return sqlite.IntValue(r.RankBefore) }},
		{"rank_after INTEGER", func(r diffRow) sqlite.Value { return sqlite.IntValue(r.RankAfter) }},
	},
	inputs: []input{ruleInput},
	outputs: []column[diffRow]{
		{"list TEXT", func(r diffRow) sqlite.Value { return nameOf(r.List) }},
	},
	key: "key",
}

// fairDiff is fair_diff(index, before, after).
func (c connection) fairDiff(call sqlite.Call) (rows keyedRows, err error) {
	args, q, err := diffTable.bind(call)
	if err != nil {
		return rows, err
	}
	err = c.indexes.Use(args.index, call.Run, func(s *index.Snapshot) error {
		before, beforeErr := readWeights(s.Source, args.rest[0])
		after, afterErr := readWeights(s.Source, args.rest[1])
		if err := cmp.Or(beforeErr, afterErr, q.chooseRule(s.Source.Rules, s.Engine.SelectingRule)); err != nil {
			return err
		}
		difference, err := s.Engine.Diff(c.conn.Context(), q.rule, before, after)
		moves := difference.Moves
		rows = keyedRows{snapshot: s, place: placesOf(len(moves), func(i int) int { return moves[i].Row })}
		rows.Rows = diffTable.rows(call, len(moves), func(i int) diffRow {
			return diffRow{Move: moves[i], snapshot: s}
		})
		return err
	})
	diffTable.showDefaults(call, q)
	return rows, err
}

// placesOf returns the function that gives a row's place among so many, or -1. rowAt gives the row at a place.
func placesOf(count int, rowAt func(place int) int) func(row int) int {
	places := make(map[int]int, count)
	for place := range count {
		places[rowAt(place)] = place
	}
	return func(row int) int {
		if place, listed := places[row]; listed {
			return place
		}
		return -1
	}
}
