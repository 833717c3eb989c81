package engine

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// smallExam is a small table of whole marks, scored as they are, and one rule with a level. Its methods
// work out by plain sorting what the engine finds by search.
type smallExam struct {
	marks [][]float64 // by row
	rule  Requirement
}

func randomSmallExam(rng *rand.Rand, columns int) smallExam {
	rows := 12 + rng.IntN(16)
	e := smallExam{rule: Requirement{Name: "rule", Groups: dealRows(rows, 2+rng.IntN(2), 1), Each: true}}
	for range rows {
		row := make([]float64, columns)
		for j := range row {
			row[j] = float64(rng.IntN(9))
		}
		e.marks = append(e.marks, row)
	}
	if rng.IntN(3) == 0 {
		e.rule.Lists = dealRows(rows, 2, rows/2)
	}
	e.rule.Selection = Selection{Kind: SelectTop, Top: 2 + rng.IntN(4)}
	if rng.IntN(2) == 0 {
		e.rule.Selection = Selection{Kind: SelectMark, Mark: float64(3 + rng.IntN(3))}
	}
	half := big.NewRat(1, 2)
	e.rule.Measure = MeasureShare
	var bound Bound
	switch rng.IntN(6) {
	case 0, 1:
		e.rule.Measure = MeasureImpactRatio
		e.rule.Lower = &Bound{Share: big.NewRat(1, 1)}
		return e
	case 2:
		e.rule.Measure = MeasureCount
		bound.Rows = big.NewRat(3, 1)
	case 3:
		bound.Share = half
	case 4:
		bound = Bound{Share: new(big.Rat), Population: big.NewRat(1, 1)}
	case 5:
		bound.Population = big.NewRat(1, 1)
	}
	e.rule.Groups = e.rule.Groups[rng.IntN(2):]
	if rng.IntN(2) == 0 {
		e.rule.Lower = &bound
	} else {
		e.rule.Upper = &bound
	}
	return e
}

// dealRows deals rows to groups in turn, so many at a time.
func dealRows(rows, groups, atATime int) []*Group {
	dealt := make([]*Group, groups)
	for g := range dealt {
		dealt[g] = &Group{Name: fmt.Sprint("g", g)}
	}
	for row := range rows {
		g := dealt[row/atATime%groups]
		g.Rows = append(g.Rows, int32(row))
	}
	return dealt
}

