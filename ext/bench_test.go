package ext_test

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// docs/figures.md says how to read these. A unit that ends in -x is in plain rankings.

// bench is a workload's table in a file of its own.
type bench struct {
	*testing.B
	workload
	path    string
	db      linked
	ranking float64 // the seconds of one plain ORDER BY
}

var started = time.Now()

// elapsed is the clock of the benchmarks.
var elapsed = func() time.Duration { return time.Since(started) }

func seconds(work func()) float64 {
	start := elapsed()
	work()
	return (elapsed() - start).Seconds()
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func newBench(b *testing.B, w workload) *bench {
	s := &bench{B: b, workload: w, path: newFile(b)}
	s.db = link(b, s.path)
	w.create(b, s.db)
	score := w.scoreFormat(b, s.db)
	var times []float64
	for _, q := range w.Queries[:min(5, len(w.Queries))] {
		times = append(times, seconds(func() { w.satisfies(b, s.db, score, q.Weights) }))
	}
	s.ranking = slices.Min(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1e3*s.ranking, "ranking-ms")
	return s
}

// build returns the seconds that a build takes.
func (s *bench) build(options string) float64 {
	return seconds(func() { must(s, s.db, s.buildSQL(options)) })
}

// askAll returns the median seconds and unproved gap of the queries that are not
// satisfactory, and the most that any answer is past the best one known.
func (s *bench) askAll(condition string) (took, gap, past float64) {
	must(s, s.db, "BEGIN") // so that locking the file is not what gets timed
	defer must(s, s.db, "COMMIT")
	statement, err := s.db.Prepare(fmt.Sprintf("SELECT status, coalesce(angle, 0), lower_bound "+
		"FROM %s_fair(?%s) WHERE %s",
		s.Table, strings.Repeat(", ?", len(s.Queries[0].Weights)-1), condition))
	if err != nil {
		s.Fatal(err)
	}
	defer statement.Close()
	var times, gaps []float64
	for _, q := range s.Queries {
		var a answer
		weights := arguments(q.Weights)
		took := seconds(func() { err = statement.QueryRow(weights...).Scan(&a.Status, &a.Angle, &a.Lower) })
		if err != nil {
			s.Fatal(err)
		} else if a.Status != "unchanged" {
			times = append(times, took)
			gaps = append(gaps, max(0, a.Angle-a.Lower))
			past = max(past, a.Angle-q.Angle)
		}
	}
	if times == nil {
		s.Fatal("every query is satisfactory")
	}
	return median(times), median(gaps), past
}

// eachWorkload runs a benchmark on generated tables, and on the shared ones.
func eachWorkload(b *testing.B, leastColumns int, measure func(s *bench)) {
	run := func(b *testing.B, workloads ...workload) {
		for _, w := range workloads {
			if len(w.Queries[0].Weights) >= leastColumns {
				b.Run(w.Title, func(b *testing.B) { measure(newBench(b, w)) })
			}
		}
	}
	run(b, generated(20_000, 2), generated(20_000, 3), generated(20_000, 5), generated(20_000, 8))
	b.Run("shared", func(b *testing.B) { run(b, sharedWorkloads(b)...) })
}

func BenchmarkSpeed(b *testing.B) {
	eachWorkload(b, 2, func(s *bench) {
		s.ReportMetric(s.build("")/s.ranking, "build-x")
		var firsts []float64
		for range 3 {
			s.db = link(s, s.path)
			must(s, s.db, "SELECT count(*) FROM sqlite_master")
			firsts = append(firsts, seconds(func() { s.ask(s, s.db, s.Queries[0].Weights, "effort = 0") }))
		}
		s.ReportMetric(median(firsts)/s.ranking, "first-x")
		took, _, _ := s.askAll("effort = 1")
		s.ReportMetric(took/s.ranking, "query-x")
		took, _, _ = s.askAll("effort = 0")
		s.ReportMetric(took/s.ranking, "lookup-x")
		size, _ := strconv.ParseFloat(must(s, s.db, "SELECT total(length(data)) "+
			"FROM (SELECT data FROM %s_fair_cells UNION ALL SELECT data FROM %[1]s_fair_functions)", s.Table), 64)
		s.ReportMetric(size/1024, "index-KiB")
	})
}

func BenchmarkGap(b *testing.B) {
	eachWorkload(b, 4, func(s *bench) {
		s.build("")
		for _, effort := range []int{1, 10} {
			took, gap, past := s.askAll(fmt.Sprint("effort = ", effort))
			s.ReportMetric(took, fmt.Sprintf("effort%d-s", effort))
			s.ReportMetric(gap, fmt.Sprintf("effort%d-gap", effort))
			if s.rows == 0 && effort == 1 {
				s.ReportMetric(past, "past-witness")
			}
		}
	})
}

// reportPeak runs statements in a process of their own, and reports the most memory that it held.
func (s *bench) reportPeak(unit string, statements ...string) {
	host := loaded(s, s.path).(*process)
	for _, statement := range statements {
		must(s, host, statement)
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", host.Process.Pid))
	if err != nil {
		s.Skip("memory is measured only on Linux:", err)
	}
	peak, _ := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	s.ReportMetric(peak/1024, unit)
}

func BenchmarkScale(b *testing.B) {
	measure := func(s *bench) {
		s.ReportMetric(s.build(""), "build-s")
		s.reportPeak("peak-MiB", s.buildSQL(""))
	}
	for _, rows := range []int{100_000, 1_000_000, 10_000_000} {
		b.Run(fmt.Sprint(rows, "rows"), func(b *testing.B) {
			w := generated(rows, 3)
			w.Queries = w.Queries[:1]
			measure(newBench(b, w))
		})
	}
	b.Run("flights3", func(b *testing.B) { measure(newBench(b, sharedWorkload(b, "flights3"))) })
}

func BenchmarkQueryMemory(b *testing.B) {
	s := newBench(b, sharedWorkload(b, "ufrgs9"))
	s.build("")
	for _, effort := range []int{1, 10, 100} {
		s.reportPeak(fmt.Sprintf("effort%d-MiB", effort),
			fmt.Sprintf("SELECT * FROM ufrgs_fair(%s) WHERE effort = %d", weightsSQL(s.Queries[0].Weights), effort))
	}
}

// BenchmarkRules reports each rule's default query in those of a single share rule.
func BenchmarkRules(b *testing.B) {
	for _, columns := range []int{2, 3, 5} {
		b.Run(fmt.Sprint(columns, "columns"), func(b *testing.B) {
			s, unit := newBench(b, generated(20_000, columns)), 0.0
			for _, rule := range [][2]string{
				{"share", "share(g = 0) >= 27% IN TOP 500"},
				{"each", "share(EACH g, rowid / 3 % 2) >= population - 4% IN TOP 500"},
				{"impact_ratio", "impact_ratio(EACH g) >= 0.7 IN TOP 500"},
				{"prefix", "share(g = 0) >= 20% IN EVERY PREFIX OF TOP 500"},
				{"fair_star", "fair_star(g = 0, 0.3, 0.1) IN TOP 500"},
			} {
				s.Oracle = rule[1]
				s.build("")
				if took, _, _ := s.askAll("effort = 1"); unit == 0 {
					unit = took
				} else {
					s.ReportMetric(took/unit, rule[0]+"/share")
				}
			}
		})
	}
}

func BenchmarkBlackBoxes(b *testing.B) {
	for _, name := range []string{"law2", "compas2", "law3"} {
		b.Run(name, func(b *testing.B) {
			s := newBench(b, sharedWorkload(b, name).asBlackBoxes())
			s.ReportMetric(s.build("")/s.ranking, "build-x")
			took, gap, past := s.askAll("effort = 1")
			s.ReportMetric(took/s.ranking, "query-x")
			s.ReportMetric(gap, "gap")
			s.ReportMetric(past, "past-witness")
		})
	}
	measure := func(s *bench, options string) {
		s.ReportMetric(s.build(options), "build-s")
		cells, _ := strconv.ParseFloat(must(s, s.db, "SELECT count(*) FROM fair_regions('%s_fair')", s.Table), 64)
		s.ReportMetric(cells, "cells")
		took, _, past := s.askAll("effort = 0")
		s.ReportMetric(1e6*took, "lookup-µs")
		if s.rows == 0 {
			s.ReportMetric(past, "past-witness")
		}
	}
	for columns := 3; columns <= 6; columns++ {
		b.Run(fmt.Sprintf("100rows%dcolumns", columns), func(b *testing.B) {
			measure(newBench(b, generated(100, columns).asBlackBoxes()), "cells=40000")
		})
	}
	b.Run("flightsSample", func(b *testing.B) {
		measure(newBench(b, sharedWorkload(b, "flights3").asBlackBoxes()), "cells=40000, sample=1000")
	})
	b.Run("flightsSampleCounted", func(b *testing.B) {
		measure(newBench(b, sharedWorkload(b, "flights3")), "cells=40000, sample=1000")
	})
}

// BenchmarkInterrupt stops long work at many moments, and reports the longest wait.
func BenchmarkInterrupt(b *testing.B) {
	for _, w := range []workload{generated(1_000_000, 3), generated(20_000, 8), generated(20_000, 3).asBlackBoxes()} {
		b.Run(w.Title+strings.Split(w.Oracle, "(")[0], func(b *testing.B) {
			s, longest := newBench(b, w), 0.0
			statement := w.buildSQL("cells=1000000")
			for delay := 10 * time.Millisecond; delay < 3*time.Second; delay += delay / 3 {
				ctx, cancel := context.WithTimeout(b.Context(), delay)
				var err error
				took := seconds(func() { _, err = s.db.ExecContext(ctx, statement) })
				cancel()
				if err != nil {
					longest = max(longest, took-delay.Seconds())
				}
			}
			s.ReportMetric(1e3*longest, "longest-ms")
		})
	}
}
