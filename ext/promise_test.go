package ext_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// The promise of a confidence is tested on made-up populations: weights are fitted to one
// cohort, and judged on others by the plain sort below.

// population has groups from 0 up. Group 0 trails in the first column, and leads in the last.
type population struct {
	name          string
	rows, columns int
	shape         string    // normal, long-tailed or tied
	shares        []float64 // of the groups
	lists         int
	oracle        string // whose one group, unless it has EACH, is group 0
	digits        int
	holds         func(list []candidate) bool // given a list in ranked order
}

type candidate struct {
	group, list int
	values      []float64
	score       float64
}

func (p population) draw(rng *rand.Rand) []candidate {
	cohort, values := make([]candidate, p.rows), make([]float64, p.rows*p.columns)
	for i := range cohort {
		c, ability := &cohort[i], rng.NormFloat64()
		for u := rng.Float64(); c.group < len(p.shares)-1 && u > p.shares[c.group]; c.group++ {
			u -= p.shares[c.group]
		}
		c.list, c.values = rng.IntN(max(p.lists, 1)), values[i*p.columns:][:p.columns]
		for j := range c.values {
			x := 0.5*ability + 0.85*rng.NormFloat64()
			if c.group == 0 {
				x += 1.6*float64(j)/float64(p.columns-1) - 0.8
			}
			switch p.shape {
			case "long-tailed":
				x = math.Exp(0.7*x) - 1
			case "tied":
				x = min(max(math.Round(x), -3), 3)
			}
			c.values[j] = x
		}
	}
	return cohort
}

// passes ranks a cohort, whose order is already random, and judges each list.
func (p population) passes(cohort []candidate, weights []float64) bool {
	lists, sum := make([][]candidate, max(p.lists, 1)), 0.0
	for _, w := range weights {
		sum += w
	}
	for _, c := range cohort {
		for j, w := range weights {
			c.score += w / sum * c.values[j]
		}
		lists[c.list%len(lists)] = append(lists[c.list%len(lists)], c)
	}
	for _, list := range lists {
		order := make([]int, len(list))
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(list[b].score, list[a].score), a-b) })
		ranked := make([]candidate, len(list))
		for i, at := range order {
			ranked[i] = list[at]
		}
		if !p.holds(ranked) {
			return false
		}
	}
	return true
}

func members(rows []candidate, group int) (n int) {
	for _, c := range rows {
		if c.group == group {
			n++
		}
	}
	return n
}

func shareOf(rows []candidate, group int) float64 {
	return float64(members(rows, group)) / float64(len(rows))
}

func topPercent(list []candidate, percent int) []candidate { return list[:(len(list)*percent+99)/100] }

func reaching(list []candidate, mark float64) []candidate {
	return slices.DeleteFunc(slices.Clone(list), func(c candidate) bool { return c.score < mark })
}

func impactRatio(list, selected []candidate, groups int) float64 {
	var rates []float64
	for g := range groups {
		if size := members(list, g); size > 0 {
			rates = append(rates, float64(members(selected, g))/float64(size))
		}
	}
	return slices.Min(rates) / slices.Max(rates)
}

// forecast compiles the oracle for a cohort.
func (p population) forecast(t testing.TB, cohort []candidate) *engine.Forecast {
	columns := make([]engine.Column, p.columns)
	groups, lists := make([]*engine.Group, len(p.shares)), make([]sql.List, max(p.lists, 1))
	for j := range columns {
		columns[j].Name = fmt.Sprint("x", j)
	}
	for g := range groups {
		groups[g] = &engine.Group{Name: fmt.Sprint(g)}
	}
	for l := range lists {
		lists[l] = sql.List{Groups: groups, Sizes: make([]int, len(groups))}
		if p.lists > 0 {
			lists[l].Members = &engine.Group{Name: fmt.Sprint(l)}
		}
	}
	for i, c := range cohort {
		for j, x := range c.values {
			columns[j].Values = append(columns[j].Values, x)
		}
		l := &lists[c.list]
		groups[c.group].Rows = append(groups[c.group].Rows, int32(i))
		l.Rows++
		if l.Members != nil {
			l.Members.Rows = append(l.Members.Rows, int32(i))
		}
		l.Sizes[c.group]++
	}
	var oracle engine.Oracle
	var wordings []engine.Wording
	for _, written := range succeed(sql.ParseOracleFor(columns, p.oracle))(t) {
		own := slices.Clone(lists)
		for l := 0; l < len(own) && !written.Each; l++ {
			own[l].Groups = groups[:1]
		}
		for _, r := range succeed(written.CompileLists(t.Context(), own, nil))(t) {
			oracle.Rules, wordings = append(oracle.Rules, r), append(wordings, written.Wording())
		}
	}
	ix := succeed(engine.DecodeHints(succeed(engine.NewTable(columns, engine.Raw))(t), oracle, nil))(t)
	return succeed(engine.NewForecast(t.Context(), ix, wordings))(t)
}