func (e smallExam) index(t *testing.T) *Index {
	t.Helper()
	columns := make([]Column, len(e.marks[0]))
	for _, row := range e.marks {
		for j, x := range row {
			columns[j].Values = append(columns[j].Values, x)
		}
	}
	table, err := NewTable(columns, Raw)
	if err != nil {
		t.Fatal(err)
	}
	ix, err := DecodeHints(table, Oracle{Rules: []Rule{e.rule}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

func (e smallExam) lists() []*Group {
	if e.rule.Lists == nil {
		return dealRows(len(e.marks), 1, 1)
	}
	return e.rule.Lists
}

func (e smallExam) score(row int32, weights []float64) (score float64) {
	for j, w := range weights {
		score += float64(w * e.marks[row][j])
	}
	return score
}

// ranked returns a list's rows in order, and how many of them the rule selects.
func (e smallExam) ranked(list *Group, weights []float64) (order []int32, selected int) {
	order = slices.Clone(list.Rows)
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(e.score(b, weights), e.score(a, weights)) })
	if !e.rule.Selection.AtMark() {
		return order, e.rule.Selection.Places(len(order))
	}
	sum := 0.0
	for _, w := range weights {
		sum += w
	}
	for selected < len(order) && e.score(order[selected], weights) >= (e.rule.Selection.Mark-8e-12)*sum {
		selected++
	}
	return order, selected
}

func countAmong(rows []int32, g *Group) (count float64) {
	for _, row := range rows {
		if slices.Contains(g.Rows, row) {
			count++
		}
	}
	return count
}

// strictness returns the level that some weights just meet, negated for an upper bound.
func (e smallExam) strictness(weights []float64) float64 {
	level, _ := e.rule.Level()
	worst := math.Inf(1)
	for _, list := range e.lists() {
		order, selected := e.ranked(list, weights)
		if selected == 0 && level.Kind != CountLevel {
			return math.Inf(-1)
		}
		highestRate := 0.0
		for _, g := range e.rule.Groups {
			highestRate = max(highestRate, countAmong(order[:selected], g)/countAmong(order, g))
		}
		for _, g := range e.rule.Groups {
			count, size := countAmong(order[:selected], g), countAmong(order, g)
			share, population := count/float64(selected), size/float64(len(order))
			value := map[LevelKind]float64{
				CountLevel: count, ShareLevel: share, OffsetLevel: share - population,
				FactorLevel: share / population, RatioLevel: count / size / highestRate,
			}[level.Kind]
			if level.Upper {
				value = -value
			}
			worst = min(worst, value)
		}
	}
	return worst
}

// bestOnGrid returns the greatest strictness on a fine grid of weights. Under a pass mark the grid has
// zeros and borders. Otherwise it is shifted off them, since ties in a top may fall either way.
func (e smallExam) bestOnGrid() float64 {
	shift := []float64{math.Sqrt2 / 100, math.Pi / 100, math.E / 100}
	if e.rule.Selection.AtMark() {
		clear(shift)
	}
	best := math.Inf(-1)
	if len(e.marks[0]) == 2 {
		for a := range 841 {
			best = max(best, e.strictness([]float64{float64(a) + shift[0], float64(840-a) + shift[1]}))
		}
		return best
	}
	for a := range 61 {
		for b := range 61 - a {
			w := []float64{float64(a) + shift[0], float64(b) + shift[1], float64(60-a-b) + shift[2]}
			best = max(best, e.strictness(w))
		}
	}
	return best
}

func (e smallExam) checkIsBest(t *testing.T, best Best) {
	t.Helper()
	onGrid := e.bestOnGrid()
	if best.Weights == nil {
		if !math.IsInf(onGrid, -1) {
			t.Fatalf("no level is met, but weights reach %v in %+v", onGrid, e)
		}
		return
	}
	claimed, _ := best.Level.Value.Float64()
	if best.Level.Upper {
		claimed = -claimed
	}
	reached := e.strictness(best.Weights)
	isProved := best.Proved && best.Bound.Cmp(best.Level.Value) == 0
	if !isProved || math.Abs(claimed-reached) > 1.1e-9 || onGrid > reached+1e-9 {
		t.Fatalf("%+v: its weights reach %v, and the grid %v, in %+v", best, reached, onGrid, e)
	}
}

func TestStrictestIsTheBestOfAllWeights(t *testing.T) {
	eachSeed(t, 120, func(t *testing.T, rng *rand.Rand) {
		columns := 2 + rng.IntN(2)
		e := randomSmallExam(rng, columns)
		ix, query := e.index(t), NewQuery([]float64{3, 1, 2}[:columns]...)
		best, err := ix.Strictest(t.Context(), 0, query)
		if err != nil {
			t.Fatal(err)
		}
		e.checkIsBest(t, best)

		tradeoff, err := ix.Tradeoff(t.Context(), TradeoffRequest{Query: query, Steps: 3})
		if err != nil {
			t.Fatal(err)
		}
		want, _ := best.Level.Value.Float64()
		if last := tradeoff.Points[len(tradeoff.Points)-1]; best.Weights != nil && last.Level != want {
			t.Fatalf("the trade-off ends at %v, want %v", last.Level, want)
		}
	})
}

func TestObstaclesGiveTheBestOfAllWeights(t *testing.T) {
	eachSeed(t, 160, func(t *testing.T, rng *rand.Rand) {
		e := randomSmallExam(rng, 2+rng.IntN(2))
		ix := e.index(t)
		o, err := ix.Obstacle(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		level, _ := e.rule.Level()
		wanted, _ := level.Value.Float64()
		if level.Upper {
			wanted = -wanted
		}
		sentence, onGrid := ix.Words().Obstacle(o), e.bestOnGrid()
		switch {
		case o.Kind == Undecided || o.Kind != NoObstacle && onGrid >= wanted:
			t.Fatalf("%s, but the grid reaches %v in %+v", sentence, onGrid, e)
		case o.Kind == NoObstacle:
		case o.Best != nil:
			e.checkIsBest(t, *o.Best)
			if !strings.Contains(sentence, "the best that any weights reach") {
				t.Fatalf("%q does not say that its figure is proved", sentence)
			}
		case o.Kind != CountOutOfReach && !math.IsInf(onGrid, -1):
			t.Fatalf("%q gives no figure, but the grid reaches %v in %+v", sentence, onGrid, e)
		}
	})
}

func TestSelectionsAndDifferencesMatchASort(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, rng *rand.Rand) {
		e := randomSmallExam(rng, 2)
		ix := e.index(t)
		before, after := []float64{float64(1 + rng.IntN(3)), 1}, []float64{float64(rng.IntN(3)), 2}
		var wantRows []SelectedRow
		var want Difference
		for _, list := range e.lists() {
			was, wasSelected := e.ranked(list, before)
			now, nowSelected := e.ranked(list, after)
			if e.rule.Lists == nil {
				list = nil
			}
			want.Before += wasSelected
			want.After += nowSelected
			for i, row := range now[:nowSelected] {
				wantRows = append(wantRows,
					SelectedRow{List: list, Rank: i + 1, Row: int(row), Score: e.score(row, after)})
				if at := slices.Index(was, row); at >= wasSelected {
					want.Moves = append(want.Moves,
						Move{Row: int(row), List: list, Enters: true, RankBefore: at + 1, RankAfter: i + 1})
				}
			}
			for i, row := range was[:wasSelected] {
				if at := slices.Index(now, row); at >= nowSelected {
					want.Moves = append(want.Moves,
						Move{Row: int(row), List: list, RankBefore: i + 1, RankAfter: at + 1})
				}
			}
		}
		if got, err := ix.Selected(t.Context(), 0, after); err != nil || !slices.Equal(got, wantRows) {
			t.Fatalf("selected %v, %v; want %v", got, err, wantRows)
		}
		got, err := ix.Diff(t.Context(), 0, before, after)
		if err != nil || got.Before != want.Before || got.After != want.After || !slices.Equal(got.Moves, want.Moves) {
			t.Fatalf("%+v, %v; want %+v", got, err, want)
		}
	})
}
