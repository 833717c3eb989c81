package fair

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// tradeoffOptions are the hidden inputs of fair_tradeoff. After the first two, they are
// among [queryOptions].
var tradeoffOptions = []string{"rule", "steps", "effort", "digits", "max_change", "limits"}

// fairDiff is fair_diff(index, before, after).
func fairDiff(c connection, call sqlite.Call) (rows keyedRows, err error) {
	const usage = "fair_diff(index, before, after)"
	option := &call.Arguments[4]
	call.Arguments = call.Arguments[:4]
	name, arguments, err := splitArguments(call, usage, 2)
	if err != nil {
		return rows, err
	} else if len(arguments) == 1 && isJSON(name) { // the only index is meant
		name, arguments = sqlite.Value{}, call.Arguments[:2]
	} else if len(arguments) < 2 {
		return rows, fmt.Errorf("too few arguments: write %s, with each set of weights as a JSON array or object", usage)
	}
	err = c.indexes.Use(name, call.Run, func(s *index.Snapshot) error {
		before, err1 := readWeights(s.Source, arguments[:1])
		after, err2 := readWeights(s.Source, arguments[1:])
		rule, err3 := ruleNumber(s, *option)
		if err := cmp.Or(err1, err2, err3); err != nil {
			return err
		}
		if rule--; rule < 0 {
			if rule, err = s.Engine.SelectingRule(); err != nil {
				return err
			}
		}
		d, err := s.Engine.Diff(c.conn.Context(), rule, before, after)
		setDefault(option, rule+1)
		places := make(map[int]int, len(d.Moves))
		for i, m := range d.Moves {
			places[m.Row] = i + 1
		}
		rows = keyedRows{snapshot: s, place: func(row int) int { return places[row] - 1 }}
		rows.Rows = sqlite.Rows{Count: len(d.Moves), Fill: func(i int, row []sqlite.Value) {
			m, change := d.Moves[i], "out"
			if m.Enters {
				change = "in"
			}
			row[0], row[1], row[2], row[3], row[4] = s.Key(m.Row), sqlite.TextValue(change), sqlite.IntValue(m.RankBefore), sqlite.IntValue(m.RankAfter), nameOf(m.List)
		}}
		return err
	})
	return rows, err
}

// fairTradeoff is fair_tradeoff(index, weights).
func fairTradeoff(c connection, call sqlite.Call) (rows sqlite.Rows, err error) {
	options := call.Arguments[3:]
	call.Arguments = call.Arguments[:3]
	q, err := tradeoffQuestion(options)
	if err != nil {
		return rows, err
	}
	setDefault(&options[1], engine.DefaultSteps)
	steps, whole := wholeNumber(options[1])
	if !whole || steps < 2 || steps > engine.MaxSteps {
		return rows, fmt.Errorf("steps is %v: give a whole number from 2, for the two ends, to the limit of %d", options[1], engine.MaxSteps)
	}
	err = c.withWeights(call, "fair_tradeoff(index, weights)", 1, func(s *index.Snapshot, weights []float64) (err error) {
		q.Weights = weights
		request := engine.TradeoffRequest{Query: q.Query, Steps: steps}
		if request.Rule, err = ruleNumber(s, options[0]); err != nil {
			return err
		}
		ix, _, err := q.narrow(s)
		if err != nil {
			return err
		}
		if request.Rule--; request.Rule < 0 {
			if request.Rule, err = ix.TradeoffRule(c.conn.Context(), weights); err != nil {
				return err
			}
		}
		curve, err := ix.Tradeoff(c.conn.Context(), request)
		if errors.Is(err, engine.ErrNoLevel) {
			return fmt.Errorf("%w%s", err, otherRuleWithLevel(ix))
		}
		setDefault(&options[0], curve.Rule+1)
		rows = sqlite.Rows{Count: len(curve.Points), Fill: func(i int, row []sqlite.Value) { fillPoint(curve.Points[i], curve.Level.Kind, row) }}
		return err
	})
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

func fillPoint(p engine.TradeoffPoint, kind sql.LevelKind, row []sqlite.Value) {
	if row[0], row[3] = sqlite.FloatValue(p.Level), sqlite.FloatValue(p.LowerBound); kind == sql.CountLevel {
		row[0] = sqlite.IntValue(int(p.Level))
	}
	if p.Weights == nil {
		row[6] = sqlite.TextValue(p.Reason)
		return
	}
	if row[1], row[2], row[4] = weightsValue(p.Weights), sqlite.FloatValue(p.Angle), sqlite.IntValue(p.Kept); !math.IsNaN(p.Utility) {
		row[5] = sqlite.FloatValue(p.Utility)
	}
}

// tradeoffQuestion is [questionOf] for the hidden inputs of fair_tradeoff.
func tradeoffQuestion(options []sqlite.Value) (question, error) {
	var all [len(queryOptions)]sqlite.Value
	for i, name := range tradeoffOptions[2:] {
		all[slices.Index(queryOptions[:], name)] = options[2+i]
	}
	q, err := questionOf(all[:])
	for i, name := range tradeoffOptions[2:] {
		options[2+i] = all[slices.Index(queryOptions[:], name)]
	}
	return q, err
}

// ruleNumber reads the hidden input rule, and gives 0 if it is not set. It takes a rule's
// text too, as fair_audit shows it.
func ruleNumber(s *index.Snapshot, v sqlite.Value) (int, error) {
	rules := s.Source.Rules
	if n, whole := wholeNumber(v); isUnset(v) || whole && n >= 1 && n <= len(rules) {
		return n, nil
	}
	if i := slices.IndexFunc(rules, func(r sql.Rule) bool { return r.Text == v.Bytes }); i >= 0 {
		return i + 1, nil
	}
	return 0, fmt.Errorf("rule is %v: give the number of one of the oracle's rules, from 1 to %d", v, len(rules))
}

func wholeNumber(v sqlite.Value) (n int, whole bool) {
	x, ok := number.Of(v)
	n = int(max(min(x, math.MaxInt32), math.MinInt32))
	return n, ok && x == float64(n)
}

func isUnset(v sqlite.Value) bool { return v.Type == sqlite.Absent || v.Type == sqlite.Null }

// setDefault has a hidden input that is not set show its default.
func setDefault(option *sqlite.Value, n int) {
	if isUnset(*option) {
		*option = sqlite.IntValue(n)
	}
}
