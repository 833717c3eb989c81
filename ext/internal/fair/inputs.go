package fair

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// input is a hidden column that WHERE sets.
type input struct {
	name string
	// read takes a value that is not NULL. Its error is the cure alone, such as "give a number".
	read func(*question, sqlite.Value) error
	// used, if it is set, returns what the column shows when WHERE does not set it.
	used func(*question) sqlite.Value
}

func (in input) refusal(v sqlite.Value, cure error) error {
	return fmt.Errorf("%s is %v: %w", in.name, v, cure)
}

// numberInput returns an input that takes a number, even one that is kept as text.
func numberInput(name string, read func(*question, float64) error, used func(*question) sqlite.Value) input {
	return input{name: name, used: used, read: func(q *question, v sqlite.Value) error {
		x, isNumber := number.Of(v)
		if !isNumber {
			return errors.New("give a number")
		}
		return read(q, x)
	}}
}

// The engine checks the range of a tolerance, an effort, digits and a weight_step.

var toleranceInput = numberInput("tolerance",
	func(q *question, x float64) error {
		q.Tolerance = x
		return nil
	},
	func(q *question) sqlite.Value { return sqlite.FloatValue(q.Tolerance) })

var effortInput = numberInput("effort",
	func(q *question, x float64) error {
		q.Effort = x
		return nil
	},
	func(q *question) sqlite.Value { return sqlite.FloatValue(q.Effort) })

var digitsInput = numberInput("digits", func(q *question, x float64) error {
	digits, isWhole := wholeNumber(sqlite.FloatValue(x))
	if !isWhole {
		return errors.New("give a whole number from 0 to 15")
	}
	q.Round, q.Digits = true, digits
	return nil
}, nil)

var weightStepInput = numberInput("weight_step", func(q *question, x float64) error {
	q.weightStep = &x
	return nil
}, nil)

var maxChangeInput = numberInput("max_change", func(q *question, x float64) error {
	if x < 0 {
		return errors.New("give 0 or more, such as 0.05 for 5% of the weight, or 5 for five points of a total")
	}
	q.maxChange = &x
	return nil
}, nil)

var confidenceInput = numberInput("confidence", func(q *question, x float64) error {
	if x < engine.MinConfidence || x > engine.MaxConfidence {
		return fmt.Errorf("give a chance from %g to %g, such as 0.9", engine.MinConfidence, engine.MaxConfidence)
	}
	q.confidence = x
	return nil
}, nil)

var timeLimitInput = numberInput("time_limit", func(q *question, x float64) error {
	if !(x >= 0) {
		return errors.New("give 0 or more seconds, such as 0.2")
	}
	const century = 100 * 365 * 24 * time.Hour
	limit := time.Duration(min(x*float64(time.Second), float64(century)))
	q.timeLimit = &limit
	return nil
}, nil)

var limitsInput = input{name: "limits", read: func(q *question, v sqlite.Value) error {
	if v.Type != sqlite.Text {
		return errors.New("give text, such as 'weight(EACH) >= 10%'")
	}
	q.limits = v.Bytes
	return nil
}}

var preferInput = input{
	name: "prefer",
	read: func(q *question, v sqlite.Value) error {
		var names []string
		for _, goal := range engine.Goals() {
			if v.Type == sqlite.Text && strings.EqualFold(v.Bytes, goal.String()) {
				q.goal = goal
				return nil
			}
			names = append(names, "'"+goal.String()+"'")
		}
		return errors.New("give " + prose.Series(names, "or"))
	},
	used: func(q *question) sqlite.Value { return sqlite.TextValue(q.goal.String()) },
}

var stepsInput = input{
	name: "steps",
	read: func(q *question, v sqlite.Value) error {
		steps, isWhole := wholeNumber(v)
		if !isWhole || steps < 2 || steps > engine.MaxSteps {
			return fmt.Errorf("give a whole number from 2, for the two ends, to the limit of %d", engine.MaxSteps)
		}
		q.steps = steps
		return nil
	},
	used: func(q *question) sqlite.Value { return sqlite.IntValue(q.steps) },
}

// ruleInput is checked by [question.chooseRule], once the oracle is known.
var ruleInput = input{
	name: "rule",
	read: func(q *question, v sqlite.Value) error {
		q.askedRule = v
		return nil
	},
	used: func(q *question) sqlite.Value { return sqlite.IntValue(q.rule + 1) },
}
