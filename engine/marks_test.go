package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// open returns the exam's index in one of the ways that users get one, perhaps under a query's own limit.
func (e *exam) open(t *testing.T, rng *rand.Rand) *Index {
	options := Options{Cells: []int{0, 0, 1, 9, 60}[rng.IntN(5)]}
	var ix *Index
	var err error
	switch rng.IntN(4) {
	case 0:
		ix, err = DecodeHints(e.table, e.oracle, nil)
	case 1:
		ix, err = Build(t.Context(), e.table, e.oracle, options)
	default:
		ix = e.build(t, options)
	}
	if err == nil && rng.IntN(4) == 0 {
		ix, err = ix.With(e.drawLimit(rng))
	}
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

func printed(weights []float64) []float64 {
	weights = slices.Clone(weights)
	for j, w := range weights {
		weights[j], _ = strconv.ParseFloat(strconv.FormatFloat(w, 'g', 15, 64), 64)
	}
	return weights
}

func TestAnswersAtMarksAgreeWithEveryVertexEdgeAndRegion(t *testing.T) {
	eachSeed(t, 1000, func(t *testing.T, rng *rand.Rand) {
		e := randomExam(t, rng, 2+rng.IntN(2))
		ix := e.open(t, rng)
		vertices, arcs := e.passing()
		for _, v := range vertices {
			if got, err := ix.Check(t.Context(), v.floats()[:e.width]); err != nil || got != e.passes(v) {
				t.Fatalf("Check(%v) = %v, %v on %v", v, got, err, e.gains)
			}
			if state, _ := ix.StateAt(v.floats()[:e.width]); state == Violating && e.passes(v) {
				t.Fatalf("%v passes in a violating cell of %v", v, e.gains)
			}
		}
		for range 4 {
			q := e.drawWeights(rng)
			nearest, region := math.Inf(1), math.Inf(1)
			for _, arc := range arcs {
				nearest = min(nearest, arc.angleFrom(q))
				if arc.ofRegion {
					region = min(region, arc.angleFrom(q))
				}
			}
			a := ask(t, ix, NewQuery(q.floats()[:e.width]...))
			_, onBorder := e.planeThrough(a.Weights, e.markPlanes)
			fault := ""
			switch {
			case a.Status == Unknown,
				e.passes(q) != (a.Status == Unchanged),
				(len(arcs) == 0) != (a.Status == Unsatisfiable):
				fault = "has the wrong status"
			case a.Status != Adjusted:
			case !e.passes(e.sides(printed(a.Weights), vertices)):
				fault = "fails"
			case math.Abs(a.Angle-nearest) > 1.1e-6 || a.LowerBound > nearest+1e-9 || a.Angle-a.LowerBound > 1.1e-6:
				fault = "is not proved nearest"
			case onBorder && region < nearest+1e-9 && !e.hasLimits && !slices.Contains(a.Weights, 0):
				fault = "is on a border, though a region is as near"
			}
			if fault != "" {
				t.Fatalf("%v: %+v %s. The nearest is at %v in %v under %+v", q, a, fault, nearest, e.gains, ix.rules)
			}
		}
	})
}

func TestRoundAnswersAtMarksAgreeWithTryingTheWholeGrid(t *testing.T) {
	eachSeed(t, 400, func(t *testing.T, rng *rand.Rand) {
		e := randomExam(t, rng, 2+rng.IntN(2))
		ix := e.open(t, rng)
		query := NewQuery(e.drawWeights(rng).floats()[:e.width]...)
		query.Round = true
		query.Digits = rng.IntN(5 - e.width)
		total := math.Pow10(query.Digits)
		passes := func(w []float64) bool {
			var numbers whole
			for j, x := range w {
				numbers[j] = int64(math.Round(x * total))
			}
			return e.passes(numbers)
		}
		nearest := math.Inf(1)
		for _, w := range gridPoints(e.width, int(total)) {
			if passes(w) {
				nearest = min(nearest, angleBetween(query.Weights, w))
			}
		}
		_, arcs := e.passing()
		a := ask(t, ix, query)
		right := a.Weights != nil && passes(a.Weights) &&
			math.Abs(a.Angle-nearest) < 1e-6 && a.LowerBound < nearest+1e-9
		if len(arcs) == 0 {
			right = a.Status == Unsatisfiable
		} else if math.IsInf(nearest, 1) {
			right = a.Status == TooCoarse
		}
		if !right {
			t.Fatalf("%+v: %+v, but the nearest is at %v in %v under %+v", query, a, nearest, e.gains, e.oracle)
		}
	})
}

// rawIndex returns the index of some rows, scored as they stand.
func rawIndex(t *testing.T, rows [][]float64, rules ...Rule) *Index {
	columns := make([]Column, len(rows[0]))
	for _, row := range rows {
		for j, v := range row {
			columns[j].Values = append(columns[j].Values, v)
		}
	}
	table, err := NewTable(columns, Raw)
	if err != nil {
		t.Fatal(err)
	}
	return problem{table: table, oracle: Oracle{Rules: rules}}.build(t, Options{})
}

// firstRowsReach asks for from least to most of the first n rows to reach 70.
func firstRowsReach(n int32, least, most int) Rule {
	group := &Group{}
	for row := range n {
		group.Rows = append(group.Rows, row)
	}
	return MarkQuota{Name: "first", Group: group, Mark: 70, Min: least, Max: most}
}

func TestABorderIsAnsweredWithItsOwnDecimals(t *testing.T) {
	ix := rawIndex(t, [][]float64{{80, 55}, {60, 85}}, firstRowsReach(2, 2, 2))
	if a := ask(t, ix, NewQuery(0.9, 0.1)); !slices.Equal(a.Weights, []float64{0.6, 0.4}) {
		t.Errorf("%+v, but only 0.6 and 0.4 give both rows 70", a)
	}
}

// The first row falls short of its near-tie with the mark before the second does.
func TestCheckFollowsTheEdgeOfANearTieInAViolatingCell(t *testing.T) {
	// With the third row, which reaches the mark from a first weight of 0.2 down, other weights pass.
	all := [][]float64{{90, 40, 70}, {71, 68.5, 70}, {30, 80, 70}}
	for _, n := range []int32{2, 3} {
		for _, width := range []int{2, 3} {
			var rows [][]float64
			for _, row := range all[:n] {
				rows = append(rows, row[:width])
			}
			ix := rawIndex(t, rows, firstRowsReach(n, 1, 1))
			for shift, want := range map[float64]bool{0: false, 1e-13: false, 1e-11: true, 1e-9: false} {
				w := []float64{0.6 - shift, 0.4 + shift, 0.1}[:width]
				if got, err := ix.Check(t.Context(), w); err != nil || got != want {
					t.Errorf("Check(%v) = %v, %v on %v", w, got, err, rows)
				}
			}
		}
	}
}

func TestARowThatIsCloseToTheMarkReachesItOverAWideBand(t *testing.T) {
	// It is within 1e-12 of 100 for as long as the second weight is at most a tenth.
	rows := [][]float64{{70, 70 - 1e-9}, {100, 100}}
	edge := []float64{0.9, 0.1}
	for count, q := range [][]float64{{1, 0}, {1, 1}} {
		a := ask(t, rawIndex(t, rows, firstRowsReach(1, count, count)), NewQuery(q...))
		want := angleBetween(q, edge)
		if a.Status != Adjusted || a.Angle < want || a.Angle > want+0.01 || a.LowerBound > want+1e-4 {
			t.Errorf("%+v for a count of %d, but the band ends at %v", a, count, want)
		}
	}
}

func TestRoundWeightsOnABorderAreFoundAtAnyWidth(t *testing.T) {
	for _, width := range []int{4, 7, 12, MaxColumns} {
		// Both rows reach 70 only if the first two weights are 0.6 and 0.4.
		rows := [][]float64{slices.Repeat([]float64{60}, width), slices.Repeat([]float64{65}, width)}
		copy(rows[0], []float64{80, 55})
		copy(rows[1], []float64{60, 85})
		query := NewQuery(slices.Repeat([]float64{1}, width)...)
		ix := rawIndex(t, rows, firstRowsReach(2, 2, 2))
		want := append([]float64{0.6, 0.4}, make([]float64, width-2)...)
		if a := ask(t, ix, query); a.LowerBound > angleBetween(query.Weights, want) || a.Status == Unsatisfiable {
			t.Errorf("with %d columns, %+v rules out %v", width, a, want)
		}
		query.Round = true
		query.Digits = 2
		if a := ask(t, ix, query); !slices.Equal(a.Weights, want) {
			t.Errorf("with %d columns, %+v is not %v", width, a, want)
		}
	}
}

func TestRoundWeightsOnABorderAreFoundBesideABlackBox(t *testing.T) {
	judge := JudgeFunc(func(rows []int32) (bool, error) { return rows[0] == 2, nil })
	first := BlackBox{Name: "box", K: 1, Judge: judge}
	ix := rawIndex(t, [][]float64{{80, 55}, {60, 85}, {99, 99}}, firstRowsReach(2, 2, 2), first)
	a := ask(t, ix, Query{Weights: []float64{1, 0}, Effort: 1, Round: true, Digits: 2})
	if !slices.Equal(a.Weights, []float64{0.6, 0.4}) || ask(t, ix, NewQuery(3, 2)).Status != Unchanged {
		t.Errorf("%+v, or 3 and 2 are changed", a)
	}
}

func TestCheckIsRightOnEveryBorderBesideABlackBox(t *testing.T) {
	eachSeed(t, 200, func(t *testing.T, rng *rand.Rand) {
		e := randomExam(t, rng, 2+rng.IntN(2))
		if e.oracle.AnyTies {
			return
		}
		anything := JudgeFunc(func([]int32) (bool, error) { return true, nil })
		e.oracle.Rules = append(e.oracle.Rules, BlackBox{Name: "box", K: 1, Judge: anything})
		ix := e.build(t, Options{Cells: 60})
		vertices, _ := e.passing()
		for _, v := range vertices {
			if got, err := ix.Check(t.Context(), v.floats()[:e.width]); err != nil || got != e.passes(v) {
				t.Fatalf("Check(%v) = %v, %v on %v", v, got, err, e.gains)
			}
		}
	})
}

// Weights that are a few near-ties from a vertex can pass although nothing beside them does on paper.
func TestStoredCellsNeverChangeAVerdictNextToAVertex(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		e := randomExam(t, rng, 2+rng.IntN(2))
		stored := e.build(t, Options{})
		unstored, _ := DecodeHints(e.table, e.oracle, nil)
		vertices, _ := e.passing()
		for _, v := range slices.Repeat(vertices, 8) {
			w := v.floats()[:e.width]
			for j := range w {
				w[j] += 5e-12 * rng.Float64() * float64(v.sum())
			}
			got, _ := stored.Check(t.Context(), w)
			if want, err := unstored.Check(t.Context(), w); err != nil || got != want {
				t.Fatalf("Check(%v) = %v, but %v, %v with nothing stored, on %v", w, got, want, err, e.gains)
			}
		}
	})
}

