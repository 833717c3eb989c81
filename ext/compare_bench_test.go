package ext_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// timeTradeoffs returns the median and the worst of a few queries' trade-offs, in plain rankings.
func (s *bench) timeTradeoffs() (middle, worst float64) {
	s.build("")
	var times []float64
	for _, q := range s.Queries[:3] {
		times = append(times, seconds(func() { tradeoff(s, s.db, s.Table+"_fair", q.Weights, "1") })/s.ranking)
	}
	return median(times), slices.Max(times)
}

// BenchmarkTradeoff times 20 levels. The aim is 100 plain rankings with two or three columns,
// and 1,000 with more.
func BenchmarkTradeoff(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		// A range has no single level, but each of its ends has.
		s.Oracle = regexp.MustCompile(`(share\([^)]*\)) BETWEEN (\S+) `+
			`AND (\S+) (IN TOP \d+)`).ReplaceAllString(s.Oracle, "$1 >= $2 $4 AND $1 <= $3 $4")
		middle, worst := s.timeTradeoffs()
		s.ReportMetric(middle, "median-x")
		s.ReportMetric(worst, "worst-x")
	})
}

// BenchmarkTradeoffRules is [BenchmarkTradeoff] for other kinds of rule.
func BenchmarkTradeoffRules(b *testing.B) {
	eachWidth(b, []int{2, 3, 5}, func(s *bench) {
		for _, rule := range [][2]string{
			{"each-per", "share(EACH g) >= population - 4% IN TOP 10% PER rowid / 3 % 4"},
			{"impact_ratio", "impact_ratio(EACH g) >= 0.8 IN TOP 2000"},
			{"mark", "share(g = 0) >= 30% WHERE score >= 0.62"},
			{"prefix", "share(g = 0) >= 20% IN EVERY PREFIX OF TOP 500"},
		} {
			s.Oracle = rule[1]
			middle, _ := s.timeTradeoffs()
			s.ReportMetric(middle, rule[0]+"-x")
		}
	})
}

// BenchmarkJoins times joins on the key of fair_rank, in the same joins of window functions. The aim is 2.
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
			return fmt.Sprintf("(SELECT %s AS key, row_number() OVER (ORDER BY %s DESC, %[1]s) AS rank FROM %[3]s)",
				key, fmt.Sprintf(score, arguments(weights(query))...), s.Table)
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
				text := strings.NewReplacer("$A", ranking(2*run), "$B",
					ranking(2*run+1), "$T", s.Table, "$K", key).Replace(statement)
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
