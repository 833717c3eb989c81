package guess

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// A wrong estimate makes answers further but never untrue, so no test of answers would show it.
func TestEstimatesAgreeWithSortingAllRows(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 20 + rng.IntN(2000)
		d := 2 + rng.IntN(8)
		levels := []int{3, 10, 1000}[rng.IntN(3)]
		columns := make([]rows.Column, d)
		groups := []*rows.Group{{}, {}}
		for i := range n {
			for j := range columns {
				columns[j].Values = append(columns[j].Values, math.Pow(float64(rng.IntN(levels)), float64(1+j%3)))
			}
			for _, g := range groups {
				if i == 0 || rng.IntN(3) == 0 {
					g.Rows = append(g.Rows, int32(i))
				}
			}
		}
		table, _ := rows.NewTable(columns, rows.MinMax)
		var rules []rule.Rule
		for _, g := range groups {
			k := 1 + rng.IntN(n)
			rules = append(rules,
				rule.Rule{Groups: []*rows.Group{g}, K: k, Min: k / 3, Max: k / 3},
				rule.Rule{Groups: []*rows.Group{g}, K: max(1, k-7), Min: k / 2, Max: k})
		}
		points := rows.NewPoints(table, rule.Oracle{Rules: rules}.Layout(), func() {})
		e := &estimator{Table: NewTable(points)}
		meter := work.NewPool(t.Context(), true, func(m *work.Meter) *work.Meter { return m }).Lead()
		e.reset(meter, proof.NewProblem(points, rules, proof.Limits{}).Root())
		centre := RandomDirection(rng, d)
		wrong := 0
		s := newStrategy(centre, 0.02, 12)
		e.focus(centre, s.axes(), 0)
		for range 20 {
			var x sample
			s.draw(rng, &x)
			w := make([]float64, d)
			(&Goal{Query: centre}).weigh(e.meter, w, x.point[:])
			ranking := rows.Rank[rows.Ranked](t.Context(), table, w)
			want := 0
			for _, q := range rule.Ranges(rules) {
				count := 0
				for _, r := range ranking[:q.K] {
					if _, member := slices.BinarySearch(q.Group().Rows, int32(r.Row)); member {
						count++
					}
				}
				want += max(0, min(q.Min, q.K+1)-count, count-q.Max)
			}
			if e.shortfall(w) != float64(want) {
				wrong++
			}
		}
		if wrong > 3 { // a far sample moves rows that were left out
			t.Errorf("seed %d: %d of 20 estimates are wrong", seed, wrong)
		}
	}
}
