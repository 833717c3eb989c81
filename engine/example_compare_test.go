package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// womanInTopTwo returns an index under which one of the top two must be row 2, 3 or 4.
func womanInTopTwo() *engine.Index {
	women := &engine.Group{Name: "women", Rows: []int32{2, 3, 4}}
	oracle := engine.Oracle{Rules: []engine.Rule{engine.AtLeast("women", women, 1, 2)}}
	index, err := engine.Build(context.Background(), applicants(), oracle, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return index
}

func ExampleIndex_Selected() {
	selected, err := womanInTopTwo().Selected(context.Background(), 0, []float64{0.8, 0.2})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range selected {
		fmt.Printf("%d. row %d scores %.2f\n", s.Rank, s.Row, s.Score)
	}
	// Output:
	// 1. row 0 scores 0.80
	// 2. row 1 scores 0.74
}

func ExampleIndex_Diff() {
	diff, err := womanInTopTwo().Diff(context.Background(), 0, []float64{0.8, 0.2}, []float64{0.49, 0.51})
	if err != nil {
		log.Fatal(err)
	}
	for _, m := range diff.Moves {
		fmt.Printf("row %d goes from rank %d to %d, and enters: %v\n", m.Row, m.RankBefore, m.RankAfter, m.Enters)
	}
	// Output:
	// row 2 goes from rank 4 to 1, and enters: true
	// row 0 goes from rank 1 to 3, and enters: false
}

func ExampleIndex_Tradeoff() {
	query := engine.NewQuery(0.8, 0.2)
	query.Round, query.Digits = true, 2
	tradeoff, err := womanInTopTwo().Tradeoff(context.Background(), engine.TradeoffRequest{Query: query, Rule: 0})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range tradeoff.Points {
		fmt.Printf("at least %v: %v keeps %d of %d\n", p.Level, p.Weights, p.Kept, tradeoff.Selected)
	}
	// Output:
	// at least 0: [0.8 0.2] keeps 2 of 2
	// at least 1: [0.49 0.51] keeps 1 of 2
	// at least 2: [0.46 0.54] keeps 0 of 2
}

func ExampleIndex_Strictest() {
	best, err := womanInTopTwo().Strictest(context.Background(), 0, engine.NewQuery(0.8, 0.2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Level.Value.RatString(), "can be had, and no more:", best.Proved)
	// Output: 2 can be had, and no more: true
}

// An obstacle is data. Its sentence can call rules and groups by other names.
func ExampleIndex_Obstacle() {
	ctx := context.Background()
	last := &engine.Group{Name: "row 4", Rows: []int32{4}}
	oracle := engine.Oracle{Rules: []engine.Rule{engine.AtLeast("one place", last, 1, 2)}}
	index, err := engine.Build(ctx, applicants(), oracle, engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	obstacle, err := index.Obstacle(ctx)
	if err != nil {
		log.Fatal(err)
	}
	byNumber := engine.Naming{Rule: func(rule int) string { return fmt.Sprint("rule ", rule+1) }}
	fmt.Println(obstacle.Kind == engine.CountOutOfReach)
	fmt.Println(index.Words().With(byNumber).Obstacle(obstacle))
	// Output:
	// true
	// rule 1, for row 4, cannot be met: at most 0 of the top 2, 1 needed
}