func succeed[T any](value T, err error) func(t testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// delivered returns, for each confidence, the rate at which its answers pass on new cohorts,
// and the share of cohorts that get an answer.
func (p population) delivered(t testing.TB, cohorts, trials int, confidences ...float64) (rates, answered []float64) {
	rng := rand.New(rand.NewPCG(uint64(p.rows), uint64(len(p.oracle)*p.columns)))
	rates, answered = make([]float64, len(confidences)), make([]float64, len(confidences))
	query := engine.NewQuery(slices.Repeat([]float64{0.15 / float64(p.columns-1)}, p.columns)...)
	query.Weights[0] = 0.85
	query.Round = p.digits > 0
	query.Digits = p.digits
	for range cohorts {
		today := p.draw(rng)
		f, answers := p.forecast(t, today), make([]engine.Answer, len(confidences))
		for i, confidence := range confidences {
			a := succeed(succeed(f.Tighten(t.Context(), query.Weights, confidence))(t).Closest(t.Context(), query))(t)
			answers[i] = a
			if a.Weights == nil {
				continue
			}
			answered[i]++
			if !p.passes(today, a.Weights) {
				t.Errorf("%v at a confidence of %g fails on its own cohort", a.Weights, confidence)
			}
			if i > 0 && a.Angle < answers[i-1].LowerBound {
				t.Errorf("a confidence of %g is nearer, at %g, than a lower one can be, at %g",
					confidence, a.Angle, answers[i-1].LowerBound)
			}
		}
		for range trials {
			next := p.draw(rng)
			for i, a := range answers {
				if a.Weights != nil && p.passes(next, a.Weights) {
					rates[i] += 1 / float64(trials)
				}
			}
		}
	}
	for i := range rates {
		rates[i], answered[i] = rates[i]/answered[i], answered[i]/float64(cohorts)
	}
	return rates, answered
}

func populations() []population {
	type rule struct {
		oracle string
		holds  func(list []candidate) bool
	}
	count := func(least, most, k int) rule {
		return rule{fmt.Sprintf("count(g) BETWEEN %d AND %d IN TOP %d", least, most, k), func(l []candidate) bool {
			return members(l[:k], 0) >= least && members(l[:k], 0) <= most
		}}
	}
	relative := func(per string) rule {
		return rule{"share(g) >= 0.8 * population IN TOP 20%" + per, func(l []candidate) bool {
			top := topPercent(l, 20)
			return 5*members(top, 0)*len(l) >= 4*members(l, 0)*len(top)
		}}
	}
	ratio := func(groups int) rule {
		return rule{"impact_ratio(EACH g) >= 0.7 IN TOP 30%", func(l []candidate) bool {
			return impactRatio(l, topPercent(l, 30), groups) >= 0.7-1e-12
		}}
	}
	each := rule{"share(EACH g) >= population - 5% IN TOP 20%", func(l []candidate) bool {
		return !slices.ContainsFunc([]int{0, 1, 2}, func(g int) bool {
			return shareOf(topPercent(l, 20), g) < shareOf(l, g)-0.05-1e-12
		})
	}}
	capped := rule{"share(EACH g) <= population + 4% IN TOP 20%", func(l []candidate) bool {
		return !slices.ContainsFunc([]int{0, 1}, func(g int) bool {
			return shareOf(topPercent(l, 20), g) > shareOf(l, g)+0.04+1e-12
		})
	}}
	markShare := rule{"share(g) >= 30% WHERE score >= 0.7", func(l []candidate) bool {
		return shareOf(reaching(l, 0.7), 0) >= 0.3
	}}
	highMark := rule{"share(g) >= 30% WHERE score >= 1.5", func(l []candidate) bool {
		return shareOf(reaching(l, 1.5), 0) >= 0.3
	}}
	markLists := rule{"share(g) >= 0.7 * population WHERE score >= 0.5 PER year", func(l []candidate) bool {
		return shareOf(reaching(l, 0.5), 0) >= 0.7*shareOf(l, 0)
	}}
	markCount := rule{"count(g) >= 100 WHERE score >= 0.7", func(l []candidate) bool {
		return members(reaching(l, 0.7), 0) >= 100
	}}
	markRatio := rule{"impact_ratio(EACH g) >= 0.7 WHERE score >= 0.3", func(l []candidate) bool {
		return impactRatio(l, reaching(l, 0.3), 2) >= 0.7-1e-12
	}}
	both := rule{"share(g) >= 30% IN TOP 100 AND share(g) >= 30% IN TOP 600", func(l []candidate) bool {
		return members(l[:100], 0) >= 30 && members(l[:600], 0) >= 180
	}}
	limited := count(60, 200, 200)
	limited.oracle += " AND weight(EACH) >= 10%"
	small := []float64{0.05, 0.95}
	third := []float64{0.3, 0.7}
	half := []float64{0.5, 0.5}
	three := []float64{0.2, 0.3, 0.5}
	var all []population
	add := func(name string, rows, columns int, shape string, shares []float64, lists, digits int, r rule) {
		name = fmt.Sprintf("%s-%s-%dx%d", name, shape, rows, columns)
		all = append(all, population{name, rows, columns, shape, shares, lists, r.oracle, digits, r.holds})
	}
	add("count", 200, 2, "normal", half, 0, 0, count(16, 40, 40))
	add("count", 2000, 3, "long-tailed", third, 0, 0, count(60, 200, 200))
	add("count", 2000, 3, "tied", third, 0, 0, count(60, 200, 200))
	add("count", 20_000, 2, "normal", third, 0, 0, count(300, 1000, 1000))
	add("small", 2000, 3, "normal", small, 0, 0, count(5, 200, 200))
	add("between", 2000, 3, "normal", third, 0, 0, count(50, 90, 200))
	add("population", 1000, 2, "tied", third, 0, 0, relative(""))
	add("each", 5000, 3, "normal", three, 0, 0, each)
	add("upper", 5000, 2, "long-tailed", third, 0, 0, capped)
	add("ratio", 3000, 3, "normal", half, 0, 0, ratio(2))
	add("ratio", 6000, 2, "long-tailed", three, 0, 0, ratio(3))
	add("lists", 4000, 3, "normal", third, 5, 0, relative(" PER year"))
	add("lists", 20_000, 2, "normal", half, 40, 0, relative(" PER year"))
	add("rules", 3000, 3, "normal", third, 0, 0, both)
	add("markShare", 2000, 3, "normal", third, 0, 0, markShare)
	add("highMark", 2000, 3, "normal", third, 0, 0, highMark)
	add("markLists", 3000, 2, "normal", third, 3, 0, markLists)
	add("smallRatio", 8000, 3, "normal", small, 0, 0, ratio(2))
	add("markCount", 2000, 2, "long-tailed", third, 0, 0, markCount)
	add("markRatio", 3000, 3, "tied", half, 0, 0, markRatio)
	add("limitsDigits", 2000, 3, "normal", third, 0, 2, limited)
	add("count", 500, 5, "normal", third, 0, 0, count(25, 100, 100))
	add("population", 3000, 5, "tied", third, 0, 0, relative(""))
	add("markShare", 2000, 6, "long-tailed", third, 0, 0, markShare)
	add("count", 2000, 8, "normal", third, 0, 0, count(60, 200, 200))
	return all
}

func TestAConfidenceIsDelivered(t *testing.T) {
	for _, p := range populations() {
		if p.rows > 2000 || p.columns > 2 {
			continue
		}
		t.Run(p.name, func(t *testing.T) {
			rates, answered := p.delivered(t, 40, 10, 0.7, 0.9)
			if rates[0] < 0.62 || rates[0] > 0.92 || rates[1] < 0.84 || rates[1] < rates[0] || answered[1] < 0.8 {
				t.Errorf("confidences of 0.7 and 0.9 deliver %.3f, on %.2f of the cohorts", rates, answered)
			}
		})
	}
}

// BenchmarkConfidenceDelivered reports the rate delivered for each confidence asked, and the share of cohorts answered.
func BenchmarkConfidenceDelivered(b *testing.B) {
	confidences := []float64{0.5, 0.7, 0.9, 0.99}
	for _, p := range populations() {
		b.Run(p.name, func(b *testing.B) {
			rates, answered := p.delivered(b, min(100, 300/p.columns), 10, confidences...)
			b.ReportMetric(0, "ns/op")
			for i, confidence := range confidences {
				b.ReportMetric(rates[i], fmt.Sprint(confidence, "-delivered"))
				b.ReportMetric(answered[i], fmt.Sprint(confidence, "-answered"))
			}
		})
	}
}
