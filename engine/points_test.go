package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// scorecard is a table of small whole numbers under rules in points, with verdicts as on paper.
type scorecard struct {
	values      [][]int // by row
	group, list []bool
	total, step int
	// In each list, the group needs so much of those who reach the mark, or else of the top.
	mark, top int
	percent   int
	perList   bool
	// The first weight is at most so many points.
	cap int
}

func randomScorecard(rng *rand.Rand) scorecard {
	columns := 2 + rng.IntN(6)
	c := scorecard{step: 1 + rng.IntN(3), percent: 35 + rng.IntN(25), perList: rng.IntN(3) == 0}
	c.total = c.step * (3 + rng.IntN([]int{60, 40, 20, 12, 8, 6}[columns-2]))
	c.cap = c.total - rng.IntN(2)*rng.IntN(c.total)
	levels := []int{2, 3, 5, 50}[rng.IntN(4)]
	for row := range 24 + rng.IntN(60) {
		values := make([]int, columns)
		for j := range values {
			values[j] = rng.IntN(levels)
		}
		c.values = append(c.values, values)
		c.group = append(c.group, row%5 < 2)
		c.list = append(c.list, c.perList && row%2 == 0)
	}
	if rng.IntN(2) == 0 {
		c.mark = 1 + c.total*(levels-1)*(4+rng.IntN(3))/10
	} else {
		c.top = 3 + rng.IntN(9)
	}
	return c
}

func rowsWhere(marks []bool, wanted bool) *Group {
	g := &Group{Name: "some"}
	for row, mark := range marks {
		if mark == wanted {
			g.Rows = append(g.Rows, int32(row))
		}
	}
	return g
}

func (c scorecard) index(t *testing.T, built bool) *Index {
	columns := make([]Column, len(c.values[0]))
	for j := range columns {
		for _, values := range c.values {
			columns[j].Values = append(columns[j].Values, float64(values[j]))
		}
	}
	table := must(must(NewTable(columns, Raw)).WithTotal(float64(c.total)))
	share := Requirement{Name: "share", Groups: []*Group{rowsWhere(c.group, true)}}
	share.Terms = Terms{Measure: MeasureShare, Selection: top(c.top)}
	share.Lower = shareBound(big.NewRat(int64(c.percent), 100))
	if c.mark > 0 {
		share.Selection = passMark(float64(c.mark))
	}
	if c.perList {
		share.Lists = []*Group{rowsWhere(c.list, true), rowsWhere(c.list, false)}
	}
	limit := Limit{Name: "cap", Coefficients: make([]float64, len(columns)), Min: math.Inf(-1), Max: float64(c.cap)}
	limit.Coefficients[0] = 1
	oracle := Oracle{Rules: []Rule{share, limit}, AnyTies: true}
	if built {
		return must(Build(t.Context(), table, oracle, Options{Cells: 30}))
	}
	return must(NewIndex(t.Context(), table, oracle))
}

// passes lets every tie in a top fall against the group.
func (c scorecard) passes(points []int) bool {
	for _, list := range []bool{false, c.perList} {
		var keys []int // twice the score, and 1 more outside the group
		for row, values := range c.values {
			key := 1
			if c.group[row] {
				key = 0
			}
			for j, value := range values {
				key += 2 * value * points[j]
			}
			if c.list[row] == list && key >= 2*c.mark {
				keys = append(keys, key)
			}
		}
		if c.top > 0 {
			slices.Sort(keys)
			keys = keys[len(keys)-c.top:]
		}
		members := 0
		for _, key := range keys {
			members += 1 - key%2
		}
		if len(keys) == 0 || 100*members < c.percent*len(keys) {
			return false
		}
	}
	return points[0] <= c.cap
}

// passing tries the whole lattice.
func (c scorecard) passing() (all [][]float64) {
	steps := c.total / c.step
	for _, shares := range gridPoints(len(c.values[0]), steps) {
		points, weights := make([]int, len(shares)), make([]float64, len(shares))
		for j, share := range shares {
			points[j] = c.step * int(math.Round(share*float64(steps)))
			weights[j] = float64(points[j])
		}
		if c.passes(points) {
			all = append(all, weights)
		}
	}
	return all
}

func TestPointsAgreeWithTryingTheWholeLattice(t *testing.T) {
	eachSeed(t, 25, func(t *testing.T, rng *rand.Rand) {
		c := randomScorecard(rng)
		ix := must(c.index(t, len(c.values[0]) <= 4).WithStep(float64(c.step)))
		passing := c.passing()
		for range 2 {
			weights := randomWeights(rng, len(c.values[0]))
			floats.Scale(float64(c.total)/floats.Sum(weights), weights)
			want := math.Pi / 2
			for _, w := range passing {
				want = min(want, angleBetween(weights, w))
			}
			var last Answer
			for _, effort := range []float64{0, 1e-4, 1e-3, 1} {
				a := ask(t, ix, Query{Weights: weights, Effort: effort})
				isListed := slices.ContainsFunc(passing, func(w []float64) bool { return slices.Equal(w, a.Weights) })
				switch {
				case a.Status == Unsatisfiable && c.top > 0: // that is only about weights above zero
				case a.Weights != nil && !isListed, a.LowerBound > want+1e-9:
					t.Fatalf("%v at effort %g: %+v, but the nearest is at %v in %+v", weights, effort, a, want, c)
				case a.LowerBound < last.LowerBound-1e-11, last.Weights != nil && !(a.Angle <= last.Angle):
					t.Fatalf("%v at effort %g: %+v after %+v in %+v", weights, effort, a, last, c)
				case effort == 1 && (a.LowerBound < want-1e-6 || passing != nil && math.Abs(a.Angle-want) > 1e-7):
					t.Fatalf("%v: %+v, but the nearest is at %v in %+v", weights, a, want, c)
				}
				last = a
			}
		}
	})
}

func TestStepsRepeatOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	table, quota := skewed(t, 1500, 7)
	var first []Answer
	for _, cores := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(cores)
		ix := must(must(NewIndex(t.Context(), table, Oracle{Rules: []Rule{quota}})).WithStep(0.05))
		var answers []Answer
		for _, effort := range []float64{0.01, 1} {
			query := Query{Weights: []float64{9, 1, 2, 1, 3, 1, 2}, Effort: effort}
			answers = append(answers, must(ix.ClosestFrom(t.Context(), query, [][]float64{query.Weights})))
		}
		if first == nil {
			first = answers
		}
		if !reflect.DeepEqual(answers, first) || answers[1].Status != Adjusted {
			t.Fatalf("%d cores give %+v, and one gives %+v", cores, answers, first)
		}
	}
}

func TestATotalMustBeAboveZero(t *testing.T) {
	table, _ := skewed(t, 50, 2)
	for _, total := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if _, err := table.WithTotal(total); err == nil {
			t.Errorf("a total of %g is accepted", total)
		}
	}
}
