package engine

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
)

// fourRows returns a table in which rows 0 and 1 each lead under some weights, and rows 2 and 3
// always come last.
func fourRows(t *testing.T, normalization Normalization) *Table {
	table, err := NewTable([]Column{{Values: []float64{9, 5, 2, 1}}, {Values: []float64{5, 9, 1, 2}}}, normalization)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func groupOf(rows ...int32) *Group { return &Group{Name: "g", Rows: rows} }

func quotaOf(name string, g *Group, k, least, most int) Rule {
	return Quota{Name: name, Group: g, K: k, Min: least, Max: most}
}

// checkExplanation holds the sentence of an unsatisfiable oracle, whether or not a query came first.
func checkExplanation(t *testing.T, table *Table, rules []Rule, want string) {
	t.Helper()
	for _, askFirst := range []bool{false, true} {
		ix := problem{table: table, oracle: Oracle{Rules: rules}}.build(t, Options{})
		if askFirst && ask(t, ix, NewQuery(1, 2)).Status != Unsatisfiable {
			t.Errorf("the oracle of %q is not unsatisfiable", want)
		}
		if got, err := ix.Explain(t.Context()); err != nil || !strings.Contains(got, want) {
			t.Errorf("%q, %v; want %q", got, err, want)
		}
	}
}

func TestExplain(t *testing.T) {
	t.Parallel()
	never := JudgeFunc(func([]int32) (bool, error) { return false, nil })
	leads := func(name string, row int32) Rule { return quotaOf(name, groupOf(row), 1, 1, 1) }
	lastInTopThree := func(name string) Rule { return quotaOf(name, groupOf(3), 3, 1, 3) }
	halves := []*Group{{Name: "x", Rows: []int32{0, 1}}, {Name: "y", Rows: []int32{2, 3}}}
	for want, rules := range map[string][]Rule{
		"b, for g, cannot be met: at most 1 of the top 3, 2 needed": {
			leads("a", 0), quotaOf("b", groupOf(2, 3), 3, 2, 3),
		},
		"a, for g, cannot be met: at least 2 of the top 2, 1 allowed": {quotaOf("a", groupOf(0, 1), 2, 0, 1)},

		"only one at a time":            {leads("a", 0), lastInTopThree("b")},
		"1 of the 4 rows are in":        {quotaOf("a", groupOf(0), 3, 2, 3)},
		"a and b contradict each other": {leads("a", 0), leads("b", 1)},
		"a and c can be met only":       {leads("a", 0), quotaOf("b", groupOf(0, 1), 2, 1, 2), lastInTopThree("c")},
		"d and e can be met only": {
			quotaOf("a", groupOf(0, 1), 1, 1, 1), quotaOf("b", groupOf(0, 2), 2, 1, 1),
			quotaOf("c", groupOf(1, 2), 2, 1, 1), leads("d", 1), quotaOf("e", groupOf(2), 3, 1, 1),
		},
		"count(EACH g), for the blank value '', cannot": {quotaOf("count(EACH g)", &Group{Rows: []int32{2}}, 2, 1, 2)},
		"for x, the blank value ' ', cannot": {
			quotaOf("count(EACH g, h)", &Group{Name: "x,  ", Rows: []int32{2}}, 2, 1, 2),
		},
		"count(EACH g), for g, cannot": {quotaOf("count(EACH g)", groupOf(2), 2, 1, 2)},
		"count( g ) cannot":            {quotaOf("count( g )", groupOf(2), 2, 1, 2)},
		"any weights reach is a ratio of 0.500 (1 of the 2 in y beside 2 of the 2 in x); y has only 2 rows": {
			ImpactRatio{Name: "a", Groups: halves, K: 3, Ratio: big.NewRat(4, 5)},
		},
		"a ratio of 0.500 exactly, which its strict bound leaves out": {
			ImpactRatio{Name: "a", Groups: halves, K: 3, Ratio: big.NewRat(1, 2), Strict: true},
		},
		"b cannot be met by any weights": {leads("a", 0), BlackBox{Name: "b", K: 2, Judge: never}},
	} {
		checkExplanation(t, fourRows(t, MinMax), rules, want)
	}
}

// evenRows is one pointer, so that rules about it are seen to count the same group.
var evenRows = groupOf(0, 2)

func atMark(name string, measure Measure, mark float64, lower, upper *Bound) Rule {
	return Requirement{Name: name, Groups: []*Group{evenRows}, Terms: Terms{
		Measure: measure, Selection: Selection{Kind: SelectMark, Mark: mark}, Lower: lower, Upper: upper,
	}}
}

func TestBoundsThatClashAreNamed(t *testing.T) {
	t.Parallel()
	g := evenRows
	count := func(n int64) *Bound { return &Bound{Rows: big.NewRat(n, 1)} }
	percent := func(n int64) *Bound { return &Bound{Share: big.NewRat(n, 100)} }
	for want, rules := range map[string][]Rule{
		"its bounds clash, since it needs at least 1 and at most 0 of the top 2": {
			Quota{Name: "a", Group: g, K: 2, Min: 1},
		},
		"at least 1 and at most 0 of those that reach the mark": {MarkQuota{Name: "a", Group: g, Mark: 0.5, Min: 1}},
		"at least 2 and at most 1 of those that reach":          {atMark("a", MeasureCount, 0.5, count(2), count(1))},
		"at least 60% and at most 40% of those that reach": {
			atMark("a", MeasureShare, 0.5, percent(60), percent(40)),
		},
		"a and b, for g, contradict each other: they need at least 2 and at most 1": {
			atMark("a", MeasureCount, 0.9, count(2), nil), atMark("b", MeasureCount, 0.9, nil, count(1)),
		},
		"(at least 1 of the top 1 for g, at most 0 of the top 1 for g)": {
			quotaOf("a", g, 1, 1, 1), quotaOf("b", g, 1, 0, 0),
		},
	} {
		checkExplanation(t, fourRows(t, MinMax), rules, want)
	}
}

func TestAMarkOnAnotherScaleIsNamed(t *testing.T) {
	t.Parallel()
	one := &Bound{Rows: big.NewRat(1, 1)}
	nobody := []Rule{atMark("a", MeasureCount, 45, one, nil)}
	everybody := []Rule{atMark("a", MeasureCount, 0.7, nil, one)}
	checkExplanation(t, fourRows(t, MinMax), nobody, "no row reaches the mark of 45, since scores run from 0 to 1")
	checkExplanation(t, fourRows(t, MinMax), nobody, "use normalize=raw")
	checkExplanation(t, fourRows(t, Raw), nobody, "weights: give a mark from 1 to 9; weights are scaled to sum to 1")
	checkExplanation(t, fourRows(t, Raw), everybody, "every row reaches the mark of 0.7")

	two := &Bound{Rows: big.NewRat(2, 1)}
	onScale := problem{table: fourRows(t, Raw), oracle: Oracle{Rules: []Rule{atMark("a", MeasureCount, 9, two, nil)}}}
	if o, err := onScale.build(t, Options{}).Obstacle(t.Context()); err != nil || o.Mark != nil || o.Count != 1 {
		t.Errorf("a mark that one row can just reach gives %+v, %v", o, err)
	}
}

func TestNoObstacleIsClaimedWithoutAProof(t *testing.T) {
	t.Parallel()
	met := problem{table: fourRows(t, MinMax), oracle: Oracle{Rules: []Rule{quotaOf("a", groupOf(1), 1, 1, 1)}}}
	if o, err := met.build(t, Options{}).Obstacle(t.Context()); err != nil || o.Kind != NoObstacle {
		t.Errorf("a satisfiable oracle gives %+v, %v", o, err)
	}

	// Nothing is known of a black box but its verdicts, and these rankings are too many to try.
	never := JudgeFunc(func([]int32) (bool, error) { return false, nil })
	table, _, _ := correlatedMarks(t, 1, marksShape{rows: 60, columns: 8, groups: 2, lists: 1})
	ix, err := DecodeHints(table, Oracle{Rules: []Rule{BlackBox{Name: "b", K: 30, Judge: never}}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if o, err := ix.Obstacle(t.Context()); err != nil || o.Kind != Undecided {
		t.Errorf("an oracle that no search settles gives %+v, %v", o, err)
	}
}

func TestAnInterruptedObstacleIsNotKept(t *testing.T) {
	t.Parallel()
	ratio := ImpactRatio{Name: "a", Groups: []*Group{groupOf(0, 1), groupOf(2, 3)}, K: 3, Ratio: big.NewRat(4, 5)}
	ix := problem{table: fourRows(t, MinMax), oracle: Oracle{Rules: []Rule{ratio}}}.build(t, Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := ix.Obstacle(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gives %v", err)
	}
	if o, err := ix.Obstacle(t.Context()); err != nil || o.Best == nil || !o.Best.Proved {
		t.Errorf("the next gives %+v, %v", o, err)
	}
}

func TestContradictionsAreTrueOfEveryChoiceOfRows(t *testing.T) {
	t.Parallel()
	const rows, k = 9, 4
	rng := rand.New(rand.NewPCG(1, 2))
	var impossible, caught int
	for range 400 {
		pr := randomProblem(t, rng, rows, 1, quotaRule)
		pr.oracle.Rules = nil
		for range 2 + rng.IntN(3) {
			least := rng.IntN(3)
			group := randomGroups(rng, rows, 2+rng.IntN(2))[0]
			pr.oracle.Rules = append(pr.oracle.Rules, quotaOf("quota", group, k, least, least+rng.IntN(2)))
		}
		possible := slices.ContainsFunc(combin.Combinations(rows, k), func(top []int) bool {
			return pr.holds([]int32{int32(top[0]), int32(top[1]), int32(top[2]), int32(top[3])})
		})
		ix, _ := DecodeHints(pr.table, pr.oracle, nil)
		_, obstacle := ix.solver.Prover(t.Context()).Arithmetic()
		if possible && obstacle.Kind != NoObstacle {
			t.Fatalf("%+v, but some rows meet %+v", obstacle, pr.oracle)
		}
		if !possible {
			impossible++
		}
		if obstacle.Kind != NoObstacle {
			caught++
		}
	}
	// A linear program cannot see the few that only whole numbers rule out.
	if impossible < 40 || caught < impossible*9/10 {
		t.Errorf("arithmetic caught %d of %d contradictions", caught, impossible)
	}
}
