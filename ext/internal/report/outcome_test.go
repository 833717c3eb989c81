package report

import (
	"math"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

func TestEachSetOfWeightsShowsWhatItPredicts(t *testing.T) {
	rows := slices.Concat(
		pagetest.Rows(1, "b", 4, 1), pagetest.Rows(1, "b", 3, 2),
		pagetest.Rows(1, "a", 2, 3), pagetest.Rows(1, "a", 1, 4))
	subject := subjectOf(t, rows, "count(g = 'a') >= 1 IN TOP 2")
	request := Request{Current: []float64{9, 1}, Chosen: []float64{1, 9}}
	if written(t, subject, request).All("#outcome") != nil {
		t.Error("a page with no outcome has a place for one")
	}
	subject.Definition.Outcome = &sql.Outcome{Rule: sql.Rule{Group: []sql.Expression{{Text: "grade"}}}}
	subject.Outcome = &engine.Outcome{Values: []float64{40, 30, 20, math.NaN()}}
	page := written(t, subject, request)
	want := []string{"2 of 2", "35", "+1.000", "1 of 2", "20", "−1.000"}
	if got := page.Texts("#outcome td"); !slices.Equal(got, want) {
		t.Errorf("the outcomes read %q, want %q", got, want)
	}
	expect(t, page, "header p",
		"average grade of those selected is 35 under the current weights and 20 under the chosen")
	expect(t, page.All(".levels tbody tr")[0], "td", "35")
}
