package report

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

var even = []float64{1, 1}

func subjectOf(t *testing.T, rows []pagetest.Row, oracle string) Subject {
	t.Helper()
	return subjectOfIndex(pagetest.Build(t, rows, oracle, engine.Options{Cells: 200}))
}

func subjectOfIndex(ix pagetest.Index) Subject {
	subject := Subject{
		Definition: ix.Definition,
		Index:      ix.Index,
		Table:      ix.Table,
		Name:       "t",
		Key:        func(row int) value.Value { return value.OfInt(int64(row)) },
		SQL:        pagetest.Source{},
	}
	for j, scale := range ix.Table.Scales() {
		subject.Columns = append(subject.Columns, Column{Name: ix.Columns[j], Least: scale.Worst, Greatest: scale.Best})
	}
	return subject
}

func written(t *testing.T, subject Subject, request Request) *pagetest.Element {
	t.Helper()
	page, err := Write(t.Context(), subject, request)
	if err != nil {
		t.Fatal(err)
	}
	return pagetest.ReadPage(t, page)
}

// pageOf returns the report on some current weights.
func pageOf(t *testing.T, rows []pagetest.Row, oracle string, weights []float64) *pagetest.Element {
	t.Helper()
	return written(t, subjectOf(t, rows, oracle), Request{Current: weights})
}

// expect checks that part of a page has some phrases, and none of those that start with "not: ".
func expect(t *testing.T, page *pagetest.Element, path string, phrases ...string) {
	t.Helper()
	text := page.Says(path)
	for _, phrase := range phrases {
		bare, isUnwanted := strings.CutPrefix(phrase, "not: ")
		if strings.Contains(text, bare) == isUnwanted {
			t.Errorf("%s says %q, want %q", path, text, phrase)
		}
	}
}

func TestTheCountNeededForARatioIsTheLeastThatPasses(t *testing.T) {
	const k = 60
	rows := pagetest.RandomRows(300, 2)
	for i := range rows {
		if rows[i].Group == "c" {
			rows[i].Group = "b"
		}
	}
	weights := []float64{9, 1}
	have := pagetest.Count(pagetest.Ranked(rows, weights)[:k], "a")
	least := 0
	for 10*least*200 < 9*(k-least)*100 { // of 100 in group a, and 200 in group b
		least++
	}
	page := pageOf(t, rows, "impact_ratio(EACH g) >= 0.9 IN TOP 60", weights)
	needs := fmt.Sprint("needs at least ", least)
	expect(t, page, "header p", fmt.Sprintf("put %d candidates whose g is “a” in the top 60", have),
		fmt.Sprintf("That is %d.0%% of the group", have), "The rule needs at least 90%.")
	expect(t, page.All("#counts tbody tr")[0], "td", fmt.Sprint(least-have, " too few"), needs)
	expect(t, page, "#map text", fmt.Sprint("at least ", least))
}

func TestACountThatIsEnoughBesideOtherRatesIsNotCalledTooFew(t *testing.T) {
	// Group a has its even share of the top, but b has taken places from c.
	rows := slices.Concat(
		pagetest.Rows(10, "a", 1), pagetest.Rows(10, "a", 0),
		pagetest.Rows(15, "b", 1), pagetest.Rows(5, "b", 0),
		pagetest.Rows(5, "c", 1), pagetest.Rows(15, "c", 0))
	page := pageOf(t, rows, "impact_ratio(EACH g) >= 0.8 IN TOP 30", []float64{1})
	line := page.All("#counts tbody tr")[0]
	expect(t, line, "td", "rate too low", "needs at least 80% of the highest rate, 75.0%", "not: too few")
	if line.All(".gauge u") != nil {
		t.Error("the gauge has a tick that the count is past")
	}
	expect(t, page, ".tiles", "33.3%")
}

