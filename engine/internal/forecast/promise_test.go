package forecast_test

import (
	"fmt"
	"math"
	"math/big"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// The promise of a confidence is tested by fitting weights to one cohort, and judging them on others.

type scenario struct {
	population
	name   string
	oracle testOracle
	// isPublished asks for weights with two decimals, each 10% or more.
	isPublished bool
}

// delivery is what the answers for one confidence came to.
type delivery struct {
	cohorts              int
	cautioned, confident outcomes
}

// outcomes counts some answers, and sums the shares of new cohorts that each passed on.
type outcomes struct {
	answers int
	passed  float64
}

func (o outcomes) rate() float64 { return o.passed / float64(o.answers) }

func (d delivery) all() outcomes {
	return outcomes{answers: d.cautioned.answers + d.confident.answers, passed: d.cautioned.passed + d.confident.passed}
}

func (d delivery) shareOf(o outcomes) float64 { return float64(o.answers) / float64(d.cohorts) }

func (d *delivery) outcomesOf(a engine.ConfidentAnswer) *outcomes {
	if a.BarelyWithinReach {
		return &d.cautioned
	}
	return &d.confident
}

// ask answers a query with a confidence.
type ask func(t testing.TB, f *engine.Forecast, query engine.Query, confidence float64) engine.ConfidentAnswer

func closest(t testing.TB, f *engine.Forecast, query engine.Query, confidence float64) engine.ConfidentAnswer {
	return succeed(f.Closest(t.Context(), query, confidence))(t)
}

// tightenOnly takes no care near the edge of reach.
func tightenOnly(t testing.TB, f *engine.Forecast, query engine.Query, confidence float64) engine.ConfidentAnswer {
	stricter := succeed(f.Tighten(t.Context(), query.Weights, confidence))(t)
	return engine.ConfidentAnswer{Answer: succeed(stricter.Closest(t.Context(), query))(t)}
}

// query leans on the first column, in which group 0 trails.
func (s scenario) query() (query engine.Query, limits []engine.Rule) {
	query = engine.NewQuery(slices.Repeat([]float64{0.15 / float64(s.columns-1)}, s.columns)...)
	query.Weights[0] = 0.85
	if !s.isPublished {
		return query, nil
	}
	query.Round = true
	query.Digits = 2
	for j := range s.columns {
		limit := engine.Limit{Name: "a floor", Coefficients: make([]float64, s.columns), Min: 0.1, Max: math.Inf(1)}
		limit.Coefficients[j] = 1
		limits = append(limits, limit)
	}
	return query, limits
}

// delivered fits weights to so many cohorts, for each of some rising confidences, and tries each on ten others.
func (s scenario) delivered(t testing.TB, ask ask, cohorts int, confidences ...float64) []delivery {
	const trials = 10
	deliveries := slices.Repeat([]delivery{{cohorts: cohorts}}, len(confidences))
	query, limits := s.query()
	for cohort := range cohorts {
		random := seeded(uint64(1000*s.rows + cohort))
		today := s.draw(random)
		f := s.oracle.forecast(t, today, limits...)
		var later [][]candidate
		lowerBound := 0.0
		for i, confidence := range confidences {
			a := ask(t, f, query, confidence)
			if a.Weights == nil {
				continue
			}
			if !s.oracle.passes(today, a.Weights) {
				t.Errorf("%v at a confidence of %g fails on its own cohort", a.Weights, confidence)
			}
			if a.Angle < lowerBound {
				t.Errorf("a confidence of %g is nearer, at %g, than a lower one can be, at %g",
					confidence, a.Angle, lowerBound)
			}
			lowerBound = a.LowerBound
			for len(later) < trials {
				later = append(later, s.draw(random))
			}
			o := deliveries[i].outcomesOf(a)
			o.answers++
			for _, next := range later {
				if s.oracle.passes(next, a.Weights) {
					o.passed += 1.0 / trials
				}
			}
		}
	}
	return deliveries
}

func scenarios() (all []scenario) {
	const share = engine.MeasureShare
	relative := testRule{
		terms: engine.Terms{Measure: share, Selection: inTopPercent(20), Lower: &engine.Bound{Population: percent(80)}},
		holds: func(l []candidate) bool {
			selected := topPercent(l, 20)
			return 5*members(selected, 0)*len(l) >= 4*members(l, 0)*len(selected)
		},
	}
	ratio := testRule{
		terms: engine.Terms{Measure: engine.MeasureImpactRatio, Selection: inTopPercent(30), Lower: percentBound(70)},
		each:  true,
		holds: func(l []candidate) bool { return impactRatio(l, topPercent(l, 30)) >= 0.7-1e-12 },
	}
	populationPlus := func(points int) *engine.Bound {
		return &engine.Bound{Share: percent(points), Population: big.NewRat(1, 1)}
	}
	floors := testRule{
		terms: engine.Terms{Measure: share, Selection: inTopPercent(20), Lower: populationPlus(-5)},
		each:  true,
		holds: func(l []candidate) bool {
			selected := topPercent(l, 20)
			return forEachGroup(l, func(g int) bool { return shareOf(selected, g) >= shareOf(l, g)-0.05-1e-12 })
		},
	}
	caps := testRule{
		terms: engine.Terms{Measure: share, Selection: inTopPercent(20), Upper: populationPlus(4)},
		each:  true,
		holds: func(l []candidate) bool {
			selected := topPercent(l, 20)
			return forEachGroup(l, func(g int) bool { return shareOf(selected, g) <= shareOf(l, g)+0.04+1e-12 })
		},
	}
	markLists := testRule{
		terms:   engine.Terms{Measure: share, Selection: atMark(0.5), Lower: &engine.Bound{Population: percent(70)}},
		perList: true,
		holds:   func(l []candidate) bool { return shareOf(reaching(l, 0.5), 0) >= 0.7*shareOf(l, 0) },
	}
	markCount := testRule{
		terms: engine.Terms{Measure: engine.MeasureCount, Selection: atMark(0.7), Lower: rowsBound(100)},
		holds: func(l []candidate) bool { return members(reaching(l, 0.7), 0) >= 100 },
	}
	small := []float64{0.05, 0.95}
	third := []float64{0.3, 0.7}
	half := []float64{0.5, 0.5}
	three := []float64{0.2, 0.3, 0.5}
	add := func(name string, rows, columns int, shape shape, shares []float64, rules ...testRule) *scenario {
		all = append(all, scenario{
			population: population{rows: rows, columns: columns, shape: shape, shares: shares},
			name:       fmt.Sprintf("%s-%s-%dx%d", name, shape, rows, columns),
			oracle:     rules,
		})
		return &all[len(all)-1]
	}
	add("count", 200, 2, normal, half, countBetween(16, 40, 40))
	add("count", 2000, 3, longTailed, third, countBetween(60, 200, 200))
	add("count", 2000, 3, tied, third, countBetween(60, 200, 200))
	add("count", 20_000, 2, normal, third, countBetween(300, 1000, 1000))
	add("small", 2000, 3, normal, small, countBetween(5, 200, 200))
	add("between", 2000, 3, normal, third, countBetween(50, 90, 200))
	add("population", 1000, 2, tied, third, relative)
	add("each", 5000, 3, normal, three, floors)
	add("upper", 5000, 2, longTailed, third, caps)
	add("ratio", 3000, 3, normal, half, ratio)
	add("ratio", 6000, 2, longTailed, three, ratio)
	add("lists", 4000, 3, normal, third, relative.inEachList()).lists = 5
	add("lists", 20_000, 2, normal, half, relative.inEachList()).lists = 40
	add("rules", 3000, 3, normal, third, countBetween(30, 100, 100), countBetween(180, 600, 600))
	add("markShare", 2000, 3, normal, third, shareAtMark(30, 0.7))
	add("highMark", 2000, 3, normal, third, shareAtMark(30, 1.5))
	add("markLists", 3000, 2, normal, third, markLists).lists = 3
	add("smallRatio", 8000, 3, normal, small, ratio)
	add("markCount", 2000, 2, longTailed, third, markCount)
	add("markRatio", 3000, 3, tied, half, ratioAtMark(70, 0.3))
	add("limitsDigits", 2000, 3, normal, third, countBetween(60, 200, 200)).isPublished = true
	add("count", 500, 5, normal, third, countBetween(25, 100, 100))
	add("population", 3000, 5, tied, third, relative)
	add("markShare", 2000, 6, longTailed, third, shareAtMark(30, 0.7))
	add("count", 2000, 8, normal, third, countBetween(60, 200, 200))
	return all
}

func scenarioNamed(t testing.TB, name string) scenario {
	all := scenarios()
	i := slices.IndexFunc(all, func(s scenario) bool { return s.name == name })
	if i < 0 {
		t.Fatalf("no scenario is named %s", name)
	}
	return all[i]
}

func TestAConfidenceIsDelivered(t *testing.T) {
	for _, s := range scenarios() {
		if s.rows > 2000 || s.columns > 2 {
			continue
		}
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			for name, ask := range map[string]ask{"Closest": closest, "Tighten": tightenOnly} {
				d := s.delivered(t, ask, 40, 0.7, 0.9)
				low, high := d[0].all().rate(), d[1].all().rate()
				answered := d[1].shareOf(d[1].all())
				if low < 0.62 || low > 0.92 || high < 0.84 || high < low || answered < 0.8 {
					t.Errorf("%s: confidences of 0.7 and 0.9 deliver %.3f and %.3f, on %.2f of the cohorts",
						name, low, high, answered)
				}
			}
		})
	}
}

