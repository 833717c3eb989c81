package engine

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
)

var everyKind = []ruleKind{quotaRule, quotaRule, prefixRule, ratioRule, blackBoxRule}

func TestCheckAgreesWithEveryOrderOfNearTies(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(4)
		pr := randomProblem(t, rng, 5+rng.IntN(4), d, everyKind...)
		ix := pr.build(t, Options{Cells: 1 + rng.IntN(40)})
		for range 30 {
			w := randomWeights(rng, d)
			if got, err := ix.Check(t.Context(), w); err != nil || got != pr.satisfactory(w) {
				t.Fatalf("Check(%v) = %v, %v on %v", w, got, err, pr.rows)
			}
		}
	})
}

// Near-ties are not transitive: here each row is near-tied only with a few neighbours.
func TestCheckOnChainsOfNearTies(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		values := []float64{0, 1}
		for range 7 {
			values = append(values, 0.5+float64(rng.IntN(7))*0.41e-12)
		}
		pr := problem{
			oracle: Oracle{Rules: []Rule{randomRule(rng, "rule", len(values), ruleKind(rng.IntN(int(ruleKinds))))}},
		}
		for _, v := range values {
			pr.rows = append(pr.rows, []float64{v})
		}
		pr.table, _ = NewTable([]Column{{Values: values}}, MinMax)
		got, err := pr.build(t, Options{}).Check(t.Context(), []float64{1})
		if err != nil || got != pr.satisfactory([]float64{1}) {
			t.Fatalf("Check = %v, %v on %v with %+v", got, err, values, pr.oracle)
		}
	})
}

// checkAnswer holds an answer against the nearest satisfactory region.
func checkAnswer(
	t *testing.T, pr interface{ satisfactory([]float64) bool }, regions []cone, q []float64, a Answer, exact bool,
) {
	t.Helper()
	want := nearestAngle(regions, q)
	switch {
	case pr.satisfactory(q) != (a.Status == Unchanged), a.Status == Unchanged && !slices.Equal(a.Weights, q):
		t.Fatalf("%v: %+v, but satisfactory is %v", q, a, pr.satisfactory(q))
	case a.Status == Unchanged:
		return
	case a.Status == Unsatisfiable && len(regions) > 0, a.Status == Unknown && exact:
		t.Fatalf("%v: %v, with %d satisfactory regions of %+v", q, a.Status, len(regions), pr)
	case a.LowerBound > want+1e-9:
		t.Fatalf("%v: lower bound %v, but a region is at %v in %+v", q, a.LowerBound, want, pr)
	case a.Status != Adjusted:
		return
	}
	printed := slices.Clone(a.Weights)
	for j, w := range printed {
		printed[j], _ = strconv.ParseFloat(strconv.FormatFloat(w, 'g', 15, 64), 64)
	}
	if !pr.satisfactory(printed) || math.Abs(floats.Sum(a.Weights)-floats.Sum(q)) > 1e-12 ||
		math.Abs(angleBetween(q, a.Weights)-a.Angle) > 1e-12 {
		t.Fatalf("%v: %+v is unsatisfactory, or has another sum or angle, on %+v", q, a, pr)
	}
	if exact && (a.Angle > want+1.1e-6 || a.Angle < want-1.1e-6 && !slices.Contains(a.Weights, 0) ||
		a.Angle-a.LowerBound > 1.1e-6) {
		t.Fatalf("%v: %+v, but the nearest region is at %v in %+v", q, a, want, pr)
	}
}

func TestClosestAgreesWithBruteForce(t *testing.T) {
	eachSeed(t, 250, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(4)
		pr := randomProblem(t, rng, 5+rng.IntN(5), d, everyKind...)
		regions := pr.satisfactoryRegions()
		ix := pr.build(t, Options{Cells: []int{0, 1, 7, 60}[rng.IntN(4)], Sample: []int{0, 0, 0, 4}[rng.IntN(4)]})
		_, functions := ix.Encode()
		rebound, err := DecodeHints(pr.table, pr.oracle, functions)
		if err != nil {
			t.Fatal(err)
		}
		for range 6 {
			query := NewQuery(randomWeights(rng, d)...)
			checkAnswer(t, pr, regions, query.Weights, ask(t, ix, query), true)
			checkAnswer(t, pr, regions, query.Weights, ask(t, rebound, query), true)
			query.Effort = 0
			checkAnswer(t, pr, regions, query.Weights, ask(t, rebound, query), d <= 3) // with more, a hint will do
			lookup := ask(t, ix, query)
			checkAnswer(t, pr, regions, query.Weights, lookup, false)
			if lookup.Status == Unknown && ix.solver.Index.Functions.Len() > 0 {
				t.Fatalf("%v: no answer at effort 0, though the build found some", query.Weights)
			}
		}
	})
}

