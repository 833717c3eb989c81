package report

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
)

func TestTheProposalIsTheNearestInWholePercentages(t *testing.T) {
	rows := pagetest.RandomRows(90, 2)
	first := 90
	for pagetest.Count(pagetest.Ranked(rows, []float64{float64(first), float64(100 - first)})[:30], "a") < 10 {
		first--
	}
	page := pageOf(t, rows, "count(g = 'a') >= 10 IN TOP 30", []float64{9, 1})
	want := []string{"", "90%", fmt.Sprint(first, "%"), fmt.Sprint("−", 90-first)}
	if got := page.All(".weights tbody tr")[0].Texts("td"); !slices.Equal(got, want) {
		t.Errorf("the first weight reads %q, want %q", got, want)
	}
	expect(t, page, "header p", "smallest change in whole percentages that meets the rule")
}

func TestARuleOutOfReachShowsTheBestThatCanBeHad(t *testing.T) {
	rows := pagetest.RandomRows(90, 2)
	most, bestRatio := 0, 0.0
	for step := 1.0; step < 5000; step++ {
		top := pagetest.Ranked(rows, []float64{step, 5000 - step})[:30]
		counts := []int{pagetest.Count(top, "a"), pagetest.Count(top, "b"), pagetest.Count(top, "c")}
		most = max(most, counts[0])
		bestRatio = max(bestRatio, float64(slices.Min(counts))/float64(slices.Max(counts)))
	}
	page := pageOf(t, rows, "count(g = 'a') >= 29 IN TOP 30", []float64{9, 1})
	expect(t, page, "header p", "as close as any can", fmt.Sprintf("The best weights put %d candidates", most))
	expect(t, page, ".weights thead", "Best", "not: Proposed")

	page = pageOf(t, rows, "count(g = 'a') >= 29 IN TOP 30 AND impact_ratio(EACH g) >= 0 IN TOP 30", []float64{9, 1})
	expect(t, page, "header p", fmt.Sprintf("The best weights put %d candidates", most))

	page = pageOf(t, rows, "impact_ratio(EACH g) >= 0.99 IN TOP 30", []float64{9, 1})
	expect(t, page, "header p", "The best weights", fmt.Sprintf("a ratio of %.1f%%", math.Floor(1000*bestRatio)/10))
	var costs []string
	for _, row := range page.All(".levels tbody tr") {
		costs = append(costs, row.Says("td"))
	}
	if len(costs) < 2 || len(slices.Compact(slices.Clone(costs))) != len(costs) {
		t.Errorf("the table of costs has the rows %q", costs)
	}
}

func TestAPassMarkSaysHowManyPass(t *testing.T) {
	// The second column evens out the rates by failing most of both groups.
	rows := slices.Concat(
		pagetest.Rows(1, "a", 9, 9), pagetest.Rows(3, "a", 9, 0), pagetest.Rows(6, "a", 0, 0),
		pagetest.Rows(1, "b", 9, 9), pagetest.Rows(8, "b", 9, 0), pagetest.Rows(1, "b", 0, 0))
	page := pageOf(t, rows, "impact_ratio(EACH g) >= 0.8 WHERE score >= 7", []float64{0.9, 0.1})
	expect(t, page, "header", "13 reach the pass mark of 7 under the current weights, and 2 under the proposed",
		"whose g is “a” then pass: their number falls from 4 to 1")
	expect(t, page, "#cost", "Selected", "not: Score kept")
	want := []string{"Current", "4 of 10", "40.0%", "", "44.4%", "−2.34", "0.057"}
	if got := page.All("#impact tbody tr")[0].Texts("td"); !slices.Equal(got, want) {
		t.Errorf("the first rates read %q, want %q", got, want)
	}
}

func TestRoundingShowsAMiss(t *testing.T) {
	rows := slices.Concat(pagetest.Rows(1999, "a", 2), pagetest.Rows(3002, "b", 1))
	expect(t, pageOf(t, rows, "share(g = 'a') >= 40% IN TOP 5000", []float64{1}), "#counts td", "39.9%")
	page := pageOf(t, pagetest.RandomRows(9, 2), "weight(x0) >= 10%", []float64{9.99996, 90.00004})
	expect(t, page, ".weights td", "9.99996%")
}

func TestPublishableSteps(t *testing.T) {
	for total, want := range map[float64]float64{0: 0.01, 1: 0.01, 3: 0.1, 10: 1, 40: 1, 1000: 1} {
		if got := publishableSteps(total)[0]; got != want {
			t.Errorf("the coarsest step of %v is %v, want %v", total, got, want)
		}
	}
}
