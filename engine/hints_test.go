package engine_test

import (
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// laggingTable returns four columns, in the first of which the even rows lag. With flipped it is all the others.
func laggingTable(t *testing.T, flipped bool) (*engine.Table, engine.Oracle) {
	const rows = 400
	rng := rand.New(rand.NewPCG(1, 1))
	even := &engine.Group{Name: "even"}
	columns := make([]engine.Column, 4)
	for row := range rows {
		if row%2 == 0 {
			even.Rows = append(even.Rows, int32(row))
		}
		for j := range columns {
			value := rng.Float64()
			if row%2 == 0 && (j == 0) != flipped {
				value--
			}
			columns[j].Values = append(columns[j].Values, value)
		}
	}
	table, err := engine.NewTable(columns, engine.MinMax)
	if err != nil {
		t.Fatal(err)
	}
	return table, engine.Oracle{Rules: []engine.Rule{engine.Quota{Group: even, K: 60, Min: 22, Max: 60}}}
}

func TestNoEffortTakesAHintThatPassesAndElseSearches(t *testing.T) {
	table, oracle := laggingTable(t, false)
	built, err := engine.Build(t.Context(), table, oracle, engine.Options{Cells: 8})
	if err != nil {
		t.Fatal(err)
	}
	_, functions := built.Encode()
	for _, flipped := range []bool{false, true} {
		table, oracle = laggingTable(t, flipped)
		stale, err := engine.DecodeHints(table, oracle, functions)
		if err != nil {
			t.Fatal(err)
		}
		var answers []engine.Answer
		for effort := range 2 {
			query := engine.NewQuery(3, 1, 1, 1)
			query.Effort = float64(effort)
			answer, err := stale.Closest(t.Context(), query)
			if err != nil || answer.Status != engine.Adjusted {
				t.Fatalf("flipped %v, effort %d: %+v, %v", flipped, effort, answer, err)
			}
			if passes, err := stale.Check(t.Context(), answer.Weights); !passes {
				t.Errorf("flipped %v, effort %d: %+v fails: %v", flipped, effort, answer, err)
			}
			answers = append(answers, answer)
		}
		searched := answers[0].LowerBound > 0
		if searched != flipped || answers[1].Angle > answers[0].Angle {
			t.Errorf("flipped %v: efforts 0 and 1 give %+v", flipped, answers)
		}
	}
}
