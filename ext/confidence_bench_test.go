package ext_test

import (
	"slices"
	"testing"
)

// BenchmarkConfidenceSpeed times a query with a confidence, and fair_chance, in plain rankings.
func BenchmarkConfidenceSpeed(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		s.build("")
		s.timeConfidence()
	})
	for _, rule := range [][2]string{
		{"each", "share(EACH g, rowid / 3 % 2) >= population - 4% IN TOP 500"},
		{"ratio", "impact_ratio(EACH g) >= 0.7 IN TOP 50%"},
		{"lists", "share(g = 0) >= 18% IN TOP 25% PER rowid / 3 % 100"},
		{"mark", "share(g = 0) >= 30% WHERE score >= 0.7"},
	} {
		b.Run(rule[0], func(b *testing.B) {
			s := newBench(b, generated(20_000, 3))
			s.Oracle = rule[1]
			s.build("")
			s.timeConfidence()
		})
	}
	b.Run("fair_star", func(b *testing.B) {
		s := newBench(b, generated(20_000, 3))
		s.Oracle = "fair_star(g = 0, 0.3, 0.1) IN TOP 500"
		s.build("")
		s.timeChance()
	})
}

func (s *bench) timeConfidence() {
	var times []float64
	for _, q := range s.Queries[:min(3, len(s.Queries))] {
		times = append(times, seconds(func() { s.ask(s, s.db, q.Weights, "confidence = 0.9") }))
	}
	s.ReportMetric(median(times)/s.ranking, "confidence-x")
	s.ReportMetric(slices.Max(times)/s.ranking, "confidence-worst-x")
	s.timeChance()
}

// timeChance asks about an answer, whose chance is near a half, and so takes the most draws.
func (s *bench) timeChance() {
	longest := 0.0
	for _, q := range s.Queries[:min(3, len(s.Queries))] {
		weights := q.Weights
		if a := s.ask(s, s.db, weights, "1"); a.Weights != nil {
			weights = a.Weights
		}
		longest = max(longest, seconds(func() {
			must(s, s.db, "SELECT fair_chance('%s_fair', %s)", s.Table, weightsSQL(weights))
		}))
	}
	s.ReportMetric(longest/s.ranking, "chance-worst-x")
}