// nearTheEdge asks for so many of a top of 100. Under the best weights, group 0 has about 55 of it on average.
func nearTheEdge(least int) scenario {
	return scenario{
		population: population{rows: 500, columns: 2, shape: normal, shares: []float64{0.5, 0.5}, lead: 0.15},
		oracle:     testOracle{countBetween(least, 100, 100)},
	}
}

// TestAConfidenceNearTheEdgeOfReach logs the table in docs/figures.md, with FAIR_SEEDS=10.
func TestAConfidenceNearTheEdgeOfReach(t *testing.T) {
	seeds, _ := strconv.Atoi(os.Getenv("FAIR_SEEDS"))
	cohorts := 40 * max(seeds, 1)
	for _, c := range []struct {
		least int
		// These bound the shares of cohorts that get an answer with the caution, and without it.
		mostCautioned, mostConfident float64
	}{
		{least: 25, mostCautioned: 0.05, mostConfident: 1},
		{least: 30, mostCautioned: 0.15, mostConfident: 1},
		{least: 35, mostCautioned: 0.5, mostConfident: 1},
		{least: 40, mostCautioned: 1, mostConfident: 0.5},
		{least: 45, mostCautioned: 1, mostConfident: 0.15},
		{least: 50, mostCautioned: 1, mostConfident: 0.025},
	} {
		t.Run(fmt.Sprint(c.least), func(t *testing.T) {
			t.Parallel()
			d := nearTheEdge(c.least).delivered(t, closest, cohorts, 0.9)[0]
			t.Logf("%.3f of cohorts have no caution, and deliver %.3f; %.3f have it, and deliver %.3f",
				d.shareOf(d.confident), d.confident.rate(), d.shareOf(d.cautioned), d.cautioned.rate())
			if seeds > 1 {
				plain := nearTheEdge(c.least).delivered(t, tightenOnly, cohorts, 0.9)[0]
				t.Logf("the needed margin alone delivers %.3f", plain.all().rate())
			}
			if d.shareOf(d.cautioned) > c.mostCautioned || d.shareOf(d.confident) > c.mostConfident {
				t.Errorf("want at most %g with the caution, and at most %g without", c.mostCautioned, c.mostConfident)
			}
			if d.shareOf(d.confident) > 0.1 && d.confident.rate() < 0.8 {
				t.Error("the answers with no caution fall short")
			}
		})
	}
}

