package ext_test

import (
	"fmt"
	"strconv"
	"testing"
)

// Each of these reports one kind of work in units of another, timed in the same run.

func eachWidth(b *testing.B, widths []int, measure func(s *bench)) {
	for _, columns := range widths {
		b.Run(fmt.Sprint(columns, "columns"), func(b *testing.B) { measure(newBench(b, generated(20_000, columns))) })
	}
}

// costs returns the seconds of a build for an oracle, and of its median query.
func (s *bench) costs(oracle string) (build, query float64) {
	s.Oracle = oracle
	build = s.build("")
	query, _, _ = s.askAll("effort = 1")
	return build, query
}

// BenchmarkLimits times a query with limits of its own, against a plain ranking and a query without.
func BenchmarkLimits(b *testing.B) {
	eachWidth(b, []int{3, 5, 8}, func(s *bench) {
		_, free := s.costs(s.Oracle)
		for _, own := range [][2]string{
			{"limits", "limits = 'weight(EACH) >= 5% AND weight(x1) >= weight(x2)'"},
			{"fixed", "limits = 'weight(x1) = 25%'"},
			{"max_change", "max_change = 0.3"},
		} {
			took, _, _ := s.askAll(own[1])
			s.ReportMetric(took/s.ranking, own[0]+"-x")
			s.ReportMetric(took/free, own[0]+"/free")
		}
	})
}

// BenchmarkLists times 100 lists against one over the same rows. A list of 200 rows strays
// further from the table's share by chance, so it is given the laxer rule: under either,
// most queries fail and have an answer.
func BenchmarkLists(b *testing.B) {
	eachWidth(b, []int{2, 3, 5}, func(s *bench) {
		build, query := s.costs("share(g = 0) >= 30% IN TOP 25%")
		listsBuild, listsQuery := s.costs("share(g = 0) >= 18% IN TOP 25% PER rowid / 3 % 100")
		s.requireAnswers()
		s.ReportMetric(listsBuild/build, "build-100/1")
		s.ReportMetric(listsQuery/query, "query-100/1")
		s.ReportMetric((listsBuild+listsQuery)/(build+query), "both-100/1")
	})
}

// requireAnswers makes sure that what was timed is a search, and not a quick refusal.
func (s *bench) requireAnswers() {
	if a := s.ask(s, s.db, s.Queries[0].Weights, "1"); a.Weights == nil {
		s.Fatalf("%s is %s", s.Oracle, a.Status)
	}
}

// BenchmarkPassMark times a pass mark against the top that it selects under equal weights.
func BenchmarkPassMark(b *testing.B) {
	eachWidth(b, []int{2, 3, 5}, func(s *bench) {
		const k = 2000
		equal := make([]float64, len(s.Queries[0].Weights))
		for j := range equal {
			equal[j] = 1 / float64(len(equal))
		}
		build, query := s.costs(fmt.Sprint("share(g = 0) >= 30% IN TOP ", k))
		mark, err := strconv.ParseFloat(must(s, s.db,
			"SELECT score FROM fair_rank('t_fair', %s) WHERE rank = %d", weightsSQL(equal), k), 64)
		if err != nil {
			s.Fatal(err)
		}
		markBuild, markQuery := s.costs(fmt.Sprintf("share(g = 0) >= 30%% WHERE score >= %.4f", mark))
		s.requireAnswers()
		s.ReportMetric(markBuild/build, "build-mark/top")
		s.ReportMetric(markQuery/query, "query-mark/top")
	})
}
