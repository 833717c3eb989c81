package ext_test

import (
	"slices"
	"strconv"
	"testing"
)

// BenchmarkTradeoff times 20 levels for a few queries, and reports the median and the worst.
func BenchmarkTradeoff(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		s.build("")
		var times, levels []float64
		for _, q := range s.Queries[:5] {
			times = append(times, seconds(func() {
				count, _ := strconv.ParseFloat(must(s, s.db, "SELECT count(*) FROM fair_tradeoff('%s_fair', %s)", s.Table, weightsSQL(q.Weights)), 64)
				levels = append(levels, count)
			}))
		}
		s.ReportMetric(median(times)/s.ranking, "median-x")
		s.ReportMetric(slices.Max(times)/s.ranking, "worst-x")
		s.ReportMetric(median(levels), "levels")
	})
}
