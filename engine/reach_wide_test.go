package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

type marksShape struct{ rows, columns, groups, lists int }

// correlatedMarks returns exam marks in which each group leans its own way, with its groups and lists.
func correlatedMarks(t *testing.T, seed uint64, shape marksShape) (table *Table, groups, lists []*Group) {
	rng := rand.New(rand.NewPCG(seed, 7))
	leans := make([][]float64, shape.groups)
	for g := range leans {
		for range shape.columns {
			leans[g] = append(leans[g], 0.35*rng.NormFloat64())
		}
	}
	columns := make([]Column, shape.columns)
	for row := range shape.rows {
		skill := 0.7 * rng.NormFloat64()
		for j, lean := range leans[row/shape.lists%shape.groups] {
			columns[j].Values = append(columns[j].Values, math.Round(100*(skill+lean+rng.NormFloat64())))
		}
	}
	table, err := NewTable(columns, MinMax)
	if err != nil {
		t.Fatal(err)
	}
	if shape.lists > 1 {
		lists = dealRows(shape.rows, shape.lists, 1)
	}
	return table, dealRows(shape.rows, shape.groups, shape.lists), lists
}

// countingIndex returns an index whose one rule counts some groups, and demands nothing.
func countingIndex(t *testing.T, table *Table, groups, lists []*Group, selection Selection, more ...Rule) *Index {
	counting := Requirement{Name: "count", Groups: groups, Lists: lists}
	counting.Terms = Terms{Measure: MeasureCount, Selection: selection, Lower: &Bound{}}
	ix, err := DecodeHints(table, Oracle{Rules: append([]Rule{counting}, more...)}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

// checkCoversRandomWeights holds reaches to the audits of weights, many of them near a face.
func checkCoversRandomWeights(t *testing.T, ix *Index, reaches []Reach, draws int) {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 3))
	for range draws {
		weights := make([]float64, ix.table.Columns())
		for j := range weights {
			weights[j] = math.Pow(rng.ExpFloat64(), 2)
		}
		findings, err := ix.Audit(t.Context(), weights)
		if err != nil {
			t.Fatal(err)
		}
		isAllowed := findings[len(findings)-1].OK
		for i, r := range reaches {
			if count := findings[i].Count; isAllowed && (count < r.Lowest.Count || count > r.Highest.Count) {
				t.Fatalf("%+v, but %v give %d", r, weights, count)
			}
		}
	}
}

func TestReachesOfManyColumnsCoverRandomWeights(t *testing.T) {
	t.Parallel()
	for seed, selection := range []Selection{{Kind: SelectTop, Top: 5}, {Kind: SelectMark, Mark: 0.6}} {
		shape := marksShape{rows: 400, columns: 10 + 4*seed, groups: 2, lists: 4}
		table, groups, lists := correlatedMarks(t, uint64(seed), shape)
		ix := countingIndex(t, table, groups[1:], lists, selection)
		reaches, err := ix.Reaches(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		checkCoversRandomWeights(t, ix, reaches, 600)
	}
}

// Small groups share a survey. Their counts must be those that queries reach, which use none.
func TestSmallGroupsReachTheSameAloneOrTogether(t *testing.T) {
	eachSeed(t, 8, func(t *testing.T, rng *rand.Rand) {
		shape := marksShape{rows: 1500, columns: 2 + rng.IntN(2), groups: 12, lists: 1}
		table, groups, _ := correlatedMarks(t, rng.Uint64(), shape)
		selection := []Selection{{Kind: SelectTop, Top: 300}, {Kind: SelectMark, Mark: 0.55}}[rng.IntN(2)]
		floor := Limit{Name: "floor", Coefficients: []float64{1, 0, 0}[:shape.columns], Min: rng.Float64() / 4, Max: 1}
		ix := countingIndex(t, table, groups, nil, selection, floor)
		all, err := ix.Reaches(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		checkCoversRandomWeights(t, ix, all, 200)
		for i, r := range all {
			low, _ := ix.Audit(t.Context(), r.Lowest.Weights)
			high, _ := ix.Audit(t.Context(), r.Highest.Weights)
			isProved := r.Lowest.Proved && r.Highest.Proved
			if !isProved || low[i].Count != r.Lowest.Count || high[i].Count != r.Highest.Count {
				t.Fatalf("%+v, whose weights give %d and %d", r, low[i].Count, high[i].Count)
			}
		}
		one := all[rng.IntN(len(all))]
		alone, err := ix.ReachesOf(t.Context(), func(r Reach) bool { return r.Group == one.Group })
		if err != nil || !reflect.DeepEqual(alone, []Reach{one}) {
			t.Fatalf("alone it is %+v, %v; with the others %+v", alone, err, one)
		}
		best, err := countingIndex(t, table, []*Group{one.Group}, nil, selection, floor).
			Strictest(t.Context(), 0, NewQuery(slices.Repeat([]float64{1}, shape.columns)...))
		if err != nil || best.Level.Value.Cmp(big.NewRat(int64(one.Highest.Count), 1)) != 0 {
			t.Fatalf("%+v, but queries reach %+v, %v", one, best, err)
		}
	})
}

func TestStrictestOfManyColumnsGoesAsFarAsAQuery(t *testing.T) {
	t.Parallel()
	table, groups, lists := correlatedMarks(t, 1, marksShape{rows: 200, columns: 9, groups: 5, lists: 2})
	indexAt := func(level *big.Rat) *Index {
		ratio := Requirement{Name: "ratio", Groups: groups, Lists: lists, Terms: Terms{
			Measure: MeasureImpactRatio, Selection: Selection{Kind: SelectTop, Top: 30}, Lower: &Bound{Share: level},
		}}
		rules := []Rule{ratio}
		for _, floor := range MaxChange("floor", slices.Repeat([]float64{1}, 9), 1) {
			floor.Min = 0.05
			rules = append(rules, floor)
		}
		return problem{table: table, oracle: Oracle{Rules: rules}}.build(t, Options{})
	}
	query := NewQuery(slices.Repeat([]float64{1}, 9)...)
	best, err := indexAt(big.NewRat(4, 5)).Strictest(t.Context(), 0, query)
	if err != nil {
		t.Fatal(err)
	}
	if best.Level.Value.Cmp(big.NewRat(571, 1000)) < 0 {
		t.Errorf("the strictest level is %v, but 4/7 can be had", best.Level.Value)
	}
	next := new(big.Rat).Add(best.Level.Value, big.NewRat(1, 1e9))
	if a := ask(t, indexAt(next), query); a.Weights != nil {
		t.Errorf("the strictest level is %v, but a query meets %v", best.Level.Value, next)
	}
}
