package plot

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
)

const quota = "count(g = 'a') >= 13 IN TOP 40"

var fewCells = engine.Options{Cells: 500}

// meetsQuota ranks the rows with a plain sort.
func meetsQuota(rows []pagetest.Row, weights []float64) bool {
	return pagetest.Count(pagetest.Ranked(rows, weights)[:40], "a") >= 13
}

// onFirst returns weights that favour the first column, and so fail the quota.
func onFirst(columns int) []float64 {
	return append([]float64{9}, slices.Repeat([]float64{1}, columns-1)...)
}

func drawn(t *testing.T, ix pagetest.Index, query []float64) *pagetest.Element {
	t.Helper()
	svg, err := Draw(t.Context(), Subject{Index: ix.Index, Columns: ix.Columns}, ix.Definition.Oracle, query)
	if err != nil {
		t.Fatal(err)
	}
	return pagetest.ReadPicture(t, svg)
}

func expectText(t *testing.T, picture *pagetest.Element, phrases ...string) {
	t.Helper()
	text := strings.Join(picture.Texts("text"), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("the picture does not say %q, only %s", phrase, text)
		}
	}
}

func claimsProof(picture *pagetest.Element) bool {
	return picture.All(".satisfactory") != nil || picture.All(".violating") != nil ||
		strings.Contains(picture.Says("#legend text"), "(proved)")
}

func TestOnlyMapsOfAllRowsClaimProof(t *testing.T) {
	const hostile = `<script>&"]]>`
	for _, columns := range []int{2, 3, 5} {
		rows := pagetest.RandomRows(200, columns)
		ix := pagetest.Build(t, rows, quota, fewCells)
		ix.Columns[0] = hostile
		picture := drawn(t, ix, onFirst(columns))
		expectText(t, picture, hostile, "x1", "query (fails)", "answer (passes)", "Answer: about")
		if claimsProof(picture) != (columns <= 3) {
			t.Errorf("the legend of %d columns has %s", columns, picture.Texts("#legend text"))
		}
		picture = drawn(t, pagetest.Build(t, rows, quota, engine.Options{Cells: 100, Sample: 50}), nil)
		if claimsProof(picture) || columns <= 3 && (picture.All(".mixed") == nil || picture.All(".query") != nil) {
			t.Errorf("the picture of a sample has %s", picture.Texts("#legend text"))
		}
	}
}

// numbersIn returns the whole numbers in each match of a pattern, in the data of some paths.
func numbersIn(paths []*pagetest.Element, pattern string) (matches [][]float64) {
	for _, path := range paths {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(path.Attributes["d"], -1) {
			var numbers []float64
			for _, text := range match[1:] {
				x, _ := strconv.ParseFloat(text, 64)
				numbers = append(numbers, x)
			}
			matches = append(matches, numbers)
		}
	}
	return matches
}

func TestTheStripAgreesWithAPlainSort(t *testing.T) {
	const left, span = 70, 640
	rows := pagetest.RandomRows(200, 2)
	picture := drawn(t, pagetest.Build(t, rows, quota, engine.Options{}), nil)
	for class, want := range map[string]bool{".satisfactory": true, ".violating": false} {
		stretches := numbersIn(picture.All(class), `M(\d+) \d+H(\d+)`)
		if stretches == nil {
			t.Errorf("nothing is %s", class)
		}
		for _, stretch := range stretches {
			for x := stretch[0] + 0.5; x < stretch[1]; x++ {
				share := (x - left) / span
				if meetsQuota(rows, []float64{share, 1 - share}) != want {
					t.Fatalf("a first weight of %v is drawn as %s", share, class)
				}
			}
		}
	}
}

