//go:build unix

package engine_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

var (
	nearUpdate = flag.Bool("near.update", false, "have BenchmarkNearness save the nearer answers that it finds")
	nearEffort = flag.Float64("near.effort", 1, "the effort of BenchmarkNearness's queries")
	nearDigits = flag.Int("near.digits", 0, "the digits of BenchmarkNearness's answers, or 0 for free weights")
	nearBuild  = flag.Bool("near.build", true, "have BenchmarkNearness build indexes, and not only search")
	nearOnly   = flag.String("near.only", "", "a pattern for the names of the problems that BenchmarkNearness runs")
)

const (
	// The first mixedProblems draw on all tables. The rest keep to the long-tailed ones, whose basins are narrowest.
	benchProblems  = 120
	mixedProblems  = 72
	benchQueries   = 4 // for each problem
	bestKnownFile  = "testdata/nearness.jsonl"
	provedGap      = 2 * engine.DefaultTolerance
	fewestColumns  = 4
	columnsCounted = 6 // from the fewest
)

// bestKnown is what is saved of a problem, on one line of a file.
type bestKnown struct {
	Name   string
	Draw   uint64 // the first one for which there are levels
	Levels []int
	Angles []float64 // by query: the least that any run has found
}

// benchResult is the answers to one problem's queries.
type benchResult struct {
	columns int
	excess  []float64 // past the best known
	proved  int
	steps   int64
	time    time.Duration
}

// BenchmarkNearness measures how near answers are on problems drawn from real tables. The search
// is tuned on one half of them, so only the other half's figures say how it does on new ones.
func BenchmarkNearness(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for half, name := range []string{"tuned", "unseen"} {
		b.Run(name, func(b *testing.B) {
			runtime.GOMAXPROCS(1)
			var tables []benchRows
			for _, s := range benchSources {
				tables = append(tables, s.read(b))
			}
			known := loadBestKnown(b)
			var results []benchResult
			for i := half; i < benchProblems; i += 2 {
				p := problemNumber(b, tables, i, &known[i])
				if regexp.MustCompile(*nearOnly).MatchString(p.name) {
					results = append(results, answerQueries(b, p, i, &known[i]))
				}
			}
			reportNearness(b, results)
			if *nearUpdate {
				saveBestKnown(b, known)
			}
		})
	}
}

// problemNumber returns a problem of the bench, and sets its levels if those are not known.
func problemNumber(b *testing.B, tables []benchRows, i int, known *bestKnown) benchProblem {
	for ; ; known.Draw++ {
		rng := rand.New(rand.NewPCG(uint64(i), known.Draw))
		columns := fewestColumns + i/2%columnsCounted
		if i >= mixedProblems {
			tables = tables[:longTailedSources]
			columns = []int{5, 6, 6, 7}[i/2%4]
		}
		p := drawProblem(b, rng, tables, columns)
		p.name = fmt.Sprintf("%02d-%s", i, p.name)
		if known.Name != p.name || known.Levels == nil {
			*known = bestKnown{Name: p.name, Draw: known.Draw, Levels: p.setLevels(rng)}
		}
		if known.Levels != nil {
			return p
		}
	}
}

