package fair

import (
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

type tradeoffRow struct {
	engine.TradeoffPoint
	kind engine.LevelKind
	goal engine.Goal
}

func (r tradeoffRow) level() sqlite.Value {
	if r.kind == engine.CountLevel {
		return sqlite.IntValue(int(r.Level))
	}
	return sqlite.FloatValue(r.Level)
}

// ifAnswered returns a value, or NULL for a level that has no weights.
func (r tradeoffRow) ifAnswered(v sqlite.Value) sqlite.Value { return when(r.Weights != nil, v) }

var tradeoffTable = table[tradeoffRow]{
	signature: signature{usage: "fair_tradeoff(index, weights)", most: 1},
	columns: []column[tradeoffRow]{
		{"level", tradeoffRow.level},
		{"weights TEXT", func(r tradeoffRow) sqlite.Value { return weightsValue(r.Weights) }},
		{"angle REAL", func(r tradeoffRow) sqlite.Value { return r.ifAnswered(sqlite.FloatValue(r.Angle)) }},
		{"lower_bound REAL", func(r tradeoffRow) sqlite.Value { return sqlite.FloatValue(r.LowerBound) }},
		{"kept INTEGER", func(r tradeoffRow) sqlite.Value { return r.ifAnswered(sqlite.IntValue(r.Kept)) }},
		{"utility REAL", func(r tradeoffRow) sqlite.Value { return r.ifAnswered(floatOrNull(r.Utility)) }},
	},
	inputs: []input{
		ruleInput, stepsInput, effortInput, digitsInput, maxChangeInput, limitsInput, timeLimitInput, weightStepInput,
		preferInput,
	},
	outputs: []column[tradeoffRow]{
		{"reason TEXT", func(r tradeoffRow) sqlite.Value { return textOrNull(r.Reason) }},
		{"n_selected INTEGER", func(r tradeoffRow) sqlite.Value { return r.ifAnswered(sqlite.IntValue(r.Selected)) }},
		{"mean_outcome REAL", func(r tradeoffRow) sqlite.Value { return floatOrNull(r.MeanOutcome) }},
		{"validity REAL", func(r tradeoffRow) sqlite.Value { return floatOrNull(r.Validity) }},
		{"achieved", func(r tradeoffRow) sqlite.Value { return goalValue(r.goal, r.Achieved) }},
		{"achievable", func(r tradeoffRow) sqlite.Value { return goalValue(r.goal, r.Achievable) }},
	},
}

// fairTradeoff is fair_tradeoff(index, weights).
func (c connection) fairTradeoff(call sqlite.Call) (rows sqlite.Rows, err error) {
	args, q, err := tradeoffTable.bind(call)
	if err != nil {
		return rows, err
	}
	err = c.useWithWeights(call, args, func(s *index.Snapshot, weights []float64) error {
		ctx := q.startClock(c.conn.Context())
		q.Weights = weights
		ix, err := q.narrow(s)
		if err != nil {
			return err
		}
		err = q.chooseRule(s.Source.Rules, func() (int, error) { return ix.TradeoffRule(ctx, weights) })
		if err != nil {
			return err
		}
		request := engine.TradeoffRequest{Query: q.Query, Rule: q.rule, Steps: q.steps, Preference: q.preference(s)}
		tradeoff, err := ix.Tradeoff(ctx, request)
		if errors.Is(err, engine.ErrNoLevel) {
			return fmt.Errorf("%w%s", err, otherRuleWithLevel(ix))
		}
		rows = tradeoffTable.rows(call, len(tradeoff.Points), func(i int) tradeoffRow {
			return tradeoffRow{TradeoffPoint: tradeoff.Points[i], kind: tradeoff.Level.Kind, goal: q.goal}
		})
		return err
	})
	tradeoffTable.showDefaults(call, q)
	return rows, err
}

// otherRuleWithLevel points to a rule that has a level, if there is one.
func otherRuleWithLevel(ix *engine.Index) string {
	for i, rule := range ix.Requirements() {
		if _, err := rule.Level(); err == nil {
			return fmt.Sprintf("; or choose another, as in WHERE rule = %d", i+1)
		}
	}
	return ""
}
