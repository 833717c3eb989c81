package ext_test

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkAfterWrite times the first query after a change to one row: the default one with two or three
// columns, and one at effort 0 with more. That is timed again, once the rows are read.
func BenchmarkAfterWrite(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		s.build("")
		condition := "effort = 1"
		if len(s.Queries[0].Weights) > 3 {
			condition = "effort = 0"
		}
		column := strings.TrimSuffix(strings.Split(s.Cols, ", ")[0], " ASC")
		var firsts, repeats []float64
		for i, q := range s.Queries[:min(8, len(s.Queries))] {
			must(s, s.db, `UPDATE %s SET "%s" = (SELECT avg("%[2]s") + 1e-3 FROM %[1]s) WHERE rowid = %[3]d`,
				s.Table, column, i+1)
			var a answer
			first := seconds(func() { a = s.ask(s, s.db, q.Weights, condition) })
			if a.Status != "unchanged" {
				firsts = append(firsts, first)
				repeats = append(repeats, seconds(func() { s.ask(s, s.db, q.Weights, condition) }))
			}
		}
		s.ReportMetric(median(firsts)/s.ranking, "first-x")
		s.ReportMetric(median(repeats)/s.ranking, "again-x")
	})
}

// BenchmarkTwoColumnLimits reports how many queries with limits of their own take as long as one plain
// ranking.
func BenchmarkTwoColumnLimits(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		if len(s.Queries[0].Weights) > 2 {
			s.Skip("it has more columns")
		}
		s.build("")
		column := strings.TrimSuffix(strings.Split(s.Cols, ", ")[0], " ASC")
		for _, own := range [][2]string{
			{"free", "1"},
			{"low", fmt.Sprintf(`limits = 'weight("%s") <= 20%%'`, column)},
			{"high", fmt.Sprintf(`limits = 'weight("%s") >= 80%%'`, column)},
			{"each", "limits = 'weight(EACH) >= 35%'"},
			{"max_change", "max_change = 0.1"},
		} {
			s.askAll(own[1])
			took, _, _ := s.askAll(own[1])
			s.ReportMetric(s.ranking/took, own[0]+"-per-ranking")
		}
	})
}