// These tables are large enough for the sieve to do the work.
func TestClosestOnLargerTables(t *testing.T) {
	eachSeed(t, 30, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(2)
		pr := randomProblem(t, rng, 60+rng.IntN(60), d, quotaRule, prefixRule, ratioRule)
		pr.oracle.AnyTies = false
		ix := pr.build(t, Options{Cells: []int{0, 20}[rng.IntN(2)]})
		var good [][]float64
		for range 300 {
			w := guess.RandomDirection(rng, d)
			got, err := ix.Check(t.Context(), w)
			if err != nil || got != pr.satisfactory(w) {
				t.Fatalf("Check(%v) = %v, %v", w, got, err)
			}
			if got {
				good = append(good, w)
			}
		}
		for range 10 {
			q := guess.RandomDirection(rng, d)
			a := ask(t, ix, NewQuery(q...))
			if a.Status == Unknown ||
				a.Weights != nil && (!pr.satisfactory(a.Weights) || a.Angle-a.LowerBound > 1.1e-6) {
				t.Fatalf("%v: %+v is not satisfactory, or not proved", q, a)
			}
			for _, w := range good {
				if angleBetween(q, w) < a.LowerBound {
					t.Fatalf("%v: %+v, but %v is satisfactory and nearer", q, a, w)
				}
			}
		}
	})
}

func TestSearchWithAFullQueueStaysExact(t *testing.T) {
	eachSeed(t, 40, func(t *testing.T, rng *rand.Rand) {
		pr := randomProblem(t, rng, 9, 3, quotaRule, prefixRule)
		regions, ix := pr.satisfactoryRegions(), pr.build(t, Options{Cells: 1})
		q := guess.RandomDirection(rng, 3)
		ix.solver.MemoryLimit = 1
		checkAnswer(t, pr, regions, q, ask(t, ix, NewQuery(q...)), true)
	})
}

// skewed returns normal columns, in the first of which a third of the rows lag,
// and a quota for those rows that equal weights miss.
func skewed(t testing.TB, n, d int) (*Table, Quota) {
	rng := rand.New(rand.NewPCG(uint64(n), uint64(d)))
	group, columns := &Group{Name: "lagging"}, make([]Column, d)
	for i := range n {
		for j := range columns {
			columns[j].Values = append(columns[j].Values, rng.NormFloat64())
		}
		if i%3 == 0 {
			group.Rows = append(group.Rows, int32(i))
			columns[0].Values[i]--
		}
	}
	table, err := NewTable(columns, MinMax)
	if err != nil {
		t.Fatal(err)
	}
	return table, Quota{"quota", group, n / 10, n * 3 / 100, n / 10}
}

func TestMoreEffortIsNeverWorseAndCoresDoNotMatter(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	table, quota := skewed(t, 400, 6)
	var runs [2][]any
	for run, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		ix := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{Cells: 500})
		cells, functions := ix.Encode()
		runs[run] = []any{cells, functions}
		for _, round := range []bool{false, true} {
			last := Answer{Angle: math.Inf(1)}
			for _, effort := range []float64{0, 0.01, 0.3, 1, 3} {
				a := ask(t, ix, Query{Weights: []float64{3, 1, 1, 1, 1, 1}, Effort: effort, Round: round, Digits: 3})
				if a.Status != Adjusted || a.Angle > last.Angle || a.LowerBound < last.LowerBound {
					t.Fatalf("effort %v gives %+v after %+v", effort, a, last)
				}
				last, runs[run] = a, append(runs[run], a)
			}
		}
		loose := ask(t, ix, Query{Weights: []float64{3, 1, 1, 1, 1, 1}, Effort: 1e9, Tolerance: 0.3})
		if loose.Angle-loose.LowerBound > 0.3 {
			t.Fatalf("a tolerance of 0.3 gives %+v", loose)
		}
	}
	if !reflect.DeepEqual(runs[0], runs[1]) {
		t.Fatalf("one core gives %v, five give %v", runs[0][2:], runs[1][2:])
	}
}

func TestSixteenColumns(t *testing.T) {
	t.Parallel()
	table, quota := skewed(t, 100, MaxColumns)
	ix := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{Cells: 200})
	q := slices.Repeat([]float64{1}, MaxColumns)
	q[0] = 20
	a := ask(t, ix, NewQuery(q...))
	ranking, err := table.Rank(t.Context(), a.Weights)
	if err != nil || a.Status != Adjusted {
		t.Fatal(a, err)
	}
	members := slices.DeleteFunc(ranking[:quota.K], func(r Ranked) bool { return r.Row%3 != 0 })
	if len(members) < quota.Min || a.LowerBound <= 0 {
		t.Fatalf("%+v puts %d in the top, under %d, or proves nothing", a, len(members), quota.Min)
	}
}