func TestTheTriangleAgreesWithAPlainSort(t *testing.T) {
	const left, side = 80, 600
	height := side * math.Sqrt(3) / 2
	rows := pagetest.RandomRows(100, 3)
	picture := drawn(t, pagetest.Build(t, rows, quota, fewCells), nil)
	bottom := numbersIn(picture.All("clipPath path"), `^M[\d.]+ ([\d.]+)`)[0][0]
	for class, want := range map[string]bool{".satisfactory": true, ".violating": false, ".tried": true} {
		tested := 0
		for _, run := range numbersIn(picture.All(class), `M(\d+) (\d+)h\d+v(\d+)`) {
			half := run[2] / 2
			third := (bottom - run[1] - half) / height
			second := (run[0]+half-left)/side - third/2
			// The outline is written to a tenth of a pixel, which can move a square's centre across a border.
			near := func(change float64) bool {
				return meetsQuota(rows, []float64{1 - second - third - change/2, second - change/2, third + change})
			}
			if min(1-second-third, second, third) < 0.001 || near(-1e-4) != near(1e-4) {
				continue
			}
			tested++
			if near(0) != want {
				t.Errorf("the square at %v is drawn as %s", run[:2], class)
			}
		}
		if tested == 0 {
			t.Errorf("nothing is %s", class)
		}
	}
}

// isMarked reports whether the query's mark lies wholly within a cell's width.
func isMarked(picture, cell *pagetest.Element) bool {
	return slices.ContainsFunc(picture.All(".query"), func(mark *pagetest.Element) bool {
		x, y := mark.Number("cx")-cell.Number("x"), mark.Number("cy")-cell.Number("y")
		radius := mark.Number("r")
		return radius <= x && x+radius <= cell.Number("width") && 0 < y && y < cell.Number("height")
	})
}

func TestCellsOfManyColumnsAgreeWithAPlainSort(t *testing.T) {
	const columns = 6
	rows := pagetest.RandomRows(300, columns)
	ix := pagetest.Build(t, rows, quota, engine.Options{Cells: 50})
	check := func(query []float64, wantMarks int, weightsAt func(cell, cells int) []float64) {
		picture := drawn(t, ix, query)
		cells := picture.All(".cell")
		marks := 0
		for i, cell := range cells {
			weights := weightsAt(i, len(cells))
			if isMarked(picture, cell) {
				weights = query
				marks++
			}
			if got := cell.Attributes["class"]; got != "cell "+verdictClass(meetsQuota(rows, weights)) {
				t.Errorf("for %v, cell %d is %q", query, i, got)
			}
		}
		if marks != wantMarks {
			t.Errorf("%v is marked in %d cells, want %d", query, marks, wantMarks)
		}
	}

	failing := Shares(onFirst(columns))
	answer, err := ix.Closest(t.Context(), engine.NewQuery(failing...))
	if err != nil || answer.Status != engine.Adjusted {
		t.Fatalf("the answer is %v (%v)", answer, err)
	}
	check(failing, 1, func(cell, cells int) (weights []float64) {
		for j, from := range failing {
			weights = append(weights, from+(answer.Weights[j]-from)*float64(cell)/float64(cells-1))
		}
		return weights
	})

	passing := Shares([]float64{1, 9, 2, 1, 3, 1})
	check(passing, columns, func(cell, cells int) (weights []float64) {
		perRow := cells / columns
		changed, share := cell/perRow, (float64(cell%perRow)+offCentre)/float64(perRow)
		for _, w := range passing {
			weights = append(weights, w*(1-share)/(1-passing[changed]))
		}
		weights[changed] = share
		return weights
	})
}

func TestAQueryThatFailsInASatisfactoryAreaIsExplained(t *testing.T) {
	// The first two rows swap places at equal weights, where the third ties with both.
	rows := slices.Concat(pagetest.Rows(1, "a", 2, 0), pagetest.Rows(1, "a", 0, 2), pagetest.Rows(1, "b", 1, 1))
	ix := pagetest.Build(t, rows, "count(g = 'b') <= 0 IN TOP 1", engine.Options{})
	const note = "fails in a satisfactory area"
	expectText(t, drawn(t, ix, []float64{1, 1}), note)
	if text := drawn(t, ix, []float64{1, 2}).Says("text"); strings.Contains(text, note) {
		t.Errorf("the picture of weights that pass says %s", text)
	}
}