func TestCellsThatDoNotVouchForMarksAreNotTrusted(t *testing.T) {
	table, err := NewTable([]Column{{Values: []float64{80, 60}}, {Values: []float64{55, 85}}}, Raw)
	if err != nil {
		t.Fatal(err)
	}
	// A tree of one violating cell, as a build wrote when a near-tie could fall either way.
	ix, err := Decode(t.Context(), table, Oracle{Rules: []Rule{firstRowsReach(2, 2, 2)}}, []byte{2, 2 << 2, 0}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if a := ask(t, ix, Query{Weights: []float64{1, 0}}); !slices.Equal(a.Weights, []float64{0.6, 0.4}) {
		t.Errorf("%+v, but 0.6 and 0.4 pass", a)
	}
}

func TestRowsPartedAtTheMarkAreCounted(t *testing.T) {
	rows := [][]float64{{80, 60}, {80, 60}, {75, 65}, {90, 40}, {90, 90}}
	men := &Group{Rows: []int32{0, 1, 2, 3}}
	ix := rawIndex(t, rows, MarkShare{Name: "men", Group: men, Mark: 70, Max: big.NewRat(1, 2)})
	for _, c := range []struct {
		query []float64
		want  int
	}{
		{query: []float64{1, 1}, want: 3},
		{query: []float64{0.55, 0.45}, want: 0}, // they are clearly above the mark
		{query: []float64{0.6, 0.4}, want: 0},   // one ties, but others must go too
		{query: []float64{0.4, 0.6}, want: 0},   // it passes
	} {
		a := ask(t, ix, NewQuery(c.query...))
		if got, err := ix.PartsTiesAtMark(t.Context(), c.query, a.Weights); err != nil || got != c.want {
			t.Errorf("%v to %v parts %d rows (%v), want %d", c.query, a.Weights, got, err, c.want)
		}
	}
}