func TestAWeightThatCanBeZeroIsZero(t *testing.T) {
	table, _ := NewTable([]Column{
		{Values: []float64{1, 0, 0}}, {Values: []float64{0, 1, 0}}, {Values: []float64{1, 0, 0}},
	}, MinMax)
	ix := problem{
		table: table, oracle: Oracle{Rules: []Rule{Quota{"second", &Group{Rows: []int32{1}}, 1, 1, 1}}},
	}.build(t, Options{})
	if a := ask(t, ix, NewQuery(1, 0.5, 0)); a.Weights[2] != 0 || math.Abs(a.Weights[0]-0.75) > 1e-6 {
		t.Fatalf("%+v, want about 0.75, 0.75 and exactly 0", a)
	}
}

func TestCancelledWorkStopsAndLeavesTheIndexUsable(t *testing.T) {
	table, quota := skewed(t, 3000, 6)
	oracle := Oracle{Rules: []Rule{quota}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Build(ctx, table, oracle, Options{Progress: func(done float64) {
		if done > 0 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled build returns %v", err)
	}
	ix, _ := DecodeHints(table, oracle, nil)
	query := NewQuery(3, 1, 1, 1, 1, 1)
	before := ask(t, ix, query)
	if _, err := ix.Closest(ctx, Query{Weights: query.Weights, Effort: 1e9}); !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled query returns %v", err)
	}
	if after := ask(t, ix, query); !reflect.DeepEqual(before, after) {
		t.Fatalf("%+v before the cancelled query, %+v after", before, after)
	}
}

func TestBadQueriesAreRefused(t *testing.T) {
	table, quota := skewed(t, 100, 2)
	ix := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{})
	for want, query := range map[string]Query{
		"3 weights for 2": NewQuery(1, 2, 3),
		"negative":        NewQuery(1, -1),
		"not a number":    NewQuery(math.NaN(), 1),
		"all weights":     NewQuery(0, 0),
		"scale them":      NewQuery(math.MaxFloat64, math.MaxFloat64),
		"tolerance":       {Weights: []float64{1, 1}, Tolerance: -1},
		"effort":          {Weights: []float64{1, 1}, Effort: math.NaN()},
		"digits":          {Weights: []float64{1, 1}, Round: true, Digits: 16},
	} {
		if a, err := ix.Closest(t.Context(), query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %+v, %v; want an error with %q", query, a, err, want)
		}
	}
}

func TestAnIndexNeverMakesAnAnswerWorse(t *testing.T) {
	eachSeed(t, 4, func(t *testing.T, rng *rand.Rand) {
		d := 5 + rng.IntN(6)
		table, quota := skewed(t, 150+rng.IntN(100), d)
		quota.Min += 3
		pr := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}
		stored := pr.build(t, Options{})
		none, _ := DecodeHints(table, pr.oracle, nil)
		q := guess.RandomDirection(rng, d)
		q[0] += 1
		with, without := ask(t, stored, NewQuery(q...)), ask(t, none, NewQuery(q...))
		if with.Status != without.Status || with.Angle > without.Angle+DefaultTolerance ||
			with.LowerBound < min(without.LowerBound, with.Angle)-DefaultTolerance {
			t.Fatalf("%+v with an index, %+v without", with, without)
		}
	})
}

// With so many rows and columns, no search of cells comes near. The lagging group's count
// depends on the first weight's share alone, so the nearest weights lower that one.
func TestLocalSearchFollowsTheTrendOfALongTop(t *testing.T) {
	t.Parallel()
	const d = 10
	table, quota := skewed(t, 4000, d)
	ix, _ := DecodeHints(table, Oracle{Rules: []Rule{quota}}, nil)
	q := slices.Repeat([]float64{1}, d)
	q[0] = 4
	plain := slices.Clone(q)
	for ok := false; !ok; ok, _ = ix.Check(t.Context(), plain) {
		plain[0] -= 0.01
		if plain[0] < 0 {
			t.Fatal("lowering the first weight does not meet the quota")
		}
	}
	if a := ask(t, ix, NewQuery(q...)); a.Status != Adjusted || a.Angle > angleBetween(q, plain) {
		t.Fatalf("%+v, but lowering the first weight alone takes %v", a, angleBetween(q, plain))
	}
}

func TestAHugeWeightOnAConstantColumnChangesNothing(t *testing.T) {
	table, _ := NewTable([]Column{
		{Values: []float64{1, 0}}, {Values: []float64{0, 1}}, {Values: []float64{7, 7}},
	}, MinMax)
	ix := problem{
		table: table, oracle: Oracle{Rules: []Rule{Quota{"second", &Group{Rows: []int32{1}}, 1, 1, 1}}},
	}.build(t, Options{})
	w := []float64{1e-200, 3e-200, 1e300}
	if ranking, _ := table.Rank(t.Context(), w); ranking[0].Row != 1 || ask(t, ix, NewQuery(w...)).Status != Unchanged {
		t.Errorf("%v, and %+v", ranking, ask(t, ix, NewQuery(w...)))
	}
}