func TestTiesAreBlamedOnlyWhereTheyDecide(t *testing.T) {
	// Groups a and b tie for the last four places. Group c has one place however they fall.
	rows := slices.Concat(
		pagetest.Rows(3, "a", 9, 9), pagetest.Rows(1, "c", 8, 8), pagetest.Rows(4, "a", 5, 5),
		pagetest.Rows(4, "b", 6, 4), pagetest.Rows(1, "c", 1, 0), pagetest.Rows(1, "c", 0, 1))
	const tiedRule = "count(g = 'b') >= 2 IN TOP 8"

	page := pageOf(t, rows, tiedRule, even)
	expect(t, page, "header p", "put from 0 to 4 candidates whose g is “b”", "Ties at the cut-off decide")
	expect(t, page, "#counts td", "ties can break it")
	expect(t, page, "#proof li", "at least when ties fall badly")
	expect(t, page, "#check li", "unless ties happen to fall well")

	for _, oracle := range []string{"count(EACH g) >= 2 IN TOP 8", tiedRule + " AND count(g = 'c') >= 2 IN TOP 8"} {
		page = pageOf(t, rows, oracle, even)
		expect(t, page, "header p", "put 1 candidate whose g is “c” in the top 8", "not: Ties", "not: tied")
		expect(t, page, ".tiles", "whose g is “c”")
		expect(t, page, "#proof li", "do not meet the rule", "not: ties fall badly")
		expect(t, page, "#check li", "some row has 0.", "not: unless ties")
	}
}

func TestATinyGroupThatDecidesARatioIsNamed(t *testing.T) {
	const oracle = "impact_ratio(EACH g) >= 0.8 IN TOP 30"
	others := pagetest.RandomRows(90, 2)
	for score, want := range map[float64]string{
		2:  "highest rate is that of only 1 candidate whose g is “x”, with 1 selected",
		-1: "low rate is that of only 1 candidate whose g is “x”, with 0 selected",
	} {
		page := pageOf(t, slices.Concat(others, pagetest.Rows(1, "x", score, score)), oracle, even)
		expect(t, page, "header p", want)
		expect(t, page, "#counts .note", want)
	}
	expect(t, pageOf(t, others, oracle, []float64{9, 1}), "main", "not: so small a group")
}

func TestThePageSaysWhatProofsCover(t *testing.T) {
	const inTop, atMark = "count(g = 'a') >= 9 IN TOP 9", "count(g = 'a') >= 9 WHERE score >= 0.9"
	for oracle, want := range map[string]string{
		inTop:                             "weights that use every column",
		inTop + " AND weight(x0) >= 10%":  "weights that use every column which the limits allow",
		inTop + " AND " + atMark:          "weights that use every column and put no score exactly on a pass mark",
		atMark:                            "weights",
		atMark + " AND weight(x0) >= 10%": "weights",
		"weight(EACH) >= 60%":             "weights",
	} {
		page := pageOf(t, pagetest.RandomRows(30, 2), oracle, even)
		expect(t, page, "header p", "It is proved that no "+want+" pass.", "not: count(", "not: weight(")
		expect(t, page, ".proved li", "No "+want+" meet the rule")
		if want == "weights" {
			expect(t, page, "#proof .note", "cover all of them")
		} else {
			expect(t, page, "#proof .note", "cover only "+want+".")
		}
	}
}

func TestAnObstacleNamesRulesAndGroupsAsThePageDoes(t *testing.T) {
	oracle := "weight(x0) >= 10% AND count(EACH g) >= 6 IN TOP 15 PER l"
	page := pageOf(t, pagetest.RandomRows(30, 2), oracle, even)
	expect(t, page, "header p", "Rule 2, for the group whose g is “a” in the list where l is “p”, cannot be met")
}

