package search

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// leastTotal returns the least that some values add up to over the top k, however near-ties fall.
func leastTotal(table *brute.Table, values, w []float64, k int) float64 {
	least := math.Inf(1)
	for _, top := range table.Tops(w, k) {
		total := 0.0
		for _, row := range top {
			total += values[row]
		}
		least = min(least, total)
	}
	return least
}

func TestTheRecordOfATotalIsTheBestWithinTheOtherRules(t *testing.T) {
	const n, k = 40, 10
	brute.EachSeed(40, func(rng *rand.Rand) {
		table := brute.Random(rng, n, 3, 1000)
		amount := &rule.Amount{Least: 1e6, Most: math.Inf(1)}
		for range n {
			amount.Values = append(amount.Values, float64(rng.IntN(100)))
		}
		quota := table.Quota(k, 0, table.Members(table.Tops(anyQuery(3), k)[0]), k)
		total := rule.Rule{Kind: rule.Total, From: &rule.Written{}, K: k, Amount: amount}
		solver, err := NewSolver(table.Scaled(), rule.Oracle{Rules: []rule.Rule{quota, total}})
		if err != nil {
			t.Fatal(err)
		}
		team := solver.ready(t.Context())
		s := newRecordSearch(team, proof.NewTotalRecord(team.problem))
		s.try(anyQuery(3))
		s.run(math.Inf(1), 1e9)
		best := leastTotal(table, amount.Values, s.record.Weights, k)
		if !table.Meets(quota, s.record.Weights) || math.Abs(best-s.record.Value) > 1e-6 {
			t.Fatalf("%+v has the total %v, under %+v", s.record, best, quota)
		}
		for range 300 {
			w := table.Weights(rng)
			if table.Meets(quota, w) && leastTotal(table, amount.Values, w, k) > best {
				t.Fatalf("%v beats %+v", w, s.record)
			}
		}
		if solver.Check(t.Context(), s.record.Weights) {
			t.Fatal("the record has changed the solver's own bound")
		}
	})
}