func TestLimitsAreShown(t *testing.T) {
	for _, columns := range []int{2, 3, 5} {
		for oracle, want := range map[string]string{
			quota:                              "",
			quota + " AND weight(EACH) >= 15%": "outside the limits",
			"weight(x0) <= weight(x1)":         "outside the limits",
			"weight(EACH) >= 60%":              "leave no weights at all",
			"count(g = 'a') >= 1 WHERE score >= 0.4 PER l AND weight(x0) = 20%": "passes where tried",
		} {
			ix := pagetest.Build(t, pagetest.RandomRows(200, columns), oracle, fewCells)
			picture := drawn(t, ix, onFirst(columns))
			isCovered := len(picture.All(".excluded")) > 1 // the legend has a swatch of its own
			text := picture.Says("text")
			if isCovered != (want != "") || isCovered != strings.Contains(text, "outside the limits") {
				t.Errorf("the picture of %s in %d columns says %s", oracle, columns, text)
			}
			if columns <= 3 {
				expectText(t, picture, want)
			}
		}
	}
}

func TestARatiosLineIsAtTheLeastCountThatPasses(t *testing.T) {
	// Of two groups of 100, 18 against 22 is the first split of a top of 40 with a ratio of 0.8.
	rows := pagetest.RandomRows(300, 2)
	rows = slices.DeleteFunc(rows, func(row pagetest.Row) bool { return row.Group == "c" })
	picture := drawn(t, pagetest.Build(t, rows, "impact_ratio(EACH g) >= 0.8 IN TOP 40", engine.Options{}), nil)
	labels := picture.Texts(".halo")
	if !slices.Equal(labels, []string{"at least 18", "at least 18"}) {
		t.Errorf("the bounds are %q", labels)
	}
}

func TestTiesAreBlamedOnlyWhereTheyDecide(t *testing.T) {
	// Groups a and b tie for the last two places of the top, under weights that are all alike.
	rows := slices.Concat(pagetest.Rows(1, "a", 3, 0, 0, 0), pagetest.Rows(1, "b", 0, 3, 0, 0),
		pagetest.Rows(1, "b", 0, 0, 3, 0), pagetest.Rows(1, "c", 0, 0, 0, 0))
	for oracle, want := range map[string]bool{
		"count(g = 'a') >= 1 IN TOP 2 AND weight(EACH) = 25%": true,
		"count(EACH g) >= 1 IN TOP 2":                         false,
	} {
		text := drawn(t, pagetest.Build(t, rows, oracle, fewCells), nil).Says("text")
		if strings.Contains(text, "fails on ties") != want {
			t.Errorf("the picture of %s says %s", oracle, text)
		}
	}
}

func TestAProofThatNonePassSaysWhatItCovers(t *testing.T) {
	for oracle, want := range map[string]string{
		"count(g = 'a') >= 9 IN TOP 9":         "proved that no weights that use every column satisfy",
		"count(g = 'a') >= 9 WHERE score >= 1": "proved that no weights satisfy",
	} {
		expectText(t, drawn(t, pagetest.Build(t, pagetest.RandomRows(30, 2), oracle, fewCells), onFirst(2)), want)
	}
}

func TestCountsThatFailAreDrawnFirst(t *testing.T) {
	var rules []string
	for k := 1; k <= 20; k++ {
		rules = append(rules, fmt.Sprintf("count(g = 'b') >= 0 IN TOP %d", k))
	}
	oracle := strings.Join(append(rules, quota), " AND ")
	picture := drawn(t, pagetest.Build(t, pagetest.RandomRows(100, 2), oracle, fewCells), onFirst(2))
	expectText(t, picture, "Only 12 of the 21 counts are drawn", "at least 13")
}

func TestCellsAreAskedForOnlyForAMap(t *testing.T) {
	failure := errors.New("interrupted")
	for columns, want := range map[int]error{3: failure, 4: nil} {
		ix := pagetest.Build(t, pagetest.RandomRows(60, columns), quota, engine.Options{Cells: 10})
		subject := Subject{Index: ix.Index, Columns: ix.Columns}
		subject.WithCells = func(context.Context) (*engine.Index, error) { return nil, failure }
		if _, err := Draw(t.Context(), subject, quota, nil); !errors.Is(err, want) {
			t.Errorf("with %d columns the error is %v, want %v", columns, err, want)
		}
	}
}