func TestWeightsThatPassOnlyByPartingTiesAtTheMarkSaySo(t *testing.T) {
	// Two of group b average exactly the mark.
	rows := slices.Concat(
		pagetest.Rows(1, "b", 80, 60), pagetest.Rows(1, "b", 60, 80), pagetest.Rows(1, "b", 90, 90),
		pagetest.Rows(1, "a", 95, 85), pagetest.Rows(1, "a", 50, 40))
	const parting = " weights pass only by parting candidates who tie at the pass mark: they fail 1 who scores"
	subject := subjectOf(t, rows, "share(g = 'a') >= 30% WHERE score >= 70")
	page := written(t, subject, Request{Current: even})
	expect(t, page, "header p", "among the 4 who reach the pass mark", "The proposed"+parting, "not: Ties")
	page = written(t, subject, Request{Current: even, Chosen: []float64{0.51, 0.49}})
	expect(t, page, "header p", "The chosen"+parting)
	page = written(t, subject, Request{Current: []float64{0.6, 0.4}})
	expect(t, page, "header p", "No change is needed.", "not: part")
}

func TestEachKindOfFailureHasItsSentence(t *testing.T) {
	rows := slices.Concat(pagetest.Rows(3, "b", 3), pagetest.Rows(2, "a", 2), pagetest.Rows(5, "b", 1))
	for oracle, want := range map[string]struct{ verdict, badge string }{
		"count(g = 'b') <= 1 IN TOP 3":  {verdict: "The rule allows at most 1.", badge: "2 too many"},
		"count(g = 'a') >= 3 IN TOP 5":  {verdict: "at least 3, but the group has only 2.", badge: "1 too few"},
		"share(g = 'a') = 50% IN TOP 5": {verdict: "No whole number meets the rule there.", badge: "no count fits"},
		"passes(SELECT 1) IN TOP 2":     {verdict: "the top 2 does not pass the test of the rule", badge: "fails"},
		"weight(x0) <= 50%":             {verdict: "are outside the limit that the rule sets.", badge: "broken"},
		"share(g = 'a') > 0 WHERE score >= 9": {
			verdict: "nobody reaches the pass mark of the rule.", badge: "nobody reaches the mark",
		},
		"share(g = 'a') >= 40% IN EVERY PREFIX OF TOP 5": {
			verdict: "put 0 candidates whose g is “a” in the top 3. The rule needs at least 1.",
			badge:   "fails at place 3",
		},
	} {
		page := pageOf(t, rows, oracle, []float64{1})
		expect(t, page, "header p", want.verdict)
		expect(t, page, "#counts .no", want.badge)
	}
}

func TestCountsAndMovesAgreeWithAPlainSort(t *testing.T) {
	const k = 30
	rows := pagetest.RandomRows(120, 3)
	for i := range rows {
		rows[i].List = fmt.Sprint(i) // to tell the rows apart after sorting
	}
	request := Request{Current: []float64{5, 1, 1}, Chosen: []float64{1, 2, 1}}
	before, after := pagetest.Ranked(rows, request.Current)[:k], pagetest.Ranked(rows, request.Chosen)[:k]
	page := written(t, subjectOf(t, rows, "count(EACH g) >= 5 IN TOP 30"), request)

	var want []string
	for _, group := range []string{"a", "b", "c"} {
		want = append(want, fmt.Sprint(pagetest.Count(before, group), " selected"))
		want = append(want, fmt.Sprint(pagetest.Count(after, group), " selected"))
	}
	if got := page.Texts("#counts .count"); !slices.Equal(got, want) {
		t.Errorf("the counts are %q, want %q", got, want)
	}
	onlyIn := func(these, others []pagetest.Row) (keys []string) {
		for _, row := range these {
			if !slices.ContainsFunc(others, func(other pagetest.Row) bool { return other.List == row.List }) {
				keys = append(keys, row.List)
			}
		}
		return keys
	}
	for path, want := range map[string][]string{".in li": onlyIn(after, before), ".out li": onlyIn(before, after)} {
		if got := page.Texts(path); want == nil || !slices.Equal(got, want) {
			t.Errorf("%s has %q, want %q", path, got, want)
		}
	}
}

