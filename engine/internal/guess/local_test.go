package guess

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// The rule of these tests: at least 10 of the top 30 are in the group, which is every third row.
const top, needed = 30, 10

func hasEnough(selected []int32) (bool, error) {
	members := 0
	for _, row := range selected {
		if row%3 == 0 {
			members++
		}
	}
	return members >= needed, nil
}

// skewed returns a table in whose first column the group does badly, and the group.
func skewed(t *testing.T, rng *rand.Rand) (*rows.Table, *rows.Group) {
	columns := make([]rows.Column, 4)
	group := &rows.Group{}
	for row := range 150 {
		for j := range columns {
			columns[j].Values = append(columns[j].Values, rng.NormFloat64())
		}
		if row%3 == 0 {
			group.Rows = append(group.Rows, int32(row))
			columns[0].Values[row] -= 1.5
			columns[1].Values[row] += 0.5
		}
	}
	table, err := rows.NewTable(columns, rows.MinMax)
	if err != nil {
		t.Fatal(err)
	}
	return table, group
}

// passes decides the rule by sorting all rows.
func passes(t *testing.T, table *rows.Table, w []float64) bool {
	var selected []int32
	for _, r := range rows.Rank[rows.Ranked](t.Context(), table, w)[:top] {
		selected = append(selected, int32(r.Row))
	}
	ok, _ := hasEnough(selected)
	return ok
}

// search runs some rounds, and returns the best weights and the steps that they took.
func search(t *testing.T, table *rows.Table, r rule.Rule, q []float64) (proof.Incumbent, int64) {
	rules := []rule.Rule{r}
	points := rows.NewPoints(table, rule.Oracle{Rules: rules}.Layout(), func() {})
	problem := proof.NewProblem(points, rules, proof.Limits{})
	pool := work.NewPool(t.Context(), r.Kind == rule.BlackBox, func(m *work.Meter) *proof.Prover {
		return proof.NewProver(problem, m)
	})
	local := NewLocalSearch(Goal{Table: NewTable(points), Rules: problem.Root(), Query: q}, nil)
	for range 20 {
		local.Round(pool)
	}
	return local.Best, pool.Steps()
}

func TestLocalSearchIsNoFurtherThanRandomWeights(t *testing.T) {
	q := geom.Unit([]float64{6, 1, 1, 1})
	for seed := range uint64(5) {
		rng := rand.New(rand.NewPCG(seed, 2))
		table, group := skewed(t, rng)
		if passes(t, table, q) {
			t.Fatalf("seed %d: the query needs no change", seed)
		}
		nearest := math.Inf(1)
		for range 3000 {
			w := RandomDirection(rng, len(q))
			if geom.Angle(q, w) < nearest && passes(t, table, w) {
				nearest = geom.Angle(q, w)
			}
		}
		for name, r := range map[string]rule.Rule{
			"quota":     {Kind: rule.Quota, Groups: []*rows.Group{group}, K: top, Min: needed, Max: top},
			"black box": {Kind: rule.BlackBox, K: top, Passes: hasEnough},
		} {
			best, _ := search(t, table, r, q)
			if !best.Found() || !passes(t, table, best.Weights()) || best.Angle() > nearest {
				t.Errorf("seed %d, %s: found %v at %v, but random weights pass at %v",
					seed, name, best.Weights(), best.Angle(), nearest)
			}
		}
	}
}

func TestLocalSearchRepeatsOnAnyNumberOfCores(t *testing.T) {
	table, group := skewed(t, rand.New(rand.NewPCG(1, 3)))
	quota := rule.Rule{Kind: rule.Quota, Groups: []*rows.Group{group}, K: top, Min: needed, Max: top}
	q := geom.Unit([]float64{6, 1, 1, 1})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want, wantSteps := search(t, table, quota, q)
	runtime.GOMAXPROCS(4)
	got, steps := search(t, table, quota, q)
	if !got.Found() || !slices.Equal(got.Weights(), want.Weights()) || steps != wantSteps {
		t.Errorf("four cores find %v in %d steps, but one finds %v in %d",
			got.Weights(), steps, want.Weights(), wantSteps)
	}
}
