package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
)

// ledger is a small tied table under one rule on a total or a mean of whole numbers.
type ledger struct {
	*brute.Table
	rule    Requirement
	anyTies bool
	// bounds are whole numbers of quarters, and infinite where they are open.
	least, most float64
}

func randomLedger(rng *rand.Rand, columns int) *ledger {
	n := 6 + rng.IntN(6)
	l := &ledger{Table: brute.Random(rng, n, columns, 2+rng.IntN(5)), anyTies: rng.IntN(3) == 0}
	if rng.IntN(8) == 0 {
		l.Table = brute.Random(rng, 60, columns, 30)
	}
	l.rule = Requirement{Name: "total", Terms: Terms{Measure: []Measure{MeasureMean, MeasureSum}[rng.IntN(2)]}}
	unknown := rng.IntN(3)
	for range l.Values {
		v := float64(rng.IntN(12) - 4)
		if rng.IntN(5) < unknown {
			v = math.NaN()
		}
		l.rule.Values = append(l.rule.Values, v)
	}
	l.rule.Selection = Selection{Kind: SelectTop, Top: 1 + rng.IntN(4)}
	if rng.IntN(3) == 0 {
		l.rule.Selection = Selection{Kind: SelectMark, Mark: slices.Max(l.Values[0])}
	}
	if rng.IntN(3) == 0 {
		l.rule.Lists = l.Groups[:]
		l.rule.Pooled = rng.IntN(2) == 0
	}
	l.least, l.most = math.Inf(-1), math.Inf(1)
	reached := l.results(l.Weights(rng))[0]
	if math.IsNaN(reached) {
		reached = 1
	}
	sides := rng.IntN(5)
	if sides < 3 {
		l.least = math.Floor(4*reached) + float64(rng.IntN(4)/3)
		l.rule.Lower = &Bound{Value: big.NewRat(int64(l.least), 4)}
	}
	if sides > 1 {
		l.most = math.Ceil(4*reached) + float64(rng.IntN(2))
		l.rule.Upper = &Bound{Value: big.NewRat(int64(l.most), 4)}
	}
	return l
}

// selections returns every set of a list's rows that w can select.
func (l *ledger) selections(list *Group, w []float64) (all [][]int32) {
	var listed []int32
	var scores []float64
	for row, values := range l.Values {
		score := 0.0
		for j, v := range values {
			score += v * w[j]
		}
		scores = append(scores, score)
		if list == nil || slices.Contains(list.Rows, int32(row)) {
			listed = append(listed, int32(row))
		}
	}
	if l.rule.Selection.AtMark() {
		reaching := l.Reaching(w, l.rule.Selection.Mark)
		return [][]int32{slices.DeleteFunc(listed, func(row int32) bool { return !slices.Contains(reaching, row) })}
	}
	precedes := func(a, b int32) bool {
		byKey := a < b && !l.anyTies
		for j := range w {
			byKey = byKey && (w[j] == 0 || l.Values[a][j] == l.Values[b][j])
		}
		return byKey || scores[a]-scores[b] > 1e-11
	}
	var extend func(top, rest []int32)
	extend = func(top, rest []int32) {
		if len(top) == l.rule.Selection.Top || len(rest) == 0 {
			all = append(all, slices.Sorted(slices.Values(top)))
			return
		}
		for i, row := range rest {
			if !slices.ContainsFunc(rest, func(other int32) bool { return precedes(other, row) }) {
				extend(append(top, row), slices.Delete(slices.Clone(rest), i, i+1))
			}
		}
	}
	extend(nil, listed)
	slices.SortFunc(all, slices.Compare)
	return slices.CompactFunc(all, slices.Equal)
}

// results returns every total or mean that w can give in any list. A mean of no values is NaN.
func (l *ledger) results(w []float64) (results []float64) {
	var all [][]int32
	switch {
	case l.rule.Lists == nil:
		all = l.selections(nil, w)
	case l.rule.Pooled:
		for _, first := range l.selections(l.Groups[0], w) {
			for _, second := range l.selections(l.Groups[1], w) {
				all = append(all, slices.Concat(first, second))
			}
		}
	default:
		all = slices.Concat(l.selections(l.Groups[0], w), l.selections(l.Groups[1], w))
	}
	for _, selected := range all {
		var total, known float64
		for _, row := range selected {
			if v := l.rule.Values[row]; !math.IsNaN(v) {
				total += v
				known++
			}
		}
		if l.rule.Measure == MeasureMean {
			total /= known
		}
		results = append(results, total)
	}
	return results
}

func (l *ledger) meets(w []float64) bool {
	return !slices.ContainsFunc(l.results(w), func(x float64) bool { return !(4*x >= l.least && 4*x <= l.most) })
}

