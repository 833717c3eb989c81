package ext_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func readPlot(t *testing.T, db linked, arguments string) *element {
	t.Helper()
	return readMarkup(t, must(t, db, "SELECT fair_plot(%s)", arguments), svgElements)
}

func TestPlots(t *testing.T) {
	t.Parallel()
	const hostile = `<script>&"]]>`
	for _, columns := range []int{2, 3, 5} {
		t.Run(fmt.Sprint(columns, " columns"), func(t *testing.T) {
			db, w := link(t, newFile(t)), generated(200, columns)
			w.create(t, db)
			must(t, db, "ALTER TABLE t RENAME x0 TO `%s`", hostile)
			w.Cols = strings.Replace(w.Cols, "x0", "`"+hostile+"`", 1)
			must(t, db, w.buildSQL("cells=2000"))
			picture := readPlot(t, db, weightsSQL(w.Queries[0].Weights))
			for _, want := range []string{hostile, "x1", "query (fails)", "answer (passes)", "Answer: about"} {
				if !strings.Contains(picture.says("text"), want) {
					t.Errorf("the picture does not say %q", want)
				}
			}
			proves := func(picture *element) bool {
				return picture.all(".satisfactory") != nil || picture.all(".violating") != nil ||
					strings.Contains(picture.says("#legend text"), "(proved)")
			}
			if proves(picture) != (columns <= 3) {
				t.Errorf("the legend has %s", picture.texts("#legend text"))
			}
			// A sample proves nothing, and the picture must not look as if it did.
			must(t, db, w.buildSQL("cells=100, sample=50"))
			picture = readPlot(t, db, "'t_fair'")
			if proves(picture) || columns <= 3 && (picture.all(".mixed") == nil || picture.all(".query") != nil) {
				t.Errorf("the picture of a sample has %s", picture.texts("#legend text"))
			}
		})
	}
}

func (e *element) number(attribute string) float64 {
	x, _ := strconv.ParseFloat(e.attributes[attribute], 64)
	return x
}

// With four or more columns, each cell has the verdict that plain SQL gives its weights.
func TestPlotsOfManyColumnsAreTrue(t *testing.T) {
	t.Parallel()
	db, w := link(t, newFile(t)), generated(300, 6)
	w.create(t, db)
	must(t, db, w.buildSQL("cells=50"))
	format, statuses := w.scoreFormat(t, db), map[string]bool{}
	for _, q := range append(w.Queries[:3], query{Weights: []float64{0.1, 1, 2, 1, 3, 1}}) {
		a, from := w.ask(t, db, q.Weights, "1"), sumToOne(q.Weights)
		picture := readPlot(t, db, weightsSQL(q.Weights))
		cells, marked := picture.all(".cell"), 0
		statuses[a.Status] = true
		for i, cell := range cells {
			weights := slices.Clone(from)
			if a.Status == "adjusted" {
				for j, to := range sumToOne(a.Weights) {
					weights[j] += (to - from[j]) * float64(i) / float64(len(cells)-1)
				}
			}
			isQuery := slices.ContainsFunc(picture.all(".query"), func(mark *element) bool {
				x, y := mark.number("cx")-cell.number("x"), mark.number("cy")-cell.number("y")
				return x >= mark.number("r") && x+mark.number("r") <= cell.number("width") && y > 0 &&
					y < cell.number("height")
			})
			if perRow := len(cells) / len(from); isQuery {
				weights, marked = from, marked+1
			} else if a.Status != "adjusted" {
				own, share := i/perRow, (float64(i%perRow)+0.4714045207910317)/float64(perRow)
				for j := range weights {
					weights[j] *= (1 - share) / (1 - from[own])
				}
				weights[own] = share
			}
			want := map[bool]string{true: "cell passed", false: "cell failed"}[w.satisfies(t, db, format, weights)]
			if cell.attributes["class"] != want {
				t.Errorf("for %v, cell %d is %q, want %q", q.Weights, i, cell.attributes["class"], want)
			}
		}
		if want := map[string]int{"adjusted": 1, "unchanged": len(from)}[a.Status]; marked != want {
			t.Errorf("%v is marked in %d cells, want %d", q.Weights, marked, want)
		}
	}
	if !statuses["adjusted"] || !statuses["unchanged"] {
		t.Errorf("the statuses are only %v", statuses)
	}
}

func TestPlotsExplainAQueryThatFailsOnSatisfactoryGround(t *testing.T) {
	t.Parallel()
	db := link(t, newFile(t))
	// Rows 1 and 2 swap places at equal weights, where row 3 ties with both.
	must(t, db, "CREATE TABLE t AS SELECT column1 AS x, column2 AS y FROM (VALUES (2, 0), (0, 2), (1, 1))")
	must(t, db, "SELECT fair_index('t', 'x, y', 'count(x = 1) <= 0 IN TOP 1')")
	for weights, want := range map[string]bool{"'[1, 1]'": true, "'[1, 2]'": false} {
		text := readPlot(t, db, weights).says("text")
		if strings.Contains(text, "fails in a satisfactory area") != want {
			t.Errorf("the picture of %s says %s", weights, text)
		}
	}
}

func TestPlotsShowWhatLimitsExclude(t *testing.T) {
	t.Parallel()
	for _, columns := range []int{2, 3, 5} {
		db, w := link(t, newFile(t)), generated(200, columns)
		w.create(t, db)
		for oracle, want := range map[string]string{
			w.Oracle:                              "",
			w.Oracle + " AND weight(EACH) >= 15%": "outside the limits",
			"weight(x0) <= weight(x1)":            "outside the limits",
			"weight(EACH) >= 60%":                 "leave no weights at all",
			"count(g = 0) >= 1 WHERE score >= 0.4 PER rowid % 2 AND weight(x0) = 20%": "passes where tried",
		} {
			w.Oracle = oracle
			must(t, db, w.buildSQL("cells=500"))
			picture := readPlot(t, db, weightsSQL(w.Queries[0].Weights))
			covers := len(picture.all(".excluded")) > 1 // the legend has a swatch of its own
			text := picture.says("text")
			if covers != (want != "") || covers != strings.Contains(text, "outside the limits") ||
				columns <= 3 && !strings.Contains(text, want) {
				t.Errorf("the picture of %s in %d columns says %s, want %q", oracle, columns, text, want)
			}
		}
	}
}
