package engine_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// fourRankedOfSix returns a table of four ranked rows, and the ineligible rows 4 and 5.
func fourRankedOfSix() *engine.Table {
	table, err := engine.NewTable([]engine.Column{
		{Name: "x", Values: []float64{4, 3, 2, 1}},
		{Name: "y", Values: []float64{4, 3, 2, 1}},
	}, engine.MinMax)
	if err == nil {
		table, err = table.WithIneligible(2)
	}
	if err != nil {
		log.Fatal(err)
	}
	return table
}

func ratioOfThreeGroups() engine.Requirement {
	return engine.Requirement{
		Name: "ratio",
		Terms: engine.Terms{
			Measure:   engine.MeasureImpactRatio,
			Selection: engine.Selection{Kind: engine.SelectListTop},
			Lower:     &engine.Bound{Share: big.NewRat(4, 5)},
		},
		Groups: []*engine.Group{
			{Name: "a", Rows: []int32{0, 3}},
			{Name: "b", Rows: []int32{1, 4, 5}},
			{Name: "c", Rows: []int32{2}},
		},
		Each:     true,
		MinGroup: engine.MinGroup{Rows: 2},
		Tops:     []int{2},
	}
}

func ExampleTable_WithIneligible() {
	ctx := context.Background()
	ix, err := engine.NewIndex(ctx, fourRankedOfSix(), engine.Oracle{Rules: []engine.Rule{ratioOfThreeGroups()}})
	if err != nil {
		log.Fatal(err)
	}
	findings, err := ix.Audit(ctx, []float64{1, 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range findings {
		fmt.Printf("%s: %d of %d, small %v, ok %v\n", f.Group.Name, f.Count, f.Size, f.Small, f.OK)
	}
	// Output:
	// a: 1 of 2, small false, ok true
	// b: 1 of 3, small false, ok false
	// c: 0 of 1, small true, ok true
}

func TestBadTopsSizesAndIneligibleRowsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*engine.Requirement){
		"0 tops for 1 lists":       func(r *engine.Requirement) { r.Tops = nil },
		"k is 0":                   func(r *engine.Requirement) { r.Tops = []int{0} },
		"MinGroup is out of range": func(r *engine.Requirement) { r.MinGroup.Share = big.NewRat(1, 2) },
		"lists row 6":              func(r *engine.Requirement) { r.Groups[2].Rows = []int32{2, 6} },
	} {
		r := ratioOfThreeGroups()
		spoil(&r)
		_, err := engine.NewIndex(t.Context(), fourRankedOfSix(), engine.Oracle{Rules: []engine.Rule{r}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	if _, err := fourRankedOfSix().WithIneligible(-1); err == nil {
		t.Error("-1 ineligible rows are accepted")
	}
}