// answerQueries builds a problem's index, and asks about random weights that fail.
func answerQueries(b *testing.B, p benchProblem, seed int, known *bestKnown) benchResult {
	ix, err := engine.NewIndex(b.Context(), p.table, p.oracle(known.Levels))
	if *nearBuild {
		ix, err = engine.Build(b.Context(), p.table, p.oracle(known.Levels), engine.Options{})
	}
	if err != nil {
		b.Fatal(err)
	}
	r := benchResult{columns: len(p.table.Scales())}
	rng := rand.New(rand.NewPCG(uint64(seed), 1<<32))
	stepsBefore := engine.StepsOnOneCore(ix)
	timeBefore := processorTime(b)
	var gaps []float64
	for len(r.excess) < benchQueries {
		query := engine.NewQuery(randomWeights(rng, r.columns)...)
		passes, _ := ix.Check(b.Context(), query.Weights)
		if passes {
			continue
		}
		query.Effort = *nearEffort
		query.Round = *nearDigits > 0
		query.Digits = *nearDigits
		answer, err := ix.Closest(b.Context(), query)
		if err != nil {
			b.Fatal(err)
		}
		if answer.Weights == nil {
			answer.Angle = 2 // more than any
		}
		i := len(r.excess)
		if i == len(known.Angles) {
			known.Angles = append(known.Angles, answer.Angle)
		}
		if !query.Round && answer.LowerBound > known.Angles[i]+provedGap {
			b.Errorf("%s: a lower bound of %v, but weights pass at %v", p.name, answer.LowerBound, known.Angles[i])
		}
		known.Angles[i] = min(known.Angles[i], answer.Angle)
		r.excess = append(r.excess, answer.Angle-known.Angles[i])
		gaps = append(gaps, answer.Angle-answer.LowerBound)
		if gaps[i] <= provedGap {
			r.proved++
		}
	}
	r.steps = engine.StepsOnOneCore(ix) - stepsBefore
	r.time = processorTime(b) - timeBefore
	if testing.Verbose() {
		fmt.Printf("%-22s excess %.3f, gaps %.3f, %3d M steps, %4d ms\n",
			p.name, r.excess, gaps, r.steps/1e6, r.time.Milliseconds())
	}
	return r
}

func processorTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func reportNearness(b *testing.B, results []benchResult) {
	var excess []float64
	var steps int64
	var spent time.Duration
	var problems, medians, answers [columnsCounted]int // the last two are those proved
	for _, r := range results {
		excess = append(excess, r.excess...)
		steps += r.steps
		spent += r.time
		problems[r.columns-fewestColumns]++
		answers[r.columns-fewestColumns] += r.proved
		if 2*r.proved > benchQueries {
			medians[r.columns-fewestColumns]++
		}
	}
	if excess == nil {
		b.Skip("no problem has such a name")
	}
	slices.Sort(excess)
	n := float64(len(excess))
	percentOver := func(angle float64) float64 {
		within, _ := slices.BinarySearch(excess, angle)
		return 100 * (n - float64(within)) / n
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(percentOver(0.01), "%-over-0.01")
	b.ReportMetric(percentOver(0.05), "%-over-0.05")
	b.ReportMetric(excess[len(excess)/2], "median-excess")
	b.ReportMetric(excess[len(excess)-1], "worst-excess")
	b.ReportMetric(float64(steps)/1e6/n, "Msteps/query")
	b.ReportMetric(float64(spent.Milliseconds())/n, "cpu-ms/query")
	b.Logf("from %d columns up: of %v problems, %v have the median proved; %v answers are proved",
		fewestColumns, problems, medians, answers)
}

func loadBestKnown(b *testing.B) []bestKnown {
	known := make([]bestKnown, benchProblems)
	text, err := os.ReadFile(bestKnownFile)
	if err != nil {
		b.Fatal(err)
	}
	lines := json.NewDecoder(bytes.NewReader(text))
	for i := 0; i < len(known) && lines.More(); i++ {
		if err := lines.Decode(&known[i]); err != nil {
			b.Fatal(err)
		}
	}
	return known
}

// saveBestKnown merges a run's angles with those in the file, which another run may have changed.
func saveBestKnown(b *testing.B, known []bestKnown) {
	var text bytes.Buffer
	for i, saved := range loadBestKnown(b) {
		if known[i].Angles == nil && saved.Name != "" {
			known[i] = saved
		}
		if saved.Name == known[i].Name {
			for q := range min(len(saved.Angles), len(known[i].Angles)) {
				known[i].Angles[q] = min(known[i].Angles[q], saved.Angles[q])
			}
		}
		if err := json.NewEncoder(&text).Encode(known[i]); err != nil {
			b.Fatal(err)
		}
	}
	if err := os.WriteFile(bestKnownFile, text.Bytes(), 0o644); err != nil {
		b.Fatal(err)
	}
}
