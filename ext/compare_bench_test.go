package ext_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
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

// BenchmarkJoins times joins on the key of fair_rank, in the same joins of window functions.
func BenchmarkJoins(b *testing.B) {
	measure := func(s *bench, key string) {
		s.build("key=" + key)
		score, run := s.scoreFormat(s, s.db), 0
		// Each run has weights of its own, so that none finds a ranking in memory.
		weights := func(query int) []float64 {
			w := slices.Clone(s.Queries[query].Weights)
			w[0] += float64(run) / 1000
			return w
		}
		window := func(query int) string {
			return fmt.Sprintf("(SELECT %s AS key, row_number() OVER (ORDER BY %s DESC, %[1]s) AS rank FROM %[3]s)", key, fmt.Sprintf(score, arguments(weights(query))...), s.Table)
		}
		rank := func(query int) string {
			return fmt.Sprintf("fair_rank('%s_fair', %s)", s.Table, weightsSQL(weights(query)))
		}
		nearest := func(query int) string {
			return fmt.Sprintf("fair_rank('%s_fair', fair_closest(%s))", s.Table, weightsSQL(weights(query)))
		}
		best := func(statement string, ranking func(int) string) float64 {
			var times []float64
			for run = range 3 {
				text := strings.NewReplacer("$A", ranking(2*run), "$B", ranking(2*run+1), "$T", s.Table, "$K", key).Replace(statement)
				times = append(times, seconds(func() { must(s, s.db, text) }))
			}
			return slices.Min(times)
		}
		const two = "SELECT sum(a.rank * b.rank) FROM $A a JOIN $B b ON b.key = a.key"
		for _, join := range [][2]string{
			{"two", two},
			{"rank-table", "SELECT sum(a.rank) FROM $A a CROSS JOIN $T t ON t.$K = a.key"},
			{"table-rank", "SELECT sum(a.rank) FROM $T t CROSS JOIN $A a ON a.key = t.$K"},
		} {
			s.ReportMetric(best(join[1], rank)/best(join[1], window), join[0]+"/window")
		}
		s.ReportMetric(best(two, nearest)/best(two, window), "closest/window")
		s.ReportMetric(best("SELECT sum((SELECT a.rank FROM $A a WHERE a.key = t.$K)) FROM $T t", rank)/
			best("SELECT sum(a.rank) FROM $T t CROSS JOIN $A a ON a.key = t.$K", window), "subquery/window")
	}
	for _, rows := range []int{2000, 20_000, 200_000} {
		b.Run(fmt.Sprint(rows, "rows"), func(b *testing.B) { measure(newBench(b, generated(rows, 2)), "rowid") })
	}
	b.Run("text", func(b *testing.B) {
		s := newBench(b, generated(20_000, 3))
		must(s, s.db, "ALTER TABLE t ADD code TEXT")
		must(s, s.db, "UPDATE t SET code = printf('A-%06d', rowid * 7919 % 20011)")
		must(s, s.db, "CREATE UNIQUE INDEX codes ON t(code)")
		measure(s, "code")
	})
	for _, name := range []string{"law2", "compas3", "adult3"} {
		b.Run(name, func(b *testing.B) { measure(newBench(b, sharedWorkload(b, name)), "rowid") })
	}
}
