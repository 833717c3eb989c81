package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

func applicants() *engine.Table {
	table, err := engine.NewTable([]engine.Column{
		{Name: "test", Values: []float64{100, 90, 0, 10, 0}},
		{Name: "grades", Values: []float64{0, 1, 10, 8, 0}},
	}, engine.MinMax)
	if err != nil {
		log.Fatal(err)
	}
	return table
}

// At least one of the top two must be row 2 or row 3.
func Example() {
	ctx := context.Background()
	quota := engine.Quota{Name: "one woman", Group: &engine.Group{Name: "women", Rows: []int32{2, 3}}, K: 2, Min: 1, Max: 2}
	index, err := engine.Build(ctx, applicants(), engine.Oracle{Rules: []engine.Rule{quota}}, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	query := engine.NewQuery(0.8, 0.2)
	query.Round, query.Digits = true, 2
	answer, err := index.Closest(ctx, query)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v to %v, %.3f rad away\n", answer.Status, answer.Weights, answer.Angle)
	// Output: adjusted to [0.49 0.51], 0.560 rad away
}

// Any yes or no about the first rows of a ranking can be a rule.
func ExampleBlackBox() {
	ctx := context.Background()
	salaries := []int{90, 80, 50, 45, 30}
	affordable := engine.JudgeFunc(func(rows []int32) (bool, error) {
		return salaries[rows[0]]+salaries[rows[1]] <= 100, nil
	})
	oracle := engine.Oracle{Rules: []engine.Rule{engine.BlackBox{Name: "budget", K: 2, Judge: affordable}}}
	index, err := engine.Build(ctx, applicants(), oracle, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := index.Closest(ctx, engine.NewQuery(0.8, 0.2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f, proved nearest: %v\n", answer.Weights, answer.Angle-answer.LowerBound <= engine.DefaultTolerance)
	// Output: [0.4667 0.5333], proved nearest: true
}