func (l *ledger) index(t *testing.T, build bool) *Index {
	columns := make([]Column, len(l.Values[0]))
	for _, values := range l.Values {
		for j, v := range values {
			columns[j].Values = append(columns[j].Values, v)
		}
	}
	table, err := NewTable(columns, Raw)
	if err != nil {
		t.Fatal(err)
	}
	oracle := Oracle{Rules: []Rule{l.rule}, AnyTies: l.anyTies}
	ix, err := NewIndex(t.Context(), table, oracle)
	if build {
		ix, err = Build(t.Context(), table, oracle, Options{Cells: 200})
	}
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

func TestTotalsAreJudgedAsBruteForceDoes(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		l := randomLedger(rng, 2+rng.IntN(2))
		ix := l.index(t, rng.IntN(2) == 0)
		for _, w := range append(brute.Grid(len(l.Values[0]), 4), l.Weights(rng), l.Weights(rng)) {
			passes, err := ix.Check(t.Context(), w)
			if err != nil {
				t.Fatal(err)
			}
			findings, err := ix.Audit(t.Context(), w)
			if err != nil {
				t.Fatal(err)
			}
			_, fails := WorstFinding(findings)
			if want := l.meets(w); passes != want || fails == want {
				t.Fatalf("%+v under %v: check says %v and the audit %v, want %v", l, w, passes, !fails, want)
			}
			least, greatest := math.Inf(1), math.Inf(-1)
			for _, f := range findings {
				least, greatest = min(least, f.Total.Least), max(greatest, f.Total.Greatest)
			}
			results := l.results(w)
			off := math.Abs(least-slices.Min(results)) + math.Abs(greatest-slices.Max(results))
			if off > 1e-12 || math.IsNaN(least) != math.IsNaN(slices.Min(results)) {
				t.Fatalf("%+v under %v: from %v to %v, want the ends of %v", l, w, least, greatest, results)
			}
		}
	})
}

func TestTotalsGiveTheNearestWeights(t *testing.T) {
	statuses := map[Status]int{}
	brute.EachSeed(400, func(rng *rand.Rand) {
		columns := 2 + rng.IntN(2)
		l := randomLedger(rng, columns)
		query := l.Weights(rng)
		answer, err := l.index(t, rng.IntN(2) == 0).Closest(t.Context(), NewQuery(query...))
		if err != nil {
			t.Fatal(err)
		}
		statuses[answer.Status]++
		bound := math.Inf(1)
		if answer.Status != Unsatisfiable {
			bound = answer.LowerBound
			if answer.Weights == nil || !l.meets(brute.Unit(answer.Weights)) || answer.Angle-bound > 2e-6 {
				t.Fatalf("%+v from %v: %+v fails, or is not proved nearest", l, query, answer)
			}
		}
		for _, w := range brute.Grid(columns, 12) {
			if !l.rule.Selection.AtMark() || rng.IntN(2) == 0 {
				for j := range w {
					w[j] += 0.01 + rng.Float64()
				}
			}
			if brute.Angle(query, w) < bound-1e-9 && l.meets(w) {
				t.Fatalf("%+v from %v: %v passes, within the bound of %+v", l, query, w, answer)
			}
		}
	})
	if statuses[Adjusted] < 50 || statuses[Unsatisfiable] < 20 {
		t.Errorf("the tables gave too few of some answers: %v", statuses)
	}
}

func TestTotalsGiveTheNearestRoundWeights(t *testing.T) {
	brute.EachSeed(120, func(rng *rand.Rand) {
		columns := 2 + rng.IntN(2)
		l := randomLedger(rng, columns)
		query := NewQuery(l.Weights(rng)...)
		query.Round = true
		query.Digits = 1
		answer, err := l.index(t, false).Closest(t.Context(), query)
		if err != nil {
			t.Fatal(err)
		}
		if answer.Weights != nil && !l.meets(answer.Weights) {
			t.Fatalf("%+v: %+v fails", l, answer)
		}
		for _, w := range brute.Grid(columns, 10) {
			isNearer := answer.Weights == nil || brute.Angle(query.Weights, w) < answer.Angle-2e-6
			if isNearer && !slices.Contains(w, 0) && l.meets(w) {
				t.Fatalf("%+v from %v: %v passes, and is nearer than %+v", l, query.Weights, w, answer)
			}
		}
	})
}

// Rows that differ by about a near-tie leave wide bands of weights under which they fall either way.
func TestTotalsBesideAQuotaAndCloseRows(t *testing.T) {
	brute.EachSeed(200, func(rng *rand.Rand) {
		columns := 2 + rng.IntN(2)
		l := randomLedger(rng, columns)
		l.anyTies = false
		for _, values := range l.Values {
			if rng.IntN(3) == 0 {
				values[rng.IntN(columns)] += 1e-7
			}
		}
		quota := l.Quota(1+rng.IntN(3), 0, 1, 3)
		ix, err := l.index(t, false).Under(Oracle{Rules: []Rule{
			l.rule, Quota{Name: "quota", Group: l.Groups[0], K: quota.K, Min: quota.Min, Max: quota.Max},
		}})
		if err != nil {
			t.Fatal(err)
		}
		query := l.Weights(rng)
		answer, err := ix.Closest(t.Context(), NewQuery(query...))
		if err != nil {
			t.Fatal(err)
		}
		if answer.Weights != nil {
			if passes, err := ix.Check(t.Context(), answer.Weights); !passes || !l.Meets(quota, answer.Weights) {
				t.Fatalf("%+v from %v: %+v fails: %v", l, query, answer, err)
			}
		}
		for range 100 {
			w := make([]float64, columns)
			for j := range w {
				w[j] = 0.01 + rng.Float64()
			}
			isRuledOut := answer.Status == Unsatisfiable || brute.Angle(query, w) < answer.LowerBound-1e-9
			if isRuledOut && l.meets(w) && l.Meets(quota, w) {
				t.Fatalf("%+v from %v: %v passes, within the bound of %+v", l, query, w, answer)
			}
		}
		if _, err := ix.Reason(t.Context(), NewQuery(query...), answer); err != nil {
			t.Fatal(err)
		}
	})
}
