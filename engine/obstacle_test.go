package engine

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
)

func TestExplain(t *testing.T) {
	t.Parallel()
	// Rows 0 and 1 each lead under some weights; rows 2 and 3 always come last.
	table, _ := NewTable([]Column{{Values: []float64{9, 5, 2, 1}}, {Values: []float64{5, 9, 1, 2}}}, MinMax)
	group := func(rows ...int32) *Group { return &Group{Name: "g", Rows: rows} }
	never := JudgeFunc(func([]int32) (bool, error) { return false, nil })
	for want, rules := range map[string][]Rule{
		"b, for g, cannot be met: at most 1 of the top 3, 2 needed": {
			Quota{"a", group(0), 1, 1, 1}, Quota{"b", group(2, 3), 3, 2, 3},
		},
		"a, for g, cannot be met: at least 2 of the top 2, 1 allowed": {Quota{"a", group(0, 1), 2, 0, 1}},
		"only one at a time":            {Quota{"a", group(0), 1, 1, 1}, Quota{"b", group(3), 3, 1, 3}},
		"1 of the 4 rows are in":        {Quota{"a", group(0), 3, 2, 3}},
		"a and b contradict each other": {Quota{"a", group(0), 1, 1, 1}, Quota{"b", group(1), 1, 1, 1}},
		"a and c can be met only": {
			Quota{"a", group(0), 1, 1, 1}, Quota{"b", group(0, 1), 2, 1, 2}, Quota{"c", group(3), 3, 1, 3},
		},
		"d and e can be met only": {Quota{"a", group(0,
			1), 1, 1, 1}, Quota{"b", group(0, 2), 2, 1, 1}, Quota{"c", group(1, 2), 2, 1, 1},
			Quota{"d", group(1), 1, 1, 1}, Quota{"e", group(2), 3, 1, 1}},
		"count(EACH g), for the blank value '', cannot": {Quota{"count(EACH g)", &Group{Rows: []int32{2}}, 2, 1, 2}},
		"for x, the blank value ' ', cannot": {
			Quota{"count(EACH g, h)", &Group{Name: "x,  ", Rows: []int32{2}}, 2, 1, 2},
		},
		"count(EACH g), for g, cannot": {Quota{"count(EACH g)", group(2), 2, 1, 2}},
		"count( g ) cannot":            {Quota{"count( g )", group(2), 2, 1, 2}},
		"a ratio of 0.500": {
			ImpactRatio{"a", []*Group{group(0, 1), group(2, 3)}, 3, big.NewRat(4, 5), false},
		},
		"b cannot be met by any weights": {Quota{"a", group(0), 1, 1, 1}, BlackBox{"b", 2, never}},
	} {
		ix := problem{table: table, oracle: Oracle{Rules: rules}}.build(t, Options{})
		got, err := ix.Explain(t.Context())
		if a := ask(t, ix, NewQuery(1, 2)); a.Status != Unsatisfiable || err != nil || !strings.Contains(got, want) {
			t.Errorf("%v: %q, %v; want %q", a.Status, got, err, want)
		}
	}
}

func TestContradictionsAreTrueOfEveryChoiceOfRows(t *testing.T) {
	t.Parallel()
	const rows, k = 9, 4
	rng, impossible, caught := rand.New(rand.NewPCG(1, 2)), 0, 0
	for range 400 {
		pr := randomProblem(t, rng, rows, 1, quotaRule)
		pr.oracle.Rules = nil
		for range 2 + rng.IntN(3) {
			least := rng.IntN(3)
			pr.oracle.Rules = append(pr.oracle.Rules,
				Quota{"quota", randomGroups(rng, rows, 2+rng.IntN(2))[0], k, least, least + rng.IntN(2)})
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
