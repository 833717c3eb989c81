package engine_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// Two rows of four are in the group, and all tie, so each place of a drawn table is the toss of a coin.
func TestAWordingRestatesARuleForOtherTables(t *testing.T) {
	zeros := make([]float64, 4)
	table, err := engine.NewTable([]engine.Column{{Name: "a", Values: zeros}, {Name: "b", Values: zeros}}, engine.Raw)
	if err != nil {
		t.Fatal(err)
	}
	group := &engine.Group{Name: "g", Rows: []int32{0, 2}}
	index, err := engine.DecodeHints(table, engine.Oracle{Rules: []engine.Rule{engine.AtLeast("g", group, 1, 2)}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	half := big.NewRat(1, 2)
	for _, c := range []struct {
		name    string
		wording engine.Wording
		want    float64
	}{
		{name: "1 of 2", want: 3.0 / 4},
		{name: "1 of 3", wording: engine.Wording{Top: 3}, want: 7.0 / 8},
		{name: "1 of 4", wording: engine.Wording{TopShare: half}, want: 15.0 / 16},
		{name: "2 of 4", wording: engine.Wording{TopShare: half, Min: &engine.Bound{Share: half}}, want: 11.0 / 16},
		{name: "2 of 2", wording: engine.Wording{Min: &engine.Bound{Share: half}, Strict: true}, want: 1.0 / 4},
	} {
		forecast, err := engine.NewForecast(t.Context(), index, []engine.Wording{c.wording})
		if err != nil {
			t.Fatal(err)
		}
		got, err := forecast.Chance(t.Context(), []float64{1, 1}, 8)
		if err != nil || math.Abs(got-c.want) > 0.02 {
			t.Errorf("%s: a chance of %g, and the error %v; want %g", c.name, got, err, c.want)
		}
	}
	for _, wordings := range [][]engine.Wording{{{Top: -1}}, {{Proportion: 0.5}}, {{}, {}}} {
		if _, err := engine.NewForecast(t.Context(), index, wordings); err == nil {
			t.Errorf("%+v is not refused", wordings)
		}
	}
}