func TestHeadlines(t *testing.T) {
	passing, failing := []float64{1, 9}, []float64{9, 1}
	subject := subjectOf(t, pagetest.RandomRows(90, 2), "count(g = 'a') >= 10 IN TOP 30")
	const meet, miss = "The current weights meet the rule.", "The current weights do not meet the rule."
	for _, c := range []struct {
		current, chosen []float64
		mood, want      string
	}{
		{current: passing, mood: ".good", want: meet},
		{current: passing, chosen: passing, mood: ".good", want: meet},
		{current: passing, chosen: []float64{1, 8}, mood: ".good", want: meet + " So do the chosen weights."},
		{current: passing, chosen: failing, mood: ".bad", want: meet + " The chosen weights do not."},
		{current: failing, mood: ".change", want: miss + " The proposed weights do."},
		{current: failing, chosen: failing, mood: ".bad", want: miss},
		{current: failing, chosen: []float64{8, 1}, mood: ".bad", want: miss + " Nor do the chosen weights."},
	} {
		request := Request{Current: c.current, Chosen: c.chosen}
		if got := written(t, subject, request).Says(c.mood + " h1"); got != c.want {
			t.Errorf("for %v, the %s headline is %q, want %q", request, c.mood, got, c.want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const turnsTextAround = "\u202e"
	hostile := pagetest.Hostile + turnsTextAround
	rows := pagetest.RandomRows(60, 2)
	for i := range rows {
		rows[i].Group += hostile
		rows[i].List += hostile
	}
	subject := subjectOf(t, rows, "count(EACH g) >= 4 IN TOP 15 PER l")
	request := Request{Current: []float64{9, 1}, Chosen: even}
	if written(t, subject, request).All("#warnings") != nil {
		t.Error("a page with no warnings has a place for them")
	}
	request.Options = Options{Title: hostile, Date: hostile, Labels: map[string]string{"x1": hostile, "g": hostile}}
	subject.Name = hostile
	subject.Columns[0].Name = hostile
	subject.Warnings = []string{hostile}
	subject.Key = func(int) value.Value { return value.OfText(hostile) }
	page := written(t, subject, request)
	for _, path := range []string{
		"head title", ".kicker", "header p", "#warnings", ".weights", ".formula", "#counts", ".keys",
		".subject", "#rules", "#impact",
	} {
		expect(t, page, path, pagetest.Hostile, "not: "+turnsTextAround)
	}
	if parts := page.All("main")[0].Children; parts[1].Attributes["id"] != "warnings" {
		t.Errorf("%s follows the verdict, and not the warnings", parts[1].Text)
	}
}

func TestTheCostOfAHugeTableIsLeftOut(t *testing.T) {
	if testing.Short() {
		t.Skip("the table is large")
	}
	rows := pagetest.RandomRows(quickTradeoffRows+1, quickTradeoffColumns+1)
	ix := pagetest.Build(t, rows, "count(g = 'a') <= 10 IN TOP 10", engine.Options{Cells: 1, Sample: 20})
	page := written(t, subjectOfIndex(ix), Request{Current: []float64{1, 2, 3, 4}})
	expect(t, page, "#cost p", "fair_tradeoff")
	if page.All("#map svg") == nil {
		t.Error("the map is left out too")
	}
}

func TestErrorsAreReturned(t *testing.T) {
	subject := subjectOf(t, pagetest.RandomRows(30, 2), "count(g = 'a') >= 1 IN TOP 9")
	_, err := Write(t.Context(), subject, Request{Current: even, Chosen: []float64{1}})
	if err == nil || !strings.HasPrefix(err.Error(), "in the chosen weights: ") {
		t.Errorf("for too few chosen weights the error is %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Write(ctx, subject, Request{Current: even}); !errors.Is(err, context.Canceled) {
		t.Errorf("after an interrupt the error is %v", err)
	}
}