func TestAnUnchangedQueryIsCautionedToo(t *testing.T) {
	s := nearTheEdge(45)
	query := engine.NewQuery(0, 1)
	cautioned := 0
	for seed := range uint64(30) {
		a := closest(t, s.oracle.forecast(t, s.draw(seeded(seed))), query, 0.9)
		if a.Status != engine.Unchanged {
			continue
		}
		reason := succeed(a.Reason(t.Context()))(t)
		if a.BarelyWithinReach {
			cautioned++
		}
		hasCaution := strings.Contains(reason, "barely within reach")
		if hasCaution != a.BarelyWithinReach || !hasCaution && reason != "" {
			t.Errorf("seed %d: the caution is %t, and the reason %q", seed, a.BarelyWithinReach, reason)
		}
	}
	if cautioned == 0 {
		t.Error("no unchanged query was cautioned")
	}
}

func TestWithNoRoomForAMarginAnAnswerHasItsChance(t *testing.T) {
	p := population{rows: 120, columns: 2, lists: 2, shape: normal, shares: []float64{0.5, 0.5}}
	halfOfEach := testRule{
		terms: engine.Terms{Measure: engine.MeasureShare, Selection: inTop(6), Lower: percentBound(50)},
		each:  true,
	}
	answers, withheld := 0, 0
	for name, oracle := range map[string]testOracle{
		"an exact count":         {countBetween(3, 3, 6)},
		"one in two rules":       {countBetween(3, 6, 6), countBetween(0, 3, 6)},
		"one implied by another": {halfOfEach},
		"a narrow range":         {countBetween(9, 12, 20)},
		"a wider range":          {countBetween(7, 13, 20)},
		"one in each list":       {countBetween(2, 4, 6).inEachList()},
		"none":                   {countBetween(0, 0, 2)},
		"all":                    {countBetween(2, 2, 2)},
	} {
		for seed := range uint64(8) {
			f := oracle.forecast(t, p.draw(seeded(seed)))
			a := closest(t, f, engine.NewQuery(1, 1), 0.5)
			if a.Status == engine.Unknown {
				withheld++
				if reason := succeed(a.Reason(t.Context()))(t); !strings.Contains(reason, "have a chance of only 0.") {
					t.Errorf("%s, seed %d: the reason is %q", name, seed, reason)
				}
			}
			if a.Weights == nil {
				continue
			}
			answers++
			if chance := succeed(f.Chance(t.Context(), a.Weights, p.rows))(t); chance < 0.5 {
				t.Errorf("%s, seed %d: %v has a chance of %g", name, seed, a.Weights, chance)
			}
		}
	}
	if answers < 5 || withheld < 5 {
		t.Errorf("%d answers were given and %d withheld; want some of each", answers, withheld)
	}
}

// BenchmarkConfidenceDelivered reports the rate delivered for each confidence asked, and the shares of
// cohorts that are answered and cautioned.
func BenchmarkConfidenceDelivered(b *testing.B) {
	confidences := []float64{0.5, 0.7, 0.9, 0.99}
	for _, s := range scenarios() {
		b.Run(s.name, func(b *testing.B) {
			b.ReportMetric(0, "ns/op")
			for i, d := range s.delivered(b, closest, min(100, 300/s.columns), confidences...) {
				b.ReportMetric(d.all().rate(), fmt.Sprint(confidences[i], "-delivered"))
				b.ReportMetric(d.shareOf(d.all()), fmt.Sprint(confidences[i], "-answered"))
				b.ReportMetric(d.shareOf(d.cautioned), fmt.Sprint(confidences[i], "-cautioned"))
			}
		})
	}
}
