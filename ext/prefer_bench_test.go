package ext_test

import (
	"fmt"
	"strings"
	"testing"
)

// reportGoal times a goal in plain rankings and in nearest queries, and reports how far its
// achievable is from what it achieved. All are medians over a few queries that need a change.
func (s *bench) reportGoal(goal string) {
	var times, multiples, gaps []float64
	for _, q := range s.Queries[:min(5, len(s.Queries))] {
		from := fmt.Sprintf("FROM %s_fair(%s)", s.Table, weightsSQL(q.Weights))
		var status, gap string
		nearest := seconds(func() { status = must(s, s.db, "SELECT status %s", from) })
		if status == "unchanged" {
			continue
		}
		took := seconds(func() {
			gap = must(s, s.db, "SELECT abs(achievable - achieved) %s WHERE prefer = '%s'", from, goal)
		})
		var size float64
		if _, err := fmt.Sscan(gap, &size); err != nil {
			s.Fatal(goal, "has no answer:", err)
		}
		times = append(times, took/s.ranking)
		multiples = append(multiples, took/nearest)
		gaps = append(gaps, size)
	}
	if times == nil {
		s.Fatal("every query is satisfactory")
	}
	name := strings.SplitN(goal, "_", 2)[1]
	s.ReportMetric(median(times), name+"-x")
	s.ReportMetric(median(multiples), name+"-nearests")
	s.ReportMetric(median(gaps), name+"-gap")
}

// BenchmarkPrefer times each goal. With two or three columns the aim is no gap within 30 plain rankings.
// With more, it is three nearest queries.
func BenchmarkPrefer(b *testing.B) {
	eachWidth(b, []int{2, 3, 5}, func(s *bench) {
		first := strings.Split(s.Cols, ",")[0]
		s.build(fmt.Sprintf("outcome=(%s + rowid * 7919 %% 1009 / 500.0)", first))
		s.reportGoal("fewest_moves")
		s.reportGoal("best_outcome")
		s.Oracle = "impact_ratio(EACH g) >= 0.8 IN TOP 10%"
		s.build("")
		s.reportGoal("best_ratio")
	})
}
