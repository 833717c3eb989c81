package fair

import (
	"bytes"
	"context"
	"encoding/json"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// answerRow is the one row of an index's own table.
type answerRow struct {
	engine.Answer
	goal                 engine.Goal
	achieved, achievable float64
	snapshot             *index.Snapshot
	// weights are those of the answer as a JSON array, or NULL.
	weights sqlite.Value
	reason  string
}

// answerTable is SELECT * FROM index(weights).
var answerTable = table[*answerRow]{
	signature: signature{spread: true, ownIndex: true},
	columns: []column[*answerRow]{
		{"status TEXT", func(r *answerRow) sqlite.Value { return sqlite.TextValue(r.Status.String()) }},
		{"weights TEXT", func(r *answerRow) sqlite.Value { return r.weights }},
		{"angle REAL", func(r *answerRow) sqlite.Value { return when(r.Weights != nil, sqlite.FloatValue(r.Angle)) }},
		{"lower_bound REAL", func(r *answerRow) sqlite.Value { return sqlite.FloatValue(r.LowerBound) }},
		{"score_sql TEXT", (*answerRow).scoreSQL},
		{"stale INTEGER", func(r *answerRow) sqlite.Value { return sqlite.BoolValue(r.snapshot.Stale) }},
	},
	inputs: []input{
		toleranceInput, effortInput, digitsInput, maxChangeInput, confidenceInput, limitsInput, timeLimitInput,
		weightStepInput, preferInput,
	},
	outputs: []column[*answerRow]{
		{"reason TEXT", func(r *answerRow) sqlite.Value { return textOrNull(r.reason) }},
		{"coefficients TEXT", (*answerRow).coefficients},
		{"achieved", func(r *answerRow) sqlite.Value { return goalValue(r.goal, r.achieved) }},
		{"achievable", func(r *answerRow) sqlite.Value { return goalValue(r.goal, r.achievable) }},
	},
}

// goalValue returns how well weights do by a goal.
func goalValue(goal engine.Goal, value float64) sqlite.Value {
	if goal == engine.FewestMoves && !math.IsNaN(value) {
		return sqlite.IntValue(int(value))
	}
	return floatOrNull(value)
}

// storedIndex is an index as a virtual table.
type storedIndex struct {
	*index.Index
	conn *sqlite.Conn
}

// Filter implements [sqlite.Table].
func (t *storedIndex) Filter(call sqlite.Call) (rows sqlite.Rows, err error) {
	if t.IsProbed() {
		return sqlite.Rows{Count: 1, Fill: func(int, []sqlite.Value) {}}, nil
	}
	args, q, err := answerTable.bind(call)
	// With no weights there are no rows, so that programs can read every table.
	if err != nil || len(args.rest) == 0 {
		return rows, err
	}
	var row *answerRow
	err = t.Use(call.Run, func(s *index.Snapshot) (err error) {
		row, err = q.answerRow(t.conn.Context(), s, args.rest, answerTable.reads(call, "reason"))
		return err
	})
	answerTable.showDefaults(call, q)
	return answerTable.oneRow(call, row), err
}

// answerRow puts the question to a snapshot, for the weights in some arguments.
func (q *question) answerRow(
	ctx context.Context, s *index.Snapshot, weights []sqlite.Value, wantsReason bool,
) (row *answerRow, err error) {
	q.Weights, err = readWeights(s.Source, weights...)
	if err != nil {
		return nil, err
	}
	a, reason, err := q.answer(ctx, s, wantsReason)
	return &answerRow{
		Answer: a.Answer, goal: q.goal, achieved: a.Achieved, achievable: a.Achievable,
		snapshot: s, weights: weightsValue(a.Weights), reason: reason,
	}, err
}

func (r *answerRow) scoreSQL() sqlite.Value {
	if r.Weights == nil {
		return null
	}
	return sqlite.TextValue(r.snapshot.Score.SQL(r.Weights, r.weights.Bytes))
}

// coefficients returns each raw column's multiplier, as a JSON object in the columns' order.
func (r *answerRow) coefficients() sqlite.Value {
	if r.Weights == nil {
		return null
	}
	s := r.snapshot
	var text bytes.Buffer
	names := json.NewEncoder(&text)
	names.SetEscapeHTML(false)
	separator := "{"
	for j, c := range source.Coefficients(s.Source, s.Table, r.Weights) {
		text.WriteString(separator)
		_ = names.Encode(s.Source.ScoringNames()[j]) // text always encodes
		text.Truncate(text.Len() - len("\n"))
		text.Write(number.Append([]byte{':'}, c))
		separator = ","
	}
	return sqlite.TextValue(text.String() + "}")
}
