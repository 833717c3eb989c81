package ext_test

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkPolicy times a rule that the connection has not seen, to its answer, and then that rule again.
// With four columns or more, new-beyond-index-x is what the first takes over a query of an index.
func BenchmarkPolicy(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		s.build("")
		var news, repeats, beyond, gaps []float64
		for i, q := range s.Queries[:min(8, len(s.Queries))] {
			var a answer
			indexed := seconds(func() { a = s.ask(s, s.db, q.Weights, "1") })
			if a.Status == "unchanged" {
				continue
			}
			unseen := s.workload
			unseen.Oracle += strings.Repeat(" ", i+1)
			first := seconds(func() { a = unseen.askPolicy(s, s.db, q.Weights, "1") })
			other := s.Queries[(i+1)%len(s.Queries)].Weights
			repeats = append(repeats, seconds(func() { unseen.askPolicy(s, s.db, other, "1") }))
			news = append(news, first)
			beyond = append(beyond, first-indexed)
			gaps = append(gaps, max(0, a.Angle-a.Lower))
		}
		s.ReportMetric(median(news)/s.ranking, "new-x")
		s.ReportMetric(median(beyond)/s.ranking, "new-beyond-index-x")
		s.ReportMetric(median(repeats)/s.ranking, "repeat-x")
		s.ReportMetric(median(gaps), "gap")
	})
}

// BenchmarkTimeLimit reports the most by which a call outlasts its limit, once the rows are read.
func BenchmarkTimeLimit(b *testing.B) {
	const limit = 0.1
	for _, w := range []workload{generated(20_000, 8), generated(500_000, 6)} {
		b.Run(w.Title, func(b *testing.B) {
			s := newBench(b, w)
			s.askPolicy(s, s.db, s.Queries[0].Weights, "time_limit = 0.01")
			for name, call := range map[string]string{
				"answer":     "fair_answer(%s, %s) WHERE",
				"digits":     "fair_answer(%s, %s) WHERE digits = 2 AND",
				"confidence": "fair_answer(%s, %s) WHERE confidence = 0.9 AND",
				"tradeoff":   "fair_tradeoff(%s, %s) WHERE",
			} {
				var over float64
				for _, q := range s.Queries[:4] {
					from := fmt.Sprintf(call, s.policySQL(), weightsSQL(q.Weights))
					over = max(over, seconds(func() {
						must(s, s.db, "SELECT count(weights) FROM %s effort = 1000 AND time_limit = %g", from, limit)
					})-limit)
				}
				s.ReportMetric(1e3*over, name+"-over-ms")
			}
		})
	}
}
