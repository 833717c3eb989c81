package ext_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// proofs asks some queries, and reports how many of those that need a search are proved, and how long they take.
func proofs(b *testing.B, db linked, w workload, condition string) {
	var times []float64
	proved := 0.0
	for _, q := range w.Queries {
		var a answer
		took := seconds(func() { a = w.ask(b, db, q.Weights, condition) })
		if a.Status == "unchanged" {
			continue
		}
		times = append(times, took)
		if a.Status != "unknown" && a.Angle-a.Lower <= 1e-6 {
			proved++
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*proved/float64(len(times)), "proved-%")
	b.ReportMetric(median(times), "median-s")
	b.ReportMetric(slices.Max(times), "slowest-s")
}

// BenchmarkSteps asks for multiples of 5%: at the default effort up to 7 columns, and at 10 beyond.
func BenchmarkSteps(b *testing.B) {
	const mostAtDefaultEffort = 7
	eachWorkload(b, 2, func(s *bench) {
		s.build("")
		condition := "weight_step = 0.05"
		if len(s.Queries[0].Weights) > mostAtDefaultEffort {
			condition += " AND effort = 10"
		}
		proofs(s.B, s.db, s.workload, condition)
	})
}

// BenchmarkPoints asks for whole points on cards of five columns, with a pass mark and with a top.
func BenchmarkPoints(b *testing.B) {
	const loans = `CREATE TABLE loans AS WITH RECURSIVE n(i, x) AS (
		SELECT 1, 12345 UNION ALL SELECT i + 1, x * 48271 %% 2147483647 FROM n WHERE i < %d)
		SELECT 19 + x %% 40 AS age, x / 41 %% 4 AS checking, x / 167 %% 5 AS savings,
			min(x / 839 %% 5, x %% 40 / 3) AS employed, x / 4201 %% 10 < 3 + x %% 40 / 7 AS owner,
			x / 42013 %% 3 AS term FROM n`
	for _, rows := range []int{1000, 20_000} {
		for _, total := range []int{40, 100} {
			for _, selection := range [][2]string{
				{"mark", fmt.Sprint("WHERE score >= ", 3*total/2)},
				{"top", "IN TOP 30%"},
			} {
				b.Run(fmt.Sprintf("%drows%dpoints-%s", rows, total, selection[0]), func(b *testing.B) {
					w := workload{
						Table: "loans", Cols: "checking, savings, employed, owner, term",
						Oracle:  "impact_ratio(EACH age <= 25) >= 0.8 " + selection[1],
						Queries: randomCards(total),
					}
					db := link(b, newFile(b))
					must(b, db, loans, rows)
					must(b, db, w.buildSQL(fmt.Sprint("normalize=raw, total=", total)))
					proofs(b, db, w, "weight_step = 1")
				})
			}
		}
	}
}

// randomCards deals a total among five columns, with most to the one on which the young do worst.
func randomCards(total int) (cards []query) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 7 {
		points := make([]float64, 5)
		points[2] = float64(rng.IntN(total / 3))
		for range total - int(points[2]) {
			points[rng.IntN(len(points))]++
		}
		cards = append(cards, query{Weights: points})
	}
	return cards
}
