package ext_test

import (
	"os"
	"slices"
	"testing"
)

// BenchmarkBesideFirstRelease loads the first release and today's build into the same
// host, and reports for each the time to a first answer, and how near its answers are.
func BenchmarkBesideFirstRelease(b *testing.B) {
	first := os.Getenv("FAIR_FIRST")
	if first == "" {
		b.Skip("the first release is not built: run make bench-first")
	}
	eachWorkload(b, 4, func(s *bench) {
		best, angles := map[int]float64{}, map[string]map[int]float64{}
		for _, side := range [][2]string{{"first", first}, {"today", library(s)}} {
			name, host := side[0], start(s, append(hostCommand(s), "-cmd", ".load "+side[1], s.path)...)
			built := seconds(func() { must(s, host, s.buildSQL("")) })
			var times, lookups []float64
			angles[name] = map[int]float64{}
			for i, q := range s.Queries {
				var a answer
				if took := seconds(func() { a = s.ask(s, host, q.Weights, "effort = 1") }); a.Status == "adjusted" {
					times, angles[name][i] = append(times, took), a.Angle
					lookups = append(lookups, s.ask(s, host, q.Weights, "effort = 0").Angle-a.Angle)
					for _, known := range []float64{a.Angle, q.Angle} {
						if known > 0 && (best[i] == 0 || known < best[i]) {
							best[i] = known
						}
					}
				}
			}
			must(s, host, "DROP TABLE %s_fair", s.Table)
			s.ReportMetric(built+median(times), name+"-s")
			s.ReportMetric(median(lookups), name+"-lookup-past")
		}
		for name, found := range angles {
			var past []float64
			for i, angle := range found {
				past = append(past, angle-best[i])
			}
			s.ReportMetric(median(past), name+"-past")
			s.ReportMetric(slices.Max(past), name+"-worst")
		}
	})
}
