package ext_test

import "testing"

// BenchmarkTotals times a rule on a mean against a share: first the share itself, written as a
// mean, and then the same with noise on each value.
func BenchmarkTotals(b *testing.B) {
	eachWidth(b, []int{2, 3, 5, 8}, func(s *bench) {
		build, query := s.costs("share(g = 0) >= 30% IN TOP 2000")
		for _, mean := range []struct{ name, oracle string }{
			{name: "avg", oracle: "avg(g = 0) >= 0.3 IN TOP 2000"},
			{name: "noisy", oracle: "avg((g = 0) + rowid * 7919 % 1001 / 1000.0) >= 0.8 IN TOP 2000"},
		} {
			meanBuild, meanQuery := s.costs(mean.oracle)
			s.requireAnswers()
			s.ReportMetric(meanBuild/build, "build-"+mean.name+"/share")
			s.ReportMetric(meanQuery/query, "query-"+mean.name+"/share")
		}
	})
}
