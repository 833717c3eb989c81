package engine

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
)

// drawnMeets draws a table from the ledger's rows, and reports whether it meets the rule.
func (l *ledger) drawnMeets(rng *rand.Rand, n int, listOf []int) bool {
	drawn := make([]int, n)
	for i := range drawn {
		drawn[i] = rng.IntN(len(l.Values))
	}
	slices.SortStableFunc(drawn, func(a, b int) int { return cmp.Compare(l.Values[b][0], l.Values[a][0]) })
	var lists [2]struct{ rows, total, known, allTotal, allKnown float64 }
	for _, row := range drawn {
		list := &lists[listOf[row]]
		list.rows++
		v := l.rule.Values[row]
		if math.IsNaN(v) {
			continue
		}
		list.allTotal += v
		list.allKnown++
		s := l.rule.Selection
		if s.AtMark() && l.Values[row][0] >= s.Mark || !s.AtMark() && list.rows <= float64(s.Top) {
			list.total += v
			list.known++
		}
	}
	for _, list := range lists {
		least := l.least
		if l.rule.Lower.Population != nil {
			least += list.allTotal / list.allKnown
		}
		if l.rule.Measure == MeasureMean {
			list.total /= list.known
		}
		if list.rows > 0 && !(list.total >= least-1e-9) {
			return false
		}
	}
	return true
}

func TestChanceOfTotalsIsThatOfDrawnTables(t *testing.T) {
	middling := 0
	brute.EachSeed(16, func(rng *rand.Rand) {
		n := []int{30, 500}[rng.IntN(2)]
		l := &ledger{Table: brute.Random(rng, n, 2, []int{5, 1000}[rng.IntN(2)])}
		l.rule = Requirement{Name: "total", Terms: Terms{Measure: []Measure{MeasureMean, MeasureSum}[rng.IntN(2)]}}
		listOf := make([]int, n)
		if rng.IntN(2) == 0 {
			l.rule.Lists = l.Groups[:]
			for _, row := range l.Groups[1].Rows {
				listOf[row] = 1
			}
		}
		for range n { // with a long tail, and some unknown
			l.rule.Values = append(l.rule.Values, math.Round(math.Exp(2*rng.NormFloat64())-3))
			if rng.IntN(6) == 0 {
				l.rule.Values[len(l.rule.Values)-1] = math.NaN()
			}
		}
		l.rule.Selection = Selection{Kind: SelectTop, Top: n / 4}
		if rng.IntN(2) == 0 {
			l.rule.Selection = Selection{Kind: SelectMark, Mark: 2}
		}
		l.least = float64(rng.IntN(3))
		l.rule.Lower = &Bound{}
		if l.rule.Measure == MeasureSum {
			l.least *= float64(n / 4)
		} else if rng.IntN(3) > 0 {
			l.least = -0.25
			l.rule.Lower.Population = big.NewRat(1, 1)
		}
		l.rule.Lower.Value = new(big.Rat).SetFloat64(l.least)
		forecast, err := NewForecast(t.Context(), l.index(t, false), nil)
		if err != nil {
			t.Fatal(err)
		}
		drawn := n * (1 + rng.IntN(2))
		got, err := forecast.Chance(t.Context(), []float64{1, 0}, drawn)
		if err != nil {
			t.Fatal(err)
		}
		const draws = 1200
		want := 0.0
		for range draws {
			if l.drawnMeets(rng, drawn, listOf) {
				want += 1.0 / draws
			}
		}
		if math.Abs(got-want) > 0.05 {
			t.Errorf("%+v on %d rows: the chance is %.3f, and that of drawn tables %.3f", l.rule.Terms, n, got, want)
		}
		if want > 0.1 && want < 0.9 {
			middling++
		}
	})
	if middling < 6 {
		t.Errorf("only %d chances were far from 0 and 1", middling)
	}
}

// A mean of 0 and 1 is a share, so with many columns the two must lead the search to weights as near.
func TestMeanSteersAsTheShareDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	const n, k = 1500, 150
	members := &Group{Name: "members"}
	values := make([]float64, n)
	columns := make([]Column, 7)
	for row := range int32(n) {
		if row%3 == 0 {
			members.Rows = append(members.Rows, row)
			values[row] = 1
		}
		for j := range columns {
			columns[j].Values = append(columns[j].Values, rng.NormFloat64()+values[row]*(0.3-0.15*float64(j)))
		}
	}
	table, err := NewTable(columns, ZScore)
	if err != nil {
		t.Fatal(err)
	}
	for _, selection := range []Selection{{Kind: SelectTop, Top: k}, {Kind: SelectMark, Mark: 3.8}} {
		share := Requirement{Name: "share", Groups: []*Group{members}}
		share.Terms = Terms{Measure: MeasureShare, Selection: selection, Lower: &Bound{Share: big.NewRat(2, 5)}}
		mean := Requirement{Name: "mean", Values: values}
		mean.Terms = Terms{Measure: MeasureMean, Selection: selection, Lower: &Bound{Value: big.NewRat(2, 5)}}
		var angles []float64
		for _, r := range []Requirement{share, mean} {
			ix, err := NewIndex(t.Context(), table, Oracle{Rules: []Rule{r}})
			if err != nil {
				t.Fatal(err)
			}
			query := NewQuery(1, 1, 1, 1, 1, 1, 1)
			query.Effort = 0.05
			answer, err := ix.Closest(t.Context(), query)
			if err != nil || answer.Status != Adjusted {
				t.Fatalf("%s: %+v, %v", r.Name, answer, err)
			}
			angles = append(angles, answer.Angle)
		}
		if angles[1] > 1.05*angles[0] {
			t.Errorf("%+v: the share's answer is %g away, and the mean's %g", selection, angles[0], angles[1])
		}
	}
}

func TestBadTotalsAreRefused(t *testing.T) {
	table, err := NewTable([]Column{{Values: []float64{1, 2}}}, Raw)
	if err != nil {
		t.Fatal(err)
	}
	one := big.NewRat(1, 1)
	for want, change := range map[string]func(r *Requirement){
		"1 values for 2 rows": func(r *Requirement) { r.Values = r.Values[:1] },
		"past the limit":      func(r *Requirement) { r.Values[0] = math.Inf(1) },
		"bounded by Value":    func(r *Requirement) { r.Lower = &Bound{Share: one} },
		"has no population":   func(r *Requirement) { r.Upper = &Bound{Population: one} },
		"may equal its bound": func(r *Requirement) { r.StrictLower = true },
		"every prefix":        func(r *Requirement) { r.Selection.EveryPrefix = true },
		"has no groups":       func(r *Requirement) { r.Groups = []*Group{{Rows: []int32{0}}} },
	} {
		r := Requirement{Name: "total", Terms: Terms{Measure: MeasureSum}, Values: []float64{1, 2}}
		change(&r)
		_, err := NewIndex(t.Context(), table, Oracle{Rules: []Rule{r}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
