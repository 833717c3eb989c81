package engine_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"math/rand/v2"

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
	quota := engine.AtLeast("one woman", &engine.Group{Name: "women", Rows: []int32{2, 3}}, 1, 2)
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

// The four-fifths rule, among the top 80%. An audit says why weights break it.
func ExampleRequirement() {
	ctx := context.Background()
	fourFifths := engine.Requirement{
		Name:   "four fifths",
		Groups: []*engine.Group{{Name: "men", Rows: []int32{0, 1}}, {Name: "women", Rows: []int32{2, 3, 4}}},
		Terms: engine.Terms{
			Measure:   engine.MeasureImpactRatio,
			Selection: engine.Selection{Kind: engine.SelectTopShare, Share: big.NewRat(80, 100)},
			Lower:     &engine.Bound{Share: big.NewRat(4, 5)},
		},
	}
	index, err := engine.Build(ctx, applicants(), engine.Oracle{Rules: []engine.Rule{fourFifths}}, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	findings, err := index.Audit(ctx, []float64{0.8, 0.2})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range findings {
		fmt.Printf("%s: %d of %d, too few: %v\n", f.Group.Name, f.Count, f.Size, f.Cause == engine.TooFew)
	}
	// Output:
	// men: 2 of 2, too few: false
	// women: 2 of 3, too few: true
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

// The nearest weights pass by a hair. Those for a confidence pass on most new tables too.
func ExampleForecast() {
	ctx := context.Background()
	random := rand.New(rand.NewPCG(1, 2))
	test := make([]float64, 2000)
	grades := make([]float64, 2000)
	women := &engine.Group{Name: "women"}
	for row := range test {
		test[row] = random.NormFloat64()
		grades[row] = random.NormFloat64()
		if row%2 == 0 {
			test[row] -= 0.5
			grades[row] += 0.5
			women.Rows = append(women.Rows, int32(row))
		}
	}
	table, err := engine.NewTable([]engine.Column{
		{Name: "test", Values: test}, {Name: "grades", Values: grades},
	}, engine.Raw)
	if err != nil {
		log.Fatal(err)
	}
	quota := engine.Quota{Name: "women", Group: women, K: 200, Min: 80, Max: 200}
	index, err := engine.Build(ctx, table, engine.Oracle{Rules: []engine.Rule{quota}}, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	forecast, err := engine.NewForecast(ctx, index, nil)
	if err != nil {
		log.Fatal(err)
	}
	query := engine.NewQuery(0.9, 0.1)
	stricter, err := forecast.Tighten(ctx, query.Weights, 0.9)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stricter.Changes)
	for _, asked := range []*engine.Index{index, stricter.Index} {
		answer, err := asked.Closest(ctx, query)
		if err != nil {
			log.Fatal(err)
		}
		chance, err := forecast.Chance(ctx, answer.Weights, table.Rows())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.2f has a chance of %.1f\n", answer.Weights, chance)
	}
	// Output:
	// [women to at least 94 of the top 200]
	// [0.65 0.35] has a chance of 0.6
	// [0.54 0.46] has a chance of 1.0
}
